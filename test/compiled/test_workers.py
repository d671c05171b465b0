"""Compiling in several processes."""

import os
import sys
from pathlib import Path

import pytest

from swarm_planner.compiled.workers import compile_together

SHARES = """
import os, pathlib, time

def note(folder):
    pathlib.Path(folder, str(os.getpid())).touch()

def fail(folder):
    raise RuntimeError

def hang(folder):
    note(folder)
    time.sleep(60)

def interrupt(folder):
    while not os.listdir(folder):
        time.sleep(0.01)
    raise KeyboardInterrupt
"""
pytestmark = pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="there is only one core")


@pytest.fixture
def shares(tmp_path, monkeypatch):
    (tmp_path / "some_shares.py").write_text(SHARES)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("SWARM_PLANNER_CACHE", str(tmp_path / "cache"))
    yield __import__("some_shares")
    del sys.modules["some_shares"]


@pytest.fixture
def notes(tmp_path):
    (folder := tmp_path / 'it\'s "notes"').mkdir()
    return str(folder)


def test_the_shares_run_in_different_processes(shares, notes):
    compile_together([shares.note, shares.note], notes)
    assert len(os.listdir(notes)) == 2


def test_without_a_cache_to_share_by_they_all_run_here(shares, notes, tmp_path):
    (tmp_path / "cache").touch()
    compile_together([shares.note, shares.note], notes)
    assert os.listdir(notes) == [str(os.getpid())]


def test_another_process_may_fail(shares, notes):
    compile_together([shares.note, shares.fail], notes)
    assert os.listdir(notes) == [str(os.getpid())]


def test_an_interrupt_leaves_no_process_behind(shares, notes):
    with pytest.raises(KeyboardInterrupt):
        compile_together([shares.interrupt, shares.hang], notes)
    assert not Path("/proc", os.listdir(notes)[0]).exists()

"""Finished runs, each appended to a file as it ends, so that an interrupted study loses none and repeats none."""

from __future__ import annotations

import contextlib
import fcntl
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

from swarm_planner.errors import InputError
from swarm_planner.files import naming
from swarm_planner.studies.outcome import Outcome

_FORMAT, _VERSION = "swarm_planner runs", 1
_HEADER = json.dumps({"format": _FORMAT, "version": _VERSION}).encode() + b"\n"


class Journal:
    """One line of JSON names the format, and each line after it is a run."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.outcomes: dict[str, Outcome] = {}
        self.descriptions: dict[str, dict[str, Any]] = {}
        file.seek(0)
        last = file.readline(len(_HEADER) + 100)
        if _HEADER.startswith(last):  # also what is left of a header that was being written
            file.write(_HEADER[len(last) :])
            last = _HEADER
        _check_header(last)
        for last in file:
            self._read(last)
        file.write(b"" if last.endswith(b"\n") else b"\n")
        file.flush()

    def add(self, key: str, description: dict[str, Any], outcome: Outcome) -> None:
        record = {"key": key, "run": description, **vars(outcome)}
        with naming(self._file.name):
            self._file.write(json.dumps(record, separators=(",", ":")).encode() + b"\n")
            self._file.flush()
        self.outcomes[key], self.descriptions[key] = outcome, description

    def _read(self, line: bytes) -> None:
        # A line that was cut short by a crash is a run that did not finish.
        with contextlib.suppress(ValueError, TypeError, KeyError, AttributeError, RecursionError):
            record = json.loads(line)
            key, description = record.pop("key"), dict(record.pop("run"))
            self.outcomes[key], self.descriptions[key] = Outcome(**record), description


@contextlib.contextmanager
def open_journal(path: Path) -> Iterator[Journal]:
    with contextlib.ExitStack() as stack:
        with naming(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            file = stack.enter_context(path.open("a+b"))
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError("another study is writing to it; wait, or choose another --output") from None
            journal = Journal(file)
        yield journal


def _check_header(line: bytes) -> None:
    try:
        header = json.loads(line)
    except ValueError:
        header = None
    if not isinstance(header, dict) or header.get("format") != _FORMAT:
        raise InputError("is not a record of runs, and was left alone; choose another --output")
    if header.get("version") != _VERSION:
        raise InputError(f"has format version {header.get('version')}, not {_VERSION}; choose another --output")

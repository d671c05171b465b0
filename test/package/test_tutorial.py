"""The tutorial and the guides that teach by example run as they are written, and print what they say they will."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from support.files import run_command

DOCS = Path(__file__).parents[2] / "docs"
BLOCK = re.compile(r"(?:Save this as `(?P<file>\S+)`[^`]*)?^```(?P<language>\w+)\n(?P<text>.*?)^```$", re.M | re.S)
NUMBER = re.compile(r"-?\d+(?:\.\d+)?")
NEXT_BLOCK = "-- the next block --"


def steps_of(page):
    """Each block, and the output that the page shows after it, if it does."""
    blocks = list(BLOCK.finditer((DOCS / page).read_text(encoding="utf-8")))
    outputs = [block["text"] if block["language"] == "text" else "" for block in blocks]
    return list(zip(blocks, [*outputs[1:], ""], strict=True))


def assert_prints(printed, shown):
    """A seed repeats a path only on one kind of processor, so the numbers may differ a little."""
    assert NUMBER.sub("#", printed).split() == NUMBER.sub("#", shown).split()
    numbers, expected = ([float(each) for each in NUMBER.findall(text)] for text in (printed, shown))
    assert numbers == pytest.approx(expected, rel=0.03, abs=0.03)


@pytest.mark.parametrize("page", ["tutorial.md", "robots.md", "time.md", "costs.md"])
def test_a_page_runs_from_an_empty_folder_and_prints_what_it_shows(page, tmp_path):
    steps = steps_of(page)
    for block, _ in steps:
        if block["file"]:
            (tmp_path / block["file"]).write_text(block["text"])

    python = [(block["text"], shown) for block, shown in steps if block["language"] == "python"]
    program = f"print({NEXT_BLOCK!r})\n".join(text for text, _ in python)
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True)
    assert python and done.returncode == 0, done.stderr
    for printed, (_, shown) in zip(done.stdout.split(NEXT_BLOCK), python, strict=True):
        assert_prints(printed, shown)

    for block, shown in steps:
        if block["text"].startswith("swarm-planner ") and shown:
            done = run_command(*shlex.split(block["text"])[1:], cwd=tmp_path)
            assert done.returncode == 0, done.stderr
            assert_prints(done.stdout, shown)

    pictures = re.findall(r"\(images/tutorial/(\S+)\)", (DOCS / page).read_text(encoding="utf-8"))
    assert [name for name in pictures if not (tmp_path / name).exists()] == []

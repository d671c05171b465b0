"""Every example runs from an empty folder, says something, and saves the picture that its index shows."""

import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize("example", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.stem)
def test_an_example_runs_and_is_listed_with_its_picture(example, tmp_path):
    done = subprocess.run([sys.executable, example], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and done.stdout, done.stderr
    picture, index = f"{example.stem}.png", (EXAMPLES / "README.md").read_text()
    assert (tmp_path / picture).exists() and (EXAMPLES / "pictures" / picture).exists()
    assert f"({example.name})" in index and f"(pictures/{picture})" in index

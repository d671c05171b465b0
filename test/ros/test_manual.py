"""The reference is that of the code as it stands, and the manual's own tables leave nothing out."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import swarm_planner
from swarm_planner.ros.sources.actions import NAV2_CODES

ROOT = Path(__file__).parents[2]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def test_the_reference_is_current():
    done = subprocess.run([sys.executable, "-m", "docs.generate", "--check"], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_every_export_has_its_section():
    assert re.findall(r"^## (\w+)$", page("reference/api.md"), re.MULTILINE) == swarm_planner.__all__


@pytest.mark.parametrize(("code", "nav2_code"), NAV2_CODES.items())
def test_each_failure_is_listed_with_nav2s_code(code, nav2_code):
    assert re.search(rf"^\|.*`{code}`.*\| {nav2_code} \|$", page("ros.md"), re.MULTILINE)


@pytest.mark.parametrize("file", sorted((ROOT / "launch").glob("*.launch.py")), ids=lambda path: path.name)
def test_each_launch_argument_is_listed(file):
    arguments = re.findall(r'(?:declare|planner_arguments)\("(\w+)"', file.read_text())
    section = page("reference/launch_files.md").partition(f"## {file.name}\n")[2].partition("\n## ")[0]
    assert arguments
    assert [name for name in arguments if f"| `{name}` |" not in section] == []

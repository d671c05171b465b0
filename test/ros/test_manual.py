import re
import runpy
from pathlib import Path

import pytest

from swarm_planner.ros.sources.actions import NAV2_CODES

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/ros.md").read_text(encoding="utf-8")


def test_the_tables_are_those_of_the_declarations():
    assert runpy.run_path(str(ROOT / "docs/ros_tables.py"))["refreshed"](PAGE) == PAGE, "run python docs/ros_tables.py"


def test_every_node_has_its_tables():
    nodes = {path.stem for path in (ROOT / "swarm_planner/ros").glob("*.py") if "\nINTERFACES =" in path.read_text()}
    assert set(re.findall(r"<!-- tables of (\w+) -->", PAGE)) == nodes


@pytest.mark.parametrize(("code", "nav2_code"), NAV2_CODES.items())
def test_each_failure_is_listed_with_nav2s_code(code, nav2_code):
    assert re.search(rf"^\|.*`{code}`.*\| {nav2_code} \|$", PAGE, re.MULTILINE)


@pytest.mark.parametrize(
    ("file", "page"),
    [("planner.launch.py", "ros.md"), ("nav2.launch.py", "nav2.md"), ("nav2_sim.launch.py", "nav2.md")],
)
def test_each_launch_argument_is_listed(file, page):
    arguments = re.findall(r'(?:declare|planner_arguments)\("(\w+)"', (ROOT / "launch" / file).read_text())
    listed = " ".join(re.findall(r"^\| (`.*?) \|", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.MULTILINE))
    assert arguments
    assert [name for name in arguments if f"`{name}`" not in listed] == []

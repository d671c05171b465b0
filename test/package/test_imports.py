"""Imports point one way, also those inside functions, and rosdep installs what they need."""

import ast
import graphlib
import re
import sys
from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree

import pytest

import swarm_planner
from swarm_planner.shipped import shipped

PACKAGE = Path(swarm_planner.__file__).parent
BASE = {
    *("arrays", "compiled", "documents", "errors", "files", "footprint", "plotting"),
    *("own", "own_code", "portable"),
    *("robot", "settings", "shipped", "stopping", "table", "unset"),
}
MAY_USE = {
    **dict.fromkeys([*BASE, "optimizers"], BASE),
    "collision": {"arrays", "compiled"},
    "world": BASE | {"collision"},
    "planning": BASE | {"collision", "world", "optimizers"},
    "formats": BASE | {"world"},
}
FOLDERS_MAY_USE = {
    "planning.motion": "",
    "planning.costs": "motion",
    "planning.spline": "costs motion",
    "planning.traffic": "costs motion",
    "planning.guide": "traffic costs motion",
    "planning.optimize": "traffic spline costs motion",
    "planning.prepared": "settings guide costs motion",
    "planning.diagnosis": "prepared",
    "planning.pipeline": "plan diagnosis prepared settings optimize guide traffic spline costs motion",
    "planning.team": "planner plan pipeline prepared settings traffic motion",
    "ros.messages": "",
    "ros.common": "messages",
    "ros.inputs": "messages common",
    "ros.bringup": "messages common loopback",
    "ros.planner": "messages common inputs",
    "ros.sources": "messages common inputs planner",
    "ros.follower": "messages common inputs",
}
ROS_LIBRARIES = ("rclpy", "tf2_ros", "launch", "launch_ros", "ament_index_python", "_msgs", "_srvs", "_interfaces")
ROSDEP_KEYS = {"tf2_ros": "tf2_ros_py"}
# coverage is never needed, typing_extensions only by type checkers, llvmlite comes with numba,
# and the others say how to install them when they are wanted.
EXTRAS = {"coverage", "distributed", "mealpy", "pygmo", "llvmlite", "typing_extensions"}


def imported_names(file):
    package = ("swarm_planner", *file.relative_to(PACKAGE).parent.parts)
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            anchor = package[: len(package) + 1 - node.level] if node.level else ()
            yield from (".".join(filter(None, [*anchor, node.module, alias.name])) for alias in node.names)


@pytest.fixture(scope="module")
def imports():
    """For each top-level part of the package, the other parts and the outside libraries that it imports."""
    parts, libraries = defaultdict(set), defaultdict(set)
    for file in set(PACKAGE.rglob("*.py")) - set(PACKAGE.glob("__*__.py")):
        part = file.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for library, *inside in (name.split(".") for name in imported_names(file)):
            if library == "swarm_planner":
                parts[part] |= set(inside[:1]) - {part, "__version__"}
            else:
                libraries[part].add(library)
    return parts, libraries


@pytest.mark.parametrize("part", sorted(MAY_USE))
def test_the_lower_parts_use_only_what_is_below_them(imports, part):
    assert imports[0][part] <= MAY_USE[part]


@pytest.mark.parametrize("folder", FOLDERS_MAY_USE)
def test_a_folder_uses_only_those_below_it_in_its_part(folder):
    part, name = folder.split(".")
    names = {name for file in (PACKAGE / part / name).rglob("*.py") for name in imported_names(file)}
    used = {each.split(".")[2] for each in names if each.startswith(f"swarm_planner.{part}.")}
    assert used <= {name, *FOLDERS_MAY_USE[folder].split()}


def test_every_folder_has_a_rule_for_its_imports():
    parts = {folder.split(".")[0] for folder in FOLDERS_MAY_USE}
    folders = {f"{part}.{file.parent.name}" for part in parts for file in (PACKAGE / part).glob("*/__init__.py")}
    assert folders == FOLDERS_MAY_USE.keys()


def test_no_part_uses_the_command_or_the_nodes(imports):
    assert [part for part, used in imports[0].items() if used & {"cli", "ros"}] == []


def test_no_parts_use_each_other(imports):
    order = list(graphlib.TopologicalSorter(imports[0]).static_order())
    assert order.index("world") < order.index("formats") < order.index("cli")


def test_only_the_nodes_need_ros(imports):
    assert {part for part, used in imports[1].items() if any(name.endswith(ROS_LIBRARIES) for name in used)} == {"ros"}


def test_the_manifest_names_every_library_that_is_imported(imports):
    declared = {each.text for each in ElementTree.parse(shipped("package.xml")).iter("exec_depend")}
    libraries = set().union(*imports[1].values()) - sys.stdlib_module_names - EXTRAS
    assert [name for name in libraries if not declared & {ROSDEP_KEYS.get(name, name), f"python3-{name.lower()}"}] == []


def module_of(file):
    return ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")


def test_no_import_goes_in_a_circle_even_within_a_folder():
    """Those inside functions and those for type checking count too. The package's own names are loaded on first use."""
    modules = {module_of(file): file for file in PACKAGE.rglob("*.py")}

    def homes(file):
        found = (name if name in modules else name.rpartition(".")[0] for name in imported_names(file))
        return {name for name in found if name in modules} - {module_of(file), "swarm_planner"}

    order = list(graphlib.TopologicalSorter({name: homes(file) for name, file in modules.items()}).static_order())
    assert order.index("swarm_planner.planning.pipeline.gate") < order.index("swarm_planner.planning.planner")


def files_with(pattern, folder=PACKAGE):
    return {
        str(file.relative_to(folder)) for file in folder.rglob("*.py") if re.search(pattern, file.read_text(), re.M)
    }


def test_only_the_gate_makes_a_plan():
    assert files_with(r"\bPlan\(") == {"planning/pipeline/gate.py"}


def test_numbas_private_names_stay_in_one_folder_and_on_its_list():
    assert {Path(file).parent.as_posix() for file in files_with(r"numba\.core")} == {"compiled/internals"}
    listed = (PACKAGE / "compiled/internals/names.py").read_text()
    used = {name for file in (PACKAGE / "compiled/internals").glob("*.py") for name in imported_names(file)}
    for name in (name for name in used if name.startswith("numba.core.")):
        assert f'"{".".join(name.split(".")[:3])}"' in listed


def test_the_tests_reach_the_planners_insides_through_one_file():
    insides = r"^from swarm_planner\.(collision|planning\.(?!planner |plan |settings |keywords |replay ))"
    assert files_with(insides, Path(__file__).parents[1]) <= {
        "support/internals.py",
        "planning/seams/test_toy_parts.py",
    }

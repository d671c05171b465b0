"""What was written against a release still runs, and what was stored with it opens whole.

The files in `0.1.0` came from commit e6e1a98 and are never edited. `names.jsonl` is what support/surface.py printed.
"""

import csv
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import surface
from support.files import facts, run_command

import swarm_planner
from swarm_planner import load_world
from swarm_planner.shipped import shipped
from swarm_planner.studies.journal import open_journal

RELEASE = Path(__file__).with_name("0.1.0")
PACKAGE = Path(swarm_planner.__file__).parent
LAUNCH_ARGUMENTS = {
    "planner": "map rviz algorithm use_sim_time params_file",
    "robot": "map scan cmd_vel rviz algorithm use_sim_time params_file",
    "gazebo": "map start goal robot_radius headless rviz algorithm use_sim_time params_file",
    "nav2": "namespace to_pose_tree through_poses_tree server_timeout stock_names algorithm use_sim_time",
}


def lines_of(name):
    return [json.loads(line) for line in (RELEASE / name).read_text().splitlines()]


@pytest.mark.parametrize("part", ["library", "flags", "nodes"])
def test_every_released_name_is_still_there(part):
    if part == "nodes":
        pytest.importorskip("rclpy")
    today = getattr(surface, part)()
    released = {name: members for kind, name, members in lines_of("names.jsonl") if kind == part}
    assert released and released.keys() <= today.keys()
    assert {name: lost for name in released if (lost := set(released[name]) - set(today[name]))} == {}


@pytest.mark.parametrize("file", LAUNCH_ARGUMENTS)
def test_every_released_launch_argument_is_still_declared(file):
    sources = [shipped("launch") / f"{file}.launch.py", *PACKAGE.glob("ros/**/launching.py")]
    declared = re.findall(r'(?:declare|planner_arguments)\(\s*"(\w+)"', "".join(each.read_text() for each in sources))
    assert set(LAUNCH_ARGUMENTS[file].split()) <= set(declared)


@pytest.mark.parametrize("module", [*surface.NODES, "demo", "loopback"])
def test_every_released_module_can_still_be_run(module):
    assert '__name__ == "__main__"' in (PACKAGE / "ros" / f"{module}.py").read_text()


def test_the_released_example_optimizer_still_minimizes(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "swarm_planner")
    shutil.copy(RELEASE / "hill_climbing.py.txt", tmp_path / "swarm_planner/optimizers/hill_climbing.py")
    program = (
        "from swarm_planner import minimize\n"
        "print(minimize(lambda x: (x[0] - 1) ** 2, [(-5, 5)], 'hill_climbing', seed=1, iterations=20).x[0])"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert float(done.stdout) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("file", ["yard.yaml", "yard.sdf"])
def test_released_circles_open_whole(file):
    world = load_world(RELEASE / file)
    assert facts(world)[:5] == (None, 0.05, (-1, 0, 0), (100, 160), [[2, 1.5, 0.5], [4.25, 3, 1]])
    assert facts(world)[5] == ("yard", (0, 1), (6, 4.5), 0.15)


@pytest.mark.parametrize("file", ["room.yaml", "room.sdf"])
def test_a_released_map_opens_whole(file):
    values = np.zeros((20, 30), int)
    values[5:15, 12:14], values[:3, 25:] = 100, -1
    world = load_world(RELEASE / file)
    assert facts(world) == (values.tolist(), 0.1, (-1, 2, 0.25), (20, 30), [], ("room", (-0.6, 3), (1.2, 3.6), 0.1))


def test_released_runs_open_whole(tmp_path):
    runs = lines_of("saved/runs.jsonl")[1:]
    with open_journal(Path(shutil.copy(RELEASE / "saved/runs.jsonl", tmp_path))) as journal:
        assert len(journal.outcomes) == len(runs) == 12
        for run in runs:
            key, description = run.pop("key"), run.pop("run")
            assert run.items() <= vars(journal.outcomes[key]).items()
            assert journal.descriptions[key] == description


def test_a_released_study_runs_again_and_keeps_its_saved_runs(tmp_path):
    folder = shutil.copytree(RELEASE, tmp_path / "release")
    done = run_command("study", "study.yaml", "--output", "saved", "--workers", 1, cwd=folder)
    assert done.returncode == 0, done.stderr
    assert (folder / "saved/runs.jsonl").read_text().startswith((RELEASE / "saved/runs.jsonl").read_text())
    then, now = (list(csv.DictReader((root / "saved/runs.csv").read_text().splitlines())) for root in (RELEASE, folder))
    assert then[0].keys() <= now[0].keys()
    columns = ("problem", "optimizer", "seed", "success")
    assert [[row[each] for each in columns] for row in now] == [[row[each] for each in columns] for row in then]

"""What was written against a release still runs, and what was stored with it opens whole.

The files in `0.1.0` came from commit e6e1a98, and those in `afa5b9d` from that commit. They are never edited.
`names.jsonl` is what support/surface.py printed.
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

FIRST, SECOND = (Path(__file__).with_name(name) for name in ("0.1.0", "afa5b9d"))
each_release = pytest.mark.parametrize("release", [FIRST, SECOND], ids=lambda folder: folder.name)
PACKAGE = Path(swarm_planner.__file__).parent
LAUNCH_ARGUMENTS = {
    "planner": "map rviz algorithm use_sim_time params_file",
    "robot": "map scan cmd_vel rviz algorithm use_sim_time params_file",
    "gazebo": "map start goal robot_radius footprint min_turning_radius allow_reverse as_boxes leave_out headless "
    "rviz algorithm use_sim_time params_file",
    "nav2": "namespace to_pose_tree through_poses_tree fallback server_timeout answer_timeout stock_names algorithm "
    "planner_params_file use_sim_time",
    "nav2_sim": "map start params_file use_swarm_planner rviz",
}
STORED_CAR = {
    "footprint": "[[0.4, 0.2], [0.4, -0.2], [-0.1, -0.2], [-0.1, 0.2]]",
    "min_turning_radius": 0.5,
    "allow_reverse": True,
    "max_speed": 0.8,
    "max_acceleration": 0.6,
    "max_turn_rate": 1.25,
    "max_lateral_acceleration": 0.4,
    "slow_clearance": 0.2,
}


def lines_of(file):
    return [json.loads(line) for line in file.read_text().splitlines()]


@each_release
@pytest.mark.parametrize("part", ["library", "flags", "nodes"])
def test_every_released_name_is_still_there(release, part):
    if part == "nodes":
        pytest.importorskip("rclpy")
    today = getattr(surface, part)()
    released = {name: members for kind, name, members in lines_of(release / "names.jsonl") if kind == part}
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
    shutil.copy(FIRST / "hill_climbing.py.txt", tmp_path / "swarm_planner/optimizers/hill_climbing.py")
    program = (
        "from swarm_planner import minimize\n"
        "print(minimize(lambda x: (x[0] - 1) ** 2, [(-5, 5)], 'hill_climbing', seed=1, iterations=20).x[0])"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert float(done.stdout) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("file", ["yard.yaml", "yard.sdf"])
def test_released_circles_open_whole(file):
    world = load_world(FIRST / file)
    assert facts(world)[:5] == (None, 0.05, (-1, 0, 0), (100, 160), [[2, 1.5, 0.5], [4.25, 3, 1]])
    assert facts(world)[5] == ("yard", (0, 1), (6, 4.5), 0.15)


@pytest.mark.parametrize("file", ["room.yaml", "room.sdf"])
def test_a_released_map_opens_whole(file):
    values = np.zeros((20, 30), int)
    values[5:15, 12:14], values[:3, 25:] = 100, -1
    world = load_world(FIRST / file)
    assert facts(world) == (values.tolist(), 0.1, (-1, 2, 0.25), (20, 30), [], ("room", (-0.6, 3), (1.2, 3.6), 0.1))


@pytest.mark.parametrize("file", ["lane.yaml", "bay.yaml", "bay.sdf"])
def test_a_released_robot_and_its_yaws_open_whole(file):
    world = load_world(SECOND / file)
    assert (world.robot, world.start_pose, world.goal_pose) == (STORED_CAR, (1, 2, 0.25), (7, 2.5, -0.5))
    if file == "bay.yaml":
        values = np.zeros((16, 32), int)
        values[2:6, 10:14] = 100
        assert facts(world)[:5] == (values.tolist(), 0.25, (0, 0, 0), (16, 32), [])
    else:
        assert facts(world)[:5] == (None, 0.05, (0, 0, 0), (80, 160), [[3, 1, 0.5]])


def test_released_moving_circles_open_whole():
    assert [(circle.radius, circle.track.tolist()) for circle in load_world(SECOND / "lane.yaml").moving] == [
        (0.3, [[-1, 5, 4], [8.5, 5, 0]]),
        (0.25, [[0, 1, 3.5], [6, 3, 3.5], [np.inf, 3, 3.5]]),
    ]


@each_release
def test_released_runs_open_whole(release, tmp_path):
    runs = lines_of(release / "saved/runs.jsonl")[1:]
    with open_journal(Path(shutil.copy(release / "saved/runs.jsonl", tmp_path))) as journal:
        assert len(journal.outcomes) == len(runs) == 12
        for run in runs:
            key, description = run.pop("key"), run.pop("run")
            assert run.items() <= vars(journal.outcomes[key]).items()
            assert journal.descriptions[key] == description


@each_release
def test_a_released_study_runs_again_and_keeps_its_saved_runs(release, tmp_path):
    folder = shutil.copytree(release, tmp_path / "release")
    done = run_command("study", "study.yaml", "--output", "saved", "--workers", 1, cwd=folder)
    assert done.returncode == 0, done.stderr
    assert (folder / "saved/runs.jsonl").read_text().startswith((release / "saved/runs.jsonl").read_text())
    then, now = (list(csv.DictReader((root / "saved/runs.csv").read_text().splitlines())) for root in (release, folder))
    assert then[0].keys() <= now[0].keys()
    columns = ("problem", "optimizer", "seed", "success")
    assert [[row[each] for each in columns] for row in now] == [[row[each] for each in columns] for row in then]

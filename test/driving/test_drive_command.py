import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from support.geometry import Checker
from support.motion import CAR, assert_steerable, cusps, swept_clearance

from swarm_planner import load_world
from swarm_planner.cli import main


@pytest.mark.parametrize("kind", ["differential", "holonomic"])
def test_it_drives_to_the_goal_and_reports_the_true_clearance(capsys, kind):
    assert main(["drive", "office", "--drive", kind, "--goal-yaw", "-1", "--seed", "1", "--json"]) == 0
    trip, office = json.loads(capsys.readouterr().out), load_world("office")
    poses = np.array(trip["poses"])
    assert trip["arrived"]
    assert poses[-1] == pytest.approx([*office.goal, -1], abs=0.03)
    checker = Checker(office.blocked(), office.resolution, office.origin)
    assert 0 < trip["clearance"] == pytest.approx(checker.clearance(poses[:, :2]) - 0.22)


@pytest.mark.parametrize("flags", ["", "--start-yaw 0.2 --goal 4.8 1.1 --goal-yaw -1.5708"])
def test_the_car_parks(capsys, flags):
    assert main(["drive", "car_park", "--seed", "1", "--json", *flags.split()]) == 0
    trip, park = json.loads(capsys.readouterr().out), load_world("car_park")
    poses = np.array(trip["poses"])
    ends = [(0.8, 2.5, 0.2), (4.8, 1.1, -1.5708)] if flags else [park.start_pose, park.goal_pose]
    np.testing.assert_allclose(poses[[0, -1]], ends, atol=0.02)
    assert flags or cusps(poses) == 1
    assert_steerable(poses, {**CAR, "allow_reverse": True}, cell=0.025)
    clearance = swept_clearance(Checker(park.blocked(), park.resolution, park.origin), poses, CAR["footprint"])
    assert 0 < trip["clearance"] == pytest.approx(clearance, abs=0.002)


def test_it_saves_a_gif(tmp_path, capsys):
    assert main(["drive", "pillars", "--animate", str(tmp_path / "trip.gif")]) == 0
    assert capsys.readouterr().out.split()[:2] == ["arrived", "yes"]
    with Image.open(tmp_path / "trip.gif") as gif:
        assert gif.n_frames > 50


def test_a_trip_that_fails_says_where_and_exits_1(capsys):
    assert main(["drive", "office", "--max-deviation", "0.001"]) == 1
    assert "no: strayed at (" in capsys.readouterr().out


@pytest.mark.parametrize("flag", ["--max-speed 0", "--goal-yaw nan", "--drive tank", "--animate trip.png"])
def test_bad_input_exits_2(capsys, flag):
    assert main(["drive", "office", *flag.split()]) == 2
    assert flag.split()[0][2:].replace("-", "_") in capsys.readouterr().err.replace("-", "_")


def test_a_sample_of_the_public_worlds_is_driven_without_contact(public_data):
    command = [sys.executable, "-m", "benchmarks.driving", "--data", public_data, "--every=20"]
    finished = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True, check=False)
    assert finished.returncode == 0, finished.stdout + finished.stderr
    assert finished.stdout.count("16 of 16") == finished.stdout.count("15 of 15") == 2

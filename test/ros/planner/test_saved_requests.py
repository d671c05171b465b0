"""A refusal of the real node reaches diagnostics and RViz, and is saved so that another process replays it."""

import json
import subprocess
import sys

import numpy as np
import pytest
from std_srvs.srv import Trigger
from support.ros import Ros, values_of, wait_for
from support.ros_planner import CELL, PlannerClient
from visualization_msgs.msg import MarkerArray

from swarm_planner.ros.messages.interfaces import LATCHED

SIDE = round(4 / CELL)
VALUES = np.zeros((SIDE, SIDE), np.int8)
VALUES[3:, SIDE // 2] = VALUES[0, SIDE // 2] = 100
START, NEAR, BEYOND = (0.5, 2.0), (1.0, 3.5), (3.5, 2.0)


@pytest.fixture(scope="module")
def planner(loopback):
    with Ros() as ros:
        planner = PlannerClient(ros, robot_radius=0.22)
        planner.send_map(VALUES)
        yield planner


def replayed(path):
    done = subprocess.run([sys.executable, "-m", "swarm_planner", "replay", path, "--json"], capture_output=True)
    return json.loads(done.stdout)


def save(planner):
    return planner.ros.call("swarm_planner/save_request", Trigger)


def test_a_refusal_is_shown_and_replays_the_same(planner, tmp_path):
    markers = planner.ros.listen("swarm_planner/refusal", MarkerArray, LATCHED)
    planner.ros.set_parameters("swarm_planner", request_folder=str(tmp_path))
    assert not len(planner.get_plan(START, BEYOND))
    status = planner.ros.status("swarm_planner: plan", "the widest way")
    again = replayed(wait_for(lambda: next(tmp_path.glob("request-*.json"), None)))
    assert (again["message"], again["cause"]) == (status.message, values_of(status)["cause"])
    place = wait_for(lambda: markers and markers[-1].markers[1:])[0].pose.position
    assert [place.x, place.y] == again["where"]

    points = planner.get_plan(START, NEAR)
    wait_for(lambda: len(markers[-1].markers) == 1, "the marker to go")
    assert len(list(tmp_path.iterdir())) == 1
    assert replayed(save(planner).message)["points"] == points.tolist()


def test_the_folder_keeps_to_its_size_and_to_its_own_files(planner, tmp_path):
    (tmp_path / "request-notes.json").write_text("x" * 10_000)
    planner.ros.set_parameters("swarm_planner", request_folder=str(tmp_path), request_folder_size=0.005)
    planner.get_plan(START, BEYOND)
    names = [save(planner).message for _ in range(8)]
    kept = sorted(tmp_path.glob("request-2*.json"))
    assert 1 < len(kept) < 8 and list(map(str, kept)) == names[-len(kept) :]
    assert sum(path.stat().st_size for path in kept) <= 5000 and (tmp_path / "request-notes.json").exists()


def test_a_folder_that_cannot_be_written_only_warns(planner, tmp_path):
    (tmp_path / "file").touch()
    planner.ros.set_parameters("swarm_planner", request_folder=str(tmp_path / "file/folder"))
    assert not len(planner.get_plan(START, BEYOND))
    planner.process.wait_for_log("A refused request was not saved")
    assert not save(planner).success and len(planner.get_plan(START, NEAR))
    planner.ros.set_parameters("swarm_planner", request_folder="")
    assert save(planner).message == "request_folder is not set"

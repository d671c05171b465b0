"""A node runs the user's files that are named as it starts, and none that is named afterwards."""

import json
import subprocess
import sys

from std_srvs.srv import Trigger
from support.geometry import Checker
from support.nav2_stack import Stack
from support.own_code import write_climber, write_tripwire
from support.ros_planner import CELL, with_block

START, GOAL = (0.3, 2.0), (3.7, 2.0)


def test_only_the_start_up_parameters_can_name_code(ros, tmp_path, monkeypatch):
    (mark, names), file = write_tripwire(tmp_path), write_climber(tmp_path)
    monkeypatch.chdir(tmp_path)  # so that the node would find the tripwire as a module too
    own = {"algorithm": f"{file}:climb", "objective": f"{file}:northward"}
    stack = Stack(ros, **own, max_evaluations=300, costmap_timeout=0.0, request_folder=str(tmp_path), seed=1)
    stack.send_costmap(with_block())

    for name in [*names, "mealpy:OriginalWOA"]:
        for setting in own:
            assert "would run code" in ros.set_parameters("swarm_planner", **{setting: name})[0]
        assert "planner_id" in stack.failure(START, GOAL, planner_id=name)[1]
    assert "planner_id" in stack.failure(START, GOAL, planner_id=own["algorithm"])[1]

    stack.set(algorithm="none")
    stack.set(algorithm=own["algorithm"], **{"own.step": 0.2})  # going back to it loads nothing
    assert Checker(with_block() > 0, CELL).is_clear(stack.points(START, GOAL))
    stack.wait_for_value("plan", "algorithm", own["algorithm"])

    saved = ros.call("swarm_planner/save_request", Trigger).message
    replay = subprocess.run([sys.executable, "-m", "swarm_planner", "replay", saved], capture_output=True, text=True)
    assert replay.returncode == 2 and "would run code" in replay.stderr
    with open(saved) as request:
        assert json.load(request)["settings"]["algorithm_settings"] == {"step": 0.2}
    assert not mark.exists()

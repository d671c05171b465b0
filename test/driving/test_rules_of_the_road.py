"""The shipped warehouse, driven with a noisy pose and a replan each second."""

import numpy as np
import pytest
from support.closed_loop import KINDS, PERIOD, RADIUS, ClosedLoop
from support.geometry import Checker
from support.rules import most_over_the_limit, room_from_keep_out, wrong_way_distance

from swarm_planner import load_world

WORLD = load_world("one_way_warehouse")


@pytest.mark.parametrize(("kind", "timed"), [("disc", False), ("disc", True), ("cart", False)])
def test_a_robot_arrives_and_breaks_no_rule(kind, timed):
    loop = ClosedLoop(WORLD, KINDS[kind], (*WORLD.start, 0.0), timed=timed, noise=0.01)
    loop.send_goal((*WORLD.goal, np.pi))
    assert loop.run(replan_every=1.0) == "arrived"
    trail = np.array(loop.trail)
    speeds = np.append(0, np.hypot(*np.diff(trail[:, :2], axis=0).T) / PERIOD)
    assert wrong_way_distance(trail[:, :2], WORLD.zones) < 0.02
    assert -0.05 < most_over_the_limit(trail[:, :2], speeds, WORLD.zones) <= 1e-6
    assert room_from_keep_out(trail, WORLD.zones, KINDS[kind], RADIUS) > 0
    assert Checker(WORLD.values == 100, WORLD.resolution, WORLD.origin).clearance(trail[:, :2]) > RADIUS

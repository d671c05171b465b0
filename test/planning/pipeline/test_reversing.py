"""A robot reverses only where that pays, and no faster than it may."""

import numpy as np
import pytest
from support import motion
from support.motion import CART, REVERSING_CAR

from swarm_planner import Planner, World

FLOOR = World.from_grid(np.zeros((200, 640), np.int8), 0.05)
ROBOTS = {"disc": {"allow_reverse": True}, "cart": {**CART, "allow_reverse": True}, "car": REVERSING_CAR}
every_robot = pytest.mark.parametrize("robot", ROBOTS.values(), ids=ROBOTS)
both_objectives = pytest.mark.parametrize("objective", ["length", "time"])


def backwards(way, **settings):
    """A plan to a goal that lies so far behind the robot, and the metres of it that are in reverse."""
    plan = Planner(FLOOR, **settings).plan((3, 5, np.pi), (3 + way, 5, np.pi), seed=0)
    return plan, -motion.steps_of(plan.poses)[0].clip(max=0).sum()


@every_robot
@both_objectives
def test_by_default_it_backs_up_a_short_way_and_turns_round_for_a_long_one(robot, objective):
    assert backwards(2, **robot, objective=objective)[1] == pytest.approx(2)
    assert backwards(25, **robot, objective=objective)[1] < 3


@every_robot
@both_objectives
def test_the_weight_moves_that_border_either_way(robot, objective):
    assert backwards(25, **robot, objective=objective, reverse_weight=1)[1] == pytest.approx(25, abs=0.01)
    assert backwards(2, **robot, objective=objective, reverse_weight=50)[1] < 0.2


@every_robot
def test_it_keeps_its_speed_in_reverse_and_turns_round_if_that_is_quicker(robot):
    settings = {**robot, "objective": "time", "max_reverse_speed": 0.1, "reverse_weight": 1}
    plan, metres = backwards(0.3, **settings)
    assert metres == pytest.approx(0.3) and plan.speeds.min() == pytest.approx(-0.1)
    plan, metres = backwards(6, **settings)
    motion.assert_within_limits(plan, Planner(FLOOR, **settings).settings)
    assert metres < 2 and plan.times[-1] < 6 / 0.1 / 2

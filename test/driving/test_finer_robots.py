"""Robots that slide, reverse slowly or steer slowly, in a closed loop with noise and replanning."""

import numpy as np
import pytest
from support import motion
from support.closed_loop import FINER_KINDS, PERIOD, ClosedLoop, clearance_along, follower_of, free_pose, yard
from support.motion import MECANUM_CART

from swarm_planner import World, load_world
from swarm_planner.driving.room import Surroundings
from swarm_planner.driving.trip import drive

timed_or_not = pytest.mark.parametrize("timed", [False, True], ids=["untimed", "timed"])


@timed_or_not
@pytest.mark.parametrize("kind", [kind for kind in FINER_KINDS if kind != "forward forklift"])
def test_it_arrives_within_its_limits_and_touches_nothing(kind, timed):
    chance, robot = np.random.default_rng(3), FINER_KINDS[kind]
    values = yard(chance)
    start, goal = (free_pose(chance, values, robot, room=0.3) for _ in range(2))
    loop = ClosedLoop(values, robot, start, timed, noise=0.005)
    loop.send_goal(goal)
    assert loop.run(replan_every=1.0) == "arrived"
    trail = np.array(loop.trail)
    assert clearance_along(values, trail, robot) > 0
    velocities = motion.moves_in_the_body(trail) / PERIOD
    assert velocities.real.min() >= -1.05 * robot.get("max_reverse_speed", 0.5)
    assert abs(velocities.imag).max() <= 1.05 * robot.get("max_sideways_speed", 0.5)


@timed_or_not
def test_a_mecanum_cart_holds_its_yaw_as_it_slides_into_the_bay(timed):
    bay = load_world("bay")
    loop = ClosedLoop(World.from_grid(bay.values, bay.resolution), MECANUM_CART, bay.start_pose, timed, noise=0.005)
    loop.send_goal(bay.goal_pose)
    assert loop.run(replan_every=1.0) == "arrived"
    trail = np.array(loop.trail)
    assert clearance_along(bay.values, trail, MECANUM_CART) > 0
    assert abs(trail[(trail[:, 0] > 5) & (trail[:, 1] > 1.5), 2]).max() < 0.05


def test_yaws_that_were_left_blank_do_not_turn_a_holonomic_robot():
    floor, line = World.from_grid(np.zeros((80, 80), np.int8), 0.05), np.linspace((1, 1), (3, 2), 40)
    trip = drive(Surroundings(floor, 0.2), line, 2.0, None, follower_of({"drive": "holonomic"}), np.zeros(40))
    assert trip.arrived and np.ptp(trip.poses[:, 2]) == 0

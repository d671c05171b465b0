"""The planner and the follower agree on when a trip is over, and a replan does not begin it anew."""

import math
import time

import numpy as np
import pytest
from support.closed_loop import CELL
from support.errands import Errands, as_parameters
from support.motion import CAR, CART, REVERSING_CAR, cusps

from swarm_planner.ros.sources.arrival import POLL_SECONDS

LOADED = {"footprint": [(0.6, 0.4), (0.6, -0.4), (-0.6, -0.4), (-0.6, 0.4)]}


def floor(*boxes):
    values = np.pad(np.zeros((196, 196), np.int8), 2, constant_values=100)
    for box in boxes:
        left, bottom, right, top = np.rint(np.divide(box, CELL)).astype(int)
        values[bottom:top, left:right] = 100
    return values


def test_a_goal_just_ahead_but_turned_is_watched_through_the_whole_manoeuvre(ros):
    car, goal = Errands(ros, floor(), CAR), (5.05, 5, math.pi / 2)
    car.begin((5, 5, 0), goal)
    assert car.finish() == "arrived"
    x, y, _ = car.trail[len(car.trail) // 2]
    car.begin((5, 5, 0), goal)
    car.run(2)
    assert car.goal_status == "accepted"
    car.send_map(floor((x - 0.15, y - 0.15, x + 0.15, y + 0.15)))
    car.finish()
    car.assert_at(goal)
    assert car.clearance > 0


@pytest.mark.parametrize("objective", ["length", "time"])
def test_a_new_map_each_second_adds_no_loop_and_no_shunt(ros, objective):
    car = Errands(ros, floor(), CAR, objective=objective)
    car.begin((4, 4, 0), (7, 6, 1.57))
    car.finish(with_maps=True)
    car.assert_at((7, 6, 1.57))
    assert car.driven < 4.0

    for name in ("follower", "swarm_planner"):
        car.nodes.set_parameters(name, **as_parameters(REVERSING_CAR))
    trips = []
    for with_maps in (False, True):
        car.begin((5, 5, 0), (5, 5.6, 0))
        car.finish(with_maps)
        car.assert_at((5, 5.6, 0))
        trips.append((car.driven, cusps(np.array(car.trail))))
    assert trips[1] == pytest.approx(trips[0], abs=0.1)
    assert trips[0][1] > 0


@pytest.mark.parametrize("robot", [{}, CART], ids=["disc", "cart"])
def test_a_robot_that_has_come_as_near_as_it_can_stands_on_the_next_floor(ros, robot):
    errands = Errands(ros, floor((6.0, 0, 6.2, 10)), robot, goal_tolerance=0.4)
    errands.begin((4, 5, 0), (5.8, 5, 0))
    assert errands.finish() == "arrived"
    assert errands.pose[0] < 5.76
    errands.send_map(floor())
    errands.put((3, 3, 1))
    errands.assert_stands()
    errands.send_map()
    errands.assert_stands()
    assert errands.goal_status == "reached"


@pytest.mark.parametrize("order", [("swarm_planner", "follower"), ("follower", "swarm_planner")])
def test_a_robot_that_is_loaded_on_its_way_goes_on_once_both_nodes_know(ros, order):
    cart, goal = Errands(ros, floor((5, 0, 5.5, 4.6)), CART), (8, 5, 0)
    cart.begin((1.5, 5, 0), goal)
    cart.run(1)
    cart.nodes.set_parameters(order[0], **as_parameters(LOADED))
    cart.robot = LOADED
    if order[0] == "follower":
        cart.run(0.3)
        cart.send_map()
        cart.assert_stands(1.2)
        assert "set the same on both" in cart.nodes.status("swarm_planner: plan")
    else:
        cart.run(1.5)
    cart.nodes.set_parameters(order[1], **as_parameters(LOADED))
    cart.finish()
    cart.assert_at(goal)
    assert cart.clearance > 0


@pytest.mark.parametrize(
    ("robot", "shift", "closes"),
    [(CART, (0, 0.07), True), (REVERSING_CAR, (0, 0.07), True), (CAR, (-0.07, 0), True), (CAR, (0, 0.07), False)],
)
def test_a_robot_that_is_left_just_off_its_goal_closes_the_gap_or_says_that_it_cannot(ros, robot, shift, closes):
    errands, goal = Errands(ros, floor(), robot), (6, 5, 0)
    errands.begin((5, 5, 0), goal)
    while errands.pose[0] < 5.99:
        errands.run(0.1)
    errands.shift(*shift)
    errands.finish(with_maps=True)
    assert errands.driven < 1.5
    if closes:
        errands.assert_at(goal)
    else:
        assert (errands.state, errands.goal_status) == ("missed_goal", "missed")
    errands.put((2, 2, 0))
    errands.send_map()
    errands.assert_stands()


def test_a_robot_that_is_held_up_just_short_of_its_goal_keeps_it(ros):
    disc, goal = Errands(ros, floor(), {}, stall_timeout=0.0), (6, 5, 0)
    disc.begin((5, 5, 0), goal)
    while disc.pose[0] < 5.92:
        disc.run(0.1)
    disc.send_map(floor((6.1, 4.9, 6.3, 5.1)))
    disc.run(3, is_held=True)
    assert (disc.state, disc.goal_status) == ("empty_path", "accepted")
    disc.send_map(floor())
    disc.finish()
    disc.assert_at(goal)


def test_a_robot_that_strays_gets_a_new_path_but_not_twice_in_one_place(ros):
    disc = Errands(ros, floor(), {})
    disc.begin((1, 5, 0), (9, 5, 0))
    disc.run(2)
    disc.shift(0, 0.4)
    disc.run(0.5)
    assert disc.state == "following"
    disc.shift(0, 0.4)
    assert disc.finish() == "strayed"
    assert disc.goal_status == "accepted"


def test_a_car_whose_heading_jumps_at_full_lock_does_not_swing_into_the_wall(ros):
    car = Errands(ros, floor((0, 6.4, 10, 10)), CAR, tracking_margin=0.1)
    car.begin((4, 5, math.pi / 2), (5.6, 4.5, -math.pi / 2))
    car.run(0.3, is_held=True)
    car.put(car.pose + np.array([0, 0, 0.3]))
    car.run(0.2, is_held=True)
    time.sleep(3 * POLL_SECONDS)  # the planner looks at the pose by the wall's clock
    assert car.finish() in ("arrived", "empty_path")
    assert car.clearance > 0

"""A holonomic robot: where it slides, where it faces its way, and how fast it goes each way."""

import dataclasses

import numpy as np
import pytest
from support import motion
from support.closed_loop import clearance_along
from support.motion import CART, MECANUM_CART
from support.worlds import failure_of

from swarm_planner import InputError, Planner, World, Zone, load_world

CELL = 0.05
FLOOR = World.from_grid(np.zeros((200, 600), np.int8), CELL)
BAY = dataclasses.replace(load_world("bay"), robot={})


def metres_askew(plan):
    """Moved at more than 45 degrees from where the robot faces."""
    moves = motion.moves_in_the_body(plan.poses)
    return abs(moves[abs(np.angle(moves)) > np.pi / 4]).sum()


@pytest.mark.parametrize("objective", ["length", "time"])
def test_it_slides_into_a_bay_that_a_cart_cannot_enter(objective):
    ends = BAY.start_pose, BAY.goal_pose
    assert failure_of(Planner(BAY, **CART, drive="differential").plan, *ends) == "no_path"
    planner = Planner(BAY, **MECANUM_CART, objective=objective)
    plan = planner.plan(*ends, seed=0)
    motion.assert_joins(plan.poses, *ends)
    assert clearance_along(BAY.values, plan.poses, CART) > 0
    assert metres_askew(plan) > 0.6 and abs(plan.yaws[(plan.points > (4, 1.6)).all(axis=1)]).max() < 0.2
    if objective == "time":
        motion.assert_within_limits(plan, planner.settings)


@pytest.mark.parametrize("objective", ["length", "time"])
@pytest.mark.parametrize("yaw", [np.pi / 2, np.pi])
def test_it_slides_a_short_way_and_faces_a_long_one(objective, yaw):
    planner = Planner(FLOOR, **MECANUM_CART, objective=objective)
    short, long = (planner.plan((2, 5, yaw), (2 + way, 5, yaw), seed=0) for way in (1, 25))
    assert np.ptp(np.unwrap(short.yaws)) < 1e-6 and short.length == pytest.approx(1)
    assert metres_askew(long) < 5 and long.length < 25.5
    np.testing.assert_allclose(short.headings, 0, atol=1e-9)
    assert set(short.gears) == {-1 if yaw == np.pi else 1}


def test_the_weight_says_how_far_is_short():
    def askew(weight):
        planner = Planner(FLOOR, **MECANUM_CART, sideways_weight=weight)
        return metres_askew(planner.plan((2, 5, np.pi / 2), (5, 5, np.pi / 2), seed=0))

    assert askew(1.0) == pytest.approx(3) and askew(10.0) < 0.3


@pytest.mark.parametrize("degrees", range(0, 360, 30))
def test_its_top_speed_lies_on_two_half_ellipses(degrees):
    limits = {"max_speed": 1.0, "max_sideways_speed": 0.4, "max_reverse_speed": 0.6, "max_turn_rate": 0.01}
    planner = Planner(FLOOR, **MECANUM_CART, **limits, objective="time")
    way = np.exp(1j * np.radians(degrees))
    plan = planner.plan((5, 5, 0), (5 + 3 * way.real, 5 + 3 * way.imag, 0), seed=0)
    motion.assert_within_limits(plan, planner.settings)
    expected = 1 / np.hypot(way.real / (1.0 if way.real >= 0 else 0.6), way.imag / 0.4)
    assert plan.speeds.min() == 0 and plan.speeds.max() == pytest.approx(expected, rel=0.01)


def test_a_replan_brakes_the_way_that_it_is_sliding():
    planner = Planner(FLOOR, **MECANUM_CART, objective="time")
    first = planner.plan((5, 3, 0), (5, 4.5, 0), seed=0)
    middle = len(first.poses) // 2
    plan = planner.plan(first.poses[middle], (9, 2, 0), 0, previous=first, speed=first.speeds[middle])
    assert plan.headings[0] == pytest.approx(np.pi / 2) and not plan.fallbacks
    motion.assert_within_limits(plan, planner.settings, first.speeds[middle])


def test_it_slides_off_a_wall_that_it_is_too_near_to_turn_from():
    values = np.zeros((100, 200), np.int8)
    values[:10] = 100
    plan = Planner(World.from_grid(values, CELL), **MECANUM_CART).plan((5, 0.801, 0), (5, 3, 0), seed=0)
    assert plan.length < 2.3 and clearance_along(values, plan.poses, CART) > 0


def test_a_one_way_zone_binds_its_travel_and_not_its_yaw():
    world = FLOOR.with_zones([Zone([(3, 4), (6, 4), (6, 6), (3, 6)], one_way=0.0)])
    planner = Planner(world, **MECANUM_CART)
    assert planner.plan((4, 5, np.pi), (5, 5, np.pi), seed=0).length == pytest.approx(1)
    assert planner.plan((5, 5, np.pi), (4, 5, np.pi), seed=0).length > 2.9


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"drive": "holonomic", "min_turning_radius": 1}, "'holonomic' excludes a min_turning_radius"),
        ({"max_sideways_speed": 0.2}, "max_sideways_speed needs drive 'holonomic'"),
        ({"sideways_weight": 2}, "sideways_weight needs drive 'holonomic'"),
        ({"reverse_weight": 2}, "reverse_weight needs allow_reverse"),
        ({"max_reverse_speed": 0.2}, "max_reverse_speed needs allow_reverse"),
        ({"max_curvature_rate": 2}, "max_curvature_rate needs a min_turning_radius"),
        ({"drive": "holonomic", "sideways_weight": 0.5}, "sideways_weight must be"),
    ],
)
def test_settings_that_contradict_each_other_are_refused_by_name(settings, words):
    with pytest.raises(InputError, match=words):
        Planner(FLOOR, **settings)

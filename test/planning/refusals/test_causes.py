"""A refusal names the place that stops the robot, and what stands there."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import motion
from support.geometry import Checker
from support.worlds import nav2_costmap

from swarm_planner import Planner, PlanningError, World

CELL, START, GOAL = 0.05, (1.0, 2.0), (7.0, 2.0)


def two_rooms(*doors, thickness=4, filling=0):
    """Each door is its first row and its width, in cells, in a wall that begins at x = 4."""
    values = np.zeros((120, 160), int)
    values[:, 80 : 80 + thickness] = 100
    for row, width in doors:
        values[row : row + width, 80 : 80 + thickness] = filling
    return values


def refusal(world, start=START, goal=GOAL, moving=None, **settings):
    with pytest.raises(PlanningError) as raised:
        Planner(world, **settings).plan(start, goal, seed=0, moving=moving)
    return raised.value


def test_the_bottleneck_is_on_the_widest_way_and_not_on_the_shortest():
    error = refusal(World.from_grid(two_rooms((36, 7), (90, 13)), CELL), robot_radius=0.4)
    assert error.where == pytest.approx((4.1, 4.825), abs=0.15)
    assert (error.code, error.cause) == ("no_path", "a wall")
    assert (error.width, error.needed_width) == pytest.approx((0.65, 0.8), abs=0.004)
    assert "the widest way is 0.65 m wide at (" in str(error) and "the robot needs 0.80" in str(error)
    assert pickle.loads(pickle.dumps(error)).findings == error.findings


def random_floor(chance, kind):
    """Makes the world for a robot of any radius. Two walls have doors, which a circle may narrow."""
    blocked, circles = np.zeros((90, 120), bool), []
    for column in (40, 80):
        blocked[:, column : column + chance.integers(1, 6)] = True
        for row in chance.integers(5, 65, 2):
            blocked[row : row + chance.integers(3, 15), column : column + 6] = False
            circles.append(((column + 2) * CELL, row * CELL, chance.uniform(0.02, 0.15)))
    for row, column in chance.integers((0, 30), (90, 90), (12, 2)):
        blocked[row : row + 3, column : column + 3] = True
    if kind == "costmap":
        return lambda radius: nav2_costmap(blocked, inscribed=radius + CELL / 2)
    if kind == "turned":
        world = World.from_grid(blocked * 100, CELL, (*chance.uniform(-50, 50, 2), chance.uniform(-3, 3)))
    elif kind == "circles":
        posts = [(3 + chance.normal(0, 0.2), y, chance.uniform(0.1, 0.35)) for y in np.linspace(0, 4.5, 7)]
        world = World.from_circles(posts, (0, 0, 6, 4.5), CELL)
    else:
        world = World.from_grid(blocked * 100, CELL).with_circles(circles)
    return lambda radius: world


@pytest.mark.parametrize("kind", ["turned", "costmap", "circles", "both"])
@settings(max_examples=25)
@given(st.integers(0, 2**32))
def test_the_width_is_what_bisecting_the_radius_finds(kind, seed):
    world_for = random_floor(np.random.default_rng(seed), kind)
    ends = world_for(0.7).frame.to_metres([(12.0, 45.0), (108.0, 45.0)])

    def passes(radius):
        try:
            return Planner(world_for(radius), robot_radius=radius, algorithm="none").plan(*ends).length > 0
        except PlanningError:
            return False

    error, fits, too_wide = refusal(world_for(0.7), *ends, robot_radius=0.7), 0.0, 0.7
    while too_wide - fits > CELL / 10:
        middle = (fits + too_wide) / 2
        fits, too_wide = (middle, too_wide) if passes(middle) else (fits, middle)
    assert error.width / 2 == pytest.approx(fits, abs=CELL)
    assert not passes(error.width / 2 + CELL)
    assert error.width < CELL or passes((error.width - CELL) / 2)


def test_with_no_gap_it_is_the_thinnest_part_of_the_wall():
    values = two_rooms(thickness=12)
    values[100:106, 83:92] = 0
    error = refusal(World.from_grid(values, CELL))
    assert error.where == pytest.approx((4.1, 5.15), abs=0.16)
    assert (error.width, error.cause) == (0, "a wall") and "no gap at all" in str(error)


@pytest.mark.parametrize("make", [World.from_grid, lambda values, _: nav2_costmap(values == 100, mask=values)])
def test_unknown_space_that_alone_parts_them_is_named_with_its_setting(make):
    values = two_rooms(thickness=2)
    values[60:100, 80:82], values[60:100, 76:90] = 0, -1
    world = make(values, CELL)
    world = World.from_costmap(np.where(values < 0, -1, world.values), CELL) if world.inflated else world
    error = refusal(world)
    assert error.cause == "unknown space" and "only unknown space" in str(error) and "allow_unknown" in str(error)
    assert 3.7 < error.where[0] < 4.6 and 2.9 < error.where[1] < 5.1
    assert Planner(world, allow_unknown=True).plan(START, GOAL).length > 6


def test_unknown_space_that_would_not_help_is_not_advised():
    error = refusal(World.from_grid(two_rooms((40, 5), filling=-1), CELL))
    assert "allow_unknown" not in str(error)


def test_a_circle_in_a_doorway_is_named_by_its_number():
    world = World.from_grid(two_rooms((30, 20)), CELL).with_circles([(1, 5, 0.1), (4.1, 1.7, 0.5)])
    assert set(refusal(world).cause.split(" and ")) == {"a wall", "circle 2"}


def test_a_costmap_that_is_inflated_for_a_larger_robot_says_what_that_one_needs():
    error = refusal(nav2_costmap(two_rooms((36, 11)) == 100, inscribed=0.35), robot_radius=0.1)
    assert error.cause == "a lethal cost"
    assert (error.width, error.needed_width) == pytest.approx((0.55, 0.7), abs=CELL)


def test_on_a_trip_by_way_of_poses_it_is_the_leg_that_failed():
    with pytest.raises(PlanningError, match=r"pose 2 on the way: the widest way is 0\.35"):
        Planner(World.from_grid(two_rooms((36, 7)), CELL)).plan_through([START, (2, 5), GOAL, START])


@pytest.mark.parametrize("tolerance", [0.0, 0.01])
def test_a_blocked_goal_gives_the_obstacle_the_overlap_and_where_it_fits(tolerance):
    values = two_rooms()
    error = refusal(World.from_grid(values, CELL), goal=(3.92, 2.0), goal_tolerance=tolerance)
    assert (error.cause, error.where, error.overlap) == ("a wall", pytest.approx((4.0, 2.0)), pytest.approx(0.14))
    assert math.dist(error.nearest_fit, (3.78, 2.0)) < CELL
    assert Checker(values > 0, CELL).is_clear([error.nearest_fit], 0.22)


def test_a_start_inside_a_circle_names_it():
    error = refusal(World.from_circles([(5, 5, 1), (1, 2.1, 0.5)], (0, 0, 8, 6), CELL))
    assert (error.code, error.cause, error.overlap) == ("start_blocked", "circle 2", pytest.approx(0.62))
    assert math.dist(error.nearest_fit, (1, 2.1)) == pytest.approx(0.72, abs=CELL)


@pytest.mark.parametrize(("x", "cause"), [(3.65, "a wall"), (7.65, "the map's edge")])
def test_a_cart_that_does_not_fit_at_its_goal_gets_a_pose_with_the_same_yaw(x, cause):
    world = World.from_grid(two_rooms((30, 30), (90, 0))[::-1], CELL)
    error = refusal(world, (*START, 0), (x, 1.0, 0), **motion.CART)
    assert (error.code, error.cause, error.overlap) == ("goal_blocked", cause, pytest.approx(0.1))
    assert error.nearest_fit == pytest.approx((x - 0.1, 1.0, 0), abs=CELL)
    assert Planner(world, **motion.CART).plan((*START, 0), error.nearest_fit).shortfall == 0


def test_a_cart_needs_its_width_and_not_its_diagonal():
    error = refusal(World.from_grid(two_rooms((36, 11)), CELL), **motion.CART)
    assert (error.width, error.needed_width) == pytest.approx((0.55, 0.6), abs=1e-3)


def test_a_car_that_cannot_take_a_corner_gets_the_corner():
    values = np.full((120, 120), 100)
    values[10:22, 5:110] = values[10:115, 98:110] = 0
    error = refusal(World.from_grid(values, CELL), (1, 0.8, 0), (5.2, 5, 1.57), min_turning_radius=2.0)
    assert error.cause == "the robot's own steering" and error.width is None
    assert math.dist(error.where, (5.2, 0.8)) < 0.8


def test_a_moving_circle_is_named_with_its_time():
    values = np.full((80, 160), 100)
    values[32:48] = 0
    error = refusal(World.from_grid(values, CELL), (*START, 0), moving=[(0.35, [(0, 7.5, 2), (16, -0.5, 2)])])
    assert error.cause.startswith("moving circle 1 at ") and 1 < error.where[0] < 7


def test_a_pose_off_the_map_is_its_own_place():
    assert refusal(World.from_grid(two_rooms(), CELL), goal=(9, 2)).findings == {
        "where": (9, 2),
        "cause": "the map's edge",
    }


def test_a_start_in_a_slot_is_not_taken_to_be_beyond_its_wall():
    values = two_rooms((2, 11), thickness=1)
    values[20:, 60:70] = 100
    assert refusal(World.from_grid(values, CELL), start=(3.85, 1.3), robot_radius=0.3).width == pytest.approx(
        0.55, abs=0.01
    )


def test_the_way_need_only_lead_to_within_the_tolerance():
    values = two_rooms((36, 7))
    values[:, 132] = 100
    assert refusal(World.from_grid(values, CELL), goal_tolerance=1.0).width == pytest.approx(0.35, abs=0.01)


def test_a_triangle_needs_its_least_width_and_not_that_of_the_disc_in_it():
    world, triangle = World.from_grid(two_rooms((30, 9), thickness=20), CELL), [(0.4, 0), (-0.2, 0.346), (-0.2, -0.346)]
    assert refusal(world, footprint=triangle).needed_width == pytest.approx(0.6, abs=0.01)


def test_a_cart_that_fits_nowhere_within_the_tolerance_is_told_what_it_overlaps():
    error = refusal(World.from_grid(two_rooms(), CELL), (*START, 0), (3.65, 1, 0), goal_tolerance=0.05, **motion.CART)
    assert (error.code, error.overlap) == ("no_path", pytest.approx(0.1))

"""Starts and goals: off the map, blocked, too near a wall, out of reach, or the same."""

import math

import numpy as np
import pytest
from support.geometry import Checker, steps
from support.worlds import assert_drivable, central_block, failure_of, free_grid

from swarm_planner import InputError, Planner, World


def point_planner(values, **settings):
    return Planner(World.from_grid(values, 0.1), robot_radius=0, **settings)


@pytest.fixture
def inflated_wall():
    values = free_grid()
    values[:, 7:14], values[:, 10] = 99, 100
    return Planner(World.from_costmap(values, 0.1), robot_radius=0)


def test_a_start_in_the_inflated_zone_leaves_it_by_a_short_way_and_stays_out(inflated_wall):
    plan = inflated_wall.plan((1.15, 2.05), (3.5, 2.05), 0)
    inside = plan.points[:, 0] <= 1.4
    assert 0.25 <= plan.escape_length <= 0.45
    assert (np.diff(plan.points[inside, 0]) > 0).all() and not inside[inside.argmin() :].any()
    assert tuple(plan.points[0]) == (1.15, 2.05) and tuple(plan.points[-1]) == (3.5, 2.05)


def test_the_way_out_crosses_no_lethal_cell(inflated_wall):
    assert failure_of(inflated_wall.plan, (1.15, 2.05), (0.25, 2.05)) == "no_path"
    assert failure_of(inflated_wall.plan, (1.05, 2.05), (3.5, 2.05)) == "start_blocked"


def test_a_disc_that_starts_against_a_wall_never_gets_nearer_to_it():
    values = central_block()
    plan = Planner(World.from_grid(values, 0.1), robot_radius=0.3).plan((1.42, 2.0), (3.5, 2.0), 0)
    distances = Checker(values > 0, 0.1).distances(plan.points)
    assert 0.22 <= plan.escape_length <= 0.45
    assert distances.min() == pytest.approx(0.08) == plan.clearance
    assert distances[np.cumsum(steps(plan.points)) > plan.escape_length + 1e-9].min() >= 0.3 - 1e-8


@pytest.mark.parametrize("outside", [(-0.01, 2), (4.001, 2), (1e30, 2), (2, -1e-9), (2, 1e308)])
def test_an_end_off_the_map_is_named(outside):
    planner = point_planner(free_grid())
    assert failure_of(planner.plan, (2, 2), outside) == "goal_outside_map"
    assert failure_of(planner.plan, outside, (2, 2)) == "start_outside_map"


@pytest.mark.parametrize("goal", [(3.999, 3.999), (0.0, 0.0), (0.0, 3.999)])
def test_a_goal_at_the_edge_is_reached(goal):
    assert_drivable(point_planner(free_grid()).plan((2, 2), goal, 0), Checker(free_grid() > 0, 0.1), (2, 2), goal)


@pytest.mark.parametrize(("goal", "count"), [((1.02, 1.02), 1), ((1.03, 1.02), 2), ((1.02 + 1e-13, 1.02), 2)])
def test_a_goal_at_the_start_needs_one_or_two_points(goal, count):
    plan = point_planner(free_grid()).plan((1.02, 1.02), goal, 0)
    assert len(plan.points) == count and tuple(plan.points[-1]) == goal
    assert np.isfinite([*plan.headings, plan.length, plan.cost]).all()


@pytest.mark.parametrize(("tolerance", "code"), [(0, "goal_blocked"), (0.1, "no_path"), (0.5, None)])
def test_tolerance_ends_at_the_nearest_point_and_reports_the_shortfall(tolerance, code):
    values = free_grid()
    values[28:33, 28:33] = 100
    planner = point_planner(values, goal_tolerance=tolerance)
    if code:
        assert failure_of(planner.plan, (0.55, 3.05), (3.05, 3.05)) == code
        return
    plan = planner.plan((0.55, 3.05), (3.05, 3.05), 0)
    assert Checker(values > 0, 0.1).is_clear(plan.points)
    assert 0.25 < plan.shortfall == pytest.approx(math.dist(plan.points[-1], (3.05, 3.05))) and plan.shortfall < 0.27
    assert plan.length < 2.3


def test_a_reachable_goal_is_met_exactly_whatever_the_tolerance():
    plan = point_planner(central_block(), goal_tolerance=2).plan((1.4, 2), (2.6, 2), 0)
    assert tuple(plan.points[-1]) == (2.6, 2) and plan.shortfall == 0


def test_tolerance_skips_nearer_points_that_are_walled_in():
    values = central_block()
    values[17:23, 17:23] = 0
    plan = point_planner(values, goal_tolerance=0.6).plan((0.5, 0.5), (2.0, 1.9), 0)
    assert plan.points[-1] == pytest.approx((2.0, 1.49), abs=0.051)


def test_ends_are_not_snapped_to_cell_centres():
    plan = Planner(World.from_grid(free_grid(10), 1.0), robot_radius=0).plan((1.1, 1.9), (8.8, 7.2), 0)
    assert plan.points[[0, -1]].tolist() == [[1.1, 1.9], [8.8, 7.2]]
    assert plan.length == pytest.approx(math.dist((1.1, 1.9), (8.8, 7.2)))


@pytest.mark.parametrize(
    ("start", "goal", "named"),
    [((1, 1), (math.nan, 2), "goal"), ((1, math.inf), (2, 2), "start"), ((1,), (2, 2), "start"), ((1, 1), "x", "goal")],
)
def test_an_end_that_is_no_point_is_named(start, goal, named):
    with pytest.raises(InputError, match=named):
        point_planner(free_grid()).plan(start, goal)


def test_a_path_through_poses_meets_each_in_order_and_skips_a_repeat():
    poses = [(0.5, 0.5), (2, 2), (2, 2), (3, 1)]
    plan = point_planner(free_grid()).plan_through(poses, 0)
    assert_drivable(plan, Checker(free_grid() > 0, 0.1), poses[0], poses[-1])
    assert np.linalg.norm(plan.points - (2, 2), axis=1).min() < 1e-9
    assert np.abs(np.diff(np.unwrap(plan.headings))).max() < math.radians(25)


def test_a_path_through_poses_may_turn_straight_back():
    poses = [(0.5, 2), (3, 2), (0.5, 2)]
    plan = point_planner(free_grid()).plan_through(poses, 0)
    assert_drivable(plan, Checker(free_grid() > 0, 0.1), poses[0], poses[-1])
    assert np.linalg.norm(plan.points - (3, 2), axis=1).min() < 1e-9 and plan.length < 6.5

"""Where smoothing would touch, or a safety margin would close the only way."""

import numpy as np
import pytest
from support.geometry import Checker, steps
from support.worlds import assert_drivable, central_block, failure_of, free_grid

from swarm_planner import Planner, World


def wall_with_door(cells):
    values = free_grid(80)
    values[:, 38:42], values[55 : 55 + cells] = 100, 0
    return values


@pytest.mark.parametrize("radius", [0, 0.1, 0.15])
def test_a_narrow_elbow_is_not_smoothed_into_its_corner(radius):
    values = free_grid() + 100
    values[5:8, 5:33] = values[5:36, 30:33] = 0
    plan = Planner(World.from_grid(values, 0.1), robot_radius=radius).plan((0.65, 0.65), (3.15, 3.45), 0)
    assert_drivable(plan, Checker(values > 0, 0.1), (0.65, 0.65), (3.15, 3.45), radius)


@pytest.mark.parametrize("tracking_margin", [0, 0.2])
def test_every_margin_gives_way_to_a_door_that_just_fits(tracking_margin):
    values = wall_with_door(9)
    plan = Planner(World.from_grid(values, 0.05), tracking_margin=tracking_margin).plan((0.5, 0.5), (3.5, 0.5), 0)
    assert_drivable(plan, Checker(values > 0, 0.05), (0.5, 0.5), (3.5, 0.5), 0.22)
    assert np.abs(np.diff(np.unwrap(plan.headings))).max() < 0.35


def test_a_door_too_narrow_is_no_path():
    assert failure_of(Planner(World.from_grid(wall_with_door(8), 0.05)).plan, (0.5, 0.5), (3.5, 0.5)) == "no_path"


def test_a_point_does_not_slip_between_squares_that_meet_at_a_corner():
    planner = Planner(World.from_grid(np.eye(40) * 100, 0.1), robot_radius=0)
    assert failure_of(planner.plan, (1.05, 0.95), (0.95, 1.05)) == "no_path"


@pytest.mark.parametrize("initialization", ["guided", "random"])
def test_no_path_goes_round_a_wall_by_leaving_the_map(initialization):
    values = free_grid()
    values[:, 20] = 100
    planner = Planner(
        World.from_grid(values, 0.1), robot_radius=0, initialization=initialization, max_evaluations=2000,
        algorithm="particle_swarm", algorithm_settings={"inertia": 2.0},
    )  # fmt: skip
    assert failure_of(planner.plan, (1, 0.05), (3, 0.05), 0) == "no_path"


def test_unknown_cells_are_crossed_only_when_allowed():
    planner = Planner(World.from_grid([[0, -1, 0]], 0.1), robot_radius=0)
    assert failure_of(planner.plan, (0.05, 0.05), (0.25, 0.05)) == "no_path"
    assert planner.replace(allow_unknown=True).plan((0.05, 0.05), (0.25, 0.05)).length == pytest.approx(0.2)


def test_the_tracking_margin_is_kept_where_there_is_room():
    planner = Planner(World.from_grid(central_block(), 0.1), clearance_weight=0, smoothness_weight=0)
    assert planner.plan((0.5, 2), (3.5, 2), 0).clearance < 0.26
    assert planner.replace(tracking_margin=0.15).plan((0.5, 2), (3.5, 2), 0).clearance >= 0.36


def test_a_path_goes_round_a_costmap_s_dear_cells_unless_told_not_to_mind():
    planner = Planner(World.from_costmap(central_block() // 100 * 90, 0.1))
    plan = planner.plan((0.5, 2), (3.5, 2), 0)
    assert np.abs(plan.points[:, 1] - 2).max() > 0.45 and np.ptp(steps(plan.points)) < 0.005
    assert planner.replace(clearance_weight=0).plan((0.5, 2), (3.5, 2), 0).length == pytest.approx(3)


@pytest.mark.parametrize("radius", [0.1, 0.22, 0.35, 0.6])
@pytest.mark.parametrize("slack", [1, 4, 13])
@pytest.mark.parametrize("thickness", [1, 60])
def test_a_door_is_taken_rather_than_a_long_way_round(radius, slack, thickness):
    values, door = free_grid(500), round(2 * radius / 0.05) + slack
    values[:400, 220 : 220 + thickness], values[61 : 61 + door] = 100, 0
    plan = Planner(World.from_grid(values, 0.05), robot_radius=radius).plan((3, 2), (22, 2), 0)
    assert plan.length < 22


def test_a_slalom_keeps_its_distance_all_the_way():
    circles = [(1.5 * number, 2 + 0.5 * (-1) ** number, 0.5) for number in range(1, 6)]
    walls = [(x, 2 + (1 + rise) * np.sign(y - 2), 0.5) for x, y, _ in circles for rise in (0, 0.5, 1)]
    plan = Planner(World.from_circles(circles + walls, (0, 0, 9, 4), 0.05)).plan((0.3, 2), (8.7, 2), 0)
    assert plan.clearance > 0.38


def charger(depth, make=World.from_grid):
    """A slot 0.6 m wide in the south wall, about x = 2."""
    values = free_grid(120)
    values[: round(depth / 0.05)], values[2:, 34:46] = 100, 0
    return make(values, 0.05), Checker(values > 0, 0.05)


@pytest.mark.parametrize("depth", [0.8, 2.5])
@pytest.mark.parametrize("radius", [0.28, 0.29, 0.3])
@pytest.mark.parametrize("robot", [{}, {"allow_reverse": True}, {"objective": "time"}])
def test_a_disc_that_just_fits_its_slot_drives_out_and_in(depth, radius, robot):
    world, checker = charger(depth)
    planner = Planner(world, robot_radius=radius, **robot)
    for start, goal in (((2.0, 0.45), (5.0, 4.0)), ((5.0, 4.0), (2.0, 0.45))):
        plan = planner.plan(start, goal, 0)
        assert plan.points[[0, -1]].tolist() == [list(start), list(goal)]
        assert checker.clearance(plan.points) >= radius - 1e-9
        assert plan.length < 7


@pytest.mark.parametrize("offset", [0.013, 0.03])
def test_a_disc_that_is_localised_into_the_side_of_its_slot_leaves_without_getting_nearer(offset):
    world, checker = charger(1.5)
    plan = Planner(world, robot_radius=0.29).plan((2.0 + offset, 0.45), (5.0, 4.0), 0)
    assert checker.clearance(plan.points) >= 0.3 - offset - 1e-9
    assert checker.is_clear(plan.points[plan.points[:, 1] > 1.9], 0.29)


def test_a_disc_that_is_far_too_wide_for_its_slot_is_not_scraped_along_it():
    assert failure_of(Planner(charger(2.5)[0], robot_radius=0.4).plan, (2.0, 0.45), (5.0, 4.0)) == "start_blocked"

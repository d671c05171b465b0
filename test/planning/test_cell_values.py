"""Which cells are obstacles: the threshold of a map, and the keepout zones of a costmap."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage
from support.files import run_command, save_graded_map
from support.geometry import Checker
from support.internals import uninflated_lethal
from support.worlds import assert_drivable, failure_of, nav2_costmap

from swarm_planner import InputError, Planner, World, load_world
from swarm_planner.cli import main

CELL, RADIUS, START, GOAL = 0.05, 0.22, (1.0, 1.0), (5.0, 1.0)


def wall(value, *gaps):
    """Across a room of 6 x 6 m, with gaps given as first row and width."""
    values = np.zeros((120, 120), np.int8)
    values[:, 58:62] = value
    for row, width in gaps:
        values[row : row + width] = 0
    return values


def row_of_crossing(plan):
    return plan.points[np.abs(plan.points[:, 0] - 3).argmin(), 1] / CELL


def test_the_threshold_decides_whether_a_faint_wall_is_one():
    values = wall(60, (90, 20))
    planner = Planner(World.from_grid(values, CELL))
    assert planner.settings.occupied_threshold == 65 and planner.plan(START, GOAL).length == pytest.approx(4)
    for strict in (planner.replace(occupied_threshold=60), Planner(planner.world.with_threshold(50))):
        assert_drivable(strict.plan(START, GOAL), Checker(values > 0, CELL), START, GOAL, RADIUS)


@pytest.mark.parametrize("threshold", [0, 101, 0.65])
def test_a_threshold_is_a_whole_percentage(threshold):
    world = World.from_grid(wall(60), CELL)
    for refused in (lambda: Planner(world, occupied_threshold=threshold), lambda: world.with_threshold(threshold)):
        with pytest.raises(InputError, match="occupied_threshold"):
            refused()


def test_the_command_takes_the_threshold(tmp_path):
    file = save_graded_map(tmp_path, wall(60, (90, 20)), CELL)
    done = run_command("plan", file, "--start", *START, "--goal", *GOAL, "--occupied-threshold", 50, "--json")
    assert Checker(wall(60, (90, 20)) > 0, CELL).is_clear(json.loads(done.stdout)["points"], RADIUS)


def test_the_driven_robot_meets_the_same_walls(tmp_path, capsys):
    file = save_graded_map(tmp_path, wall(70), CELL)
    assert main(f"drive {file} --start 1 1 --goal 5 1 --occupied-threshold 80".split()) == 0
    assert capsys.readouterr().out.split()[:2] == ["arrived", "yes"]


@pytest.mark.parametrize("output", ["out.yaml", "out.sdf"])
@pytest.mark.parametrize(("value", "threshold", "is_wall"), [(60, 60, True), (70, 80, False)])
def test_a_converted_world_has_the_walls_that_the_threshold_gives(tmp_path, output, value, threshold, is_wall):
    file = save_graded_map(tmp_path, wall(value, (90, 20)), CELL)
    assert main(f"convert {file} {tmp_path / output} --start 1 1 --occupied-threshold {threshold}".split()) == 0
    assert (Planner(load_world(tmp_path / output)).plan(START, GOAL).length > 5) == is_wall


@pytest.mark.parametrize("slit", [1, 4, 8])
@pytest.mark.parametrize("weights", [{}, {"clearance_weight": 0}])
def test_the_radius_is_kept_from_a_keepout_zone(slit, weights):
    values = wall(100, (18, slit), (90, 20))
    plan = Planner(World.from_costmap(values, CELL), robot_radius=RADIUS, **weights).plan(START, GOAL)
    assert_drivable(plan, Checker(values > 0, CELL), START, GOAL, RADIUS)
    assert not plan.squeezed and plan.clearance == pytest.approx(Checker(values > 0, CELL).clearance(plan.points))


def test_the_radius_gives_way_before_the_path_does_and_takes_the_wider_gap():
    values = wall(100, (16, 2), (24, 8))
    plan = Planner(World.from_costmap(values, CELL), robot_radius=RADIUS).plan(START, GOAL)
    assert_drivable(plan, Checker(values > 0, CELL), START, GOAL)
    assert plan.squeezed and 26 < row_of_crossing(plan) < 30
    assert failure_of(Planner(World.from_costmap(wall(100), CELL)).plan, START, GOAL) == "no_path"


@pytest.mark.parametrize("tolerance", [0, 0.5])
def test_a_goal_beside_a_keepout_zone_is_met_exactly(tolerance):
    planner = Planner(World.from_costmap(wall(100), CELL), robot_radius=RADIUS, goal_tolerance=tolerance)
    assert_drivable(planner.plan(START, (2.85, 3.0)), Checker(wall(100) > 0, CELL), START, (2.85, 3.0))


def test_a_slit_is_not_taken_where_there_is_a_long_way_round():
    values = np.zeros((1500, 200), np.int8)
    values[:1400, 58:62], values[18:22] = 100, 0
    plan = Planner(World.from_costmap(values, CELL), robot_radius=RADIUS).plan((2.5, 1), (3.5, 1))
    assert plan.length > 130 and not plan.squeezed


@given(st.integers(0, 2**32), st.integers(1, 70), st.integers(1, 70))
def test_uninflated_cells_are_the_lethal_ones_beside_a_free_one(seed, height, width):
    values = np.random.default_rng(seed).choice([-1, 0, 98, 99, 100], (height, width), p=[0.1, 0.01, 0.01, 0.68, 0.2])
    expected = (values == 100) & ndimage.binary_dilation((values >= 0) & (values < 99))
    found = uninflated_lethal(World.from_costmap(values, CELL).values)
    assert np.array_equal(found, expected) if expected.any() else found is None


def test_inflation_does_not_push_a_path_to_a_costmaps_open_edge():
    """A controller's error would take the robot off the costmap, where Nav2 can never plan for it again."""
    lethal = np.zeros((80, 200), bool)
    lethal[:68, 90:110] = True
    plan = Planner(nav2_costmap(lethal), clearance_weight=5).plan((1, 3), (9, 3), seed=0)
    assert plan.points[:, 1].max() < 4 - 0.08

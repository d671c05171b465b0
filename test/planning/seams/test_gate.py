"""No part can get a bad path past the gate. Each test lets a form, or the timing, spoil its own good result."""

import math

import numpy as np
import pytest
from support import motion
from support.internals import form_named, pipeline
from support.worlds import nav2_costmap

from swarm_planner import Planner, PlanningError, World

CELL = 0.05
BLOCK = np.zeros((120, 160), bool)
BLOCK[40:80, 70:90] = True  # from 3.5 to 4.5 m across, and from 2 to 4 m up
WORLD = World.from_grid(BLOCK * 100, CELL)
ROBOTS = {"disc": {}, "random_start": {"initialization": "random"}, "se2": motion.CART}


def spoil(monkeypatch, form, change):
    improve = form_named(form).improve
    monkeypatch.setattr(form_named(form), "improve", lambda *given: change(improve(*given)))


def along(*corners, yaw=None, **more):
    """A change that puts this polyline, in metres, in the place of the path."""
    cells = np.array(corners) / CELL
    stations = np.append(0, np.hypot(*np.diff(cells, axis=0).T).cumsum())
    at = np.union1d(stations, np.arange(0.25, stations[-1], 0.5))
    points = np.column_stack([np.interp(at, stations, axis) for axis in cells.T])
    yaws = None if yaw is None else np.full(len(points), yaw)
    return lambda solution: solution._replace(points=points, yaws=yaws, **more)


def refusal(planner, start, goal, **more):
    with pytest.raises(PlanningError, match="fails the exact check") as raised:
        planner.plan(start, goal, seed=0, **more)
    return str(raised.value)


@pytest.mark.parametrize("form", ROBOTS)
@pytest.mark.parametrize("world", [WORLD, WORLD.with_circles([(1, 5, 0.1)]), nav2_costmap(BLOCK)])
@pytest.mark.parametrize("escape_length", [0.0, 6 / CELL])
def test_a_path_through_a_wall_is_refused_even_if_it_is_called_a_way_out(monkeypatch, form, world, escape_length):
    spoil(monkeypatch, form, along((1, 3), (7, 3), yaw=0.0 if form == "se2" else None, escape_length=escape_length))
    assert "touches" in refusal(Planner(world, **ROBOTS[form]), (1, 3), (7, 3))


@pytest.mark.parametrize(("form", "half_width"), [("disc", 0.22), ("se2", 0.3)])
def test_a_graze_of_a_millimetre_is_refused_and_a_miss_by_one_is_not(monkeypatch, form, half_width):
    planner, yaw = Planner(WORLD, **ROBOTS[form]), 0.0 if form == "se2" else None
    clear, grazing = ([(x, 2 - half_width + by) for x in (1, 7)] for by in (-0.001, 0.001))
    spoil(monkeypatch, form, along(*clear, yaw=yaw))
    assert planner.plan(*clear, seed=0).length == pytest.approx(6)
    spoil(monkeypatch, form, along(*grazing, yaw=yaw))
    assert "touches" in refusal(planner, *grazing)
    spoil(monkeypatch, form, along(*grazing, yaw=yaw, escape_length=6 / CELL))  # a clear start has no way out
    assert "touches" in refusal(planner, *grazing)


def test_on_a_costmap_the_radius_is_kept_from_circles_and_from_keepout_zones(monkeypatch):
    spoil(monkeypatch, "disc", along((1, 1), (7, 1)))
    assert "touches" in refusal(Planner(nav2_costmap(BLOCK).with_circles([(4, 0.7, 0.1)])), (1, 1), (7, 1))
    spoil(monkeypatch, "disc", along((1, 1.9), (7, 1.9)))
    assert "touches" in refusal(Planner(World.from_costmap(BLOCK * 100, CELL)), (1, 1.9), (7, 1.9))


@pytest.mark.parametrize("corner", [(4, -0.01), (8.01, 1), (math.nan, 1)])
def test_a_path_that_leaves_the_map_is_refused(monkeypatch, corner):
    spoil(monkeypatch, "disc", lambda path: path._replace(points=np.array([(1, 1), corner, (7, 1)]) / CELL))
    assert "leaves the map" in refusal(Planner(WORLD), (1, 1), (7, 1))


def test_a_path_that_ends_elsewhere_is_refused(monkeypatch):
    spoil(monkeypatch, "disc", along((1, 1), (6, 1)))
    assert "goal" in refusal(Planner(WORLD, goal_tolerance=0.9), (1, 1), (7, 1))
    assert Planner(WORLD, goal_tolerance=1.1).plan((1, 1), (7, 1)).shortfall == pytest.approx(1)


def test_a_path_may_begin_only_as_far_off_as_the_tracking_error(monkeypatch):
    spoil(monkeypatch, "se2", along((1.3, 1), (7, 1), yaw=0.0, continues=True))
    assert "start" in refusal(Planner(WORLD, **motion.CART), (1, 1, 0), (7, 1, 0))


def test_a_discs_way_out_may_not_go_nearer_the_wall_nor_last_longer_than_it_says(monkeypatch):
    start, goal = (4.0, 1.85), (4.0, 1.0)
    spoil(monkeypatch, "disc", along(start, (4.0, 1.87), goal, escape_length=0.89 / CELL))
    assert "touches" in refusal(Planner(WORLD), start, goal)
    spoil(monkeypatch, "disc", along(start, (4.0, 1.8), goal, escape_length=0.05 / CELL))
    assert "touches" in refusal(Planner(WORLD), start, goal)
    spoil(monkeypatch, "disc", along(start, (4.0, 1.7), goal, escape_length=0.15 / CELL))
    assert Planner(WORLD).plan(start, goal).escape_length == pytest.approx(0.15)


def test_a_carts_way_out_may_not_cross_the_wall_that_it_overlaps(monkeypatch):
    planner = Planner(WORLD, allow_reverse=True, **motion.CART)
    spoil(monkeypatch, "se2", along((3.07, 3), (7, 3), yaw=0.0, escape_length=3.93 / CELL))
    assert "touches" in refusal(planner, (3.07, 3, 0), (7, 3, 0))


@pytest.mark.parametrize("yaw", [0.5, math.pi])
def test_a_path_that_slides_or_reverses_is_refused_for_a_robot_that_cannot(monkeypatch, yaw):
    spoil(monkeypatch, "se2", along((1, 1), (7, 1), yaw=yaw))
    assert "cannot be driven" in refusal(Planner(WORLD, **motion.CART), (1, 1), (7, 1))


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda timed: timed._replace(times=timed.times + 3 * (timed.times > 0)), "moving circle"),
        (lambda timed: timed._replace(times=np.minimum(timed.times, 5)), "times"),
        (lambda timed: timed._replace(times=None), "times"),
        (lambda timed: timed._replace(speeds=timed.speeds * (timed.times < 5)), "too fast"),
    ],
)
def test_a_bad_schedule_is_refused(monkeypatch, change, fault):
    """The circle crosses the path three seconds after the robot has passed."""
    trip, crossing = {"speed": 0.5, "moving": [(0.2, [(0, 4, -8), (18, 4, 10)])]}, ((1, 1, 0), (7, 1, 0))
    planner, timed = Planner(WORLD), pipeline.time_parameterized
    assert planner.plan(*crossing, seed=0, **trip).times[-1] < 12.5
    monkeypatch.setattr(pipeline, "time_parameterized", lambda *given: change(timed(*given)))
    assert fault in refusal(planner, *crossing, **trip)


def test_a_way_out_of_a_keepout_zone_may_not_lead_through_it(monkeypatch):
    planner, start, goal = Planner(World.from_costmap(BLOCK * 100, CELL)), (3.52, 3), (7, 3)
    assert planner.plan(start, goal).escape_length > 0
    spoil(monkeypatch, "disc", along(start, (5, 3), goal, escape_length=1.48 / CELL))
    assert "touches" in refusal(planner, start, goal)

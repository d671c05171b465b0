"""A plan can be sampled, saved and drawn, and editors know the planner's keywords."""

import csv
import subprocess
import sys
import typing

import numpy as np
import pytest
from matplotlib.figure import Figure
from support import motion
from support.worlds import central_block

from swarm_planner import InputError, Plan, Planner, PlanningError, World
from swarm_planner.planning.keywords import PlannerKeywords
from swarm_planner.planning.settings import PlannerSettings

WORLD, EMPTY = World.from_grid(central_block(), 0.1), World.from_grid(np.zeros((80, 80)), 0.1)
TRIP = (0.5, 1.9), (3.5, 2.0)
PLANS = {
    "disc": lambda: Planner(WORLD).plan(*TRIP, seed=0, record=True),
    "no obstacles": lambda: Planner(EMPTY).plan(*TRIP, seed=0),
    "one point": lambda: Planner(WORLD).plan(TRIP[0], TRIP[0], moving=[]),
    "timed": lambda: Planner(WORLD, objective="time").plan((*TRIP[0], 3.0), (*TRIP[1], -3.0), seed=0),
    "car": lambda: Planner(EMPTY, **motion.REVERSING_CAR).plan((4, 4, 0), (3, 5, 0), seed=0),
}


@pytest.mark.parametrize("kind", PLANS)
def test_a_saved_plan_loads_whole_and_serves_as_previous(kind, tmp_path):
    plan = PLANS[kind]()
    plan.save(tmp_path / "plan.json")
    loaded = Plan.load(tmp_path / "plan.json")
    np.testing.assert_equal(vars(loaded), vars(plan))
    replans = [Planner(WORLD).plan((*TRIP[0], 3.0), TRIP[1], seed=1, previous=each) for each in (plan, loaded)]
    assert np.array_equal(*(each.poses for each in replans))


@pytest.mark.parametrize("kind", PLANS)
def test_a_table_has_a_row_for_each_point(kind, tmp_path):
    plan = PLANS[kind]()
    plan.save(tmp_path / "plan.csv")
    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text().splitlines()))
    assert [[float(row[name]) for name in ("x", "y", "yaw")] for row in rows] == plan.poses.tolist()
    assert ("time" in rows[0]) == (plan.times is not None)
    with pytest.raises(InputError, match=r"plan\.csv: a table holds only part"):
        Plan.load(tmp_path / "plan.csv")


def test_at_gives_the_poses_at_their_times_and_even_acceleration_between():
    plan = PLANS["timed"]()
    np.testing.assert_allclose(plan.at(plan.times), plan.poses, atol=1e-9)
    np.testing.assert_allclose(plan.at([-1, np.inf]), plan.poses[[0, -1]], atol=1e-9)
    straight = Planner(EMPTY).plan((1, 1, 0), (5, 1, 0), speed=0.0)
    assert straight.at(straight.times[1] / 2)[0] - 1 == pytest.approx((straight.points[1, 0] - 1) / 4)
    with pytest.raises(InputError, match="only a timed plan"):
        PLANS["disc"]().at([0])


def test_curvatures_are_a_cars_steering_and_add_up_to_a_discs_turn():
    car = Planner(EMPTY, robot_radius=0.1, min_turning_radius=1.0).plan((4, 2, 0), (4, 4, np.pi), seed=0)
    assert np.median(car.curvatures) == pytest.approx(1, abs=0.02) and len(car.curvatures) == len(car.points)
    disc = PLANS["disc"]()
    turn = np.ptp(np.unwrap(disc.headings)[[0, -1]])
    assert abs(disc.curvatures.mean() * disc.length) == pytest.approx(turn, rel=0.15)
    assert np.isinf(Planner(EMPTY).plan((1, 1, 0), (1, 1, 2)).curvatures).all()


@pytest.mark.parametrize("kind", PLANS)
def test_resampling_keeps_the_ends_and_the_spacing(kind):
    plan = PLANS[kind]()
    poses = plan.resample(0.25)
    assert np.array_equal(poses[[0, -1]], plan.poses[[0, -1]])
    assert np.hypot(*np.diff(poses[:, :2], axis=0).T).max() <= 0.25 + 1e-9 and len(poses) <= plan.length / 0.25 + 2
    with pytest.raises(InputError, match="spacing"):
        plan.resample(0)


def test_each_draws_on_the_axes_that_it_is_given():
    axes = Figure().add_subplot()
    assert PLANS["disc"]().plot(WORLD.plot(axes)) is axes and axes.images and axes.lines
    with pytest.raises(PlanningError) as raised:
        Planner(WORLD).plan(TRIP[0], (2, 2))
    assert "goal_blocked" in raised.value.plot(Figure().add_subplot()).get_title("left")


def test_matplotlib_is_not_imported_until_something_is_drawn():
    program = "import sys; from swarm_planner import *; assert 'matplotlib' not in sys.modules; "
    program += "World.from_grid([[0]], 1).plot().figure.canvas.draw()"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


def test_the_typed_keywords_are_the_settings():
    keywords, declared = typing.get_type_hints(PlannerKeywords), typing.get_type_hints(PlannerSettings)
    assert keywords.keys() == declared.keys()
    wider = ["algorithm", "footprint", "objective"]  # which may be functions, or corners, too
    assert [name for name in declared if keywords[name] != declared[name]] == wider

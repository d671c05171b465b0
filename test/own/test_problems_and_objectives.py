"""A trip as a function, a user's own objective, and what hostile ones cannot do."""

import contextlib
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.geometry import Checker, steps
from support.worlds import central_block

from swarm_planner import InputError, Planner, PlanningError, World, minimize, path_suite

WORLD, CHECKER = World.from_grid(central_block(), 0.1), Checker(central_block() > 0, 0.1)
TRIP, MIDDLE = ((0.3, 2.0), (3.7, 2.0)), (2.0, 2.0)


def length(points):
    return steps(points).sum()


def test_a_problem_begins_clear_and_its_plan_is_the_very_curve():
    problem = Planner(WORLD, objective=length).problem(*TRIP, control_points=6)
    assert problem.bounds.shape == (6, 2) and problem(problem.x0) == length(problem.points(problem.x0))
    found = minimize(problem, problem.bounds, "l_shade", seed=0, max_evaluations=1500)
    plan = problem.plan(found.x)
    assert plan.cost == found.fun < problem.plan(problem.x0).cost and CHECKER.is_clear(plan.points, 0.22)
    np.testing.assert_allclose(plan.points, problem.points(found.x), atol=1e-12)


def test_from_random_points_x_is_the_free_points_and_the_penalty_slopes_inside_a_wall():
    problem = Planner(WORLD, initialization="random", objective=lambda _: 1.0).problem(*TRIP, control_points=1)
    assert problem.bounds.tolist() == [[0, 4], [0, 4]] and problem.x0 == pytest.approx(MIDDLE)
    assert np.hypot(*(problem.points((2, 3.2)) - (2, 3.2)).T).min() < 0.05
    costs = [problem((2, y)) for y in (2.0, 2.1, 2.2, 2.3, 2.4, 3.2)]
    assert (np.diff(costs) < 0).all() and costs[-1] == 1 and costs[-2] > 2
    with pytest.raises(PlanningError, match="touches an obstacle at") as refusal:
        problem.plan(problem.x0)
    assert refusal.value.where == pytest.approx((1.5 - 0.22, 2), abs=0.11)


def test_an_objective_bends_a_path_through_poses_and_is_its_cost():
    def northward(points):
        return length(points) - 3 * points[:, 1].mean()

    poses = [(0.3, 3.0), (2.0, 3.1), (3.7, 3.0)]
    plan = Planner(WORLD, objective=northward, max_evaluations=800).plan_through(poses, seed=0)
    assert plan.cost == pytest.approx(northward(plan.points)) and plan.points[:, 1].max() > 3.25
    assert np.hypot(*(plan.points - poses[1]).T).min() < 1e-9 and steps(plan.points).max() <= 0.1


@pytest.mark.parametrize(
    ("robot", "start", "named"),
    [
        ({"min_turning_radius": 0.5}, TRIP[0], "min_turning_radius"),
        ({"footprint": "[[0.1, 0.1], [0.1, -0.1], [-0.1, 0]]"}, TRIP[0], "footprint"),
        ({}, (*TRIP[0], 1.0), "a yaw"),
        ({"keep_side": "right"}, TRIP[0], "keep_side"),
    ],
)
def test_what_they_cannot_serve_is_refused_by_name(robot, start, named):
    with pytest.raises(InputError, match=named):
        Planner(WORLD, objective=length, **robot).plan(start, TRIP[1])
    with pytest.raises(InputError, match=named):
        Planner(WORLD, **robot).problem(start, TRIP[1])


def test_each_best_known_cost_of_the_suite_is_the_length_of_a_clear_path():
    suite = path_suite()
    assert len(suite) == 12
    for name, problem in suite.items():
        world, points = problem.world, problem.plan(problem.best_x).points
        assert Checker(world.values > 0, world.resolution, circles=world.circles).is_clear(points, 0.2), name
        assert problem(problem.best_x) == pytest.approx(length(points)) == pytest.approx(problem.best_known, abs=1e-4)
        assert problem(problem.x0) > 1.02 * problem.best_known, name


OBJECTIVES = [
    length,
    lambda points: 1e300 * np.hypot(*(points - MIDDLE).T).min(),  # best in the middle of the block
    lambda points: -math.inf if np.abs(points - MIDDLE).max(axis=1).min() < 0.6 else 0.0,
    lambda points: -1e6 * np.abs(points).max(),  # best far off the map
    lambda points: math.nan if len(points) % 2 else -length(points),
    lambda points: points.fill(2.0) or 1.0,
    lambda _: math.nan,
]


@settings(max_examples=60)
@given(
    objective=st.sampled_from([None, *OBJECTIVES]),
    values=st.lists(st.floats() | st.floats(-2, 40), min_size=1, max_size=7),
    caught=st.sampled_from([(), Exception] * 4 + [BaseException]),  # the last takes a while to be left behind
    budget=st.integers(1, 150),
    initialization=st.sampled_from(["guided", "guided", "random"]),
)
def test_no_hostile_optimiser_or_objective_overspends_or_gets_a_plan_that_touches(
    objective, values, caught, budget, initialization
):
    answers, calls = [], []

    def endless(cost, bounds, _budget, rng):
        bounds *= 1000
        while True:
            with contextlib.suppress(caught):
                answers.append(cost(rng.choice(values, len(bounds))))

    def counted(points):
        calls.append(len(points))
        return objective(points)

    own = {} if objective is None else {"objective": counted}
    planner = Planner(WORLD, algorithm=endless, max_evaluations=budget, initialization=initialization, **own)
    try:
        plan = planner.plan(*TRIP, seed=0)
    except PlanningError:
        assert initialization == "random"  # guided, there is always a path
    else:
        assert plan.evaluations <= budget and CHECKER.is_clear(plan.points, 0.22)
        assert plan.points[[0, -1]].tolist() == np.array(TRIP).tolist()
    assert len(answers) <= budget and len(calls) <= budget


@settings(max_examples=60)
@given(
    objective=st.sampled_from(OBJECTIVES), x=st.lists(st.floats(-2, 2) | st.floats(-0.1, 0.1), min_size=3, max_size=3)
)
def test_whatever_the_objective_a_curve_that_touches_has_no_plan_and_never_beats_the_first(objective, x):
    problem = Planner(WORLD, objective=objective).problem(*TRIP, control_points=3, reach=2)
    if CHECKER.is_clear(problem.points(x), 0.22):
        assert CHECKER.is_clear(problem.plan(x).points, 0.22)
    else:
        assert problem(x) > problem(problem.x0) or problem(x) == math.inf
        with pytest.raises(PlanningError):
            problem.plan(x)

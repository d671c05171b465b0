"""What each seam asks of its parts, held of every one that is registered."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import internals, motion
from support.internals import BASES, OBJECTIVES, LegEnds, base_for, form_named, needs_of, objective_named
from support.worlds import central_block, failure_of

from swarm_planner import Planner, World
from swarm_planner.planning.settings import PlannerSettings

WORLD = World.from_grid(central_block(), 0.1)
FORMS = {
    "disc": {},
    "own_objective": {"objective": lambda points: points[:, 1].max(), "max_evaluations": 200},
    "random_start": {"initialization": "random"},
    "se2": {"allow_reverse": True},
}
STEERINGS = [
    PlannerSettings(min_turning_radius=radius, allow_reverse=reverses)
    for radius in (0, 3)
    for reverses in (False, True)
] + [PlannerSettings(drive="holonomic"), PlannerSettings(min_turning_radius=3, max_curvature_rate=0.1)]


@pytest.mark.parametrize(
    ("settings", "asked", "form", "searches_headings", "is_timed"),
    [
        ({}, {}, "disc", False, False),
        ({"robot_radius": 1.0, "clearance_weight": 0.0, "time_limit": 1.0}, {}, "disc", False, False),
        ({"initialization": "random"}, {}, "random_start", False, False),
        ({}, {"yaws": True}, "se2", False, False),
        ({}, {"speed": True}, "se2", False, True),
        ({}, {"moving": True}, "se2", False, True),
        ({"objective": "time"}, {}, "se2", False, True),
        ({"allow_reverse": True}, {}, "se2", True, False),
        (motion.CART, {}, "se2", True, False),
        (motion.CAR, {"moving": True}, "se2", True, True),
    ],
)
def test_a_request_needs_only_the_parts_that_it_asks_for(settings, asked, form, searches_headings, is_timed):
    needs = needs_of(PlannerSettings(**settings), **asked)
    assert (needs.form, needs.base is not None, needs.is_timed) == (form, searches_headings, is_timed)


def test_every_part_is_tried_here():
    assert set(FORMS) == {module.name for module in internals.forms()}
    assert {base_for(settings).__module__.rpartition(".")[2] for settings in STEERINGS} == set(BASES)


@pytest.mark.parametrize("name", FORMS)
def test_a_form_guides_once_and_then_improves_on_that_guide(monkeypatch, name):
    form, seen = form_named(name), []
    guide, improve = form.guide, form.improve
    monkeypatch.setattr(form, "guide", lambda request: seen.append(guide(request)) or seen[0])
    monkeypatch.setattr(form, "improve", lambda request, way: seen.extend([way, improve(request, way)]) or seen[-1])
    plan = Planner(WORLD, **FORMS[name]).plan((0.5, 2.0), (3.5, 2.0), seed=0)
    found, given, solution = seen
    assert given is found
    np.testing.assert_allclose(solution.points[[0, -1]], [(5, 20), (35, 20)], atol=1e-9)
    np.testing.assert_allclose(solution.points * 0.1, plan.points, atol=1e-9)
    assert solution.history[-1, 1] <= solution.history[0, 1] and (np.diff(solution.history[:, 0]) >= 0).all()


@pytest.mark.parametrize("name", FORMS)
def test_a_form_says_when_there_is_no_way(name):
    walled = central_block()
    walled[:, 20] = 100
    assert failure_of(Planner(World.from_grid(walled, 0.1), **FORMS[name]).plan, (0.5, 2.0), (3.5, 2.0)) == "no_path"


def route_from(pose, motions):
    rows = []
    for length, turn, *skew in motions:
        if length or turn:
            rows.append((*pose, length, turn, sum(skew, 0.0)))
            pose = internals.advance_skewed(pose, *rows[-1][3:])
    return np.array(rows), pose


@pytest.mark.parametrize("settings", STEERINGS)
@given(seed=st.integers(0, 2**32))
def test_a_base_joins_any_two_poses_in_ways_that_it_can_drive(settings, seed):
    base, chance = base_for(settings)(settings, 1.0), np.random.default_rng(seed)
    start, goal = map(tuple, chance.uniform(-10, 10, (2, 3)))
    words = internals.joins_of(base, start, goal)
    assert len(words)
    for word in words:
        route, end = route_from(start, word)
        assert math.dist(end[:2], goal[:2]) < 1e-6 and abs(motion.wrapped(end[2] - goal[2])) < 1e-6
        assert base.can_finish(internals.sample_route(route))


@pytest.mark.parametrize("settings", STEERINGS)
def test_a_base_can_drive_its_own_primitives_and_knows_what_it_cannot(settings):
    base = base_for(settings)(settings, 1.0)

    def can_drive(length, turn):
        return base.can_drive(internals.sample_route(route_from((0.0, 0.0, 1.0), [(length, turn)])[0]))

    assert all(can_drive(3 * gear, share) for gear, share, *_ in base.primitives())
    assert can_drive(0.0, 1.0) == can_drive(2.0, 1.0) == base.turns_on_the_spot
    assert settings.allow_reverse == (base.primitives()[:, 0] < 0).any()
    assert can_drive(-2.0, 0.0) == (settings.allow_reverse or base.slides)
    assert base.can_drive(np.array([(0.0, 0.0, 0.0), (0.0, 1.0, 0.0)])) == base.slides


def route_cost_under(name):
    settings = PlannerSettings(objective=name, allow_reverse=True)
    robot = internals.prepared_robot(internals.prepare(WORLD, settings), settings)
    nowhere = (math.inf, math.inf)
    return objective_named(name).route_cost(robot.vehicle(), robot.limits, LegEnds(nowhere, 0.0, nowhere, 8))


@pytest.mark.parametrize("name", OBJECTIVES)
def test_an_objective_charges_for_length_and_for_touching_and_its_stretches_add_up(name):
    def cost(y, *lengths):
        return internals.cost_of(
            route_cost_under(name), route_from((5.0, y, 0.0), zip(lengths, itertools.repeat(0.0)))[0]
        )

    assert 0 < cost(5.0, 10.0) < cost(5.0, 30.0) < cost(20.0, 30.0) < math.inf
    assert cost(5.0, 30.0) == pytest.approx(cost(5.0, 10.0, 20.0)) == pytest.approx(3 * cost(5.0, 10.0))


@pytest.mark.parametrize("name", OBJECTIVES)
def test_a_plans_cost_is_in_its_objectives_unit(name):
    plan = Planner(WORLD, objective=name, max_speed=0.1).plan((0.5, 0.5), (3.5, 0.5), seed=0)
    assert (plan.times is not None) == objective_named(name).is_time
    assert plan.cost == pytest.approx(30 if objective_named(name).is_time else 3, rel=0.1)


def test_a_context_of_another_type_is_refused_and_never_misread():
    cost = route_cost_under("length")
    with_a_whole_number = cost._replace(
        vehicle=cost.vehicle._replace(weights=cost.vehicle.weights._replace(nearness=3))
    )
    with pytest.raises(Exception, match="this context must be"):
        internals.cost_of(with_a_whole_number, route_from((5.0, 5.0, 0.0), [(10.0, 0.0)])[0])

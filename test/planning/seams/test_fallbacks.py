"""Each fallback has a request that needs it, and the plan says so."""

import math

import numpy as np
import pytest
from support import motion
from support.geometry import Checker
from support.internals import FALLBACKS, form_named, other_ways
from support.motion import CAR, CART
from support.worlds import failure_of

from swarm_planner import Planner, PlanningError, World

CELL, START, QUICK = 0.05, (1, 3, 0), {"max_speed": 1.0}
DOOR = [(4, 0, 4.1, 2.6), (4, 3.4, 4.1, 6)]
PARKED_IN_A_DOOR = [(0.4, [(0, 4, 3), (math.inf, 4, 3)])]
CASES = {
    "another_braking": ([(2.6, 2.5, 2.7, 3.1)], CAR | QUICK, (START, (7, 3, 0)), {"speed": 1.0}),
    "less_tracking_margin": (DOOR, CART | {"tracking_margin": 0.15}, (START, (6, 3, 0)), {}),
    "from_rest": ([(1.4, 1, 1.5, 5)], QUICK, (START, (1, 5.5)), {"speed": 1.0}),
    "straight_braking": ([], QUICK | {"objective": "time"}, (START, (1, 4)), {"speed": 1.5}),
    "another_start_yaw": (
        [],
        {"footprint": CAR["footprint"]},
        ((1, 3), (7, 3)),
        {"moving": [(0.2, [(0, 1.75, 3), (1, 1.75, 3)])]},
    ),
    "round_parked_circles": ([(4, 0, 4.1, 2.5), (4, 3.5, 4.1, 5)], {}, ((2, 3), (6, 3)), {"moving": PARKED_IN_A_DOOR}),
}
FOR_SLOW_STEERING = {"another_turning_radius", "unwinding", "steering_at_rest"}


def blocked_by(walls):
    blocked = np.zeros((120, 160), bool)
    for left, bottom, right, top in np.round(np.reshape(walls, (-1, 4)) / CELL).astype(int):
        blocked[bottom:top, left:right] = True
    return blocked


def planner_among(walls, make=World.from_grid, **settings):
    return Planner(make(blocked_by(walls) * 100, CELL), algorithm="none", **settings)


@pytest.fixture(autouse=True)
def without_the_search_in_space_and_time(monkeypatch):
    """It gets round a parked circle by itself, except on a map that is too large for it."""
    monkeypatch.setattr(other_ways, "another_way", lambda *_: None)


def test_every_fallback_is_tried_here():
    assert {each.name for each in FALLBACKS} == {*CASES, *FOR_SLOW_STEERING, "timed_from_rest", "squeeze_past_keepout"}


@pytest.mark.parametrize("name", CASES)
def test_a_plan_names_the_one_fallback_that_it_needed(name):
    walls, settings, trip, more = CASES[name]
    plan = planner_among(walls, **settings).plan(*trip, seed=0, **more)
    assert plan.fallbacks == (name,)
    motion.assert_joins(plan.poses, *trip)
    if "speed" in more:
        assert plan.speeds[0] == (0 if name == "from_rest" else pytest.approx(more["speed"]))


def test_a_car_that_steers_slowly_needs_each_of_its_own_when_it_is_sent_elsewhere_in_a_bend():
    planner, needed = planner_among([], **CAR, allow_reverse=True, max_curvature_rate=1.0), set()
    first = planner.plan((3, 1.5, 0), (3, 4, math.pi), seed=0)
    start = first.poses[np.abs(first.curvatures).argmax()]
    for goal in np.random.default_rng(0).uniform((1.5, 1.5, -3), (6.5, 4.5, 3), (40, 3)):
        plan = planner.plan(start, goal, 0, previous=first)
        motion.assert_steerable(plan.poses, vars(planner.settings), CELL)
        needed.update(plan.fallbacks)
    assert needed == FOR_SLOW_STEERING


def test_a_plain_request_needs_none():
    assert planner_among(DOOR, **CART, tracking_margin=0.05).plan(START, (6, 3, 0), speed=0.3).fallbacks == ()


@pytest.mark.parametrize(("margin", "least"), [(0.15, 0.0675), (0.5, 0.0)])
def test_half_the_margin_is_kept_before_none_is(margin, least):
    """The way through the nearer door has 2.5 cm to spare, and through the other 10."""
    walls = [(4, 0, 4.1, 2.65), (4, 3.35, 4.1, 4.6), (4, 5.4, 4.1, 6)]
    plan = planner_among(walls, **CART, tracking_margin=margin).plan(START, (7, 3, 0), seed=0)
    assert plan.fallbacks == ("less_tracking_margin",)
    assert motion.swept_clearance(Checker(blocked_by(walls), CELL), plan.poses, CART["footprint"]) > least


def test_a_path_that_the_robot_cannot_brake_for_is_timed_from_rest(monkeypatch):
    form = form_named("se2")
    guide = form.guide

    def ignoring_the_speed(request):
        return guide(request._replace(motion=request.motion._replace(speed=0.0)))._replace(speed=request.motion.speed)

    monkeypatch.setattr(form, "guide", ignoring_the_speed)
    plan = planner_among([], **QUICK).plan(START, (1.1, 3), speed=1.0)
    assert (plan.fallbacks, plan.speeds[0]) == (("timed_from_rest",), 0)


@pytest.mark.parametrize("tolerance", [0.0, 3.0])
def test_the_radius_gives_way_at_a_keepout_zone_before_the_path_or_the_goal_does(tolerance):
    slit = [(4, 0, 4.1, 2.9), (4, 3.1, 4.1, 6)]
    plan = planner_among(slit, World.from_costmap, goal_tolerance=tolerance).plan((2, 3), (6, 3))
    assert (plan.fallbacks, plan.squeezed, plan.shortfall) == (("squeeze_past_keepout",), True, 0)


def test_but_not_for_a_goal_that_it_would_miss_all_the_same():
    plan = planner_among([(4, 0, 4.1, 6)], World.from_costmap, goal_tolerance=3.0).plan((2, 3), (6, 3))
    assert (plan.fallbacks, plan.squeezed) == ((), False)


def test_fallbacks_add_up_in_the_order_of_their_list():
    walls = [(4, 0, 4.1, 2.5), (4, 3.5, 4.1, 4.6), (4, 5.4, 4.1, 6)]
    plan = planner_among(walls, **CART, tracking_margin=0.15).plan(START, (7, 3, 0), seed=0, moving=PARKED_IN_A_DOOR)
    assert plan.fallbacks == ("less_tracking_margin", "round_parked_circles")


def test_the_error_is_the_one_that_says_most():
    with pytest.raises(PlanningError, match="past moving circle 1"):
        planner_among(DOOR).plan((2, 3), (6, 3), moving=PARKED_IN_A_DOOR)
    with pytest.raises(PlanningError, match="cannot get to the goal"):
        planner_among([(1.4, 0, 1.5, 6)], **QUICK).plan(START, (6, 3), speed=1.0)


def test_nothing_is_relaxed_once_time_is_up(monkeypatch):
    form, requests = form_named("se2"), []

    def out_of_time(request):
        requests.append(request)
        raise PlanningError("timeout", "time is up")

    monkeypatch.setattr(form, "guide", out_of_time)
    planner = planner_among(DOOR, **CART, tracking_margin=0.1)
    assert failure_of(planner.plan, START, (6, 3, 0), speed=0.3, moving=PARKED_IN_A_DOOR) == "timeout"
    assert len(requests) == 1

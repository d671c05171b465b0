"""`plan_team`: sound plans for mixed robots, puzzles that need giving way, and what it refuses."""

import itertools
import math
import threading

import numpy as np
import pytest
from support import motion
from support.motion import CART, REVERSING_CAR
from support.teams import DISC, SWAP, assert_sound, coordinator_for, least_gap_between, places_apart, rooms

from swarm_planner import InputError, Planner, PlanningError, World, plan_team
from swarm_planner.driving.settings import FollowerSettings
from swarm_planner.driving.team.simulation import drive_team
from swarm_planner.world.zones import Zone

ROOM = rooms(4, 4, (0, 0, 4, 4))
YARD = rooms(10, 8, (0, 0, 10, 8)).with_circles([(3, 4, 0.5), (7, 4, 0.5)])
LANE = (0, 1, 8, 1.8)
THERE_AND_BACK = [((0.5, 1.4), (7.5, 1.4)), ((7.5, 1.4), (0.5, 1.4))]


def planned(world, robots, trips, seed=0, settings=(), **more):
    kinds = {str(robot): Planner(world, **robot, **dict(settings)) for robot in robots}
    planners = [kinds[str(robot)] for robot in robots]
    plans = plan_team(planners, trips, seed, **more)
    for each in zip(plans, planners, robots, trips, strict=True):
        assert_sound(*each)
    assert least_gap_between(plans, robots) > 0
    return plans


@pytest.mark.parametrize("seed", range(3))
def test_discs_carts_and_cars_swap_places(seed):
    robots, places = [DISC, CART, REVERSING_CAR] * 2, places_apart(np.random.default_rng(seed), YARD, 6, 0.9, 1.6)
    planned(YARD, robots, [(place, places[index ^ 1]) for index, place in enumerate(places)], seed)


def test_the_team_loses_little_to_each_robot_alone_and_repeats():
    planner = Planner(ROOM, **DISC, objective="time")
    plans = planned(ROOM, [DISC] * 4, SWAP, 7, {"objective": "time"})
    assert sum(plan.times[-1] for plan in plans) < 1.35 * sum(planner.plan(*trip, seed=0).times[-1] for trip in SWAP)
    assert all(
        np.array_equal(one.poses, other.poses) for one, other in zip(plans, plan_team(planner, SWAP, 7), strict=True)
    )


def test_carts_pass_where_the_circles_round_them_would_not():
    trips = [((1, 1.4, 0), (7, 1.4, 0)), ((7, 2.2, math.pi), (1, 2.2, math.pi))]
    plans = planned(rooms(8, 4, (0, 1, 8, 2.6)), [CART] * 2, trips, settings={"slow_clearance": 0})
    assert max(plan.times[-1] for plan in plans) < 13.5


@pytest.mark.parametrize(
    ("world", "trips"),
    [
        (rooms(8, 3, LANE, (3.6, 1, 4.4, 2.6)), THERE_AND_BACK),
        (rooms(8, 3, LANE, (3.6, 1, 4.4, 2.6)), [THERE_AND_BACK[0], ((3, 1.4), (3, 1.4))]),
        (rooms(8, 3, LANE, (5, 0, 8, 3)), [((0.5, 1.4), (1.5, 1.4)), ((1.5, 1.4), (0.5, 1.4))]),
    ],
    ids=["a bay in the very middle", "one that is at its goal already", "a swap in a dead end"],
)
def test_a_robot_leaves_its_best_path_for_another(world, trips):
    planned(world, [DISC] * 2, trips)


def test_robots_that_stand_a_centimetre_apart_get_away():
    trips = [((1, 2, 0), (3, 2.51)), ((1, 2.51, 0), (3, 2))]
    planned(ROOM, [DISC] * 2, trips, settings={"tracking_margin": 0.1})


def test_each_robots_margin_is_kept_and_gives_way_before_no_path():
    assert least_gap_between(planned(ROOM, [DISC] * 4, SWAP, settings={"tracking_margin": 0.1}), [DISC] * 4) > 0.2
    plans = planned(rooms(8, 3, (0, 0.8, 8, 2.0)), [DISC] * 2, THERE_AND_BACK, settings={"tracking_margin": 0.15})
    assert all("less_tracking_margin" in plan.fallbacks for plan in plans)


def test_moving_circles_are_kept_clear_of_even_after_arrival():
    moving = [(0.2, [(0, 0, 0), (8, 4, 4)]), (0.2, [(20, 3, 0), (30, 3, 4)])]
    plans = planned(ROOM, [DISC] * 4, SWAP, moving=moving)
    assert all(motion.least_gap(plan, DISC, moving) > 0 for plan in plans)
    assert plans[0].times[-1] > 25


def test_zones_are_kept_by_those_that_make_way():
    slow, shut = [(0, 0), (4, 0), (4, 1.8), (0, 1.8)], [(0, 2.3), (4, 2.3), (4, 4), (0, 4)]
    world = ROOM.with_zones([Zone(slow, max_speed=0.2), Zone(shut, keep_out=True)])
    points, speeds = (
        np.concatenate(each)
        for each in zip(*((plan.points, plan.speeds) for plan in planned(world, [DISC] * 2, SWAP[:2])), strict=True)
    )
    assert points[:, 1].max() <= 2.05 and 0 < abs(speeds[points[:, 1] < 1.8]).max() <= 0.2


def test_a_replan_keeps_each_robots_side():
    trip = ((1, 4), (5, 4))
    for side in (3.0, 5.0):
        earlier = Planner(YARD, **DISC).plan_through([trip[0], (3, side), trip[1]], seed=0)
        plans = planned(YARD, [DISC] * 2, [trip, ((9, 1), (9, 7))], previous=[earlier, None])
        assert np.sign(plans[0].points[:, 1].mean() - 4) == np.sign(side - 4)


def test_no_robots_have_no_plans():
    assert plan_team(Planner(ROOM), []) == []


def failure_of(*arguments, **more):
    with pytest.raises(PlanningError) as caught:
        plan_team(*arguments, **more)
    return caught.value


def test_where_there_is_no_way_the_error_names_the_robots_and_the_place():
    error = failure_of(Planner(rooms(8, 3, LANE), **DISC), THERE_AND_BACK, seed=0)
    assert (error.code, sorted(error.robots)) == ("no_path", [0, 1])
    assert "robot 0" in error.message and "robot 1" in error.message and 1 < error.where[1] < 1.8


def test_a_robot_with_no_path_even_alone_is_named():
    error = failure_of(Planner(YARD, **DISC), [((1, 1), (9, 1)), ((1, 7), (3, 4))])
    assert (error.code, error.robots, error.cause) == ("goal_blocked", (1,), "circle 1")


@pytest.mark.parametrize(("end", "code"), [(0, "start_blocked"), (1, "goal_blocked")])
def test_ends_that_overlap_are_refused(end, code):
    trips = [[(1, 1, 0), (1, 7, 0)], [(5, 1, 0), (5, 7, 0)], [(9, 1, 0), (9, 7, 0)]]
    trips[2][end] = np.add(trips[0][end], (0.65, 0, 0))
    error = failure_of([Planner(YARD, **robot) for robot in (CART, DISC, DISC)], trips)
    assert (error.code, error.robots) == (code, (0, 2)) and "robots 0 and 2" in error.message


def test_bad_arguments_are_named():
    planner, other = Planner(ROOM), Planner(World.from_grid(np.zeros((80, 81), int), 0.05))
    for arguments, more, message in [
        (([planner, other], SWAP[:2]), {}, "robots 0 and 1 are in different worlds"),
        (([planner], SWAP), {}, "each of the 4 trips"),
        (([planner, "cart"], SWAP[:2]), {}, r"planners\[1\]"),
        ((planner, itertools.repeat(SWAP[0])), {}, "limit of 1,000"),
        ((planner, [SWAP[0], (1, 2, 3)]), {}, "trip of robot 1"),
        ((planner, [((1, math.nan), (2, 2))]), {}, "start of robot 0"),
        ((planner, SWAP), {"previous": [None]}, "previous"),
        ((planner, SWAP), {"time_limit": -1}, "time_limit"),
    ]:
        with pytest.raises(InputError, match=message):
            plan_team(*arguments, **more)


def test_a_cancel_and_a_time_limit_end_the_call():
    cancel = threading.Event()
    cancel.set()
    assert failure_of(Planner(ROOM, **DISC), SWAP, cancel=cancel).code == "cancelled"
    assert failure_of(Planner(rooms(8, 3, LANE), **DISC), THERE_AND_BACK, time_limit=1e-3).code == "timeout"


@pytest.mark.parametrize(
    "special",
    [
        CART | {"drive": "holonomic", "max_sideways_speed": 0.2},
        REVERSING_CAR | {"max_curvature_rate": 2.0},
        REVERSING_CAR | {"max_reverse_speed": 0.1, "reverse_weight": 2.0},
    ],
    ids=["holonomic", "gradual steering", "slow in reverse"],
)
def test_robots_with_other_bases_swap_places_and_drive(special):
    robots, trips = (
        [special, special, DISC],
        [((1, 6, 0), (9, 6.5, 0)), ((9, 6, 3.14), (1, 6.8, 3)), ((5, 7.5, 0), (5, 2, 0))],
    )
    planners = [Planner(YARD, **robot) for robot in robots]
    plans = plan_team(planners, trips, seed=0)
    assert least_gap_between(plans, robots) > 0
    for plan, trip in zip(plans, trips, strict=True):
        motion.assert_joins(plan.poses, *trip)
        steps, speeds = np.hypot(*np.diff(plan.points, axis=0).T), abs(plan.speeds)
        np.testing.assert_allclose((speeds[:-1] + speeds[1:]) / 2 * np.diff(plan.times), steps, rtol=1e-3, atol=1e-7)
        assert (abs(np.diff(speeds)) <= 1.01 * np.diff(plan.times) + 1e-9).all()
    coordinator = coordinator_for(YARD, robots, [goal for _, goal in trips])
    assert drive_team(coordinator, [start for start, _ in trips], FollowerSettings()).outcomes == ["arrived"] * 3


def test_an_own_optimiser_smooths_a_teams_ways_and_its_failure_reaches_the_caller():
    def at_random(cost, bounds, budget, rng):
        for _ in range(budget):
            cost(rng.uniform(*bounds.T))

    def broken(cost, bounds, budget, rng):
        raise KeyError("mine")

    planned(ROOM, [DISC] * 2, SWAP[:2], settings={"algorithm": at_random})
    with pytest.raises(Exception, match="broken raised KeyError"):
        plan_team(Planner(ROOM, **DISC, algorithm=broken), SWAP[:2])

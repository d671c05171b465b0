"""The search in space and time: bays, other aisles, going round someone, and staying at the goal."""

import itertools
import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from support import motion
from support.motion import CART, REVERSING_CAR
from support.teams import DISC, assert_sound, rooms, shapes_of, staying

from swarm_planner import Planner, PlanningError
from swarm_planner.world.zones import Zone

WALKER = {"objective": "time", "max_speed": 1.0, "max_lateral_acceleration": 1.0}
ROBOTS = {"disc": DISC, "cart": CART | {"allow_reverse": True}, "car": REVERSING_CAR}
HALL, TRIP = rooms(12, 8, (0, 0, 12, 8)), ((2, 4, 0), (10, 4, 0))
LANE, IN_THE_LANE = (0, 2, 16, 2.9), ((4, 2.45, 0), (13, 2.45, 0))
ONCOMING = [(0.3, [(0, 12, 2.45), (40, -1, 2.45)])]
OTHER_LANE = [(0, 4.5, 16, 5.4), (1, 2, 2.5, 5.4), (13.5, 2, 15, 5.4)]


def planned(world, robot, trip, moving, **more):
    planner = Planner(world, **robot, **WALKER)
    plan = planner.plan(*trip, seed=0, moving=moving, **more)
    assert_sound(plan, planner, robot, trip)
    assert motion.least_gap(plan, robot, moving) > 0
    return plan


@pytest.mark.parametrize(("x", "minutes"), [(2.9, 1), (9.1, 20)])
def test_it_walks_round_someone_who_stands_near_an_end(x, minutes):
    assert planned(HALL, DISC, TRIP, [(0.3, [(0, x, 4), (60 * minutes, x, 4)])]).times[-1] < 10.5


@pytest.mark.parametrize("name", ROBOTS)
@pytest.mark.parametrize("way", [[(5, 2, 8, 4)], [(0.3, 2, 3.3, 4)], OTHER_LANE], ids=["ahead", "behind", "lane"])
def test_it_lets_someone_pass_by_a_bay_or_takes_another_lane(name, way):
    plan = planned(rooms(16, 6, LANE, *way), ROBOTS[name], IN_THE_LANE, ONCOMING)
    assert plan.points[:, 1].max() > 2.9


@pytest.mark.parametrize("name", ROBOTS)
def test_with_stay_it_arrives_only_once_its_goal_is_clear_for_good(name):
    late = [(0.3, [(10, 10, 0), (30, 10, 8)])]
    assert planned(HALL, ROBOTS[name], TRIP, late).times[-1] < 10
    plan = planned(HALL, ROBOTS[name], TRIP, late, stay=True)
    assert 20 < plan.times[-1] < 25


def test_with_stay_a_robot_at_its_goal_steps_aside_and_comes_back():
    plan = planned(HALL, DISC, (TRIP[0], TRIP[0]), [(0.3, [(0, 2, 0), (20, 2, 8)])], stay=True)
    assert plan.length > 1 and plan.times[-1] < 14


def test_a_goal_that_someone_comes_to_stay_on_is_refused_only_with_stay():
    comes = [(0.3, [(20, 10, 0), (30, 10, 4), (math.inf, 10, 4)])]
    planned(HALL, DISC, TRIP, comes)
    with pytest.raises(PlanningError, match="moving circle 1"):
        Planner(HALL, **DISC).plan(*TRIP, moving=comes, stay=True)


def test_a_robot_under_way_brakes_and_backs_into_a_bay():
    planner = Planner(rooms(16, 6, LANE, (0.3, 2, 3.3, 4)), **DISC, **WALKER)
    plan = planner.plan(*IN_THE_LANE, seed=0, moving=ONCOMING, speed=0.8)
    motion.assert_within_limits(plan, planner.settings, 0.8)
    assert motion.least_gap(plan, DISC, ONCOMING) > 0


@pytest.mark.parametrize("name", ["disc", "cart"])
@pytest.mark.parametrize("visits", [1, 2])
def test_it_does_not_hurry_to_a_pose_on_the_way_where_it_would_be_cornered(name, visits):
    """Someone follows it into a dead end, and leaves again."""
    world, robot, dead_end = rooms(12, 6, (0, 0, 4, 6), (4, 2.5, 9, 3.5)), ROBOTS[name], (8.3, 3, 0)
    way_in_and_out = [(0, 3, 0.5), (4, 3, 3), (10, 8.5, 3), (16, 3, 3), (18, 3, 0.5)]
    visitor = [(0.3, [(time + 18.5 * visit, x, y) for visit in range(visits) for time, x, y in way_in_and_out])]
    planner = Planner(world, **robot, **WALKER)
    plan = planner.plan_through([(3, 4, -1.5), dead_end, (1, 5, 0)], seed=0, moving=visitor)
    assert motion.least_gap(plan, robot, visitor) > 0
    assert np.hypot(*(plan.points - dead_end[:2]).T).min() < 1e-6


def test_the_poses_on_the_way_are_kept():
    planner = Planner(rooms(16, 6, LANE, (5, 2, 8, 4)), **DISC, **WALKER)
    plan = planner.plan_through([IN_THE_LANE[0], (7, 3.5), IN_THE_LANE[1]], seed=0, moving=ONCOMING, stay=True)
    assert np.hypot(*(plan.points - (7, 3.5)).T).min() < 1e-6
    assert motion.least_gap(plan, DISC, ONCOMING) > 0


def test_another_lane_is_taken_only_as_its_zones_allow():
    world, lane = rooms(16, 6, LANE, *OTHER_LANE), [(3, 4.4), (13, 4.4), (13, 5.5), (3, 5.5)]
    plan = planned(world.with_zones([Zone(lane, one_way=0.0, max_speed=0.4)]), DISC, IN_THE_LANE, ONCOMING)
    is_inside = (plan.points[:, 1] > 4.4) & (abs(plan.points[:, 0] - 8) < 5)
    assert abs(plan.speeds[is_inside]).max(initial=0) <= 0.4
    plan = planned(world.with_zones([Zone(lane, one_way=math.pi)]), DISC, IN_THE_LANE, ONCOMING)
    assert not ((plan.points[:, 1] > 4.4) & (abs(plan.points[:, 0] - 8) < 4.9)).any()


def trip_with_a_way(seed):
    """A way through random stops, with waits, and then circles that keep only 0.15 m clear of it."""
    chance = np.random.default_rng(seed)
    robot = list(ROBOTS.values())[seed % 3]
    world = rooms(9, 6, (0, 0, 4.3, 6), (4.7, 0, 9, 6), (0, 0.6, 9, 2.1), (0, 3.9, 9, 5.4))
    stops = [
        (chance.choice([2.0, 7.0]) + chance.uniform(-1, 1), chance.uniform(1, 5), chance.uniform(-3, 3))
        for _ in range(3)
    ]
    slow, poses = Planner(world, **robot, objective="time", max_speed=0.6, max_turn_rate=1.0), []
    for start, goal in itertools.pairwise(stops):
        leg = slow.plan(start, goal, seed)
        poses += [staying(leg, np.arange(-chance.uniform(0, 4), leg.times[-1], 0.05).clip(0))]
    poses = np.vstack([*poses, np.tile(stops[-1], (1200, 1))])
    times, bodies, moving = 0.05 * np.arange(len(poses)), shapes_of(poses, robot), []
    for _ in range(120):
        radius, track = (
            chance.uniform(0.15, 0.5),
            np.column_stack([np.sort(chance.uniform(-10, 50, 3)), chance.uniform(0, (9, 6), (3, 2))]),
        )
        centres = np.column_stack([np.interp(times, track[:, 0], track[:, axis]) for axis in (1, 2)])
        is_there = (times > track[0, 0] - 0.1) & (times < track[-1, 0] + 0.1)
        is_slow = (np.hypot(*np.diff(track[:, 1:], axis=0).T) < 1.5 * np.diff(track[:, 0])).all()
        gaps = shapely.distance(bodies[is_there], shapely.points(centres[is_there])) - robot.get("robot_radius", 0)
        if is_slow and len(moving) < 25 and gaps.min(initial=9) > radius + 0.15:
            moving.append((radius, track))
    return world, robot, (stops[0], stops[-1]), moving


@settings(max_examples=12)
@given(st.integers(0, 10**6))
def test_a_way_that_was_built_among_random_circles_is_not_missed(seed):
    world, robot, trip, moving = trip_with_a_way(seed)
    planned(world, robot, trip, moving, stay=seed % 2 == 0)

"""A car whose curvature may not jump."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import motion
from support.closed_loop import CELL, clearance_along, follower_of, free_pose, yard
from support.motion import CAR, FORKLIFT, REVERSING_CAR

from swarm_planner import Planner, PlanningError, World
from swarm_planner.driving.room import Surroundings
from swarm_planner.driving.trip import drive

FLOOR = World.from_grid(np.zeros((300, 300), np.int8), CELL)
ZIGZAG = [(3, 3, 0), (7, 5, np.pi / 2), (8, 9), (4, 10, -2.0)]


@settings(max_examples=30)
@given(st.integers(0, 2**32), st.booleans(), st.sampled_from([0.5, 2.5, 50.0]), st.sampled_from(["length", "time"]))
def test_any_plan_keeps_the_rate_and_touches_nothing(seed, reverses, rate, objective):
    chance, robot = np.random.default_rng(seed), {**CAR, "allow_reverse": reverses, "max_curvature_rate": rate}
    values = yard(chance)
    poses = [free_pose(chance, values, robot, room=0.3) for _ in range(2 + seed % 2)]
    planner = Planner(World.from_grid(values, CELL), **robot, objective=objective)
    try:
        plan = planner.plan_through(poses, seed=0)
    except PlanningError:
        assert not reverses or rate < 1
        return
    motion.assert_joins(plan.poses, poses[0], poses[-1])
    motion.assert_steerable(plan.poses, robot, CELL)
    assert clearance_along(values, plan.poses, robot) > 0
    if objective == "time":
        motion.assert_within_limits(plan, planner.settings)


def test_it_holds_across_poses_on_the_way_at_little_cost_in_length():
    plain, smooth = (Planner(FLOOR, **robot).plan_through(ZIGZAG, seed=0) for robot in (REVERSING_CAR, FORKLIFT))
    assert motion.curvature_rates(plain.poses).max() > 10 > 2.5 >= motion.curvature_rates(smooth.poses).max()
    assert smooth.length < 1.03 * plain.length
    for pose in ZIGZAG:
        assert np.hypot(*(smooth.points - pose[:2]).T).min() < 1e-9


@pytest.mark.parametrize("goal", [(7.0, 7.01, 0.0), (7.04, 6.96, 0.05), (7.18, 7.17, 0.2)])
def test_a_goal_just_beside_the_start_is_reached_by_a_shunt(goal):
    plan = Planner(FLOOR, **FORKLIFT).plan((7, 7, 0), goal, seed=0)
    motion.assert_joins(plan.poses, (7, 7, 0), goal)
    motion.assert_steerable(plan.poses, FORKLIFT, CELL)
    assert plan.length < 2


def test_a_replan_to_another_goal_begins_with_the_steering_that_it_has():
    planner = Planner(FLOOR, **CAR, max_curvature_rate=2.5)
    first = planner.plan((5, 5, 0), (5, 7, np.pi), seed=0)
    sharpest = int(first.curvatures.argmax())
    plan = planner.plan(first.poses[sharpest], (12, 12, 1.0), 0, previous=first)
    assert plan.curvatures[0] == pytest.approx(first.curvatures[sharpest], abs=0.25)


@pytest.mark.parametrize("objective", ["length", "time"])
def test_a_car_with_slow_steering_follows_its_own_plans_and_not_those_that_jump(objective):
    def error(robot):
        plan = Planner(FLOOR, **robot, objective=objective).plan((3, 3, 0), (4.7, 4.8, 0), seed=0)
        follower, surroundings = follower_of(robot), Surroundings(FLOOR, 0.0, footprint=follower_of(robot).footprint)
        trip = drive(surroundings, plan.points, 0.0, 0.0, follower, plan.yaws, plan.times, max_curvature_rate=2.5)
        return trip.tracking_error

    assert error({**CAR, "max_curvature_rate": 2.5}) < 0.03 < error(CAR)

"""Where headings count, a replan goes on along the previous path for as long as that serves."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import motion
from support.closed_loop import CELL, KINDS, RADIUS, clearance_along, free_pose, yard
from support.motion import CAR, REVERSING_CAR

from swarm_planner import Planner, PlanningError, World

OPEN = World.from_grid(np.zeros((200, 200), np.int8), CELL)
START, GOAL = (4, 4, 0), (7, 6, 1.57)
ASIDE = np.array([0.02, -0.02, 0.01])


@settings(max_examples=40)
@given(st.sampled_from(list(KINDS)), st.sampled_from(["length", "time"]), st.integers(0, 10**6))
def test_replans_from_noisy_poses_along_a_plan_are_proved_and_add_nothing_to_it(kind, objective, seed):
    chance, robot = np.random.default_rng(seed), KINDS[kind]
    values = yard(chance)
    planner = Planner(World.from_grid(values, CELL), robot_radius=RADIUS, tracking_margin=0.05, objective=objective)
    planner, start = planner.replace(**robot), free_pose(chance, values, robot)
    goal = free_pose(chance, values, robot, near=start, within=2.0)
    try:
        plan = planner.plan(start, goal, seed)
    except PlanningError:
        return
    while len(plan.points) > 12:
        ahead, speed = plan.poses[10:], None if plan.speeds is None else plan.speeds[10]
        pose = ahead[0] + chance.uniform(-0.02, 0.02, 3)
        plan = planner.plan(pose, goal, seed, previous=plan, speed=speed)
        assert plan.length <= abs(motion.steps_of(ahead)[0]).sum() + 0.15
        assert motion.cusps(plan.poses) <= motion.cusps(ahead) + (abs(plan.gears[:3].sum()) < 3)
        assert math.dist(plan.points[0], pose[:2]) < 0.1
        assert clearance_along(values, plan.poses, robot) > -1e-9
        motion.assert_steerable(plan.poses, robot, CELL)
        motion.assert_joins(plan.poses, plan.points[0], goal)
        if speed is not None:
            motion.assert_within_limits(plan, planner.settings, plan.speeds[0])


def test_it_begins_at_the_start_where_there_is_room_to_steer_back_and_otherwise_on_the_path():
    planner = Planner(OPEN, **CAR)
    plan = planner.plan((1, 4, 0), (7, 4, 0), 0)
    early, late = (planner.plan((x, 4.02, 0.01), (7, 4, 0), 0, previous=plan) for x in (2, 6.9))
    assert early.continues and late.continues and not plan.continues
    assert early.poses[0] == pytest.approx((2, 4.02, 0.01), abs=1e-12)
    assert late.poses[0] == pytest.approx((6.9, 4, 0), abs=1e-6)
    exact = planner.replace(max_tracking_error=0).plan((6.9, 4.02, 0.01), (7, 4, 0), 0, previous=plan)
    assert exact.points[0].tolist() == [6.9, 4.02]
    assert exact.length > 5


@pytest.mark.parametrize(
    ("goal", "changes"),
    [
        ((7, 6, 1.6), {}),
        ((7.01, 6, 1.57), {}),
        (GOAL, {"min_turning_radius": 1.5}),
        (GOAL, {"max_tracking_error": 0.01}),
    ],
)
def test_a_path_for_another_request_is_not_continued(goal, changes):
    planner = Planner(OPEN, **CAR)
    plan = planner.plan(START, (7, 6, 1.57), 0)
    again = planner.replace(**changes).plan(plan.poses[20] + ASIDE, goal, 0, previous=plan)
    motion.assert_joins(again.poses, plan.poses[20] + ASIDE, goal)
    assert not again.continues or again.length < plan.length
    motion.assert_steerable(again.poses, CAR | changes, CELL)


@pytest.mark.parametrize("gap", [-0.1, 0.01])
def test_an_obstacle_on_the_path_or_in_its_margin_gets_a_new_one(gap):
    robot = {**CAR, "tracking_margin": 0.1}
    plan = Planner(OPEN, **robot).plan((1, 4, 0), (9, 4, 0), 0)
    again = Planner(OPEN.with_circles([(6, 4.55 + gap, 0.3)]), **robot).plan((2, 4, 0), (9, 4, 0), 0, previous=plan)
    assert not again.continues
    assert again.clearance > 0.08


def test_a_robot_that_would_touch_on_its_way_back_to_the_path_gets_a_new_one():
    plan = Planner(OPEN, **CAR).plan((1, 4, 0), (9, 4, 0), 0)
    world = OPEN.with_circles([(2.82, 4.36, 0.08)])
    again = Planner(world, **REVERSING_CAR).plan((2, 4.22, 0), (9, 4, 0), 0, previous=plan)
    assert not again.continues


def test_a_way_that_has_opened_is_taken():
    plan = Planner(OPEN.with_circles([(5, 5, 2.3)]), **CAR).plan((1, 5, 0), (9, 5, 0), 0)
    assert Planner(OPEN, **CAR).plan((1, 5, 0), (9, 5, 0), 0, previous=plan).length == pytest.approx(8)


def test_a_goal_that_has_come_free_is_driven_to_and_one_that_has_not_is_still_stopped_short_of():
    blocked = Planner(OPEN.with_circles([(9.7, 4, 0.2)]), goal_tolerance=0.4, **CAR)
    plan = blocked.plan((1, 4, 0), (9, 4, 0), 0)
    near = plan.poses[-4] + ASIDE
    assert blocked.plan(near, (9, 4, 0), 0, previous=plan).length < 0.3 < plan.shortfall + 0.2
    assert Planner(OPEN, goal_tolerance=0.4, **CAR).plan(near, (9, 4, 0), 0, previous=plan).shortfall == 0


def test_the_poses_on_the_way_that_are_left_must_lie_on_it():
    planner, vias = Planner(OPEN, **CAR), [(3, 4.5), (6, 3.5)]
    plan = planner.plan_through([(1, 4, 0), *vias, (9, 4, 0)], 0)
    pose = plan.poses[np.abs(plan.points[:, 0] - 5.8).argmin()] + ASIDE
    assert planner.plan_through([pose, vias[1], (9, 4, 0)], 0, previous=plan).length < 3.5
    assert not planner.plan_through([pose, vias[0], (9, 4, 0)], 0, previous=plan).continues


def test_a_loop_to_a_goal_just_behind_is_not_taken_for_driven():
    planner = Planner(OPEN, **CAR)
    plan = planner.plan((5, 5, 0), (4.95, 5, 0), 0)
    assert planner.plan((4.96, 5, 0), (4.95, 5, 0), 0, previous=plan).length > 5


@pytest.mark.parametrize(("robot", "closes"), [(motion.CART, True), (REVERSING_CAR, True), (CAR, False)])
def test_a_robot_that_has_ended_beside_its_goal_is_given_a_correction_but_no_loop(robot, closes):
    planner = Planner(OPEN, **robot)
    again = planner.plan((6, 5.1, 0), (6, 5, 0), 0, previous=planner.plan((5, 5, 0), (6, 5, 0), 0))
    assert again.continues != closes
    assert again.length < 1.5

"""Random robots in random worlds, held against independent geometry."""

import os

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import motion
from support.geometry import Checker

from swarm_planner import Planner, PlanningError, World

EXAMPLES = int(os.environ.get("SWARM_PLANNER_EXAMPLES", "60"))
CELL, SIDE = 0.1, 60


def random_world(chance):
    blocked = chance.random((SIDE, SIDE)) < chance.choice([0, 0.002, 0.006])
    for row, column, height, width in chance.integers((0, 0, 1, 1), (SIDE, SIDE, 14, 14), (chance.integers(4), 4)):
        blocked[row : row + height, column : column + width] = True
    origin = (*chance.uniform(-50, 50, 2), chance.choice([0, chance.uniform(-3, 3)]))
    centres = Checker(blocked, CELL, origin).to_metres(chance.uniform(0, SIDE, (chance.integers(4), 2)))
    circles = np.column_stack([centres, chance.uniform(0.001, 0.4, len(centres))])
    make = World.from_costmap if chance.random() < 0.25 else World.from_grid
    return make(blocked * 100, CELL, origin).with_circles(circles), Checker(blocked, CELL, origin, circles)


def random_robot(chance, is_costmap):
    """A star-shaped polygon is simple, and most of these are concave. Some do not hold their own origin."""
    count = chance.integers(4, 10)
    angles = (np.arange(count) + chance.uniform(0, 0.8, count)) * 2 * np.pi / count * chance.choice([-1, 1])
    corners = np.column_stack([np.cos(angles), np.sin(angles)]) * chance.uniform(0.08, 0.5, (count, 1))
    shape = {"footprint": (corners + chance.uniform(-0.15, 0.15, 2)).tolist()}
    if chance.random() < 0.3 and not is_costmap:
        shape = {"robot_radius": chance.choice([0, 0.15, 0.3])}
    radius = chance.choice([0, 0, 0.05, 0.4, 1.0])
    return shape | {"min_turning_radius": radius, "allow_reverse": bool(chance.random() < 0.5)}


def random_pose(chance, checker):
    pose = (*checker.to_metres(chance.uniform(6, SIDE - 6, 2)).tolist(), chance.uniform(-7, 7))
    return pose if chance.random() < 0.8 else pose[:2]


def assert_sound(plan, checker, robot, is_costmap):
    motion.assert_steerable(plan.poses, robot, CELL)
    driven = np.append(0, abs(motion.steps_of(plan.poses)[0]).cumsum())
    poses = plan.poses[driven >= plan.escape_length * 0.999]
    if "footprint" not in robot:
        assert checker.is_clear(poses[:, :2], robot["robot_radius"])
    elif motion.swept_clearance(checker, plan.poses[:1], robot["footprint"]) > 0.51 * CELL * is_costmap + 0.001:
        assert motion.swept_clearance(checker, plan.poses, robot["footprint"]) > 0


def test_no_sweep_touches_and_no_turn_is_too_sharp():
    planned = []

    @settings(max_examples=EXAMPLES)
    @given(st.integers(0, 2**32))
    def trial(seed):
        chance = np.random.default_rng(seed)
        world, checker = random_world(chance)
        robot = random_robot(chance, world.inflated)
        poses = [random_pose(chance, checker) for _ in range(chance.choice([2, 2, 2, 3]))]
        objective, margin = chance.choice(["length", "time"]), chance.choice([0, 0.08])
        planner = Planner(world, objective=objective, tracking_margin=margin, **robot)
        try:
            plan = planner.plan_through(poses, seed)
        except PlanningError as error:
            assert "rounding" not in str(error)
            return
        planned.append(seed)
        assert_sound(plan, checker, robot, world.inflated)
        motion.assert_joins(plan.poses, poses[0], poses[-1])
        for pose in poses[1:-1]:
            there = plan.poses[np.hypot(*(plan.points - pose[:2]).T) < 1e-9]
            assert len(there) if len(pose) == 2 else abs(motion.wrapped(there[:, 2] - pose[2])).min() < 1e-9
        if plan.times is not None:
            motion.assert_within_limits(plan, planner.settings)

    trial()
    assert len(planned) > EXAMPLES / 3


@pytest.mark.parametrize("fastest", [1.5, 300])
def test_no_circle_slips_through_between_two_poses(fastest):
    crossed = []

    @settings(max_examples=EXAMPLES // 2)
    @given(st.integers(0, 2**32))
    def trial(seed):
        chance = np.random.default_rng(seed)
        world, checker = random_world(chance)
        robot = random_robot(chance, world.inflated)
        planner = Planner(world, max_lateral_acceleration=0.5, max_evaluations=1500, **robot)
        start, goal = (*random_pose(chance, checker), 0.0)[:3], random_pose(chance, checker)
        speed = chance.choice([0, chance.uniform(0, 0.5)])
        try:
            alone = planner.plan(start, goal, seed, speed=speed)
        except PlanningError:
            return
        # Each circle is aimed at where the robot would be, between two of its poses.
        times, moving = chance.uniform(0.3, 1, 4) * alone.times[-1], []
        for time, place in zip(times, motion.poses_at(alone, times)[:, :2], strict=True):
            way, seconds = chance.normal(size=2), 3 / chance.uniform(0.3, 1) / fastest
            way *= 3 / np.hypot(*way)
            moving.append((chance.uniform(0.01, 0.2), [(time - seconds, *place - way), (time + seconds, *place + way)]))
        try:
            plan = planner.plan(start, goal, seed, speed=speed, moving=moving)
        except PlanningError as error:
            assert "moving circle" in str(error)
            return
        crossed.append(seed)
        assert motion.least_gap(plan, robot, moving) > 0
        assert_sound(plan, checker, robot, world.inflated)
        motion.assert_joins(plan.poses, start, goal)
        motion.assert_within_limits(plan, planner.settings, speed if plan.speeds[0] else 0.0)

    trial()
    assert len(crossed) > EXAMPLES / 8

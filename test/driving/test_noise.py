"""The follower under a pose that jitters or jumps, and the loop round it without ROS."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.closed_loop import KINDS, ClosedLoop, clearance_along, free_pose, yard
from support.motion import CAR, cusps

from swarm_planner.driving.motion import Pose, Velocity
from swarm_planner.driving.pose_filter import PoseFilter

PERIOD, AHEAD = 0.05, Velocity(0.5 + 0j, 0.3)


def steadied(errors, slip=1.0):
    """How far the filter's poses are from the true ones, for these errors in the measured position."""
    pose_filter, pose, misses = PoseFilter(), Pose(0j, 0.0), []
    for step, error in enumerate(errors):
        pose = pose.after(Velocity(slip * AHEAD.linear, AHEAD.turn), PERIOD)
        estimate = pose_filter.steadied(pose._replace(position=pose.position + error), step * PERIOD, AHEAD)
        misses.append(estimate.position - pose.position)
    return np.array(misses)


def jitter(count):
    return np.random.default_rng(0).normal(0, 0.02, (count, 2)) @ (1, 1j)


@pytest.mark.parametrize("slip", [1.0, 0.5, 0.0])
def test_a_steady_pose_passes_unchanged_however_the_wheels_slip(slip):
    errors = np.repeat([0, 0.05, 0.05j, 0], 25)
    np.testing.assert_allclose(steadied(errors, slip), errors, atol=1e-12)


def test_jitter_is_more_than_halved():
    assert steadied(jitter(400))[20:].std() < 0.45 * jitter(400).std()


def test_a_jump_is_believed_at_once_and_a_small_one_soon():
    assert abs(steadied(jitter(100) + np.repeat([0, 0.3], 50))[50] - 0.3) < 0.06
    assert abs(steadied(jitter(120) + np.repeat([0, 0.05], 60))[80:].mean() - 0.05) < 0.015


@pytest.mark.parametrize("timed", [False, True])
def test_a_car_at_full_lock_arrives_through_the_noise(timed):
    outcomes = []
    for seed in range(10):
        loop = ClosedLoop(yard(np.random.default_rng(0), crates=0), CAR, (4, 4, 0), timed, noise=0.02, seed=seed)
        loop.send_goal((7, 6, 1.57))
        outcomes.append(loop.run(replan_every=1.0))
        assert loop.driven < 4.1
    assert outcomes.count("arrived") >= 8


@settings(max_examples=30)
@given(st.sampled_from(list(KINDS)), st.booleans(), st.integers(0, 10**6), st.sampled_from([0.1, 0.35, 1.0]))
def test_however_often_it_replans_a_robot_drives_the_trip_of_its_first_plan(kind, timed, seed, replan_every):
    chance, robot = np.random.default_rng(seed), KINDS[kind]
    values = yard(chance, crates=3)
    start = free_pose(chance, values, robot, room=0.3)
    loop = ClosedLoop(values, robot, start, timed, seed=seed)
    loop.send_goal(free_pose(chance, values, robot, room=0.3, near=start, within=1.5))
    outcome, trail = loop.run(replan_every), np.array(loop.trail)
    assert clearance_along(values, trail, robot) > 0
    if not loop.plans:
        assert (outcome, loop.driven) == ("empty_path", 0)
    elif all(plan.continues for plan in loop.plans[1:]):
        assert loop.driven < loop.plans[0].length + 0.1
        assert cusps(trail) <= cusps(loop.plans[0].poses) + 2 * timed
    assert outcome in ("arrived", "empty_path") or (timed and outcome == "missed_goal")

"""The fastest speeds along poses: a top speed at each, then one pass backwards and one forwards."""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.geometry import norm
from swarm_planner.collision.moving import Trajectory
from swarm_planner.compiled import hot_kernel, kernel
from swarm_planner.planning.motion.corners import step_in_the_body, turns_of_travel
from swarm_planner.planning.motion.limits import (
    SHARP_CORNER,
    MotionLimits,
    speed_in_turn,
    speed_toward,
    speed_with_clearance,
)

_LEAST_SECONDS = 1e-9  # so that times rise


@kernel
def signed_lengths(poses: Floats) -> Floats:
    """Of each step: negative in reverse, and 0 on the spot."""
    lengths = np.empty(len(poses) - 1)
    for step in range(len(lengths)):
        run, rise, yaw = poses[step + 1, 0] - poses[step, 0], poses[step + 1, 1] - poses[step, 1], poses[step, 2]
        lengths[step] = math.copysign(norm(run, rise), run * math.cos(yaw) + rise * math.sin(yaw))
    return lengths


def velocity_limit_curve(limits: MotionLimits, poses: Floats, clearances: Floats) -> Floats:
    """At each pose, by its clearance and the steps on both sides; 0 at a cusp, a turn on the spot and the end."""
    return (_sliding_limit_curve if limits.sideways_speed else _rolling_limit_curve)(limits, poses, clearances)


@kernel
def _rolling_limit_curve(limits: MotionLimits, poses: Floats, clearances: Floats) -> Floats:
    lengths, speeds = signed_lengths(poses), np.empty(len(poses))
    before = limits.speed
    for index in range(len(lengths)):
        after = speed_in_turn(limits, lengths[index], poses[index + 1, 2] - poses[index, 2])
        is_cusp = index > 0 and lengths[index - 1] * lengths[index] < 0
        speeds[index] = 0.0 if is_cusp else min(before, after, speed_with_clearance(limits, clearances[index]))
        before = after
    speeds[len(lengths)] = 0.0
    return speeds


@kernel
def _sliding_limit_curve(limits: MotionLimits, poses: Floats, clearances: Floats) -> Floats:
    """The body's turn and the path's bend each set a limit, and a sharp corner is its cusp."""
    bends, speeds = turns_of_travel(poses), speeds_by_direction(limits, poses)
    grip, before, length_before = min(limits.acceleration, limits.lateral_acceleration), limits.speed, 0.0
    for index in range(len(poses) - 1):
        length = norm(poses[index + 1, 0] - poses[index, 0], poses[index + 1, 1] - poses[index, 1])
        after = speed_in_turn(limits, length, poses[index + 1, 2] - poses[index, 2])
        in_the_bend = math.sqrt(grip * (length_before + length) / 2 / max(bends[index], 1e-12))
        top = min(min(before, after), min(in_the_bend, speed_with_clearance(limits, clearances[index])))
        speeds[index] = 0.0 if bends[index] > SHARP_CORNER else min(speeds[index], top)
        before, length_before = after, length
    speeds[len(poses) - 1] = 0.0
    return speeds


@kernel
def speeds_by_direction(limits: MotionLimits, poses: Floats) -> Floats:
    """At each pose, the most that the steps on both sides allow, by the way that the body moves in them."""
    speeds = np.full(len(poses), limits.speed)
    for step in range(len(poses) - 1):
        ahead, left = step_in_the_body(poses, step)
        speeds[step + 1] = speed_toward(limits, ahead, left)
        speeds[step] = min(speeds[step], speeds[step + 1])
    return speeds


@hot_kernel
def keep_to_acceleration(limits: MotionLimits, lengths: Floats, start_speed: float, speeds: Floats) -> None:
    """Lower top speeds, in place, to those that can be driven. A robot that is too fast for one brakes all it can."""
    twice = 2 * limits.acceleration
    for index in range(len(speeds) - 2, -1, -1):
        reachable = speeds[index + 1] ** 2 + twice * abs(lengths[index])
        speeds[index] = math.sqrt(reachable) if reachable < speeds[index] ** 2 else speeds[index]
    speeds[0] = start_speed
    for index in range(len(speeds) - 1):
        squared, change = speeds[index] ** 2, twice * abs(lengths[index])
        if speeds[index + 1] ** 2 > squared + change:
            speeds[index + 1] = math.sqrt(squared + change)
        elif 0 < speeds[index + 1] ** 2 < squared - change:
            speeds[index + 1] = math.sqrt(squared - change)


@hot_kernel
def step_seconds(limits: MotionLimits, length: float, turn: float, enters: float, leaves: float) -> float:
    """Infinite for a step that has a length and no speed at either end."""
    return max(2 * abs(length) / (enters + leaves) if length else abs(turn) / limits.turn_rate, _LEAST_SECONDS)


@kernel
def fastest_trajectory(limits: MotionLimits, poses: Floats, tops: Floats, start_speed: float) -> Trajectory:
    lengths, speeds, times = signed_lengths(poses), tops.copy(), np.zeros(len(poses))
    keep_to_acceleration(limits, lengths, start_speed, speeds)
    for step in range(len(lengths)):
        turn = poses[step + 1, 2] - poses[step, 2]
        times[step + 1] = times[step] + step_seconds(limits, lengths[step], turn, speeds[step], speeds[step + 1])
    return Trajectory(poses, times, speeds)


def with_wait(trajectory: Trajectory, index: int, seconds: float) -> Trajectory:
    """Repeat a pose at which the robot is at rest."""
    if seconds < 1e-6:
        return trajectory
    poses, times, speeds = (np.insert(column, index, column[index], axis=0) for column in trajectory)
    times[index + 1 :] += seconds
    return Trajectory(poses, times, speeds)


def brakes_in_time(limits: MotionLimits, trajectory: Trajectory) -> bool:
    """False if the start was too fast for a turn or a stop ahead."""
    (poses, times, speeds), slack = trajectory, 1.01
    if speeds[0] == 0:
        return True
    seconds, turns = np.diff(times), np.abs(np.diff(poses[:, 2]))
    fastest_turns = np.minimum(
        limits.turn_rate, limits.lateral_acceleration / np.maximum((speeds[:-1] + speeds[1:]) / 2, 1e-9)
    )
    slows_gently = speeds[:-1] - speeds[1:] <= slack * limits.acceleration * seconds + 1e-9
    return bool((slows_gently & (turns <= slack * fastest_turns * seconds + 1e-9)).all())

"""The guide in time: keep to a path, and stop along it to let circles pass.

The robot runs from rest to rest between stations. A table says when each stretch of the path is free, so that one row
of flags follows all the times of departure at once.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bytes, Flags, Floats, Integers
from swarm_planner.collision.geometry import norm
from swarm_planner.collision.moving import Outline, Trajectory
from swarm_planner.compiled import hot_kernel, kernel
from swarm_planner.planning.costs.slices import RADIUS, Slices, overlap_in_slice
from swarm_planner.planning.motion.limits import MotionLimits
from swarm_planner.planning.motion.speed_profile import fastest_trajectory, signed_lengths, step_seconds, with_wait
from swarm_planner.stopping import RUNNING

_MOST_STRETCHES = 300  # of the path, each with a row in the table. More are truer, and slower to fill
_MOST_STATIONS = 32  # where the robot may wait. The search takes their square in time
_EARLY_STATIONS = np.array([0, 1, 3, 6])  # more, in stretches from where the robot can first stop
_LEAST_STEPS = 3  # of a stretch
_NEVER = -1  # in place of a station, where the robot cannot stand ready


class _Stretches(NamedTuple):
    trajectory: Trajectory  # its fastest, with no waits
    lengths: Floats  # of its steps
    stations: Floats  # the distance to each pose
    borders: Integers  # the poses between stretches
    free: Flags  # for each stretch and slice


def wait_along(
    limits: MotionLimits, outline: Outline, fastest: Trajectory, slices: Slices, stop: Bytes
) -> Trajectory | None:
    """The earliest arrival that the table allows, if any."""
    steps, lengths = len(fastest.poses) - 1, np.abs(signed_lengths(fastest.poses))
    borders = np.linspace(0, steps, min(max(steps // _LEAST_STEPS, 1), _MOST_STRETCHES) + 1).astype(np.int64)
    free = _free(outline, fastest.poses, borders, slices, stop)
    path = _Stretches(fastest, lengths, np.append(0, lengths.cumsum()), borders, free)
    spread = np.linspace(0, len(borders) - 1, _MOST_STATIONS + 1).astype(np.int64)
    braked = np.searchsorted(path.stations[borders], fastest.speeds[0] ** 2 / (2 * limits.acceleration))
    halts = np.union1d(spread, np.minimum(braked + _EARLY_STATIONS, len(borders) - 1))
    came_from, departed = _earliest_runs(limits, path, halts, slices.seconds, stop)
    station, ready, departures = len(halts) - 1, 0, []
    if came_from[station, ready] == _NEVER:
        return None
    while station:
        station, ready = came_from[station, ready], departed[station, ready]
        departures.append((borders[halts[station]], ready * slices.seconds))
    tops = fastest.speeds.copy()
    tops[[pose for pose, _ in departures]] = 0.0
    trajectory = fastest_trajectory(limits, fastest.poses, tops, fastest.speeds[0])
    for pose, time in reversed(departures):
        index = pose + len(trajectory.poses) - len(fastest.poses)
        trajectory = with_wait(trajectory, index, time - trajectory.times[index])
    return trajectory


@kernel
def _free(outline: Outline, poses: Floats, borders: Integers, slices: Slices, stop: Bytes) -> Flags:
    """A stretch is tested at its middle, with circles grown by as far as the robot is from there at its ends."""
    free = np.zeros((len(borders) - 1, len(slices.firsts) - 1), np.bool_)
    grown, spread = slices.circles.copy(), 0.0
    for stretch in range(len(free)):
        middle = (borders[stretch] + borders[stretch + 1]) // 2
        for index in range(borders[stretch], borders[stretch + 1] + 1):
            turning = outline.radius * abs(poses[index, 2] - poses[middle, 2]) if len(outline.corners) else 0.0
            spread = max(spread, norm(poses[index, 0] - poses[middle, 0], poses[index, 1] - poses[middle, 1]) + turning)
    for circle in range(grown.shape[1]):
        grown[RADIUS, circle] += spread
    wider = Slices(slices.seconds, slices.firsts, grown)
    for stretch in range(len(free)):
        if stop[0] != RUNNING:
            break
        middle = (borders[stretch] + borders[stretch + 1]) // 2
        pose = (poses[middle, 0], poses[middle, 1], poses[middle, 2])
        for index in range(free.shape[1]):
            free[stretch, index] = overlap_in_slice(wider, index, outline, pose, pose) == 0
    return free


@kernel
def _earliest_runs(
    limits: MotionLimits, path: _Stretches, halts: Integers, seconds: float, stop: Bytes
) -> tuple[Integers, Integers]:
    """For each station and slice at which the robot can stand ready: the station that it left last, and in which slice.

    The goal's earliest arrival stands in its first slice.
    """
    count, goal, best = path.free.shape[1], len(halts) - 1, math.inf
    came_from, departed = np.full((len(halts), count), _NEVER), np.zeros((len(halts), count), np.int64)
    came_from[0, 0], leaves = 0, np.empty(count, np.bool_)
    for station in range(goal):
        if station or path.trajectory.speeds[0] == 0:
            _stay(path.free[halts[station]], came_from[station], departed[station])
        for target in range(goal, station, -1):
            if stop[0] != RUNNING:
                break
            for index in range(count):
                leaves[index] = came_from[station, index] != _NEVER and index * seconds < best
            duration = _run(limits, path, halts[station], halts[target], seconds, leaves)
            if duration == math.inf:
                continue
            for index in range(count):
                if not leaves[index]:
                    continue
                if target != goal:
                    ready = min(index + math.ceil(duration / seconds), count - 1)
                    if came_from[target, ready] == _NEVER:
                        came_from[target, ready], departed[target, ready] = station, index
                elif index * seconds + duration < best:
                    came_from[goal, 0], departed[goal, 0], best = station, index, index * seconds + duration
    return came_from, departed


@hot_kernel
def _stay(free: Flags, came_from: Integers, departed: Integers) -> None:
    for index in range(len(free) - 1):
        if came_from[index] != _NEVER and free[index]:
            came_from[index + 1], departed[index + 1] = came_from[index], departed[index]


@hot_kernel
def _run(limits: MotionLimits, path: _Stretches, first: int, end: int, seconds: float, leaves: Flags) -> float:
    """How long a run over these stretches takes. Clears the slices of departure that would meet a circle."""
    (poses, _, speeds), stations, count = path.trajectory, path.stations, len(leaves)
    begins, ends, twice = path.borders[first], path.borders[end], 2 * limits.acceleration
    speed, time = 0.0 if first else speeds[0], 0.0
    entry = speed**2
    if entry > 1.001 * twice * stations[ends]:
        return math.inf
    for stretch in range(first, end):
        entered = int(time / seconds)
        for step in range(path.borders[stretch], path.borders[stretch + 1]):
            since, until = stations[step + 1] - stations[begins], stations[ends] - stations[step + 1]
            leaving = min(speeds[step + 1], math.sqrt(min(entry + twice * since, twice * until)))
            time += step_seconds(limits, path.lengths[step], poses[step + 1, 2] - poses[step, 2], speed, leaving)
            speed = leaving
        if not time < math.inf:
            return math.inf
        free, any_left = path.free[stretch], False
        for offset in range(min(entered, count - 1), min(int(time / seconds), count - 1) + 1):
            later, any_left = free[offset:], False
            for index in range(len(later)):
                leaves[index] &= later[index]
                any_left |= leaves[index]
            for index in range(len(later), count):
                leaves[index] &= free[count - 1]
                any_left |= leaves[index]
        if not any_left:
            return math.inf
    return time

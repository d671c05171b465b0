"""What a trajectory among moving circles costs: the time of arrival, and a steep price on touching anything.

It is driven on a few samples of the path, so it steers the search and never declares a trajectory safe.
"""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

import numba
import numpy as np

from swarm_planner.arrays import Floats, Integers
from swarm_planner.collision.geometry import norm
from swarm_planner.collision.moving import Outline, Trajectory, pose_at_time
from swarm_planner.compiled import hot_kernel, lean_kernel
from swarm_planner.compiled.pointers import kernel_address, reader_of
from swarm_planner.planning.costs.limits import speed_in_turn, speed_with_clearance
from swarm_planner.planning.costs.motion import gaps_at
from swarm_planner.planning.costs.objective import objective_at
from swarm_planner.planning.timing.profile import keep_to_acceleration, signed_lengths, step_seconds
from swarm_planner.planning.timing.slices import Slices, overlap_in_slice
from swarm_planner.planning.timing.swerves import Swerves, offset_at, share_at

_CONTACT, _OVERLAP = 0.5, 1.5  # in seconds: for touching at all in a slice, and for each half width of depth
_MOST_SLICES = 20_000


class Samples(NamedTuple):
    """Some of a path's poses, with what lies between them."""

    numbers: Integers
    swerves: Swerves
    lengths: Floats  # along the path to the next
    curvatures: Floats  # the sharpest on either side; infinite where the robot must stop
    clearances: Floats  # the least gap that the path itself has, which costs nothing


class Crossing(NamedTuple):
    route_objective: int  # its address, for the vehicle, the limits and the speed at the start
    outline: Outline
    slices: Slices
    samples: Samples
    spans: int
    speeds: int  # how many of a candidate's numbers are speeds
    # To work in: the candidate's trajectory, without its delay; its steps' lengths, and their angles to the path's.
    trajectory: Trajectory
    lengths: Floats
    angles: Floats


def sample_path(swerves: Swerves, tops: Floats, gaps: Floats, every: int) -> Samples:
    """Every few poses, and those where the robot stops, with one between each two of them."""
    poses, last = swerves.poses, len(swerves.poses) - 1
    steps, stops = np.abs(signed_lengths(poses)), np.union1d(np.flatnonzero(tops == 0), [0])
    regular = np.linspace(0, last, math.ceil(last / every) + 1).astype(np.int64)
    numbers = np.unique(np.concatenate([regular, stops, (stops[1:] + stops[:-1]) // 2]))
    sharpest = np.maximum.reduceat(np.abs(np.diff(poses[:, 2])) / np.maximum(steps, 1e-12), numbers[:-1])
    curvatures = np.where(tops[numbers] == 0, math.inf, np.maximum(np.append(0, sharpest), np.append(sharpest, 0)))
    chosen = Swerves(*(column[numbers] for column in swerves))
    return Samples(numbers, chosen, np.add.reduceat(steps, numbers[:-1]), curvatures, gaps[numbers])


def new_crossing(outline: Outline, slices: Slices, samples: Samples, spans: int, speeds: int) -> Crossing:
    count = len(samples.numbers)
    trajectory = Trajectory(np.zeros((count, 3)), np.zeros(count), np.zeros(count))
    return Crossing(0, outline, slices, samples, spans, speeds, trajectory, np.zeros(count), np.zeros(count))


def _crossing_type() -> numba.types.Type:
    row, table, numbers = np.zeros(0), np.zeros((0, 0)), np.zeros(0, np.int64)
    samples = Samples(numbers, Swerves(table, table, row), row, row, row)
    return numba.typeof(
        new_crossing(Outline(table, 0.0), Slices(1.0, numbers, table.astype(np.float32)), samples, 0, 0)
    )


_crossing_at = reader_of(_crossing_type())


@functools.cache
def crossing_objective() -> int:
    """The objective for a Run whose context is the address of a Crossing. It leaves the trajectory there."""
    return kernel_address(_crossing_cost, numba.types.intp, numba.types.float64[::1])


@lean_kernel
def _crossing_cost(address: int, candidate: Floats) -> float:
    crossing = _crossing_at(address)
    objective, (poses, times, speeds) = objective_at(crossing.route_objective), crossing.trajectory
    limits, delay = objective.limits, max(candidate[len(candidate) - 1], 0.0)
    _swerve(crossing, candidate[: crossing.spans + 1])
    faults = _limit_speeds(crossing, candidate[crossing.spans + 1 : crossing.spans + 1 + crossing.speeds])
    keep_to_acceleration(limits, crossing.lengths, objective.start[2], speeds)
    for step in range(len(poses) - 1):
        turn = poses[step + 1, 2] - poses[step, 2]
        times[step + 1] = times[step] + step_seconds(
            limits, crossing.lengths[step], turn, speeds[step], speeds[step + 1]
        )
    arrival, step, before = times[len(times) - 1], 0, (poses[0, 0], poses[0, 1], poses[0, 2])
    for index in range(int(min((arrival + delay) / crossing.slices.seconds + 1, _MOST_SLICES))):
        time = min(max((index + 1) * crossing.slices.seconds - delay, 0.0), arrival)
        while step + 2 < len(times) and times[step + 1] <= time:
            step += 1
        pose = pose_at_time(crossing.trajectory, step, time)
        faults += _price_of(overlap_in_slice(crossing.slices, index, crossing.outline, before, pose), crossing)
        before = pose
    return arrival + delay + faults


@hot_kernel
def _price_of(depth: float, crossing: Crossing) -> float:
    half_width = objective_at(crossing.route_objective).vehicle.steering.half_width
    return _CONTACT + _OVERLAP * depth / half_width if depth > 0 else 0.0


@hot_kernel
def _swerve(crossing: Crossing, offsets: Floats) -> None:
    (path, normals, places), poses, angles = crossing.samples.swerves, crossing.trajectory.poses, crossing.angles
    for index in range(len(path)):
        offset = offset_at(offsets, places[index])
        poses[index, 0] = path[index, 0] + offset * normals[index, 0]
        poses[index, 1] = path[index, 1] + offset * normals[index, 1]
    for step in range(len(path) - 1):
        was_x, was_y = path[step + 1, 0] - path[step, 0], path[step + 1, 1] - path[step, 1]
        run, rise = poses[step + 1, 0] - poses[step, 0], poses[step + 1, 1] - poses[step, 1]
        was, now = norm(was_x, was_y) + 1e-12, norm(run, rise) + 1e-12
        crossing.lengths[step] = crossing.samples.lengths[step] * now / was
        angles[step] = 2 * (was_x * rise - was_y * run) / (was_x * run + was_y * rise + was * now)  # near enough
    for index in range(len(path)):
        poses[index, 2] = path[index, 2] + (
            (angles[index - 1] + angles[index]) / 2 if 0 < index < len(path) - 1 else 0.0
        )


@hot_kernel
def _limit_speeds(crossing: Crossing, shares: Floats) -> float:
    """Set each sample's top speed. Returns the price of what the robot touches, and of turns too sharp for it."""
    objective, samples, (poses, _, speeds) = (
        objective_at(crossing.route_objective),
        crossing.samples,
        crossing.trajectory,
    )
    vehicle, limits, faults, free_run = objective.vehicle, objective.limits, 0.0, 0.0
    ample, braking = max(limits.slow_clearance, vehicle.weights.margin), objective.start[2] ** 2
    for index in range(len(poses) - 1):
        length, before = crossing.lengths[index], max(index - 1, 0)
        bend = 2 * abs(crossing.angles[index] - crossing.angles[before]) / (length + crossing.lengths[before] + 1e-12)
        curvature = samples.curvatures[index] + bend
        top = speed_in_turn(limits, 1.0, curvature)
        if bend > 1e-9:
            faults += _price_of(
                max(curvature * vehicle.steering.min_radius - 1, braking / (top + 1e-9) ** 2 - 1), crossing
            )
        if free_run <= 0:
            x, y, yaw = poses[index, 0], poses[index, 1], poses[index, 2]
            clearance, gap = gaps_at(vehicle, x, y, math.cos(yaw), math.sin(yaw))
            top, free_run = min(top, speed_with_clearance(limits, clearance)), gap - ample
            faults += _price_of(min(vehicle.weights.margin, samples.clearances[index]) - gap, crossing)
        speeds[index] = min(top, limits.speed * share_at(shares, samples.swerves.places[index] / crossing.spans))
        free_run -= length + vehicle.checker.body.reach * abs(poses[index + 1, 2] - poses[index, 2])
        braking -= 2 * limits.acceleration * length
    speeds[len(poses) - 1] = 0.0
    return faults

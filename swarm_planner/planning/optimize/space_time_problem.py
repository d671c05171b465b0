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
from swarm_planner.compiled import hot_kernel, kernel_address, lean_kernel, typed_context
from swarm_planner.planning.costs.road_calls import GATES_LEEWAY, breaks_a_rule, slowness_of_step
from swarm_planner.planning.costs.slices import Slices, overlap_in_slice
from swarm_planner.planning.costs.vehicle import Vehicle, example_vehicle, gaps_at
from swarm_planner.planning.motion.limits import MotionLimits, speed_in_turn, speed_with_clearance
from swarm_planner.planning.motion.speed_profile import keep_to_acceleration, signed_lengths, step_seconds
from swarm_planner.planning.spline.offsets import CandidateLayout, LateralOffsets, offset_at, share_at

_CONTACT = 0.5  # in seconds, for touching at all in a slice. With less, a graze would beat a short wait
_OVERLAP = 1.5  # in seconds, for each half width of depth, which shows the optimiser the way out
_MOST_SLICES = 20_000  # that one evaluation looks at, however slow the candidate


class TimedRobot(NamedTuple):
    vehicle: Vehicle
    outline: Outline
    limits: MotionLimits
    start_speed: float


class Samples(NamedTuple):
    """Some of a path's poses, with what lies between them."""

    numbers: Integers
    lateral: LateralOffsets
    lengths: Floats  # along the path to the next
    curvatures: Floats  # the sharpest on either side; infinite where the robot must stop
    clearances: Floats  # the least gap that the path itself has, which costs nothing


class SpaceTimeProblem(NamedTuple):
    robot: TimedRobot
    slices: Slices
    samples: Samples
    layout: CandidateLayout
    # To work in: the candidate's trajectory, without its delay; its steps' lengths, and their angles to the path's.
    trajectory: Trajectory
    lengths: Floats
    angles: Floats


def sample_path(lateral: LateralOffsets, tops: Floats, gaps: Floats, every: int) -> Samples:
    """Every few poses, and those where the robot stops, with one between each two of them."""
    poses, last = lateral.poses, len(lateral.poses) - 1
    steps, stops = np.abs(signed_lengths(poses)), np.union1d(np.flatnonzero(tops == 0), [0])
    regular = np.linspace(0, last, math.ceil(last / every) + 1).astype(np.int64)
    numbers = np.unique(np.concatenate([regular, stops, (stops[1:] + stops[:-1]) // 2]))
    sharpest = np.maximum.reduceat(np.abs(np.diff(poses[:, 2])) / np.maximum(steps, 1e-12), numbers[:-1])
    curvatures = np.where(tops[numbers] == 0, math.inf, np.maximum(np.append(0, sharpest), np.append(sharpest, 0)))
    chosen = LateralOffsets(*(column[numbers] for column in lateral))
    return Samples(numbers, chosen, np.add.reduceat(steps, numbers[:-1]), curvatures, gaps[numbers])


def new_problem(robot: TimedRobot, slices: Slices, samples: Samples, layout: CandidateLayout) -> SpaceTimeProblem:
    count = len(samples.numbers)
    trajectory = Trajectory(np.zeros((count, 3)), np.zeros(count), np.zeros(count))
    return SpaceTimeProblem(robot, slices, samples, layout, trajectory, np.zeros(count), np.zeros(count))


def _example_problem() -> SpaceTimeProblem:
    row, table, numbers = np.zeros(0), np.zeros((0, 0)), np.zeros(0, np.int64)
    robot = TimedRobot(example_vehicle(), Outline(table, 0.0), MotionLimits(1.0, 1.0, 1.0, 1.0, 0.0), 0.0)
    samples = Samples(numbers, LateralOffsets(table, table, row), row, row, row)
    return new_problem(robot, Slices(1.0, numbers, table.astype(np.float32)), samples, CandidateLayout.for_spans(1))


address_of_problem, _problem_at = typed_context(_example_problem())


@functools.cache
def arrival_objective() -> int:
    """The objective for a Run whose context is the address of a SpaceTimeProblem. It leaves the trajectory there."""
    return kernel_address(_arrival_cost, numba.types.intp, numba.types.float64[::1])


@lean_kernel
def _arrival_cost(address: int, candidate: Floats) -> float:
    problem = _problem_at(address)
    robot, layout, (poses, times, speeds) = problem.robot, problem.layout, problem.trajectory
    limits, delay = robot.limits, max(candidate[layout.delay], 0.0)
    _shift_sideways(problem, candidate[: layout.first_share])
    faults = _limit_speeds(problem, candidate[layout.first_share : layout.delay])
    keep_to_acceleration(limits, problem.lengths, robot.start_speed, speeds)
    for step in range(len(poses) - 1):
        turn = poses[step + 1, 2] - poses[step, 2]
        times[step + 1] = times[step] + step_seconds(
            limits, problem.lengths[step], turn, speeds[step], speeds[step + 1]
        )
    arrival, step, before = times[len(times) - 1], 0, (poses[0, 0], poses[0, 1], poses[0, 2])
    for index in range(int(min((arrival + delay) / problem.slices.seconds + 1, _MOST_SLICES))):
        time = min(max((index + 1) * problem.slices.seconds - delay, 0.0), arrival)
        while step + 2 < len(times) and times[step + 1] <= time:
            step += 1
        pose = pose_at_time(problem.trajectory, step, time)
        faults += _price_of(overlap_in_slice(problem.slices, index, robot.outline, before, pose), problem)
        before = pose
    return arrival + delay + faults


@hot_kernel
def _price_of(depth: float, problem: SpaceTimeProblem) -> float:
    half_width = problem.robot.vehicle.steering.half_width
    return _CONTACT + _OVERLAP * depth / half_width if depth > 0 else 0.0


@hot_kernel
def _shift_sideways(problem: SpaceTimeProblem, offsets: Floats) -> None:
    (path, normals, places), poses, angles = problem.samples.lateral, problem.trajectory.poses, problem.angles
    for index in range(len(path)):
        offset = offset_at(offsets, places[index])
        poses[index, 0] = path[index, 0] + offset * normals[index, 0]
        poses[index, 1] = path[index, 1] + offset * normals[index, 1]
    for step in range(len(path) - 1):
        was_x, was_y = path[step + 1, 0] - path[step, 0], path[step + 1, 1] - path[step, 1]
        run, rise = poses[step + 1, 0] - poses[step, 0], poses[step + 1, 1] - poses[step, 1]
        was, now = norm(was_x, was_y) + 1e-12, norm(run, rise) + 1e-12
        problem.lengths[step] = problem.samples.lengths[step] * now / was
        angles[step] = 2 * (was_x * rise - was_y * run) / (was_x * run + was_y * rise + was * now)  # 2 tan(angle / 2)
    for index in range(len(path)):
        poses[index, 2] = path[index, 2] + (
            (angles[index - 1] + angles[index]) / 2 if 0 < index < len(path) - 1 else 0.0
        )


@hot_kernel
def _limit_speeds(problem: SpaceTimeProblem, shares: Floats) -> float:
    """Set each sample's top speed. Returns the price of what the robot touches, and of turns too sharp for it."""
    vehicle, _, limits, start_speed = problem.robot
    samples, (poses, _, speeds) = problem.samples, problem.trajectory
    ample = max(limits.slow_clearance, vehicle.weights.margin)
    faults = 0.0
    free_run = 0.0  # how far the robot can still go before its clearance may matter
    braking = start_speed**2  # the square of the least speed that it can have come down to
    for index in range(len(poses) - 1):
        length, before = problem.lengths[index], max(index - 1, 0)
        bend = 2 * abs(problem.angles[index] - problem.angles[before]) / (length + problem.lengths[before] + 1e-12)
        curvature = samples.curvatures[index] + bend
        top = speed_in_turn(limits, 1.0, curvature)
        if bend > 1e-9:
            faults += _price_of(
                max(curvature * vehicle.steering.min_radius - 1, braking / (top + 1e-9) ** 2 - 1), problem
            )
        if free_run <= 0:
            x, y, yaw = poses[index, 0], poses[index, 1], poses[index, 2]
            clearance, gap = gaps_at(vehicle, x, y, math.cos(yaw), math.sin(yaw))
            top, free_run = min(top, speed_with_clearance(limits, clearance)), gap - ample
            faults += _price_of(min(vehicle.weights.margin, samples.clearances[index]) - gap, problem)
        if vehicle.weights.road:
            step = poses[index, 0], poses[index, 1], poses[index + 1, 0], poses[index + 1, 1]
            top = min(top, limits.speed / slowness_of_step(vehicle.weights, step))
            faults += _CONTACT if breaks_a_rule(vehicle.weights, step, GATES_LEEWAY) else 0.0
        speeds[index] = min(top, limits.speed * share_at(shares, samples.lateral.places[index] / problem.layout.spans))
        free_run -= length + vehicle.checker.body.reach * abs(poses[index + 1, 2] - poses[index, 2])
        braking -= 2 * limits.acceleration * length
    speeds[len(poses) - 1] = 0.0
    return faults

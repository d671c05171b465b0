"""Bending a path of straights and arcs by as little as it takes for its curvature to change gradually.

Each pose may move across the path and turn. Gauss and Newton's method makes least a sum of squares: how far the poses
move, how much the steps slip sideways, how fast the curvature changes, and how far it and its rate pass their limits.
Where the rate is at its limit the result is a clothoid, as in T. Fraichard and A. Scheuer, From Reeds and Shepp's to
Continuous-Curvature Paths, IEEE Trans. Robotics 20, 2004.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bytes, Floats
from swarm_planner.collision.geometry import norm
from swarm_planner.collision.poses import wrapped
from swarm_planner.compiled import hot_kernel, kernel, lean_kernel
from swarm_planner.planning.spline.banded import BAND, add_square, solve_in_place
from swarm_planner.stopping import RUNNING

FIXED = 1e30  # the stiffness of what may not move

_AIM_OF_CURVATURE = 0.98  # of its limit. A penalty lets a little through, for which the rest is left
_AIM_OF_RATE = 0.88  # likewise
_ENOUGH = 0.995  # of each limit, at which the path is done
_MOST_SLIP = 0.004  # in radians between a step and the body's axis, likewise
_SMOOTHING_IN_LOCKS = 0.25  # of the distance to full lock, over which it smooths where no limit asks. More strays more
_SLIP_WEIGHT = 3000.0  # in squares of that length
_FIRST_PENALTY = 10.0  # on passing a limit, against the smoothing
_PENALTY_GROWTH = 1.5  # in each iteration. Faster needs fewer, and more often goes round in circles
_MOST_ITERATIONS = 30
_MOST_MOVE = 0.15  # in turning radii and in radians, in one iteration: within this the linear model holds

# The unknowns alternate: a pose's offset to the left, and its turn. A step depends on four of them.
_OFFSET, _TURN = range(2)


class SteeringLimits(NamedTuple):
    curvature: float
    rate: float
    start_curvature: float  # as a turn for each cell driven; NaN if the car may steer before it sets out


class _Step(NamedTuple):
    length: float  # negative in reverse
    slip: float
    curvature: float
    slip_by_offsets: tuple[float, float]  # the derivatives by its two poses' offsets
    curvature_by_offsets: tuple[float, float]


class _Problem(NamedTuple):
    limits: SteeringLimits
    path: Floats  # x, y and yaw, as given
    normals: Floats
    stiffness: Floats  # the weights on each pose's offset and turn
    moves: Floats  # the unknowns
    matrix: Floats  # of the normal equations
    vector: Floats


@kernel
def with_gradual_steering(path: Floats, stiffness: Floats, limits: SteeringLimits, stop: Bytes) -> Floats:
    """For poses that are evenly spaced. The result may still pass a limit, or touch something."""
    count, normals, poses = 2 * len(path), np.empty((len(path), 2)), path.copy()
    for index in range(len(path)):
        normals[index, 0], normals[index, 1] = -math.sin(path[index, 2]), math.cos(path[index, 2])
    problem = _Problem(limits, path, normals, stiffness, np.zeros(count), np.empty((count, BAND)), np.empty(count))
    for iteration in range(_MOST_ITERATIONS):
        is_done = _linearize(problem, poses, _FIRST_PENALTY * _PENALTY_GROWTH**iteration)
        if is_done or stop[0] != RUNNING or not solve_in_place(problem.matrix, problem.vector):
            break
        _move(problem, poses)
    return poses


@lean_kernel
def _linearize(problem: _Problem, poses: Floats, penalty: float) -> bool:
    """Write the normal equations at these poses. Returns whether the car can steer them already."""
    limits, matrix, vector = problem.limits, problem.matrix, problem.vector
    _hold_in_place(problem)
    scale = max(_SMOOTHING_IN_LOCKS * limits.curvature / limits.rate, 1.0)
    is_done, before = True, _Step(0.0, 0.0, limits.start_curvature, (0.0, 0.0), (0.0, 0.0))
    for index in range(len(poses) - 1):
        step, first = _step_of(problem, poses, index), 2 * index
        (from_start, from_end), per_turn = step.curvature_by_offsets, 1 / abs(step.length)
        slopes = (step.slip_by_offsets[0], 0.5, step.slip_by_offsets[1], 0.5, 0.0, 0.0)
        add_square(matrix, vector, first, slopes, step.slip, _SLIP_WEIGHT * scale**2 * math.sqrt(penalty))
        slopes = (from_start, -per_turn, from_end, per_turn, 0.0, 0.0)
        excess = _excess(step.curvature, _AIM_OF_CURVATURE * limits.curvature)
        if excess:
            add_square(matrix, vector, first, slopes, excess, 10 * penalty * scale**4)
        is_done &= abs(step.slip) <= _MOST_SLIP and abs(step.curvature) <= _ENOUGH * limits.curvature
        if step.length * before.length > 0 or (index == 0 and not math.isnan(before.curvature)):
            apart = abs(step.length + before.length) / 2 if index else abs(step.length)
            if index:
                back, per_turn_before = before.curvature_by_offsets, 1 / abs(before.length)
                slopes = (
                    -back[0],
                    per_turn_before,
                    from_start - back[1],
                    -per_turn - per_turn_before,
                    from_end,
                    per_turn,
                )
            change, first, weight = step.curvature - before.curvature, max(first - 2, 0), scale**6 / apart**2
            add_square(matrix, vector, first, slopes, change, weight)
            excess = _excess(change, _AIM_OF_RATE * limits.rate * apart)
            if excess:
                add_square(matrix, vector, first, slopes, excess, penalty * weight)
            is_done &= abs(change) <= _ENOUGH * limits.rate * apart
        before = step
    return is_done


@hot_kernel
def _hold_in_place(problem: _Problem) -> None:
    for unknown in range(len(problem.vector)):
        weight = problem.stiffness[unknown // 2, unknown % 2]
        for column in range(BAND):
            problem.matrix[unknown, column] = 0.0
        problem.matrix[unknown, 0], problem.vector[unknown] = weight, -weight * problem.moves[unknown]


@hot_kernel
def _step_of(problem: _Problem, poses: Floats, index: int) -> _Step:
    run, rise = poses[index + 1, 0] - poses[index, 0], poses[index + 1, 1] - poses[index, 1]
    length, turn, normals = max(norm(run, rise), 1e-9), poses[index + 1, 2] - poses[index, 2], problem.normals
    slip = wrapped(poses[index, 2] + turn / 2 - math.atan2(rise, run))
    gear = 1.0 if abs(slip) < math.pi / 2 else -1.0
    # Of each end's normal: the parts along the step and across it, over its length.
    along_start = (run * normals[index, 0] + rise * normals[index, 1]) / length**2
    along_end = (run * normals[index + 1, 0] + rise * normals[index + 1, 1]) / length**2
    across_start = (run * normals[index, 1] - rise * normals[index, 0]) / length**2
    across_end = (run * normals[index + 1, 1] - rise * normals[index + 1, 0]) / length**2
    curvature = turn / length
    by_offsets = (curvature * along_start, -curvature * along_end)
    return _Step(gear * length, wrapped(2 * slip) / 2, curvature, (across_start, -across_end), by_offsets)


@hot_kernel
def _excess(value: float, limit: float) -> float:
    return math.copysign(max(abs(value) - limit, 0.0), value)


@lean_kernel
def _move(problem: _Problem, poses: Floats) -> None:
    """By the solution that stands in the problem's vector."""
    path, moves, changes, largest = problem.path, problem.moves, problem.vector, 0.0
    for index in range(len(path)):
        across, turn = changes[2 * index + _OFFSET], changes[2 * index + _TURN]
        largest = max(largest, max(abs(across) * problem.limits.curvature, abs(turn)))
    share = _MOST_MOVE / max(largest, _MOST_MOVE)
    for unknown in range(len(moves)):
        moves[unknown] += share * changes[unknown] if problem.stiffness[unknown // 2, unknown % 2] < FIXED else 0.0
    for index in range(len(path)):
        for axis in range(2):
            poses[index, axis] = path[index, axis] + moves[2 * index + _OFFSET] * problem.normals[index, axis]
        poses[index, 2] = path[index, 2] + moves[2 * index + _TURN]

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
_SLIP_WEIGHT = 1000.0  # on slipping, against a turn that strays as far in that length
_LOCK_WEIGHT = 10.0  # on passing full lock, against passing the rate. The aim leaves it less room
_FIRST_PENALTY = 10.0  # on those three, against the smoothing
_PENALTY_GROWTH = 5.0  # whenever the sum has stopped falling. Faster takes shorter steps
_MOST_PENALTY = 1e5  # a path that passes a limit even so cannot be mended
_STALLED = 0.8  # of the sum, that an iteration leaves
_MOST_ITERATIONS = 150
_MOST_HALVINGS = 14  # of a step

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
    curvature_by_unknowns: tuple[float, float, float, float]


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
    penalty = _FIRST_PENALTY
    total, is_done = _linearize(problem, poses, penalty)
    for _ in range(_MOST_ITERATIONS):
        if is_done or penalty > _MOST_PENALTY or stop[0] != RUNNING:
            break
        if not solve_in_place(problem.matrix, problem.vector):
            break
        before = total
        total, is_done, share = _go_downhill(problem, poses, problem.vector.copy(), penalty, before)
        has_settled = total >= before or (share == 1 and total > _STALLED * before)
        if has_settled and not is_done:
            penalty *= _PENALTY_GROWTH
            total, is_done = _linearize(problem, poses, penalty)
    return poses


@hot_kernel
def _go_downhill(
    problem: _Problem, poses: Floats, step: Floats, penalty: float, before: float
) -> tuple[float, bool, float]:
    """As `_linearize`, after the share of a step that lowers the sum. A whole one may run into new limits."""
    share, taken, total, is_done = 1.0, 0.0, before, False
    for _ in range(_MOST_HALVINGS):
        _move(problem, poses, step, share - taken)
        total, is_done = _linearize(problem, poses, penalty)
        if total < before or is_done:
            break
        share, taken = share / 2, share
    return total, is_done, share


@lean_kernel
def _linearize(problem: _Problem, poses: Floats, penalty: float) -> tuple[float, bool]:
    """Write the normal equations at these poses. Returns the sum, and whether the car can steer them already."""
    limits, matrix, vector = problem.limits, problem.matrix, problem.vector
    scale = max(_SMOOTHING_IN_LOCKS * limits.curvature / limits.rate, 1.0)
    total, is_done = _hold_in_place(problem), True
    before = _Step(0.0, 0.0, limits.start_curvature, (0.0, 0.0), (0.0, 0.0, 0.0, 0.0))
    for index in range(len(poses) - 1):
        step = _step_of(problem, poses, index)
        slopes = (step.slip_by_offsets[0], 0.5, step.slip_by_offsets[1], 0.5, 0.0, 0.0)
        total += add_square(matrix, vector, 2 * index, slopes, step.slip, _SLIP_WEIGHT * scale**2 * penalty)
        own, excess = step.curvature_by_unknowns, _excess(step.curvature, _AIM_OF_CURVATURE * limits.curvature)
        slopes = (own[0], own[1], own[2], own[3], 0.0, 0.0)
        if excess:
            total += add_square(matrix, vector, 2 * index, slopes, excess, _LOCK_WEIGHT * scale**4 * penalty)
        is_done &= abs(step.slip) <= _MOST_SLIP and abs(step.curvature) <= _ENOUGH * limits.curvature
        if step.length * before.length > 0 or (index == 0 and not math.isnan(before.curvature)):
            apart, back = abs(step.length), before.curvature_by_unknowns
            if index:
                apart = abs(step.length + before.length) / 2
                slopes = (-back[0], -back[1], own[0] - back[2], own[1] - back[3], own[2], own[3])
            change, first, weight = step.curvature - before.curvature, max(2 * index - 2, 0), scale**6 / apart**2
            total += add_square(matrix, vector, first, slopes, change, weight)
            excess = _excess(change, _AIM_OF_RATE * limits.rate * apart)
            if excess:
                total += add_square(matrix, vector, first, slopes, excess, weight * penalty)
            is_done &= abs(change) <= _ENOUGH * limits.rate * apart
        before = step
    return total, is_done


@hot_kernel
def _hold_in_place(problem: _Problem) -> float:
    """Begin the equations with the price of each move. Returns the sum of those."""
    total = 0.0
    for unknown in range(len(problem.vector)):
        weight, move = problem.stiffness[unknown // 2, unknown % 2], problem.moves[unknown]
        for column in range(BAND):
            problem.matrix[unknown, column] = 0.0
        problem.matrix[unknown, 0], problem.vector[unknown] = weight, -weight * move
        total += weight * move**2
    return total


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
    by_unknowns = (curvature * along_start, -1 / length, -curvature * along_end, 1 / length)
    return _Step(gear * length, wrapped(2 * slip) / 2, curvature, (across_start, -across_end), by_unknowns)


@hot_kernel
def _excess(value: float, limit: float) -> float:
    return math.copysign(max(abs(value) - limit, 0.0), value)


@lean_kernel
def _move(problem: _Problem, poses: Floats, step: Floats, share: float) -> None:
    path, moves = problem.path, problem.moves
    for unknown in range(len(moves)):
        moves[unknown] += share * step[unknown] if problem.stiffness[unknown // 2, unknown % 2] < FIXED else 0.0
    for index in range(len(path)):
        for axis in range(2):
            poses[index, axis] = path[index, axis] + moves[2 * index + _OFFSET] * problem.normals[index, axis]
        poses[index, 2] = path[index, 2] + moves[2 * index + _TURN]

"""The path problem of Porkhial 2024, with its cost exactly as published.

The cost looks at 100 samples of the curve, so it can miss a collision between two. It is here to reproduce the thesis;
whether a curve is clear is always decided by the exact `clearance`.
"""

from __future__ import annotations

import functools
import math
from typing import Any

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.obstacles import polyline_distance
from swarm_planner.compiled import record_type, vector_kernel
from swarm_planner.formats import load_world
from swarm_planner.optimizers.core.objective import Objective, kernel_objective
from swarm_planner.shipped import shipped
from swarm_planner.world.world import World

FREE_POINTS, MOST_FREE_POINTS, SAMPLES, PENALTY = 3, 100, 100, 1e9
_TRUE_CURVE_SAMPLES = 1250  # from each point to the next


@functools.cache
def world() -> World:
    return load_world(shipped("maps/classic.yaml"))


def straight_line(count: int = FREE_POINTS) -> Floats:
    """The first individual. A candidate is the free points' xs, then their ys."""
    start, goal = _ends()
    return np.linspace(start, goal, count + 2)[1:-1].T.ravel()


def free_points(candidate: Floats) -> Floats:
    return np.reshape(candidate, (2, -1)).T


def curve(candidate: Floats, samples: int = SAMPLES) -> Floats:
    start, goal = _ends()
    return _sampled_spline(np.vstack([start, free_points(candidate), goal]), samples)


def length(candidate: Floats) -> float:
    return float(np.hypot(*np.diff(curve(candidate), axis=0).T).sum())


def clearance(candidate: Floats) -> float:
    """Of the curve itself, between the cost's samples too. `World.clearance` would warn where it swings off the map."""
    cells = world().frame.to_cells(_true_curve(candidate))
    return polyline_distance(world().obstacles(allow_unknown=False), cells) * world().resolution


def deepest_point(candidate: Floats) -> Floats:
    """Where the curve lies deepest in a circle, or else nearest to one."""
    points, circles = _true_curve(candidate), world().circles
    gaps = np.linalg.norm(points[:, None] - circles[:, :2], axis=2) - circles[:, 2]
    return points[gaps.min(axis=1).argmin()]


def basis(count: int = FREE_POINTS) -> Floats:
    """The matrix from the start, so many free points and the goal to the cost's samples."""
    return _sampled_spline(np.eye(count + 2), SAMPLES)


def objective(count: int = FREE_POINTS) -> Objective:
    """The cost for one run at a time, as it holds the samples that it is working on."""
    weights = basis(count)
    free_basis = np.zeros((MOST_FREE_POINTS, SAMPLES))  # of one size, so that one kernel serves every count
    free_basis[:count] = weights[:, 1:-1].T
    fields = {
        "free_basis": free_basis,
        "fixed_part": (weights[:, [0, -1]] @ _ends()).T,
        "circles": world().circles,
        "samples": np.zeros((2, SAMPLES)),
    }
    layout = record_type([(name, np.float64, values.shape) for name, values in fields.items()])
    return kernel_objective(_cost, np.array([tuple(fields.values())], layout))


def _true_curve(candidate: Floats) -> Floats:
    return curve(candidate, _TRUE_CURVE_SAMPLES * (len(candidate) // 2 + 1))


def _sampled_spline(points: Floats, samples: int) -> Floats:
    """The not-a-knot cubic spline through the points, on uniform knots."""
    from scipy.interpolate import CubicSpline  # slow to import, and a bad study file must be refused promptly

    return CubicSpline(np.linspace(0, 1, len(points)), points)(np.linspace(0, 1, samples))


def _ends() -> Floats:
    return np.array([world().start, world().goal])


@vector_kernel
def _cost(problem: Any, candidate: Floats) -> float:
    count = len(candidate) // 2
    for axis in range(2):
        for sample in range(SAMPLES):
            problem.samples[axis, sample] = problem.fixed_part[axis, sample]
        for point in range(count):
            coordinate = candidate[axis * count + point]
            for sample in range(SAMPLES):
                problem.samples[axis, sample] += coordinate * problem.free_basis[point, sample]
    xs, ys = problem.samples[0], problem.samples[1]
    total_length = violation = 0.0
    for sample in range(SAMPLES - 1):
        total_length += math.sqrt((xs[sample + 1] - xs[sample]) ** 2 + (ys[sample + 1] - ys[sample]) ** 2)
    for circle in range(len(problem.circles)):
        violation += _violation(xs, ys, problem.circles[circle])
    return total_length * (1.0 + PENALTY * violation)


@vector_kernel
def _violation(xs: Floats, ys: Floats, circle: Floats) -> float:
    x, y, radius = circle[0], circle[1], circle[2]
    inside, depth = 0, 0.0
    for sample in range(SAMPLES):
        inside += (xs[sample] - x) ** 2 + (ys[sample] - y) ** 2 < radius * radius
    if inside:  # most circles are missed, and need no square root
        for sample in range(SAMPLES):
            depth += max(radius - math.sqrt((xs[sample] - x) ** 2 + (ys[sample] - y) ** 2), 0.0)
    return depth / (radius * SAMPLES)

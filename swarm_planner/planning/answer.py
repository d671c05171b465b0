"""From a pipeline's solution, in cells, to the plan that users get, in metres."""

from __future__ import annotations

import math
import time

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.planning.curves.polyline import NO_LENGTH, stations_of, subdivided
from swarm_planner.planning.intake import Poses
from swarm_planner.planning.pipelines.request import Request, Solution
from swarm_planner.planning.plan import Plan
from swarm_planner.stopping import TIMED_OUT

_ROUNDING = 1e-6  # of the sums of arcs, in cells


def plan_in_metres(asked: Poses, request: Request, solution: Solution, began: float) -> Plan:
    """`asked` has the request's points in metres, so that the path's ends are those very numbers."""
    frame, cells = request.prepared.world.frame, solution.points
    start, goal = asked[0][:2], asked[-1][:2]
    shortfall = math.dist(cells[-1].tolist(), request.poses[-1].tolist()) * frame.resolution
    arrived = shortfall <= (2 * NO_LENGTH if solution.yaws is None else _ROUNDING) * frame.resolution
    if solution.yaws is None:
        escape_length, yaws = math.dist(request.poses[0], cells[0]) if request.escapes is not None else 0.0, None
        if escape_length:
            cells = np.vstack([subdivided(np.array([request.poses[0], cells[0]]))[:-1], cells])
        if len(cells) == 1 and arrived and start != goal:
            cells = cells.repeat(2, axis=0)
        clearance, at_start, at_goal = request.prepared.least_distance(cells), 1, 1
    else:
        escape_length, turned = solution.escape_length, solution.yaws + frame.origin[2]
        yaws = np.arctan2(np.sin(turned), np.cos(turned))
        clearance = request.prepared.body.least_distance(np.column_stack([cells, solution.yaws]))
        at_start, at_goal = _repeats(cells), min(_repeats(cells[::-1]), max(len(cells) - 1, 1))
    points, history = frame.to_metres(cells), solution.history.copy()
    history[:, 1] *= 1.0 if solution.costs_are_times else frame.resolution
    if solution.continues and at_start == len(cells):  # all that is left is a turn on the spot
        at_goal = len(cells)
    elif not solution.continues or math.dist(cells[0], request.poses[0]) <= _ROUNDING:
        points[:at_start] = start
    if arrived:
        points[-at_goal:] = goal
    return Plan(
        points=points,
        length=stations_of(points).item(-1),
        clearance=clearance * frame.resolution,
        initial_cost=history.item(0, 1),
        cost=history.item(-1, 1),
        evaluations=int(history.item(-1, 0)),
        algorithm=request.settings.algorithm,
        control_points=frame.to_metres(solution.control_points),
        history=history,
        escape_length=float(escape_length) * frame.resolution,
        shortfall=0.0 if arrived else shortfall,
        timed_out=request.stop.item() == TIMED_OUT,
        populations=tuple(frame.to_metres(curves) for curves in solution.populations),
        squeezed=request.prepared.squeezed,
        yaws=yaws,
        times=solution.times,
        speeds=None if solution.speeds is None else solution.speeds * frame.resolution,
        continues=solution.continues,
        seconds=time.perf_counter() - began,
    )


def _repeats(points: Floats) -> int:
    """How many times the first point stands at the beginning."""
    elsewhere = (points != points[0]).any(axis=1)
    return int(elsewhere.argmax()) if elsewhere.any() else len(points)

"""From a solution, in cells, to the same in metres. This is the last edit: only the gate comes after it."""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.planning.pipeline.request import ARCS_ROUNDING, Poses, Request, Solution, shortfall_of


def in_metres(asked: Poses, request: Request, solution: Solution) -> Solution:
    """`asked` has the request's points in metres, so that the path's ends are those very numbers."""
    frame, cells, yaws = request.prepared.world.frame, solution.points, solution.yaws
    start, goal, has_arrived = asked[0][:2], asked[-1][:2], not shortfall_of(request, solution)
    if yaws is None:
        at_start = at_goal = 1
        if len(cells) == 1 and has_arrived and start != goal:
            cells = cells.repeat(2, axis=0)
    else:
        at_start, at_goal = _repeats(cells), min(_repeats(cells[::-1]), max(len(cells) - 1, 1))
        yaws = np.arctan2(np.sin(yaws + frame.origin[2]), np.cos(yaws + frame.origin[2]))
    points, history, road = frame.to_metres(cells), solution.history.copy(), request.prepared.road
    if not (solution.costs_are_times or solution.costs_are_converted):
        history[:, 1] *= frame.resolution * (road.least_price if road else 1.0)
    if solution.continues and at_start == len(cells):  # all that is left is a turn on the spot
        at_goal = len(cells)
    elif not solution.continues or math.dist(cells[0], request.poses[0]) <= ARCS_ROUNDING:
        points[:at_start] = start
    if has_arrived:
        points[-at_goal:] = goal
    return solution._replace(
        points=points,
        control_points=frame.to_metres(solution.control_points),
        history=history,
        populations=[frame.to_metres(curves) for curves in solution.populations],
        yaws=yaws,
        escape_length=float(solution.escape_length) * frame.resolution,
        speeds=None if solution.speeds is None else solution.speeds * frame.resolution,
    )


def _repeats(points: Floats) -> int:
    """How many times the first point stands at the beginning."""
    elsewhere = (points != points[0]).any(axis=1)
    return int(elsewhere.argmax()) if elsewhere.any() else len(points)

"""Taking control points out of an arc spline, wherever that costs nothing. Each point that goes widens an arc."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from swarm_planner.arrays import Bytes
from swarm_planner.compiled import call_function, hot_kernel, kernel, lean_kernel, widened
from swarm_planner.planning.costs.objective import RouteCost, address_of_route_cost, route_cost_at
from swarm_planner.planning.motion.route import route_is_clear
from swarm_planner.planning.spline.arcs.spline import (
    CONTROL_POINT,
    REACH,
    ControlPoints,
    Tracing,
    copy_points,
    new_tracing,
    trace_arcs,
)
from swarm_planner.stopping import RUNNING

_CONTEXT = REACH + 4  # the points on each side that tracing a change reads
_NEXT_TO_NOTHING = 0.02  # in cells of cost, that a point's going may add. More gives fewer points, and dearer routes
_MOST_PASSES = 12  # each may halve the points, so this is enough for any route
_WORTH_ANOTHER = 0.9  # a pass that keeps more than this share of the points is the last
_ROUND, _DROP, _MERGE = range(3)


class _Bench(NamedTuple):
    objective: int  # its address
    stretch: ControlPoints  # a copy to try a change on
    replacement: ControlPoints  # one point
    tracing: Tracing


@kernel
def thinned(objective: RouteCost, points: ControlPoints, stop: Bytes) -> ControlPoints:
    size = 2 * _CONTEXT + 2
    bench = _Bench(
        address_of_route_cost(objective), np.zeros(size, CONTROL_POINT), np.zeros(1, CONTROL_POINT), new_tracing(size)
    )
    for done in range(_MOST_PASSES):
        kept, before = np.zeros(len(points), CONTROL_POINT), len(points)
        points = kept[: _thin_once(bench, points, kept)]
        if (done and len(points) > _WORTH_ANOTHER * before) or stop[0] != RUNNING:
            break
    return points


@lean_kernel
def _thin_once(bench: _Bench, points: ControlPoints, kept: ControlPoints) -> int:
    """The point after one that went is kept until the next pass, so that they thin out evenly."""
    count, index = copy_points(points[:2], kept, widened(0)), 2
    while index < len(points) - 2:
        behind, taken, spared = kept[max(count - _CONTEXT, 0) : count], 0, 1
        for change in range(_ROUND, _MERGE + 1):
            old, new = _propose(change, kept[count - 1], points[index:], bench.replacement)
            if old and _improves(bench, behind, points[index : index + old + _CONTEXT], old, new):
                count, taken, spared = copy_points(bench.replacement[:new], kept, count), old, old - new
                break
        end = min(index + taken + spared, len(points) - 2)
        count, index = copy_points(points[index + taken : end], kept, count), end
    return copy_points(points[index:], kept, count)


@hot_kernel
def _propose(change: int, before: Any, ahead: ControlPoints, replacement: ControlPoints) -> tuple[int, int]:
    """How many of the points ahead go, and how many come in their place; none go if the change does not apply."""
    point, following, after = ahead[0], ahead[1], ahead[2]
    replacement[0] = point
    if point.held or point.gear != before.gear:
        return 0, 0
    if change == _ROUND:
        replacement[0].sharp = False
        return 1 if point.sharp else 0, 1
    if change == _DROP:
        return 1, 0
    if point.sharp or following.sharp:
        return 0, 0
    # Where the edge that comes in crosses the edge that goes out.
    in_x, in_y, out_x, out_y = point.x - before.x, point.y - before.y, after.x - following.x, after.y - following.y
    cross, run, rise = in_x * out_y - in_y * out_x, following.x - point.x, following.y - point.y
    onward, back = (run * out_y - rise * out_x) / cross, (in_x * rise - in_y * run) / cross
    replacement[0].x, replacement[0].y = point.x + onward * in_x, point.y + onward * in_y
    return 2 if -1 < onward < 1e3 and -1 < back < 1e3 else 0, 1


@lean_kernel
def _improves(bench: _Bench, behind: ControlPoints, ahead: ControlPoints, old: int, new: int) -> bool:
    limit = _cost(bench, _trace_with(bench, behind, ahead[:old], ahead[old:])[0]) + _NEXT_TO_NOTHING
    motions, is_drivable = _trace_with(bench, behind, bench.replacement[:new], ahead[old:])
    checker = route_cost_at(bench.objective).vehicle.checker
    return is_drivable and _cost(bench, motions) <= limit and route_is_clear(checker, bench.tracing.route[:motions])


@hot_kernel
def _cost(bench: _Bench, motions: int) -> float:
    return call_function(route_cost_at(bench.objective).address, bench.objective, bench.tracing.route[:motions])


@lean_kernel
def _trace_with(bench: _Bench, behind: ControlPoints, middle: ControlPoints, ahead: ControlPoints) -> tuple[int, bool]:
    """Trace all that the middle has a say in. Returns its motions, and whether the robot can steer them."""
    count = copy_points(middle, bench.stretch, copy_points(behind, bench.stretch, widened(0)))
    stretch, radius = bench.stretch[: copy_points(ahead, bench.stretch, count)], _min_radius(bench)
    motions, excess = trace_arcs(stretch, len(behind) - REACH, count - 1 + REACH, radius, bench.tracing)
    return motions, excess == 0


@hot_kernel
def _min_radius(bench: _Bench) -> float:
    return route_cost_at(bench.objective).vehicle.steering.min_radius

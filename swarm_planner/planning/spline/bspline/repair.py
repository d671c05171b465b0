"""Resample a spline evenly, check that very polyline exactly, and repair it where it fails."""

from __future__ import annotations

import numpy as np

from swarm_planner.arrays import Bytes, Floats
from swarm_planner.collision.checker import FIELD_ROUNDING, CollisionChecker, segment_clearances
from swarm_planner.collision.geometry import norm
from swarm_planner.collision.obstacles import segment_from
from swarm_planner.compiled import hot_kernel, kernel
from swarm_planner.planning.costs.length import CostWeights
from swarm_planner.planning.costs.road_calls import CURVES_LEEWAY, breaks_a_rule
from swarm_planner.planning.motion.polyline import rows_at
from swarm_planner.planning.spline.bspline.control_points import GuideLine
from swarm_planner.planning.spline.bspline.spline import Spline, normals_of, resample
from swarm_planner.stopping import RUNNING

_NUDGES = 4  # before more control points are added. Nudges keep a curve smooth, but may not converge
_MAX_NUDGED_OVERLAP = 1.0  # the deepest overlap that a nudge is tried on
_NUDGE_MARGIN = 0.03  # in cells, beyond just clear, so that the next resampling is clear too
_PROBE = 0.25  # in cells: how far to each side to look for more clearance
# A chord cuts a tight corner by up to a third of its length, so later repairs take shorter ones.
_SPACINGS = (1.0,) * 6 + (0.5,) * 4 + (0.25,) * 4
_CLOSEST_CONTROL_POINTS = 0.1  # in cells: a span this short is split no further
_OFFSET_KEPT = 0.3  # of a control point that is drawn toward the guide


@kernel
def repaired(
    checker: CollisionChecker, weights: CostWeights, spline: Spline, guide: GuideLine, stop: Bytes
) -> tuple[Floats, Spline]:
    """The clear and lawful polyline, or none, and the spline that it lies on.

    A graze is nudged clear. Past that, a stretch gets more control points, drawn toward the guide, if there is one.
    """
    has_guide = len(guide.points) > 0
    for attempt in range(len(_SPACINGS)):
        points, places = resample(spline, _SPACINGS[attempt])
        clearances, least = segment_clearances(checker, points[:-1], points[1:], FIELD_ROUNDING), 0.0
        for index in range(len(clearances)):
            if weights.road and breaks_a_rule(weights, segment_from(points, index), CURVES_LEEWAY):
                clearances[index] = -_MAX_NUDGED_OVERLAP  # a nudge would not know which way to go
            least = min(least, clearances[index])
        if least == 0:
            return points, spline
        is_graze = -least < _MAX_NUDGED_OVERLAP and (attempt < _NUDGES or not has_guide)
        if stop[0] != RUNNING or not (is_graze or has_guide):
            break
        if is_graze:
            spline = _nudged(checker, spline, points, places, clearances)
        else:
            spline = _drawn_to_guide(spline, guide, places, clearances)
    return np.empty((0, 2)), spline


@hot_kernel
def _span_of(places: Floats, segment: int, spline: Spline) -> int:
    return min(int((places[segment] + places[segment + 1]) / 2), len(spline.points) - 2)


@kernel
def _nudged(checker: CollisionChecker, spline: Spline, points: Floats, places: Floats, clearances: Floats) -> Spline:
    """Move the two control points of each failing span sideways, toward more clearance."""
    leftward, rightward, probes = np.zeros(len(spline.points)), np.zeros(len(spline.points)), np.empty((4, 2))
    for index in range(len(clearances)):
        if clearances[index] < 0:
            _set_beside(points[index : index + 2], probes)
            sides = segment_clearances(checker, probes[:2], probes[2:], _PROBE)
            # Where a segment enters a bare square, its depth reads as zero: what the probe lacks says how deep it is.
            push = max(-clearances[index], (_PROBE - max(sides[0], sides[1])) / 2) + _NUDGE_MARGIN
            pushes, span = leftward if sides[0] > sides[1] else rightward, _span_of(places, index, spline)
            if sides[0] != sides[1]:
                pushes[span], pushes[span + 1] = max(pushes[span], push), max(pushes[span + 1], push)
    moved = normals_of(spline.points)
    for index in range(len(moved)):
        shift = 0.0 if spline.anchored[index] else leftward[index] - rightward[index]
        for axis in range(2):
            moved[index, axis] = spline.points[index, axis] + shift * moved[index, axis]
    return Spline(moved, spline.anchored, spline.stations)


@hot_kernel
def _set_beside(ends: Floats, probes: Floats) -> None:
    """A segment moved a little to its left and to its right: the two starts, then the two ends."""
    run, rise = ends[1, 0] - ends[0, 0], ends[1, 1] - ends[0, 1]
    for row in range(4):
        across = (-_PROBE if row % 2 else _PROBE) / max(norm(run, rise), 1e-12)
        probes[row, 0], probes[row, 1] = ends[row // 2, 0] - across * rise, ends[row // 2, 1] + across * run


@kernel
def _drawn_to_guide(spline: Spline, guide: GuideLine, places: Floats, clearances: Floats) -> Spline:
    """Split the failing spans and their neighbours, and bring their control points most of the way to the guide."""
    last = len(spline.points) - 1
    offsets, is_split = rows_at(guide.stations, guide.points, spline.stations), np.zeros(last + 1, np.bool_)
    for index in range(len(clearances)):
        if clearances[index] < 0:
            span = _span_of(places, index, spline)
            for near in range(max(span - 1, 0), min(span + 2, last)):
                is_split[near] = True
    for index in range(last + 1):
        kept = _OFFSET_KEPT if is_split[index] or is_split[max(index - 1, 0)] else 1.0
        for axis in range(2):
            offsets[index, axis] = kept * (spline.points[index, axis] - offsets[index, axis])
    stations, anchored, count = np.empty(2 * last + 1), np.zeros(2 * last + 1, np.bool_), 0
    for index in range(last + 1):
        stations[count], anchored[count], count = spline.stations[index], spline.anchored[index], count + 1
        if is_split[index] and spline.stations[index + 1] - spline.stations[index] > _CLOSEST_CONTROL_POINTS:
            stations[count], count = (spline.stations[index] + spline.stations[index + 1]) / 2, count + 1
    points = rows_at(guide.stations, guide.points, stations[:count])
    offsets = rows_at(spline.stations, offsets, stations[:count])
    for index in range(count):
        for axis in range(2):
            points[index, axis] += offsets[index, axis]
    return Spline(points, anchored[:count], stations[:count])

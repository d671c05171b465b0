"""Lay control points on the guide: dense at turns and in tight places, sparse on straights."""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.field import DistanceField
from swarm_planner.collision.geometry import clamp
from swarm_planner.compiled import hot_kernel, kernel
from swarm_planner.planning.costs.interpolation import interpolate
from swarm_planner.planning.costs.length import CostWeights
from swarm_planner.planning.motion.polyline import NO_LENGTH, even_stations, rows_at, stations_of
from swarm_planner.planning.spline.bspline.spline import Spline, normals_of

_CUT_PER_CLEARANCE = 0.25  # how far the first spline may cut a corner. More needs fewer points, and more repairs
_LEAST_CUT = 0.25  # in cells: the same where there is no clearance to spare
_GROWTH = 0.6  # of the spacing, for each cell away from a turn
_NARROWEST = 1.0  # in cells, of a span. The path itself is sampled no finer
_WIDEST = 160.0  # in cells, of a span on a straight. Wider ones give the optimiser less to hold
_LEAST_SPANS = 3  # between two anchors


class GuideLine(NamedTuple):
    points: Floats
    stations: Floats
    anchors: Floats  # the stations of the ends, and of the poses between


NO_GUIDE = GuideLine(np.empty((0, 2)), np.empty(0), np.empty(0))


def join_legs(legs: list[Floats]) -> GuideLine:
    """One guide from polylines that each begin where the last one ended. Legs of no length leave no anchor."""
    points = legs[0] if len(legs) == 1 else np.concatenate([legs[0], *(leg[1:] for leg in legs[1:])])
    stations, anchors = stations_of(points), [0.0]
    for end in itertools.accumulate(len(leg) - 1 for leg in legs):
        if stations.item(end) > anchors[-1] + NO_LENGTH:
            anchors.append(stations.item(end))
    return GuideLine(points, stations, np.array(anchors))


@kernel
def lay_spline(field: DistanceField, weights: CostWeights, guide: GuideLine, free_points: int) -> Spline:
    """A spline close to the guide, with about `free_points` points, or as many as it needs if that is 0."""
    fine = even_stations(guide.anchors, _NARROWEST)
    spans_before = _spans_needed(guide.stations, _corner_spacings(field, weights, guide), fine)
    marks = rows_at(fine, spans_before.reshape(len(fine), 1), guide.anchors)[:, 0]
    legs = len(marks) - 1
    scale, least = ((free_points + legs) / marks[legs], 2) if free_points else (1.0, _LEAST_SPANS)
    most = int(marks[legs] * scale) + (least + 1) * legs + 1
    wanted, anchored, count = np.zeros(most), np.zeros(most, np.bool_), 0
    for leg in range(legs):
        spans = max(int((marks[leg + 1] - marks[leg]) * scale + 0.5), least)
        for step in range(spans):
            wanted[count + step] = marks[leg] + (marks[leg + 1] - marks[leg]) * step / spans
        anchored[count], count = True, count + spans
    wanted[count], anchored[count] = marks[legs], True
    stations = rows_at(spans_before, fine.reshape(len(fine), 1), wanted[: count + 1]).reshape(count + 1)
    spline = Spline(rows_at(guide.stations, guide.points, stations), anchored[: count + 1], stations)
    _offset_corner_cutting(spline)
    return spline


@kernel
def _corner_spacings(field: DistanceField, weights: CostWeights, guide: GuideLine) -> Floats:
    """At each corner, the spacing at which the spline would cut it as far as the clearance there allows.

    A turn t at distance d adds t (spacing - d) / 6 to the cut, so the nearest corners are taken in one by one.
    """
    points, stations = guide.points, guide.stations
    spacings = np.full(len(points), _WIDEST)
    for corner in range(1, len(points) - 1):
        clearance = clamp(
            interpolate(field.clearance, points[corner, 0], points[corner, 1]) - weights.margin,
            0.0,
            2 * weights.preferred_clearance,
        )
        turning, moment = 1e-9, 6 * (_LEAST_CUT + _CUT_PER_CLEARANCE * clearance)
        behind, ahead = corner, corner + 1
        while True:
            back = stations[corner] - stations[behind] if behind > 0 else math.inf
            forth = stations[ahead] - stations[corner] if ahead < len(points) - 1 else math.inf
            if min(back, forth) >= spacings[corner]:
                break
            turn = _turn_at(points, behind if back < forth else ahead)
            behind, ahead = (behind - 1, ahead) if back < forth else (behind, ahead + 1)
            turning, moment = turning + turn, moment + turn * min(back, forth)
            spacings[corner] = min(max(moment / turning, _NARROWEST), _WIDEST)
    return spacings


@hot_kernel
def _turn_at(points: Floats, index: int) -> float:
    back_x, back_y = points[index, 0] - points[index - 1, 0], points[index, 1] - points[index - 1, 1]
    ahead_x, ahead_y = points[index + 1, 0] - points[index, 0], points[index + 1, 1] - points[index, 1]
    return abs(math.atan2(back_x * ahead_y - back_y * ahead_x, back_x * ahead_x + back_y * ahead_y))


@kernel
def _spans_needed(corners: Floats, spacings: Floats, fine: Floats) -> Floats:
    """How many spans fit before each fine station, as the spacing grows away from the corners."""
    for corner in range(1, len(corners)):
        grown = spacings[corner - 1] + _GROWTH * (corners[corner] - corners[corner - 1])
        spacings[corner] = min(spacings[corner], grown)
    for corner in range(len(corners) - 2, -1, -1):
        grown = spacings[corner + 1] + _GROWTH * (corners[corner + 1] - corners[corner])
        spacings[corner] = min(spacings[corner], grown)
    spans, edge = np.zeros(len(fine)), 0
    for index in range(1, len(fine)):
        while corners[edge + 1] < fine[index]:
            edge += 1
        from_behind = spacings[edge] + _GROWTH * (fine[index] - corners[edge])
        from_ahead = spacings[edge + 1] + _GROWTH * (corners[edge + 1] - fine[index])
        spans[index] = spans[index - 1] + (fine[index] - fine[index - 1]) / min(from_behind, from_ahead, _WIDEST)
    return spans


@kernel
def _offset_corner_cutting(spline: Spline) -> None:
    """A B-spline cuts inside its control points. Move them out by as much, so that it follows the guide."""
    on_guide, normals = spline.points.copy(), normals_of(spline.points)
    for index in range(1, len(on_guide) - 1):
        cut = 0.0
        for axis in range(2):
            bulge = 2 * on_guide[index, axis] - on_guide[index - 1, axis] - on_guide[index + 1, axis]
            cut += 0.0 if spline.anchored[index] else bulge / 6 * normals[index, axis]
        for axis in range(2):
            spline.points[index, axis] += cut * normals[index, axis]

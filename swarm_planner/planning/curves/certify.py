"""Resample a spline evenly, check that very polyline exactly, and repair it where it fails."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bytes, Floats, Integers
from swarm_planner.collision.checker import FIELD_ROUNDING, CollisionChecker, segment_clearances
from swarm_planner.planning.curves.control_points import Guide
from swarm_planner.planning.curves.spline import Spline, normals_of, resample
from swarm_planner.stopping import RUNNING

_NUDGES = 4
_MAX_NUDGED_OVERLAP = 1.0  # the deepest overlap that a nudge is tried on
_NUDGE_MARGIN = 0.03
_PROBE = 0.25
# A chord cuts a tight corner by up to a third of its length, so later repairs take shorter ones.
_SPACINGS = (1.0,) * 6 + (0.5,) * 4 + (0.25,) * 4
_CLOSEST_CONTROL_POINTS = 0.1


class Certified(NamedTuple):
    points: Floats
    spline: Spline


class _Collisions(NamedTuple):
    """The segments that touch."""

    starts: Floats
    ends: Floats
    depths: Floats
    places: Floats  # of their middles, on the spline


def certify(checker: CollisionChecker, spline: Spline, guide: Guide | None, stop: Bytes) -> Certified | None:
    """A graze is nudged clear. Past that, a stretch gets more control points, drawn toward the guide, if any."""
    for attempt, spacing in enumerate(_SPACINGS):
        points, collisions = _check(checker, spline, spacing)
        if collisions is None:
            return Certified(points, spline)
        if stop[0] != RUNNING:
            break
        if collisions.depths.max() < _MAX_NUDGED_OVERLAP and (attempt < _NUDGES or guide is None):
            spline = _nudged(checker, spline, collisions)
        elif guide is not None:
            spline = _drawn_to_guide(spline, guide, collisions.places.astype(np.int64))
        else:
            break
    return None


def _check(checker: CollisionChecker, spline: Spline, spacing: float) -> tuple[Floats, _Collisions | None]:
    points, places = resample(spline, spacing)
    clearances = segment_clearances(checker, points[:-1], points[1:], FIELD_ROUNDING)
    if clearances[clearances.argmin()] >= 0:
        return points, None
    failed = np.flatnonzero(clearances < 0)
    middles = (places[failed] + places[failed + 1]) / 2
    return points, _Collisions(points[failed], points[failed + 1], -clearances[failed], middles)


def _nudged(checker: CollisionChecker, spline: Spline, collisions: _Collisions) -> Spline:
    """Move the two control points of each failing span sideways, toward more clearance."""
    across = (collisions.ends - collisions.starts)[:, ::-1] * (-1, 1)
    across *= _PROBE / np.maximum(np.hypot(*across.T), 1e-12)[:, None]
    left, right = (
        segment_clearances(checker, collisions.starts + shift, collisions.ends + shift, _PROBE)
        for shift in (across, -across)
    )
    # Where a segment enters a bare square, its depth reads as zero: what the probe lacks says how deep it is.
    depths = np.maximum(collisions.depths, (_PROBE - np.maximum(left, right)) / 2)
    pushes = np.sign(left - right) * (depths + _NUDGE_MARGIN)
    leftward, rightward = np.zeros((2, len(spline.points)))
    spans = collisions.places.astype(np.int64)
    for nearby in (spans, spans + 1):
        np.maximum.at(leftward, nearby, pushes)
        np.maximum.at(rightward, nearby, -pushes)
    shifts = np.where(spline.anchored, 0.0, leftward - rightward)
    return spline._replace(points=spline.points + shifts[:, None] * normals_of(spline.points))


def _drawn_to_guide(spline: Spline, guide: Guide, spans: Integers) -> Spline:
    """Split the failing spans and their neighbours, and bring their control points most of the way to the guide."""
    offsets = spline.points - guide.at(spline.stations)
    offsets[np.unique(np.clip(spans[:, None] + np.arange(-1, 3), 0, len(offsets) - 1))] *= 0.3
    split = np.unique(np.clip(spans[:, None] + np.arange(-1, 2), 0, len(offsets) - 2))
    split = split[np.diff(spline.stations)[split] > _CLOSEST_CONTROL_POINTS]
    stations = np.insert(spline.stations, split + 1, (spline.stations[split] + spline.stations[split + 1]) / 2)
    offsets = np.insert(offsets, split + 1, (offsets[split] + offsets[split + 1]) / 2, axis=0)
    return Spline(guide.at(stations) + offsets, np.insert(spline.anchored, split + 1, False), stations)

"""A uniform cubic B-spline that passes through its anchors: the two ends, and any poses between them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Flags, Floats, Integers
from swarm_planner.collision.geometry import norm
from swarm_planner.compiled import hot_kernel, kernel, widened
from swarm_planner.planning.motion.polyline import even_stations, rows_at, stations_of

_SAMPLES_PER_CELL = 3  # of a short span: enough for the polyline through them to stand in for the curve
_MOST_EXTRA_SAMPLES = 24  # over one a cell. A long span bends less, and needs no more


class Spline(NamedTuple):
    """Span k runs from near point k to near point k + 1. No two anchors are neighbours."""

    points: Floats  # the control points; for an anchor, the point to pass through
    anchored: Flags
    stations: Floats  # where each point began, as a distance along the guide


@hot_kernel
def _control_value(values: Floats, anchored: Flags, index: int) -> float:
    """One coordinate of a control point, once the anchors have been allowed for."""
    last = len(values) - 1
    if index < 0:  # mirrored about the end, which the curve then meets without curvature
        return 2 * values[0] - values[1]
    if index > last:
        return 2 * values[last] - values[last - 1]
    if anchored[index] and 0 < index < last:
        return (6 * values[index] - values[index - 1] - values[index + 1]) / 4
    return values[index]


@kernel
def trace_axis(values: Floats, anchored: Flags, first_span: int, counts: Integers, samples: Floats) -> None:
    """Sample one coordinate: `counts[k]` times on each span from the first, and once more at the very end."""
    filled = 0
    for offset in range(len(counts)):
        span = first_span + offset
        before, start = _control_value(values, anchored, span - 1), _control_value(values, anchored, span)
        end, after = _control_value(values, anchored, span + 1), _control_value(values, anchored, span + 2)
        constant = start + (before - 2 * start + end) / 6
        linear, quadratic = (end - before) / 2, (before - 2 * start + end) / 2
        cubic = (after - before + 3 * (start - end)) / 6
        stretch, step = samples[filled : filled + counts[offset] + 1], 1 / counts[offset]
        for index in range(len(stretch)):
            share = index * step
            stretch[index] = constant + share * (linear + share * (quadratic + share * cubic))
        filled += counts[offset]


@kernel
def trace(spline: Spline, counts: Integers) -> Floats:
    """Rows of x, y, and the place on the spline: the span's number plus the share of it."""
    total = sample_count(counts)
    rows, xs, ys = np.empty((total, 3)), np.empty(total), np.empty(total)
    trace_axis(spline.points[:, 0], spline.anchored, widened(0), counts, xs)
    trace_axis(spline.points[:, 1], spline.anchored, widened(0), counts, ys)
    filled = 0
    for span in range(len(spline.points)):
        if spline.anchored[span]:  # exactly, not just to rounding
            xs[filled], ys[filled] = spline.points[span, 0], spline.points[span, 1]
        count = counts[span] if span < len(counts) else 1
        for step in range(count):
            rows[filled, 0], rows[filled, 1], rows[filled, 2] = xs[filled], ys[filled], span + step / count
            filled += 1
    return rows


@hot_kernel
def sample_count(counts: Integers) -> int:
    total = 1
    for span in range(len(counts)):
        total += counts[span]
    return total


@hot_kernel
def span_length(points: Floats, span: int) -> float:
    """The distance between a span's two control points."""
    return norm(points[span + 1, 0] - points[span, 0], points[span + 1, 1] - points[span, 1])


@kernel
def resample(spline: Spline, spacing: float) -> tuple[Floats, Floats]:
    """Points on the curve at most `spacing` apart, even from anchor to anchor, and the place of each."""
    counts = np.empty(len(spline.points) - 1, np.int64)
    for span in range(len(counts)):
        length = span_length(spline.points, span)
        counts[span] = 4 + int(min(_SAMPLES_PER_CELL * length, length + _MOST_EXTRA_SAMPLES))
    curve = trace(spline, counts)
    stations, pins = stations_of(curve), np.empty(len(spline.points))
    pins[0], pinned, sample = 0.0, 1, 0
    for span in range(len(counts)):
        sample += counts[span]
        if spline.anchored[span + 1]:
            pins[pinned], pinned = stations[sample], pinned + 1
    samples = rows_at(stations, curve, even_stations(pins[:pinned], spacing))
    points = np.empty((len(samples), 2))
    for index in range(len(samples)):
        points[index, 0], points[index, 1] = samples[index, 0], samples[index, 1]
    return points, samples[:, 2]


@kernel
def normals_of(points: Floats) -> Floats:
    """A unit vector across the control polygon at each point; zero at the ends."""
    normals = np.zeros((len(points), 2))
    for index in range(1, len(points) - 1):
        back_x, back_y = points[index, 0] - points[index - 1, 0], points[index, 1] - points[index - 1, 1]
        ahead_x, ahead_y = points[index + 1, 0] - points[index, 0], points[index + 1, 1] - points[index, 1]
        back, ahead = norm(back_x, back_y), norm(ahead_x, ahead_y)
        along_x, along_y = back_x * ahead + ahead_x * back, back_y * ahead + ahead_y * back
        length = norm(along_x, along_y)
        if length > 0:
            normals[index, 0], normals[index, 1] = -along_y / length, along_x / length
    return normals

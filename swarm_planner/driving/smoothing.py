"""Averages out the stairs of a grid planner's path and the jitter of a recorded one, at which the robot would crawl.

A stretch that bends one way at a time, as a spline or a corner does, is left exactly as it is.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.driving.motion import Points
from swarm_planner.driving.polyline import Polyline

_HALF_WINDOW = 0.15  # metres of path on each side that a point is averaged with
_PASSES = 4  # of averaging. More flatten longer stairs, and round true corners more
_ZIGZAG = 0.2  # radians turned one way and back again within a window
_HOOK = 1.0  # radians turned just before the end
_LEAST_SPACING = 0.02  # in metres, between the vertices that are kept of a rough stretch


class Smoothed(NamedTuple):
    track: Polyline
    source_stations: Floats
    """Where each of its vertices was on the path."""
    shifts: Floats
    """How far each has moved."""


def smoothed(path: Polyline, allowances: Floats) -> Smoothed:
    """No vertex moves by more than its allowance, and the ends stay."""
    turns = np.pad(path.turns, 1)
    zigzag = _sum_nearby(np.abs(turns), path.stations) - np.abs(_sum_nearby(turns, path.stations))
    is_rough = zigzag > 2 * _ZIGZAG
    # Grid planners go to the centre of the goal's cell, and from there back to the goal.
    is_hook = (np.abs(turns) > _HOOK) & (path.length - path.stations <= allowances)
    if not (is_rough.any() or is_hook.any()):
        return Smoothed(path, path.stations, np.zeros(len(turns)))

    means = path.vertices
    for _ in range(_PASSES):
        means = _averaged(means, is_rough)
    wanted = np.abs(means - path.vertices)
    vertices = path.vertices + (means - path.vertices) * allowances / np.maximum(wanted, allowances)
    steps = np.diff(_stations(means), prepend=0)
    is_crowded = np.diff(np.floor((steps / np.minimum(_LEAST_SPACING, allowances)).cumsum()), prepend=-1) == 0
    # A noisy pose is too far out by itself; round a corner, its neighbours are too.
    is_far = wanted > allowances
    is_outlier = is_far & (np.convolve(is_far, np.ones(7))[3:-3] < 4) & (steps < np.minimum(_LEAST_SPACING, allowances))
    kept = ~(is_hook | is_outlier | (is_rough & is_crowded))
    kept[[0, -1]] = True
    track = Polyline(np.column_stack([vertices.real, vertices.imag])[kept])
    sources, shifts = (
        np.interp(track.stations, _stations(vertices[kept]), values[kept])
        for values in (path.stations, np.abs(vertices - path.vertices))
    )
    return Smoothed(track, sources, shifts)


def _stations(vertices: Points) -> Floats:
    return np.abs(np.diff(vertices, prepend=vertices[0])).cumsum()


def _sum_nearby(values: Floats, stations: Floats) -> Floats:
    totals = np.concatenate([[0.0], values.cumsum()])
    first, last = np.searchsorted(stations, [stations - _HALF_WINDOW, stations + _HALF_WINDOW])
    return totals[last] - totals[first]


def _averaged(vertices: Points, is_rough: np.ndarray) -> Points:
    """Each vertex as the mean of the line around it. The window narrows to nothing at the ends and on smooth parts."""
    stations = _stations(vertices)
    rough = stations[is_rough]
    if not len(rough):
        return vertices
    after = np.searchsorted(rough, stations).clip(max=len(rough) - 1)
    from_rough = np.minimum(np.abs(rough[after] - stations), np.abs(rough[after - 1] - stations))
    reach = np.minimum(_HALF_WINDOW - from_rough / 2, np.minimum(stations, stations[-1] - stations))
    moves = reach > 1e-4
    window = stations[moves] + reach[moves] * np.array([[-1], [1]])
    before, behind = _integral(vertices - vertices[0], stations, window)
    means = vertices.copy()
    means[moves] = vertices[0] + (behind - before) / (2 * reach[moves])
    return means


def _integral(vertices: Points, stations: Floats, up_to: Floats) -> Points:
    """Of position over distance, which is exact by trapezoids."""
    at_vertices = np.concatenate([[0], ((vertices[1:] + vertices[:-1]) / 2 * np.diff(stations)).cumsum()])
    last = (np.searchsorted(stations, up_to, "right") - 1).clip(min=0)
    return at_vertices[last] + (vertices[last] + np.interp(up_to, stations, vertices)) / 2 * (up_to - stations[last])

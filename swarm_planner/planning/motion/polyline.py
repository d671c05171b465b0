"""Measuring and resampling polylines."""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.geometry import norm
from swarm_planner.compiled import kernel

NO_LENGTH = 1e-9  # points nearer than this are the same point


@kernel
def stations_of(points: Floats) -> Floats:
    """The distance along the polyline to each of its points."""
    stations = np.empty(len(points))
    stations[0] = 0.0
    for index in range(1, len(points)):
        step = norm(points[index, 0] - points[index - 1, 0], points[index, 1] - points[index - 1, 1])
        stations[index] = stations[index - 1] + step
    return stations


@kernel
def rows_at(stations: Floats, rows: Floats, wanted: Floats) -> Floats:
    """Interpolate rows that stand at `stations`. Both `stations` and `wanted` ascend."""
    found = np.empty((len(wanted), rows.shape[1]))
    edge = 0
    for index in range(len(wanted)):
        while edge + 2 < len(stations) and stations[edge + 1] <= wanted[index]:
            edge += 1
        length = stations[edge + 1] - stations[edge]
        share = (wanted[index] - stations[edge]) / length if length > 0 else 0.0
        for column in range(rows.shape[1]):
            before, after = rows[edge, column], rows[edge + 1, column]
            found[index, column] = after if share >= 1 else before + share * (after - before)
    return found


@kernel
def even_stations(pins: Floats, spacing: float) -> Floats:
    """Stations at most `spacing` apart that include the ascending `pins`, even from each pin to the next."""
    total = 1
    for index in range(1, len(pins)):
        total += math.ceil((pins[index] - pins[index - 1]) / spacing)
    stations, filled = np.empty(total), 0
    for index in range(1, len(pins)):
        length = pins[index] - pins[index - 1]
        count = math.ceil(length / spacing)
        for step in range(count):
            stations[filled + step] = pins[index - 1] + length * step / count
        filled += count
    stations[filled] = pins[len(pins) - 1]
    return stations


def subdivided(points: Floats) -> Floats:
    """The same polyline, corners and all, with points at most a cell apart and none repeated."""
    stations = stations_of(points)
    return rows_at(stations, points, even_stations(stations, 1.0))

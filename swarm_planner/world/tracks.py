"""Moving circles as callers give them: each a radius, and rows of t, x, y in seconds and metres."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Integers
from swarm_planner.errors import InputError
from swarm_planner.world.checks import MAX_COORDINATE

MAX_MOVING_CIRCLES = 10_000
MAX_TRACK_ROWS = 1_000_000  # of all the tracks together


class MovingCircle(NamedTuple):
    """It moves in straight lines between its rows, from its first time to its last, which may be infinite."""

    radius: float
    track: Floats


class TrackTable(NamedTuple):
    """The same for many circles, with all their rows in one array."""

    radii: Floats
    firsts: Integers  # where each circle's rows begin; one more at the end
    rows: Floats


def moving_circles(given: Any) -> list[MovingCircle]:
    """Checked copies. In a row at infinity the circle stays where it was."""
    radii, firsts, rows = track_table(given)
    return [
        MovingCircle(radius, rows[first:end])
        for radius, first, end in zip(radii.tolist(), firsts[:-1], firsts[1:], strict=True)
    ]


def track_table(given: Any) -> TrackTable:
    """The numbers are checked all at once, since thousands of circles would otherwise outlast a plan's time limit."""
    if not isinstance(given, Iterable) or isinstance(given, str | bytes | dict):
        raise InputError("moving must be a list of circles, each a radius and rows of t, x, y")
    radii, tracks, firsts = list[float](), [np.empty((0, 3))], [0]
    for number, entry in enumerate(given, 1):
        if number > MAX_MOVING_CIRCLES:
            raise InputError(f"moving circle {number:,} is past the limit of {MAX_MOVING_CIRCLES:,} circles")
        radius, track = _radius_and_track(number, entry)
        radii.append(radius)
        tracks.append(track)
        firsts.append(firsts[-1] + len(track))
        if firsts[-1] > MAX_TRACK_ROWS:
            raise InputError(f"moving circle {number} takes the tracks past the limit of {MAX_TRACK_ROWS:,} rows")
    return _checked(TrackTable(np.array(radii), np.array(firsts), np.concatenate(tracks)))


def _radius_and_track(number: int, entry: Any) -> tuple[float, Floats]:
    try:
        given_radius, rows = entry
        radius, track = float(given_radius), np.asarray(rows, np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"moving circle {number} must be a radius and rows of t, x, y") from None
    if not 0 <= radius <= MAX_COORDINATE:
        raise InputError(f"moving circle {number} must have a finite radius that is not negative, not {radius}")
    if track.ndim != 2 or track.shape[1] != 3 or not len(track):
        raise InputError(
            f"moving circle {number} must have one or more rows of t, x, y, not an array of shape {track.shape}"
        )
    return radius, track


def _checked(table: TrackTable) -> TrackTable:
    _, firsts, rows = table
    lasts = firsts[1:][np.diff(firsts) > 1] - 1
    stays = lasts[(rows[lasts, 0] == math.inf) & ~np.isnan(rows[lasts]).any(axis=1)]
    is_finite = np.abs(rows) <= MAX_COORDINATE
    is_finite[stays] = True
    if not is_finite.all():
        name = _name_of_row(table, int(is_finite.all(axis=1).argmin()))
        raise InputError(f"{name} must have finite numbers in its track; only a last time after others may be infinite")
    rises = np.append(True, rows[1:, 0] > rows[:-1, 0])
    rises[firsts[:-1]] = True
    if not rises.all():
        name = _name_of_row(table, row := int(rises.argmin()))
        raise InputError(f"{name} must have times that rise, but {rows[row, 0]:g} follows {rows[row - 1, 0]:g}")
    rows[stays, 1:] = rows[stays - 1, 1:]
    return table


def _name_of_row(table: TrackTable, row: int) -> str:
    return f"moving circle {np.searchsorted(table.firsts, row, 'right')}"

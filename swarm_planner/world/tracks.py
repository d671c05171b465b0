"""Moving circles as callers give them: each a radius, and rows of t, x, y in seconds and metres."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.world.checks import MAX_COORDINATE

MAX_MOVING_CIRCLES = 10_000
MAX_TRACK_ROWS = 1_000_000  # of all the tracks together


class MovingCircle(NamedTuple):
    """It moves in straight lines between its rows, from its first time to its last, which may be infinite."""

    radius: float
    track: Floats


def moving_circles(given: Any) -> list[MovingCircle]:
    """Checked copies. In a row at infinity the circle stays where it was."""
    if not isinstance(given, Iterable) or isinstance(given, str | bytes | dict):
        raise InputError("moving must be a list of circles, each a radius and rows of t, x, y")
    circles, rows = list[MovingCircle](), 0
    for number, entry in enumerate(given, 1):
        if number > MAX_MOVING_CIRCLES:
            raise InputError(f"moving circle {number:,} is past the limit of {MAX_MOVING_CIRCLES:,} circles")
        circles.append(_checked(f"moving circle {number}", entry))
        if (rows := rows + len(circles[-1].track)) > MAX_TRACK_ROWS:
            raise InputError(f"moving circle {number} takes the tracks past the limit of {MAX_TRACK_ROWS:,} rows")
    return circles


def _checked(name: str, entry: Any) -> MovingCircle:
    try:
        given_radius, rows = entry
        radius, track = float(given_radius), np.array(rows, np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a radius and rows of t, x, y") from None
    if not 0 <= radius <= MAX_COORDINATE:
        raise InputError(f"{name} must have a finite radius that is not negative, not {radius}")
    if track.ndim != 2 or track.shape[1] != 3 or not len(track):
        raise InputError(f"{name} must have one or more rows of t, x, y, not an array of shape {track.shape}")
    stays = len(track) > 1 and track[-1, 0] == math.inf and not np.isnan(track[-1]).any()
    if not np.abs(track[: len(track) - stays]).max() <= MAX_COORDINATE:
        raise InputError(f"{name} must have finite numbers in its track; only a last time after others may be infinite")
    if not (rises := track[1:, 0] > track[:-1, 0]).all():
        row = int(rises.argmin()) + 1
        raise InputError(f"{name} must have times that rise, but {track[row, 0]:g} follows {track[row - 1, 0]:g}")
    if stays:
        track[-1, 1:] = track[-2, 1:]
    return MovingCircle(radius, track)

"""A robot's footprint as people write it: Nav2's string, or rows of x, y in metres about the robot's frame."""

from __future__ import annotations

import json
import re
import reprlib
from typing import Any

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError

MAX_CORNERS = 128
_MAX_REACH = 1_000_000
_PAIR = re.compile(r"[\[(]([^\[\]()]*)[\])]")
_PAIRS = re.compile(r"[\[(]\s*(?:[\[(][^\[\]()]*[\])]\s*(?:,\s*)?)*[\])]")


def footprint_text(given: Any) -> str | None:
    """Any form of a footprint, checked, as Nav2's string. None for an empty one, which Nav2 takes for a disc."""
    corners = footprint_corners(given)
    return json.dumps(corners.tolist()) if len(corners) else None


def footprint_corners(given: Any) -> Floats:
    """The corners of a simple polygon, in the order given and none repeated; no rows for no footprint."""
    rows = _rows_in(given) if isinstance(given, str) else [] if given is None else given
    try:
        corners = np.array(rows, np.float64)
    except (TypeError, ValueError, OverflowError):
        raise _malformed(given) from None
    if corners.shape == (0,):
        return np.empty((0, 2))
    if corners.ndim != 2 or corners.shape[1] != 2:
        raise _malformed(given)
    if not (np.abs(corners) <= _MAX_REACH).all():
        raise InputError(f"footprint must hold finite numbers within {_MAX_REACH:,} m, not {reprlib.repr(given)}")
    corners = corners[(corners != np.roll(corners, -1, axis=0)).any(axis=1)]  # a ring may be closed by its first point
    if not 3 <= len(corners) <= MAX_CORNERS:
        raise InputError(f"footprint must have from 3 to {MAX_CORNERS} different points, not {len(corners)}")
    _refuse_crossings(corners)
    return corners


def _rows_in(text: str) -> list[list[str]]:
    text = text.strip().strip("\"'").strip()
    if text and not _PAIRS.fullmatch(text):
        raise _malformed(text)
    return [pair.split(",") for pair in _PAIR.findall(text[1:-1])]


def _malformed(given: Any) -> InputError:
    return InputError(f"footprint must be points such as [[0.3, 0.2], [0.3, -0.2], ...], not {reprlib.repr(given)}")


def _refuse_crossings(corners: Floats) -> None:
    starts = corners[:, 0] + 1j * corners[:, 1]
    ends = np.roll(starts, -1)
    # Each edge's view of every edge's two ends: the real part runs along it from 0 to 1, the imaginary part across.
    near, far = ((points - starts[:, None]) / (ends - starts)[:, None] for points in (starts, ends))
    straddles = near.imag * far.imag <= 0
    overlaps = (np.maximum(near.real, far.real) >= 0) & (np.minimum(near.real, far.real) <= 1)
    apart = np.subtract.outer(*[np.arange(len(starts))] * 2) % len(starts)
    crosses = straddles & straddles.T & overlaps & overlaps.T & (apart > 1) & (apart < len(starts) - 1)
    doubles_back = (apart == len(starts) - 1) & (np.abs(far.imag) < 1e-12) & (far.real < 1)
    if len(pairs := np.argwhere(crosses | doubles_back)):
        first, second = (corners[edge].tolist() for edge in pairs[0])
        raise InputError(f"footprint crosses itself: the edge from {first} meets the edge from {second}")

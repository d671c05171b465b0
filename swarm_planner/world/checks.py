"""Turn what callers give into clean arrays, or refuse it with the cause before any memory is taken."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from swarm_planner.arrays import Floats, Singles
from swarm_planner.errors import InputError

MAX_CELLS = 100_000_000
MAX_CIRCLES = 100_000
MAX_COORDINATE = 1e12
MIN_RESOLUTION = 1e-9
LEAST_SPEED = 1e-3  # in m/s, of a limit
NO_CIRCLES = np.empty((0, 3))
NO_CIRCLES.flags.writeable = False


def finite_numbers(name: str, given: ArrayLike, count: int) -> tuple[float, ...]:
    """Exactly `count` finite numbers."""
    array = _floats(name, given)
    numbers = array.tolist() if array.shape == (count,) else [math.nan]
    if not all(map(math.isfinite, numbers)):
        raise InputError(f"{name} must be {count} finite numbers, not {given!r}")
    return tuple(numbers)


def coordinates(name: str, given: ArrayLike, count: int) -> tuple[float, ...]:
    """Exactly `count` numbers, small enough to build a world on."""
    numbers = finite_numbers(name, given, count)
    if max(map(abs, numbers)) > MAX_COORDINATE:
        raise InputError(f"{name} must be within {MAX_COORDINATE:g} of zero, not {given!r}")
    return numbers


def point_rows(name: str, given: ArrayLike) -> Floats:
    """One or more rows of finite x, y."""
    points = _floats(name, given)
    if points.ndim != 2 or points.shape[1] != 2 or not len(points) or not np.isfinite(points).all():
        raise InputError(f"{name} must be one or more rows of finite x, y")
    return points


def pose(name: str, given: ArrayLike) -> tuple[float, ...]:
    """x, y and yaw. A yaw that is left out is NaN."""
    array = _floats(name, given)
    numbers = array.tolist() if array.shape in ((2,), (3,)) else [math.nan]
    if not all(map(math.isfinite, numbers)):
        raise InputError(f"{name} must be 2 finite numbers (x, y) or 3 (x, y, yaw), not {given!r}")
    return (*numbers, math.nan)[:3]


def pose_rows(name: str, given: Any) -> Floats:
    """As `pose`, for each of some rows."""
    try:
        return np.array([pose(name, row) for row in given]).reshape(-1, 3)
    except (TypeError, InputError):
        raise InputError(f"{name} must be one or more rows of finite x, y, each with or without a yaw") from None


def cell_size(given: float) -> float:
    resolution = _floats("resolution", given)
    if resolution.ndim or not MIN_RESOLUTION <= resolution <= MAX_COORDINATE:
        raise InputError(f"resolution must be a positive number from {MIN_RESOLUTION:g} up, not {given!r}")
    return float(resolution)


def refuse_too_many_cells(width: float, height: float) -> None:
    if width * height > MAX_CELLS:
        raise InputError(f"a grid of {width:.0f} x {height:.0f} cells is past the limit of {MAX_CELLS:,} cells")


def grid_values(given: ArrayLike) -> NDArray[np.int8]:
    """A private, read-only copy of OccupancyGrid values."""
    try:
        values = np.asarray(given)
    except ValueError as error:
        raise InputError("grid values must have rows of equal length") from error
    if values.ndim != 2 or not values.size:
        raise InputError(f"grid values must be a 2-D array with at least one cell, not of shape {values.shape}")
    refuse_too_many_cells(values.shape[1], values.shape[0])
    if values.dtype.kind == "b":
        values = values.astype(np.int8) * 100
    if values.dtype.kind not in "iuf" or not _are_in_range(values):
        raise InputError("grid values must be numbers from 0 to 100, or -1 for unknown; not greys or raw costs to 255")
    copy = np.array(values, np.int8, order="C")
    if values.dtype.kind == "f" and (copy != values).any():
        raise InputError("grid values must be whole numbers from 0 to 100, or -1 for unknown, not fractions")
    copy.flags.writeable = False
    return copy


def speed_limits(given: ArrayLike, shape: tuple[int, int]) -> Singles:
    """A private, read-only copy. Infinity, like 0, is no limit."""
    limits = _floats("speed limits", given)
    if limits.shape != shape:
        raise InputError(f"speed limits must have the grid's shape, {shape}, and not {limits.shape}")
    if not (is_usable := (limits == 0) | (limits >= LEAST_SPEED)).all():
        row, column = np.argwhere(~is_usable)[0]
        raise InputError(
            f"speed limits must be 0 for none or at least {LEAST_SPEED:g} m/s, "
            f"not {limits[row, column]:g} as in row {row} and column {column}"
        )
    copy = np.where(limits <= MAX_COORDINATE, limits, 0.0).astype(np.float32, order="C")
    copy.flags.writeable = False
    return copy


def _are_in_range(values: NDArray[Any]) -> bool:
    """Read as unsigned, a grid of bytes with no unknown cell shows that in one pass."""
    if values.dtype == np.int8 and values[0, 0] >= 0 and values.view(np.uint8).max() <= 100:
        return True
    return bool(-1 <= values.min() <= values.max() <= 100)


def circle_rows(given: ArrayLike) -> Floats:
    """A private, read-only copy of rows of x, y, radius."""
    circles = _floats("circles", given).copy()
    if not circles.size:
        return NO_CIRCLES
    if circles.ndim != 2 or circles.shape[1] != 3:
        raise InputError(f"circles must be rows of x, y, radius, not of shape {circles.shape}")
    if len(circles) > MAX_CIRCLES:
        raise InputError(f"{len(circles):,} circles are past the limit of {MAX_CIRCLES:,}")
    bad = np.flatnonzero(~(np.abs(circles) <= MAX_COORDINATE).all(axis=1) | (circles[:, 2] < 0))
    if len(bad):
        raise InputError(
            f"circle {bad[0] + 1} must have a finite x, y and radius, the radius not negative, "
            f"not {circles[bad[0]].tolist()}"
        )
    circles.flags.writeable = False
    return circles


def _floats(name: str, given: ArrayLike) -> Floats:
    try:
        return np.asarray(given, np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be numeric: {error}") from error

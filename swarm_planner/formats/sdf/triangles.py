"""Triangles on a grid: cut them at a height, and find the cells under them. Corners are in cells, heights in metres."""

from __future__ import annotations

import functools
from collections.abc import Iterator

import numpy as np

from swarm_planner.arrays import Flags, Floats, Integers
from swarm_planner.formats.sdf.meshes.polygons import ranks_within
from swarm_planner.world.raster import GRAZE

_ROWS_AT_ONCE = 250_000  # bounds the memory that drawing takes


def above(triangles: Floats, height: float) -> Floats:
    return _clipped(triangles, triangles[:, :, 2] - height)


def below(triangles: Floats, height: float) -> Floats:
    return _clipped(triangles, height - triangles[:, :, 2])


def _clipped(triangles: Floats, depths: Floats) -> Floats:
    """The parts where the depth is positive, facing as they did."""
    kept = depths > 0
    counts = kept.sum(axis=1)
    cut = np.flatnonzero((counts == 1) | (counts == 2))
    is_tip = counts[cut] == 1
    # Start from the corner that is alone on its side.
    order = ((kept[cut] == is_tip[:, None]).argmax(axis=1) + np.arange(3)[:, None]) % 3
    (lone, second, third), depth = triangles[cut, order], depths[cut, order][:, :, None]
    towards_second = lone + (second - lone) * (depth[0] / (depth[0] - depth[1]))
    towards_third = lone + (third - lone) * (depth[0] / (depth[0] - depth[2]))
    tips = np.stack([lone, towards_second, towards_third], axis=1)[is_tip]
    bases = [
        np.stack(corners, axis=1)[~is_tip]
        for corners in ((towards_second, second, third), (towards_second, third, towards_third))
    ]
    return np.vstack([triangles[counts == 3], tips, *bases])


def draw_triangles(triangles: Floats, covered: Flags) -> None:
    """Set every cell that a triangle overlaps, however little."""
    # A face on the line between two cells belongs to the one behind it.
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    corners = triangles[:, :, :2].swapaxes(0, 1)
    least, greatest = functools.reduce(np.minimum, corners), functools.reduce(np.maximum, corners)
    nudge = -2 * GRAZE * np.sign(normals[:, :2]) * (greatest - least < 2 * GRAZE)
    flat = triangles[:, :, :2] + nudge[:, None]
    firsts, ends = _cells_between((least + nudge)[:, 1], (greatest + nudge)[:, 1])
    for which, rows in _rows(firsts, ends, len(covered)):
        lows = np.where(rows == firsts[which], -np.inf, rows)
        highs = np.where(rows + 1 == ends[which], np.inf, rows + 1)
        lefts, rights = np.clip(_cells_between(*_widths(flat[which], lows, highs)), 0, covered.shape[1])
        window, changes = _changes_along_rows(np.r_[rows, rows], np.r_[lefts, rights], np.repeat([1, -1], len(rows)))
        covered[window] |= np.cumsum(changes, axis=1, out=changes)[:, :-1] > 0


def count_layers(triangles: Floats, layers: Integers) -> None:
    """Add 1 at the centre of each cell for a triangle there that faces up, and take 1 for one that faces down."""
    starts, stops = (each[:, :, :2].reshape(-1, 2) for each in (triangles, np.roll(triangles, -1, axis=1)))
    falling = stops[:, 1] < starts[:, 1]
    lower, upper = np.where(falling[:, None], stops, starts), np.where(falling[:, None], starts, stops)
    firsts, ends = (np.ceil(each[:, 1] - 0.5).astype(np.int64) for each in (lower, upper))
    changes = np.zeros((len(layers), layers.shape[1] + 1), layers.dtype)
    for which, rows in _rows(firsts, ends, len(layers)):
        (x, y), (run, rise) = lower[which].T, (upper[which] - lower[which]).T
        columns = np.clip(np.ceil(x + run * (rows + 0.5 - y) / rise - 0.5), 0, layers.shape[1]).astype(np.int64)
        np.add.at(changes, (rows, columns), np.where(falling[which], 1, -1))
    layers += np.cumsum(changes, axis=1, out=changes)[:, :-1]


def _cells_between(lows: Floats, highs: Floats) -> tuple[Integers, Integers]:
    """The first cell and the one past the last. There is always one."""
    firsts = np.floor(lows + GRAZE).astype(np.int64)
    return firsts, np.maximum(np.ceil(highs - GRAZE).astype(np.int64), firsts + 1)


def _rows(firsts: Integers, ends: Integers, height: int) -> Iterator[tuple[Integers, Integers]]:
    """Every row of every range that is on the grid, beside the number of its range, in batches."""
    firsts, ends = np.clip([firsts, ends], 0, height)
    sizes = ends - firsts
    cuts = np.searchsorted(np.cumsum(sizes), np.arange(_ROWS_AT_ONCE, sizes.sum(), _ROWS_AT_ONCE))
    for batch in np.split(np.arange(len(sizes)), cuts):
        which = np.repeat(batch, sizes[batch])
        if len(which):
            yield which, firsts[which] + ranks_within(sizes[batch])


def _widths(triangles: Floats, lows: Floats, highs: Floats) -> tuple[Floats, Floats]:
    """The least and the greatest x of each triangle between two values of y."""
    lefts, rights = np.full(len(lows), np.inf), np.full(len(lows), -np.inf)
    for corner in range(3):
        (x, y), (next_x, next_y) = triangles[:, corner].T, triangles[:, corner - 1].T
        meets = (np.minimum(y, next_y) <= highs) & (np.maximum(y, next_y) >= lows)
        rise = np.where(np.abs(next_y - y) < 1e-200, 1e-200, next_y - y)
        for level in (lows, highs):
            crossing = x + (next_x - x) * np.clip((level - y) / rise, 0, 1)
            np.minimum(lefts, crossing, out=lefts, where=meets)
            np.maximum(rights, crossing, out=rights, where=meets)
    return lefts, rights


def _changes_along_rows(rows: Integers, columns: Integers, steps: Integers) -> tuple[tuple[slice, slice], Integers]:
    """The window that holds these cells, and the sum of the steps at each of its cells and one column more."""
    bottom, top, left, right = rows.min(), rows.max() + 1, columns.min(), columns.max()
    changes = np.zeros((top - bottom, right - left + 1), np.int32)
    np.add.at(changes.reshape(-1), (rows - bottom) * changes.shape[1] + columns - left, steps.astype(np.int32))
    return np.s_[bottom:top, left:right], changes  # type: ignore[return-value]

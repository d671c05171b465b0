"""Where one world differs from the one before it."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from swarm_planner.arrays import Floats, Integers
from swarm_planner.compiled import kernel, vector_kernel
from swarm_planner.world.window import Window
from swarm_planner.world.world import World

_LEAST_GAP = 96  # in rows. Changes that are nearer share a window, since the ground round each is prepared anyway
_MOST_CIRCLES = 256  # that may come or go. Past this, listing them takes longer than it saves
_MOST_CHANGED = 0.5  # of the map's cells. Past this it is quicker to prepare it whole
_WHOLE_CELLS = 1e-3  # in cells. An origin that has moved by this much more or less has still moved by whole cells

Values = NDArray[np.int8]


class Change(NamedTuple):
    windows: list[Window]  # outside them, cells and circles are as they were
    shift: tuple[int, int] = (0, 0)  # rows and columns by which the grid has moved over the ground

    @property
    def has_rolled(self) -> bool:
        return self.shift != (0, 0)


def change_between(before: World, after: World, circle_margin: float) -> Change | None:
    """None if too little has stayed. A circle's window reaches `circle_margin` cells past its rim."""
    if (shift := _shift_between(before, after)) is None:
        return None
    rows, columns = after.shape
    spans = np.zeros((rows, 2), np.int64)  # the first changed column of each row, and the end; empty if none is
    if before.values is not None and after.values is not None and before.values is not after.values:
        _find_spans(before.values, after.values, shift, spans)
    circles = _circles_that_differ(before, after, shift)
    if len(circles) > _MOST_CIRCLES:
        return None
    for x, y, radius in circles:
        _widen_spans(spans, x, y, radius + circle_margin, columns)
    windows = [Window(*row) for row in _bands_of(spans).tolist()]
    if shift != (0, 0):
        windows += _rims(after.shape, shift)
    return Change(windows, shift) if sum(each.area for each in windows) <= _MOST_CHANGED * rows * columns else None


def overlap(shape: tuple[int, ...], shift: tuple[int, int]) -> tuple[Window, Window]:
    """The ground that both grids cover: in the earlier one's cells, and in the later one's."""
    (rows, columns), (up, across) = shape, shift
    return (
        Window(max(up, 0), rows + min(up, 0), max(across, 0), columns + min(across, 0)),
        Window(max(-up, 0), rows + min(-up, 0), max(-across, 0), columns + min(-across, 0)),
    )


def _shift_between(before: World, after: World) -> tuple[int, int] | None:
    kept_out = [[zone for zone in world.zones if zone.keep_out] for world in (before, after)]
    if _kind_of(before) != _kind_of(after) or kept_out[0] != kept_out[1]:
        return None
    if before.origin == after.origin:
        return 0, 0
    if kept_out[0]:  # their cells are rounded anew
        return None
    column, row = before.frame.cell_of(*after.origin[:2])
    (up, across), (rows, columns) = (round(row), round(column)), after.shape
    is_whole = math.hypot(row - up, column - across) <= _WHOLE_CELLS
    return (up, across) if is_whole and abs(up) < rows and abs(across) < columns else None


def _kind_of(world: World) -> tuple[object, ...]:
    return world.size, world.resolution, world.origin[2], world.inflated, world.occupied_threshold, world.values is None


def _circles_that_differ(before: World, after: World, shift: tuple[int, int]) -> list[Floats]:
    """In the later world's cells. Once the origin has moved, each circle's cells are rounded differently."""
    if not len(before.circles) + len(after.circles):
        return []
    old, new = before.circles_in_cells(), after.circles_in_cells()
    if before.origin != after.origin:
        return [*(old - (shift[1], shift[0], 0)), *new]
    if np.array_equal(old, new):
        return []
    return [np.array(circle) for circle in {*map(tuple, old.tolist())} ^ {*map(tuple, new.tolist())}]


def _widen_spans(spans: Integers, x: float, y: float, reach: float, columns: int) -> None:
    """A circle off the map still counts for the nearest cells."""
    bottom, top = np.clip((y - reach, y + reach), 0, len(spans) - 1).astype(int)
    left, right = np.clip((x - reach, x + reach), 0, columns - 1).astype(int)
    firsts, ends = spans[bottom : top + 1].T
    firsts[:] = np.where(ends > 0, np.minimum(firsts, left), left)
    ends[:] = np.maximum(ends, right + 1)


def _rims(shape: tuple[int, int], shift: tuple[int, int]) -> list[Window]:
    """The ground that has come into view, and the opposite edges, past which obstacles have dropped out of it."""
    (rows, columns), (up, across), kept = shape, shift, overlap(shape, shift)[1]
    rims = []
    if up:
        rims += [Window(0, max(kept.bottom, 1), 0, columns), Window(min(kept.top, rows - 1), rows, 0, columns)]
    if across:
        rims += [Window(0, rows, 0, max(kept.left, 1)), Window(0, rows, min(kept.right, columns - 1), columns)]
    return rims


@kernel
def _find_spans(before: Values, after: Values, shift: tuple[int, int], spans: Integers) -> None:
    (rows, columns), (up, across) = after.shape, shift
    left, right = max(-across, 0), columns - max(across, 0)
    for row in range(max(-up, 0), rows - max(up, 0)):
        was, now = before[row + up, left + across : right + across], after[row, left:right]
        if _differ(was, now):
            first, last = 0, len(now) - 1
            while was[first] == now[first]:
                first += 1
            while was[last] == now[last]:
                last -= 1
            spans[row, 0], spans[row, 1] = left + first, left + last + 1


@vector_kernel
def _differ(one: Values, other: Values) -> bool:
    bits = np.uint8(0)
    for index in range(len(one)):
        bits = np.uint8(bits | np.uint8(one[index] ^ other[index]))
    return int(bits) != 0


@kernel
def _bands_of(spans: Integers) -> Integers:
    """Rows of a window's four numbers, for each band of changed rows."""
    bands, count = np.empty((len(spans) // _LEAST_GAP + 1, 4), np.int64), 0
    for row in range(len(spans)):
        first, end = spans[row, 0], spans[row, 1]
        if end == 0:
            continue
        if count == 0 or row - bands[count - 1, 1] >= _LEAST_GAP:
            bands[count, 0], bands[count, 2], bands[count, 3] = row, first, end
            count += 1
        band = bands[count - 1]
        band[1], band[2], band[3] = row + 1, min(band[2], first), max(band[3], end)
    return bands[:count]

"""Zones drawn on a world's cells. A cell belongs to a zone that overlaps it, however little."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Flags, Floats, Singles
from swarm_planner.world.frame import Frame
from swarm_planner.world.window import Window
from swarm_planner.world.zones import Zone

_GRAZE = 1e-7  # in cells: an edge this near a cell's side lies on it, and does not enter the cell


class ZoneCells(NamedTuple):
    """Each table is read-only, and None if no zone has that rule."""

    keep_out: Flags | None = None
    top_speeds: Singles | None = None  # in m/s; infinite where there is no limit
    costs: Singles | None = None


_NO_ZONES = ZoneCells()


def zone_cells(zones: tuple[Zone, ...], frame: Frame, shape: tuple[int, int]) -> ZoneCells:
    return _drawn(zones, frame, shape) if zones else _NO_ZONES


@functools.lru_cache(maxsize=2)  # each new costmap comes with the same zones
def _drawn(zones: tuple[Zone, ...], frame: Frame, shape: tuple[int, int]) -> ZoneCells:
    keep_out = np.zeros(shape, np.bool_) if any(zone.keep_out for zone in zones) else None
    tops = np.full(shape, math.inf, np.float32) if any(zone.max_speed for zone in zones) else None
    costs = np.ones(shape, np.float32) if any(zone.cost for zone in zones) else None
    for zone in zones:
        if not (zone.keep_out or zone.max_speed or zone.cost):
            continue
        corners = frame.to_cells(zone.corners)
        window, covered = cells_under(corners, shape)
        if keep_out is not None and zone.keep_out:
            keep_out[window.cells] |= covered
        if tops is not None and zone.max_speed:
            np.minimum(tops[window.cells], zone.max_speed, out=tops[window.cells], where=covered)
        if costs is not None and zone.cost:  # a price is no hard rule, so it goes by the centres
            with np.errstate(over="ignore", under="ignore"):
                costs[window.cells][_centres_inside(corners, window)] *= zone.cost
    for table in (keep_out, tops, costs):
        if table is not None:
            table.flags.writeable = False
    return ZoneCells(keep_out, tops, costs)


def cells_under(corners: Floats, shape: tuple[int, int]) -> tuple[Window, Flags]:
    """The window round a polygon, which is in cells, and the cells in that window that it overlaps."""
    (left, bottom), (right, top) = np.clip([np.floor(corners.min(0)), np.ceil(corners.max(0))], 0, shape[::-1]).tolist()
    window = Window(int(bottom), int(top), int(left), int(right))
    covered = _centres_inside(corners, window)
    covered[_on_the_outline(corners, window)] = True
    return window, covered


def outline_cells(corners: Floats, shape: tuple[int, int]) -> tuple[np.ndarray, np.ndarray]:
    """The rows and columns of the cells along a polygon's edges."""
    return _on_the_outline(corners, Window.whole(shape), graze=-1.0)


def _edges(corners: Floats, window: Window) -> Iterator[tuple[Floats, Floats]]:
    """Each one's start, counted from the window's corner, and its run and rise."""
    return zip(corners - (window.left, window.bottom), np.roll(corners, -1, axis=0) - corners, strict=True)


def _centres_inside(corners: Floats, window: Window) -> Flags:
    """Along each row, inside and outside take turns at every edge."""
    rows, columns = window.top - window.bottom, window.right - window.left
    turns = np.zeros((rows, columns + 1), np.bool_)
    heights = corners[:, 1] - window.bottom
    firsts = np.clip(np.ceil(heights - 0.5), 0, rows).astype(int).tolist()
    for ((x, y), (run, rise)), *ends in zip(_edges(corners, window), firsts, firsts[1:] + firsts[:1], strict=True):
        if len(crossed := np.arange(min(ends), max(ends))):
            across = x + (crossed + 0.5 - y) * run / rise
            turns[crossed, np.clip(np.ceil(across - 0.5), 0, columns).astype(int)] ^= True
    return np.logical_xor.accumulate(turns, axis=1)[:, :-1]


def _on_the_outline(corners: Floats, window: Window, graze: float = _GRAZE) -> tuple[np.ndarray, np.ndarray]:
    """An edge is cut wherever it passes from one cell to the next, and each piece's middle names its cell."""
    size, middles = np.array([window.right - window.left, window.top - window.bottom]), []
    for start, step in _edges(corners, window):
        cuts = [np.array([0.0, 1.0])]
        for axis in np.flatnonzero(step):
            least, most = sorted((start[axis], start[axis] + step[axis]))
            lines = np.arange(max(math.ceil(least), 0), min(math.floor(most), size[axis]) + 1)
            cuts.append((lines - start[axis]) / step[axis])
        shares = np.sort(np.concatenate(cuts))
        middles.append(start + (shares[1:, None] + shares[:-1, None]) / 2 * step)
    points = np.vstack(middles)
    is_within = (points >= 0) & (points < size) & (np.abs(points - points.round()) > graze)
    columns, rows = points[is_within.all(axis=1)].astype(int).T
    return rows, columns

"""The traffic that one robot must keep clear of: pieces, sorted into square buckets so that few need be looked at."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Integers
from swarm_planner.collision.geometry import clamp
from swarm_planner.collision.moving import Tracks
from swarm_planner.compiled import hot_kernel, kernel, lean_kernel
from swarm_planner.planning.traffic.pieces import PIECE, Piece, Pieces, delays_that_meet, polygon_scratch

_MOST_BUCKETS = 40_000  # more hold fewer pieces each, and take longer to lay out
_MOST_CUTS = 200_000  # of the circles' tracks together, which bounds their memory at 30 MB more than their rows take
_INSTANT = 1e-6  # in seconds, kept to each side of a contact, so that a time that is added up again stays free


class Traffic(NamedTuple):
    pieces: Pieces  # by the bucket of their middle, row after row. Last come those that are wider than a bucket
    firsts: Integers  # where each bucket's pieces begin
    columns: int
    rows: int
    side: float  # of a bucket
    corners: Floats  # the outlines that the pieces refer to
    scratch: Floats


def traffic_of(pieces: Pieces, corners: Floats, size: tuple[float, float], side: float) -> Traffic:
    """`side` should be a little more than most pieces' extent."""
    side = max(side, math.sqrt(size[0] * size[1] / _MOST_BUCKETS))
    columns, rows = int(size[0] / side) + 1, int(size[1] / side) + 1
    firsts, in_order = np.zeros(columns * rows + 2, np.int64), np.empty_like(pieces)
    traffic = Traffic(in_order, firsts, columns, rows, side, corners, polygon_scratch(len(corners)))
    _sort_into_buckets(traffic, pieces)
    return traffic


def joined(tables: Sequence[Pieces]) -> Pieces:
    """As bytes, since NumPy would compare the fields of each table with the first one's."""
    return np.concatenate([table.view(np.uint8) for table in tables]).view(PIECE)


def pieces_of_tracks(tracks: Tracks | None, longest: float) -> Pieces:
    """Of moving circles, each no more than `longest` from end to end."""
    if tracks is None:
        return np.empty(0, PIECE)
    radii, firsts, rows = tracks
    counts = np.diff(firsts)
    circles, numbers = np.arange(len(radii)).repeat(counts), np.arange(len(rows))
    following = np.minimum(numbers + 1, firsts[1:][circles] - 1)
    is_step = ((following > numbers) | (counts[circles] == 1)) & (rows[following, 0] >= 0)
    starts, ends, radii = rows[is_step], rows[following[is_step]], radii[circles[is_step]]
    lengths = np.hypot(*(ends - starts)[:, 1:].T)
    parts = np.ceil(lengths / max(longest, lengths.sum() / _MOST_CUTS)).clip(1).astype(np.int64)
    step = np.arange(len(parts)).repeat(parts)
    part, is_whole = np.arange(len(step)) - (parts.cumsum() - parts)[step], (parts == 1)[step, None]
    each = np.where(is_whole, 0.0, ((ends - starts) / parts[:, None])[step])  # a step that lasts for ever is not cut
    begins = starts[step] + part[:, None] * each
    return straight_pieces(begins, np.where(is_whole, ends[step], begins + each), radii[step])


def straight_pieces(starts: Floats, ends: Floats, radii: Floats) -> Pieces:
    """Of discs, between rows of t, x, y."""
    pieces, (seconds, run, rise) = np.zeros(len(starts), PIECE), (ends - starts).T
    moves = ((run != 0) | (rise != 0)) & (seconds > 0)
    pieces["begins"], pieces["x"], pieces["y"] = starts.T
    pieces["ends"], pieces["moves_for"] = ends[:, 0], np.where(moves, seconds, 0.0)
    pieces["speed_x"], pieces["speed_y"] = (
        np.where(moves, each, 0.0) / np.where(moves, seconds, 1) for each in (run, rise)
    )
    pieces["middle_x"], pieces["middle_y"] = starts[:, 1] + run / 2, starts[:, 2] + rise / 2
    pieces["padding"] = pieces["radius"] = radii
    pieces["extent"], pieces["cos"] = radii + np.hypot(run, rise) / 2, 1.0
    return pieces


@hot_kernel
def _column_and_row(traffic: Traffic, x: float, y: float) -> tuple[int, int]:
    return int(clamp(x / traffic.side, 0.0, traffic.columns - 1.0)), int(
        clamp(y / traffic.side, 0.0, traffic.rows - 1.0)
    )


@kernel
def _sort_into_buckets(traffic: Traffic, pieces: Pieces) -> None:
    buckets, firsts = np.empty(len(pieces), np.int64), traffic.firsts
    for index in range(len(pieces)):
        column, row = _column_and_row(traffic, pieces[index].middle_x, pieces[index].middle_y)
        buckets[index] = row * traffic.columns + column if pieces[index].extent <= traffic.side else len(firsts) - 2
        firsts[buckets[index]] += 1
    for bucket in range(1, len(firsts)):
        firsts[bucket] += firsts[bucket - 1]
    for index in range(len(pieces)):
        firsts[buckets[index]] -= 1
        traffic.pieces[firsts[buckets[index]]] = pieces[index]


@hot_kernel
def _may_meet(own: Piece, other: Piece, earliest: float, latest: float) -> bool:
    if other.ends < own.begins + earliest or other.begins > own.ends + latest:
        return False
    return (own.middle_x - other.middle_x) ** 2 + (own.middle_y - other.middle_y) ** 2 <= (
        own.extent + other.extent
    ) ** 2


@lean_kernel
def strike_out(traffic: Traffic, own: Piece, free: Floats, count: int) -> int:
    """From `count` rising intervals of delays, remove those at which a piece would touch. Returns how many are left."""
    reach, firsts = own.extent + traffic.side, traffic.firsts
    left, bottom = _column_and_row(traffic, own.middle_x - reach, own.middle_y - reach)
    right, top = _column_and_row(traffic, own.middle_x + reach, own.middle_y + reach)
    for row in range(bottom, top + 2):
        first, last = row * traffic.columns + left, row * traffic.columns + right
        if row > top:
            first = last = len(firsts) - 2
        for index in range(firsts[first], firsts[last + 1]):
            other = traffic.pieces[index]
            if count and _may_meet(own, other, free[0, 0], free[count - 1, 1]):
                least, most = delays_that_meet(own, other, traffic.corners, traffic.scratch)
                if least <= most:
                    count = _without(free, count, least - _INSTANT, most + _INSTANT)
    return count


@hot_kernel
def _without(free: Floats, count: int, least: float, most: float) -> int:
    """When the table is full, its latest interval is given up."""
    kept = 0
    for index in range(count):
        opens, closes = free[index, 0], free[index, 1]
        if opens < least and most < closes:  # one interval becomes two, and the others are not touched
            count = min(count + 1, len(free))
            for later in range(count - 1, index, -1):
                free[later, 0], free[later, 1] = free[later - 1, 0], free[later - 1, 1]
            free[index, 1] = least
            if index + 1 < count:
                free[index + 1, 0] = most
            return count
        if opens < least:
            free[kept, 0], free[kept, 1], kept = opens, min(closes, least), kept + 1
        elif most < closes:
            free[kept, 0], free[kept, 1], kept = max(opens, most), closes, kept + 1
    return kept


@kernel
def first_meetings(own: Pieces, others: Pieces, corners: Floats, scratch: Floats, delay: float) -> Floats:
    """For each of the others, the time of the first own piece that meets it with at most this delay; else infinity."""
    times = np.empty(len(others))
    for index in range(len(others)):
        times[index] = math.inf
        for piece in range(len(own)):
            if _may_meet(own[piece], others[index], 0.0, delay):
                least, most = delays_that_meet(own[piece], others[index], corners, scratch)
                if least <= delay and most >= 0 and least <= most:
                    times[index] = own[piece].begins
                    break
    return times

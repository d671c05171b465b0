"""One-way zones, as exact polygons in cells, with an index that says which of them lie near a place."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Integers
from swarm_planner.collision.geometry import Segment, clamp, distance_to_point, norm
from swarm_planner.compiled import hot_kernel, lean_kernel, widened

LONGEST_PIECE = 8.0  # in cells: a step is looked at in pieces up to this long, each in the tile of its middle
NONE = -1  # in place of a zone's number
_TILE = 32.0  # in cells. Smaller tiles list fewer zones each, and take longer to fill
_WRONG_WAY = 40.0  # added to the price of a cell driven straight against the traffic. No saving elsewhere is worth it
_NO_STEP = 1e-6  # in cells: a shorter step has no direction


class OneWays(NamedTuple):
    corners: Floats  # of all the polygons, one after the other
    firsts: Integers  # where each begins among the corners, and the end
    ways: Floats  # the cosine and sine of each one's direction
    tile_firsts: Integers  # rows by columns by two: where a tile's list begins and ends in `listed`
    listed: Integers
    band: float  # beside a zone, the wrong way is dear this far out, so that a follower's error stays outside


def one_ways(polygons: list[Floats], directions: list[float], shape: tuple[int, int], band: float) -> OneWays:
    tiles = np.ceil(np.divide(shape, _TILE)).astype(int)
    listings = [np.empty((0, 2), np.int64)]
    for number, corners in enumerate(polygons):
        box = np.array([corners.min(axis=0), corners.max(axis=0)]) + np.array([[-1], [1]]) * (band + LONGEST_PIECE)
        (left, bottom), (right, top) = (box / _TILE).clip(0, tiles[::-1] - 1).astype(int)
        near = (np.arange(bottom, top + 1)[:, None] * tiles[1] + np.arange(left, right + 1)).ravel()
        listings.append(np.column_stack([near, np.full(len(near), number)]))
    rows = np.vstack(listings)
    rows = rows[rows[:, 0].argsort(kind="stable")]
    ends = np.searchsorted(rows[:, 0], np.arange(tiles.prod() + 1))
    return OneWays(
        corners=np.vstack([np.empty((0, 2)), *polygons]),
        firsts=np.cumsum([0, *map(len, polygons)]),
        ways=np.column_stack([np.cos(directions), np.sin(directions)]),
        tile_firsts=np.column_stack([ends[:-1], ends[1:]]).reshape(*tiles, 2),
        listed=rows[:, 1].copy(),
        band=float(band),
    )


@hot_kernel
def listed_near(zones: OneWays, x: float, y: float) -> tuple[int, int]:
    """The stretch of `listed` with every zone that is within the band and a piece's length of this place."""
    rows, columns, _ = zones.tile_firsts.shape
    row, column = int(clamp(y / _TILE, 0.0, rows - 1.0)), int(clamp(x / _TILE, 0.0, columns - 1.0))
    return zones.tile_firsts[row, column, 0], zones.tile_firsts[row, column, 1]


@hot_kernel
def piece_of(step: Segment, index: int, pieces: int) -> Segment:
    run, rise = (step[2] - step[0]) / pieces, (step[3] - step[1]) / pieces
    x, y = step[0] + index * run, step[1] + index * rise
    return x, y, x + run, y + rise


@lean_kernel
def gap_to_zone(zones: OneWays, zone: int, step: Segment) -> float:
    """0 if any of the step lies in the zone."""
    from_x, from_y, to_x, to_y = step
    first, end = zones.firsts[zone], zones.firsts[zone + 1]
    gap, is_inside, last_x, last_y = math.inf, False, zones.corners[end - 1, 0], zones.corners[end - 1, 1]
    for corner in range(first, end):
        x, y = zones.corners[corner, 0], zones.corners[corner, 1]
        if (y > from_y) != (last_y > from_y) and from_x < x + (from_y - y) * (last_x - x) / (last_y - y):
            is_inside = not is_inside
        last_x, last_y = x, y
    if is_inside:
        return 0.0
    for corner in range(first, end):
        x, y = zones.corners[corner, 0], zones.corners[corner, 1]
        edge = last_x, last_y, x, y
        if _straddles(edge, step) and _straddles(step, edge):
            return 0.0
        to_the_edge = min(distance_to_point(edge, from_x, from_y), distance_to_point(edge, to_x, to_y))
        gap, last_x, last_y = min(gap, to_the_edge, distance_to_point(step, x, y)), x, y
    return gap


@hot_kernel
def _straddles(one: Segment, other: Segment) -> bool:
    """Whether the ends of one lie on either side of the other's line."""
    run, rise = other[2] - other[0], other[3] - other[1]
    at_first = run * (one[1] - other[1]) - rise * (one[0] - other[0])
    at_last = run * (one[3] - other[1]) - rise * (one[2] - other[0])
    return at_first * at_last < 0


@lean_kernel
def zone_driven_against(zones: OneWays, step: Segment, leeway: float, reach: float) -> int:
    """A zone within `reach` against which the step points by more than the leeway, or NONE."""
    run, rise = step[2] - step[0], step[3] - step[1]
    length = norm(run, rise)
    pieces = 1 + int(length / LONGEST_PIECE)
    for index in range(pieces if len(zones.ways) and length > _NO_STEP else 0):
        piece = piece_of(step, index, pieces)
        first, end = listed_near(zones, (piece[0] + piece[2]) / 2, (piece[1] + piece[3]) / 2)
        for entry in range(first, end):
            zone = zones.listed[entry]
            along = run * zones.ways[zone, 0] + rise * zones.ways[zone, 1]
            if along < -leeway * length - _NO_STEP and gap_to_zone(zones, zone, piece) <= reach:
                return zone
    return widened(NONE)


@hot_kernel
def wrong_way_price(zones: OneWays, piece: Segment, cos: float, sin: float) -> float:
    """What a piece with this direction pays for a cell of its length. It falls to nothing across the band."""
    price, (first, end) = 0.0, listed_near(zones, (piece[0] + piece[2]) / 2, (piece[1] + piece[3]) / 2)
    for entry in range(first, end):
        zone = zones.listed[entry]
        against = -cos * zones.ways[zone, 0] - sin * zones.ways[zone, 1]
        if against > 0:
            nearness = max(1 - gap_to_zone(zones, zone, piece) / zones.band, 0.0)
            price += _WRONG_WAY * against * nearness * nearness
    return price

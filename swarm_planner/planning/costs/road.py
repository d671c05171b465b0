"""A user's prices and rules of the road, as kernels read them. `road_calls.py` is how the others get here."""

from __future__ import annotations

import functools
from typing import NamedTuple

import numba
import numpy as np

from swarm_planner.arrays import Floats, Integers, Singles
from swarm_planner.collision.geometry import Segment, norm
from swarm_planner.collision.poses import Pose, advance
from swarm_planner.compiled import hot_kernel, kernel, kernel_address, lasting_context, lean_kernel
from swarm_planner.planning.costs import road_calls as calls
from swarm_planner.planning.costs.interpolation import interpolate
from swarm_planner.planning.costs.keep_side import NO_SIDES, Sides, side_factor
from swarm_planner.planning.costs.one_way import (
    LONGEST_PIECE,
    NONE,
    OneWays,
    one_ways,
    piece_of,
    wrong_way_price,
    zone_driven_against,
)
from swarm_planner.planning.costs.price_table import NO_PRICES, PriceTable, heading_slot, price_in

NO_TABLE = np.empty((0, 0), np.float32)
DEAREST = 1e5  # over the least price. A closed place is priced at this, and found by `is_closed`
_CLOSED_FROM = 1e18  # as interpolated: a closed sample has some weight here
_CLOSED_STEP = 0.5  # in cells, between looks for a closed place
_ON_THE_EDGE = 1e-4  # in cells: this near a one-way zone is in it
_MOST_TURN_A_PIECE = 0.1  # in radians. Less tells more finely where an arc turns against the traffic
_ARCS_MARGIN = 0.02  # in cells, by which a path's chords may lie off their arc


class RoadTables(NamedTuple):
    """Every price is over the least, so that the cheapest cell of length costs 1, as searches assume."""

    prices: PriceTable  # the user's own
    factors: Singles  # on those, from zones and a map's grades; empty for none
    per_least: float  # one over the least product of the two
    slowness: Singles  # the robot's top speed over each cell's limit; empty for none
    one_ways: OneWays
    sides: Sides
    has_closed_places: bool
    step: float  # in cells, between looks at the price along a line


_store_road, road_at = lasting_context(
    RoadTables(NO_PRICES, NO_TABLE, 1.0, NO_TABLE, one_ways([], [], (1, 1), 1.0), NO_SIDES, False, 1.0)
)


@kernel
def address_of_road(road: RoadTables, memory: Integers) -> int:
    return _store_road(road, memory)


@functools.cache
def road_reader() -> int:
    return kernel_address(_answer, numba.types.intp, numba.types.UniTuple(numba.types.float64, 6))


@lean_kernel
def _answer(address: int, asked: tuple[float, ...]) -> float:
    question, step = asked[0], (asked[1], asked[2], asked[3], asked[4])
    if question == calls.PRICE:
        return price_along(address, step, 0.0)
    if question == calls.BREACH:
        return 1.0 if is_unlawful(address, step, asked[5], _ON_THE_EDGE) else 0.0
    if question == calls.SLOWNESS:
        return _slowness_along(road_at(address), step)
    return _surcharge(address, (asked[1], asked[2], asked[3]), asked[4], asked[5], question == calls.SURCHARGE_IN_TIME)


@lean_kernel
def price_along(address: int, step: Segment, rebate: float) -> float:
    """The mean of the price less a rebate, times the slowness."""
    road, run, rise = road_at(address), step[2] - step[0], step[3] - step[1]
    length = norm(run, rise)
    if not length > 0:
        return 1.0 - rebate
    cos, sin, slot = run / length, rise / length, heading_slot(road.prices, run, rise)
    pieces, total = 1 + int(min(length / road.step, 1e6)), 0.0
    for index in range(pieces):
        piece = piece_of(step, index, pieces)
        x, y, price = (piece[0] + piece[2]) / 2, (piece[1] + piece[3]) / 2, road.per_least
        if road.prices.prices.size:
            price *= price_in(road.prices, x, y, slot)
        if road.factors.size:
            price *= interpolate(road.factors, x, y)
        if road.sides.room.size:
            price *= side_factor(road.sides, x, y, cos, sin)
        if len(road.one_ways.ways):
            price *= 1 + wrong_way_price(road.one_ways, piece, cos, sin)
        total += (min(price, DEAREST) - rebate) * (interpolate(road.slowness, x, y) if road.slowness.size else 1.0)
    return total / pieces


@lean_kernel
def is_unlawful(address: int, step: Segment, leeway: float, reach: float) -> bool:
    road = road_at(address)
    return zone_driven_against(road.one_ways, step, leeway, reach) != NONE or _is_closed(road, step)


@hot_kernel
def _is_closed(road: RoadTables, step: Segment) -> bool:
    run, rise = step[2] - step[0], step[3] - step[1]
    if not (road.has_closed_places and (run or rise)):
        return False
    slot, looks = heading_slot(road.prices, run, rise), 1 + int(norm(run, rise) / _CLOSED_STEP)
    for look in range(looks + 1):
        if price_in(road.prices, step[0] + run * look / looks, step[1] + rise * look / looks, slot) >= _CLOSED_FROM:
            return True
    return False


@hot_kernel
def _slowness_along(road: RoadTables, step: Segment) -> float:
    if not road.slowness.size:
        return 1.0
    pieces, total = 1 + int(norm(step[2] - step[0], step[3] - step[1]) / road.step), 0.0
    for index in range(pieces):
        piece = piece_of(step, index, pieces)
        total += interpolate(road.slowness, (piece[0] + piece[2]) / 2, (piece[1] + piece[3]) / 2)
    return total / pieces


@hot_kernel
def _surcharge(address: int, pose: Pose, length: float, turn: float, is_in_time: bool) -> float:
    """An arc counts as a few chords, each allowed less leeway by as much as the arc turns from it."""
    if not length:
        return 0.0
    pieces = 1 + int(abs(turn) / _MOST_TURN_A_PIECE)
    share, bend, total, begins = abs(length) / pieces, abs(turn) / pieces, 0.0, pose
    reach = min(share * bend / 8 + _ARCS_MARGIN, LONGEST_PIECE / 2)
    for index in range(pieces):
        ends = advance(pose, length * (index + 1) / pieces, turn * (index + 1) / pieces)
        chord, begins = (begins[0], begins[1], ends[0], ends[1]), ends
        price = price_along(address, chord, 1.0) if is_in_time else price_along(address, chord, 0.0) - 1
        total += share * max(price, 0.0)
        total += calls.FORBIDDEN if is_unlawful(address, chord, calls.MOTIONS_LEEWAY - bend / 2, reach) else 0.0
    return total


@kernel
def zones_driven_against(address: int, points: Floats, leeway: float) -> Integers:
    """For each step of a polyline, a one-way zone that it goes against, or NONE. Nothing here is approximate."""
    zones = np.empty(len(points) - 1, np.int64)
    for index in range(len(zones)):
        step = points[index, 0], points[index, 1], points[index + 1, 0], points[index + 1, 1]
        zones[index] = zone_driven_against(road_at(address).one_ways, step, leeway, 0.0)
    return zones


@kernel
def unlawful_steps(address: int, starts: Floats, ends: Floats, leeway: float) -> np.ndarray:
    """Which of these steps a search would not take."""
    unlawful = np.empty(len(starts), np.bool_)
    for index in range(len(starts)):
        step = starts[index, 0], starts[index, 1], ends[index, 0], ends[index, 1]
        unlawful[index] = is_unlawful(address, step, leeway, _ON_THE_EDGE)
    return unlawful


@kernel
def surcharges_in_time(address: int, points: Floats) -> float:
    """What the prices along a polyline add to its time, as a length at top speed."""
    total = 0.0
    for index in range(len(points) - 1):
        step = points[index, 0], points[index, 1], points[index + 1, 0], points[index + 1, 1]
        total += norm(step[2] - step[0], step[3] - step[1]) * max(price_along(address, step, 1.0), 0.0)
    return total

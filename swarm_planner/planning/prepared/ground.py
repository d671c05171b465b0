"""The tables of a user's prices and zones that no obstacle changes, and that so outlive a costmap."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from swarm_planner.arrays import Bytes, Flags, Singles
from swarm_planner.collision.field import clearance_field
from swarm_planner.planning.costs.length import NO_COSTS
from swarm_planner.planning.costs.price_table import CLOSED, PriceTable
from swarm_planner.planning.costs.road import NO_TABLE
from swarm_planner.planning.guide.grid.blocks import LEAST_REACH, merge_into_blocks
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.world.cells import LETHAL
from swarm_planner.world.world import World
from swarm_planner.world.zone_cells import outline_cells, zone_cells

_BESIDE_A_CLOSED_PLACE = 2.0  # on the price, within two samples, so that a curve keeps off where it cannot be mended
_LEAST_FACTOR, _MOST_FACTOR = 1e-6, 1e6  # of all the zones that overlap in one place
_EDGE = 1.15  # from one cell to the next. Where a price jumps by more, the search's blocks shrink toward that line
_LEVEL_AMONG_PRICES = 3  # blocks are then up to 8 cells a side. Smaller ones follow a price more closely, and slowly
_LEVEL_FOR_SIDES = 2  # a block must be narrower than the way between a corridor's middle and its side


class Ground(NamedTuple):
    prices: PriceTable
    has_closed_places: bool
    factors: Singles
    least: float  # of all prices with their factors
    top_speeds: Singles | None  # in cells a second
    slowness: Singles
    most_levels: Bytes  # of the search's blocks


def ground_of(world: World, settings: PlannerSettings, table: PriceTable) -> Ground:
    prices, factors, tops = table.prices, _factors_of(world, settings), world.top_speeds()
    has_closed_places = bool(prices.size and prices.max() == CLOSED)
    if has_closed_places:
        is_closed = prices == CLOSED
        is_beside = ndimage.maximum_filter(is_closed, (5, 5, 1)) & ~is_closed
        prices = np.where(is_beside, prices * np.float32(_BESIDE_A_CLOSED_PLACE), prices)
    slowness = NO_TABLE
    if tops is not None:  # widened by a cell, since a step that only grazes a slow cell must keep its limit
        slowness = ndimage.maximum_filter(np.maximum(np.float32(settings.max_speed) / tops, 1), 3)
    least = math.prod(float(each.min()) for each in (prices, factors) if each.size and each.min() < CLOSED)
    by_cell = [each for each in (factors, slowness, prices[..., 0] if prices.shape[2] == 1 else NO_TABLE) if each.size]
    most_level = _LEVEL_FOR_SIDES if settings.keep_side else _LEVEL_AMONG_PRICES if prices.size or by_cell else 255
    return Ground(
        prices=table._replace(prices=prices),
        has_closed_places=has_closed_places,
        factors=factors,
        least=least,
        top_speeds=None if tops is None else tops / np.float32(world.resolution),
        slowness=slowness,
        most_levels=np.minimum(_levels_away_from_edges(world, by_cell, prices), np.uint8(most_level)),
    )


def _factors_of(world: World, settings: PlannerSettings) -> Singles:
    factors: Any = zone_cells(world.zones, world.frame, world.shape).costs
    if settings.grade_weight and world.values is not None and not world.inflated:
        is_graded = (world.values > 0) & (world.values < world.occupied_threshold)
        grades = 1 + np.float32(settings.grade_weight / LETHAL) * np.where(is_graded, world.values, np.int8(0))
        factors = grades if factors is None else factors * grades
    return NO_TABLE if factors is None else factors.clip(_LEAST_FACTOR, _MOST_FACTOR).astype(np.float32)


def _levels_away_from_edges(world: World, by_cell: list[Singles], prices: Singles) -> Bytes:
    """Blocks shrink toward a jump in price, a closed place and a one-way zone's edge as they do toward obstacles."""
    edges = np.zeros(world.shape, np.bool_)
    for table in by_cell:
        edges |= stretched(_jumps_in(table), world.shape)
    if prices.shape[2] > 1:
        closed_headings = (prices == CLOSED).sum(axis=2, dtype=np.float32)
        edges |= stretched(_jumps_in(np.exp2(closed_headings)), world.shape)
    for zone in world.zones:
        if zone.one_way is not None:
            edges[outline_cells(world.frame.to_cells(zone.corners), world.shape)] = True
    return merge_into_blocks(clearance_field(edges, 0.0, np.empty((0, 3)), 0.0, LEAST_REACH), NO_COSTS)


def _jumps_in(table: Singles) -> Flags:
    jumps = np.zeros(table.shape, np.bool_)
    jumps[1:] = np.maximum(table[1:], table[:-1]) > _EDGE * np.minimum(table[1:], table[:-1])
    jumps[:, 1:] |= np.maximum(table[:, 1:], table[:, :-1]) > _EDGE * np.minimum(table[:, 1:], table[:, :-1])
    return jumps


def stretched(table: NDArray[Any], shape: tuple[int, int]) -> NDArray[Any]:
    """A table of samples, with the nearest one in each cell."""
    if table.shape == shape:
        return table
    rows, columns = (
        np.linspace(0, count - 1, side).round().astype(int) for count, side in zip(table.shape, shape, strict=True)
    )
    return table[np.ix_(rows, columns)]

"""A user's price of a metre as a table over places and headings, so that no Python runs inside a search."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Singles
from swarm_planner.collision.geometry import clamp
from swarm_planner.compiled import hot_kernel
from swarm_planner.errors import InputError
from swarm_planner.planning.costs.cost_per_metre import Cost, PriceFunction, not_a_price, prices_at
from swarm_planner.world.world import World

CLOSED = np.float32(1e30)  # stands for infinity, which cannot be interpolated
_LEAST_PRICE, _MOST_PRICE = 1e-12, 1e12
_HEADINGS = 32  # with half as many, paths over hills come out about a percent dearer
_FIRST_STRIDE = 4.0  # in cells between samples. A feature of the price that is narrower may be missed
_MOST_SAMPLES = 8_000_000  # of four bytes each. On a map that would need more, they lie further apart
_SAMPLES_A_CALL = 1 << 16
_MEAN_ERROR, _WORST_ERROR = 0.005, 0.15  # of interpolating, past which the samples come twice as close
_HEADINGS_CHECKED = 4
_ARC_TANGENT = 0.2447, 0.0663  # of Rajan and others, Efficient Approximations for the Arctangent Function, 2006


class PriceTable(NamedTuple):
    """The samples lie evenly from the first cell's centre to the last one's."""

    prices: Singles  # rows, columns and headings; empty for no price
    per_column: float  # samples
    per_row: float

    @property
    def stride(self) -> float:
        return 1 / max(self.per_column, self.per_row, 1e-9)


NO_PRICES = PriceTable(np.empty((0, 0, 0), np.float32), 1.0, 1.0)


def price_table(cost: Cost | None, world: World) -> PriceTable:
    if cost is None:
        return NO_PRICES
    if not callable(cost):
        return _table_of_cells(cost, world)
    cells = math.prod(world.shape)
    finest = max(math.sqrt(cells * _HEADINGS / _MOST_SAMPLES), 1.0)
    table = _sampled(cost, world, stride := max(_FIRST_STRIDE, finest), _HEADINGS)
    if (table.prices == table.prices[..., :1]).all():
        return _sampled(cost, world, max(math.sqrt(cells / _MOST_SAMPLES), 1.0), 1)
    while stride > finest and not _is_fine_enough(table, cost, world):
        table = _sampled(cost, world, stride := max(stride / 2, finest), _HEADINGS)
    return table


def _table_of_cells(prices: Floats, world: World) -> PriceTable:
    if prices.shape != world.shape:
        raise InputError(f"cost_per_metre must have the grid's shape, {world.shape}, and not {prices.shape}")
    if not (prices > 0).all():
        row, column = np.argwhere(~(prices > 0))[0]
        x, y = world.frame.to_metres([(column + 0.5, row + 0.5)])[0]
        raise not_a_price(prices[row, column], f"({x:g}, {y:g}), in row {row} and column {column}")
    return PriceTable(_stored(prices)[..., None].copy(), 1.0, 1.0)


def _stored(prices: Floats) -> Singles:
    return np.where(prices < math.inf, prices.clip(_LEAST_PRICE, _MOST_PRICE), CLOSED).astype(np.float32)


def _sampled(cost: PriceFunction, world: World, stride: float, headings: int) -> PriceTable:
    ys, xs = (np.linspace(0.5, side - 0.5, math.ceil((side - 1) / stride) + 1) for side in world.shape)
    prices = _on_a_lattice(cost, world, xs, ys, np.arange(headings) * math.tau / headings)
    per_row, per_column = (
        (count - 1) / max(side - 1, 1) for count, side in zip(prices.shape, world.shape, strict=False)
    )
    return PriceTable(prices, per_column, per_row)


def _on_a_lattice(cost: PriceFunction, world: World, xs: Floats, ys: Floats, headings: Floats) -> Singles:
    prices = np.empty((len(ys), len(xs), len(headings)), np.float32)
    rows_a_call = max(_SAMPLES_A_CALL // prices[0].size, 1)
    for first in range(0, len(ys), rows_a_call):
        y, x, heading = np.meshgrid(ys[first : first + rows_a_call], xs, headings, indexing="ij")
        found = prices_at(cost, world, np.column_stack([x.ravel(), y.ravel()]), heading.ravel())
        prices[first : first + rows_a_call] = _stored(found).reshape(x.shape)
    return prices


def _is_fine_enough(table: PriceTable, cost: PriceFunction, world: World) -> bool:
    """Whether the price in the middle of each four samples is close to their mean."""
    prices = table.prices[..., :: _HEADINGS // _HEADINGS_CHECKED]
    if min(prices.shape[:2]) < 2 or table.prices.max() == CLOSED:
        return False
    ys = 0.5 + (np.arange(prices.shape[0] - 1) + 0.5) / table.per_row
    xs = 0.5 + (np.arange(prices.shape[1] - 1) + 0.5) / table.per_column
    true = _on_a_lattice(cost, world, xs, ys, np.arange(_HEADINGS_CHECKED) * math.tau / _HEADINGS_CHECKED)
    errors = np.abs((prices[1:, 1:] + prices[1:, :-1] + prices[:-1, 1:] + prices[:-1, :-1]) / 4 - true) / true
    return bool(errors.mean() <= _MEAN_ERROR and errors.max() <= _WORST_ERROR)


@hot_kernel
def heading_slot(table: PriceTable, run: float, rise: float) -> float:
    """A direction as a fractional index of the table's headings."""
    headings = table.prices.shape[2]
    if headings < 2:
        return 0.0
    # An arc tangent to within a tenth of a degree, in a third of the time, and exact on the axes and the diagonals.
    ratio = min(abs(run), abs(rise)) / max(abs(run), abs(rise))
    turns = ratio / 8 + ratio * (1 - ratio) * (_ARC_TANGENT[0] + _ARC_TANGENT[1] * ratio) / math.tau
    turns = 0.25 - turns if abs(rise) > abs(run) else turns
    turns = 0.5 - turns if run < 0 else turns
    return (1 - turns if rise < 0 else turns) * headings


@hot_kernel
def price_in(table: PriceTable, x: float, y: float, slot: float) -> float:
    """Between the samples, by their weights: a closed sample's difference from an open one would swallow that."""
    prices = table.prices
    rows, columns, headings = prices.shape
    across = clamp((x - 0.5) * table.per_column, 0.0, columns - 1.0)
    up = clamp((y - 0.5) * table.per_row, 0.0, rows - 1.0)
    left, bottom, first = int(across), int(up), int(slot) & (headings - 1)
    right, top, second = min(left + 1, columns - 1), min(bottom + 1, rows - 1), (first + 1) & (headings - 1)
    rightward, upward, onward = across - left, up - bottom, slot - int(slot)
    total = 0.0
    for row, share in ((bottom, 1 - upward), (top, upward)):
        for column, part in ((left, 1 - rightward), (right, rightward)):
            at = np.uint64(row), np.uint64(column)
            sample = (
                prices[at[0], at[1], np.uint64(first)] * (1 - onward) + prices[at[0], at[1], np.uint64(second)] * onward
            )
            total += share * part * sample
    return total

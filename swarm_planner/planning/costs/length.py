"""What a path costs: length, nearness and bending, with a steep price on overlap.

The cost steers the search. It reads an interpolated field at samples, so it never declares a path safe.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bytes, Floats
from swarm_planner.collision.checker import CollisionChecker
from swarm_planner.collision.field import DistanceField
from swarm_planner.collision.geometry import clamp, norm
from swarm_planner.compiled import kernel, vector_kernel
from swarm_planner.planning.costs.interpolation import blend, interpolate, locate
from swarm_planner.planning.costs.road_calls import price_of_step
from swarm_planner.world.world import INSCRIBED

SCRATCH_ROWS = 5  # that `path_cost` works in
OVERLAP_WEIGHT = 20.0  # for a cell of length, a cell deep
_LEAST_TURN_SCALE = 2.0  # so that a point robot's paths are smooth too
_PREFERRED_CLEARANCE_IN_RADII = 1.65  # nearness is charged within this. More keeps further from walls, on longer paths
_MIN_PREFERRED_CLEARANCE = 1.5  # in cells, so that a point robot keeps off walls too
_LEAST_MARGIN = 0.1  # in cells: overlap is charged from here down. With less, more curves graze and need repair
_CORNER_ERROR = 0.3  # in cells: interpolation overstates the clearance by this at a bare corner, less at a round one
_EPSILON = 1e-12  # keeps a division by a step of no length finite
# For each unit of a drawn cost, in cells of length. NavFn charges 50 + 0.8 c, where c is 2.6 times the published value.
_NAVFN_PRICE = 0.041
NO_COSTS = np.empty((0, 0), np.uint8)


class CostWeights(NamedTuple):
    nearness: float  # of a cell of length at contact
    bending: float  # of a cell of length at a curvature of one per cell
    margin: float  # overlap is charged from this clearance down
    preferred_clearance: float  # more than this is worth nothing
    cell_costs: Bytes  # a costmap's values, 0 to INSCRIBED; empty for other worlds
    drawn_costs: Bytes = NO_COSTS  # the part that a user drew, which `cell_costs` then lacks; empty if none is
    drawn_price: float = 0.0  # what each unit of that adds to the factor on all costs of length
    road: int = 0  # the address of the user's prices and rules, if there are any; see road_calls.py
    road_reader: int = 0


def preferred_clearance_of(radius: float) -> float:
    return max(_PREFERRED_CLEARANCE_IN_RADII * radius, _MIN_PREFERRED_CLEARANCE)


def cost_weights(
    checker: CollisionChecker, radius: float, cell_costs: Bytes, drawn_costs: Bytes, nearness: float, smoothness: float,
    margin: float,
) -> CostWeights:  # fmt: skip
    """From the user's two weights and tracking margin."""
    margin = _LEAST_MARGIN + _CORNER_ERROR / (1 + checker.square_radius) + margin
    turn_scale = max(checker.circle_radius, _LEAST_TURN_SCALE)
    bending, drawn_price = smoothness * turn_scale**2, _NAVFN_PRICE * min(nearness, 1.0)
    return CostWeights(nearness, bending, margin, preferred_clearance_of(radius), cell_costs, drawn_costs, drawn_price)


@vector_kernel
def unit_cost_of(weights: CostWeights, clearance: float, cell_cost: float) -> float:
    """The cost of a cell of length. Nearness falls from 1, at contact or in a costmap's costliest cells, to 0."""
    closeness, by_costmap = clamp(1 - clearance / weights.preferred_clearance, 0.0, 1.0), cell_cost / INSCRIBED
    nearness = closeness if closeness > by_costmap else by_costmap
    overlap = weights.margin - clearance if clearance < weights.margin else 0.0
    return 1 + weights.nearness * nearness * nearness + OVERLAP_WEIGHT * overlap


@vector_kernel
def drawn_factor_at(weights: CostWeights, x: float, y: float) -> float:
    """By how much a user's drawing multiplies the cost of a cell of length."""
    return 1 + weights.drawn_price * interpolate(weights.drawn_costs, x, y) if weights.drawn_costs.size else 1.0


@vector_kernel
def drawn_factor_in(weights: CostWeights, column: int, row: int) -> float:
    drawn = weights.drawn_costs
    return 1 + weights.drawn_price * drawn[np.uint64(row), np.uint64(column)] if drawn.size else 1.0


@vector_kernel
def unit_cost_at(field: DistanceField, weights: CostWeights, x: float, y: float) -> tuple[float, float]:
    """The cost of a cell of length at this point, and the clearance there."""
    clearance = interpolate(field.clearance, x, y)
    cell_cost = interpolate(weights.cell_costs, x, y) if weights.cell_costs.size else 0.0
    return unit_cost_of(weights, clearance, cell_cost) * drawn_factor_at(weights, x, y), clearance


@kernel
def polyline_cost(field: DistanceField, weights: CostWeights, points: Floats) -> float:
    rows = np.empty((2 + SCRATCH_ROWS, len(points)))
    for index in range(len(points)):
        rows[0, index], rows[1, index] = points[index, 0], points[index, 1]
    return path_cost(field, weights, rows[0], rows[1], rows[2:])


@vector_kernel
def path_cost(field: DistanceField, weights: CostWeights, xs: Floats, ys: Floats, scratch: Floats) -> float:
    """The cost of the polyline through these samples. `scratch` is SCRATCH_ROWS rows to work in, as long as they are.

    Each step has a loop of its own, because loops this plain compile to vector instructions.
    """
    is_costmap = weights.cell_costs.size > 0
    numbers, rightward, upward, clearances, cell_costs = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    for index in range(len(xs)):
        numbers[index], rightward[index], upward[index] = locate(field.clearance.shape, xs[index], ys[index])
    for index in range(len(xs)):
        clearances[index] = blend(field.clearance, numbers[index], rightward[index], upward[index])
        cell_costs[index] = (
            blend(weights.cell_costs, numbers[index], rightward[index], upward[index]) if is_costmap else 0.0
        )
    unit_costs, lengths = numbers, rightward
    for index in range(len(xs)):
        off_map = _off_map(field, xs[index], ys[index])
        unit_costs[index] = unit_cost_of(weights, clearances[index], cell_costs[index]) + OVERLAP_WEIGHT * off_map
    if weights.drawn_costs.size:
        for index in range(len(xs)):
            unit_costs[index] *= drawn_factor_at(weights, xs[index], ys[index])
    travel = 0.0
    for index in range(len(xs) - 1):
        lengths[index] = norm(xs[index + 1] - xs[index], ys[index + 1] - ys[index])
        travel += lengths[index] * (unit_costs[index] + unit_costs[index + 1]) / 2
    for index in range(len(xs) - 1 if weights.road else 0):
        travel += lengths[index] * (price_of_step(weights, (xs[index], ys[index], xs[index + 1], ys[index + 1])) - 1)
    return travel + weights.bending * _bending(xs, ys, lengths)


@vector_kernel
def _off_map(field: DistanceField, x: float, y: float) -> float:
    return abs(x - clamp(x, 0.0, field.width)) + abs(y - clamp(y, 0.0, field.height))


@vector_kernel
def _bending(xs: Floats, ys: Floats, lengths: Floats) -> float:
    """The integral of squared curvature, with 2 (1 - cos) for the square of each turn."""
    total = 0.0
    for index in range(len(xs) - 2):
        along_x = (xs[index + 1] - xs[index]) * (xs[index + 2] - xs[index + 1])
        along_y = (ys[index + 1] - ys[index]) * (ys[index + 2] - ys[index + 1])
        product, both = lengths[index] * lengths[index + 1], lengths[index] + lengths[index + 1]
        total += 4 * (product - along_x - along_y) / (product * both + _EPSILON)
    return total

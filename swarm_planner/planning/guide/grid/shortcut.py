"""Shortcut a chain of nodes: drop or cut each corner while that is cheaper and stays clear."""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.arrays import Bytes, Floats
from swarm_planner.collision.checker import FIELD_ROUNDING, exact_clearance
from swarm_planner.collision.geometry import Segment, clamp, norm
from swarm_planner.compiled import hot_kernel, kernel, lean_kernel
from swarm_planner.planning.costs.hysteresis import Hysteresis, cost_factor_at
from swarm_planner.planning.costs.length import CostWeights, unit_cost_at
from swarm_planner.planning.costs.road_calls import GUIDES_LEEWAY, breaks_a_rule, price_of_step
from swarm_planner.planning.guide.grid.blocks import side_of
from swarm_planner.planning.guide.grid.graph import SearchGraph
from swarm_planner.stopping import RUNNING

_CUTS = (0.45, 0.2, 0.06)  # shares of a corner's two edges, tried in turn
_MIN_CORNER_SAVING = 0.02  # the least saving for which a corner is added or kept
_INTERPOLATION_ERROR = 0.72  # half a cell's diagonal
_MIN_COSTMAP_STEP = 2  # in cells, between looks at a costmap. Shorter is truer, and slower
_MAX_COSTMAP_STEP = 8  # up to this, a step is as long as a block of even cost

# A chain's rows are x, y, and the cost of the edge that arrives there.
_X, _Y, _COST = range(3)


@kernel
def shortcut(graph: SearchGraph, weights: CostWeights, hysteresis: Hysteresis, points: Floats, stop: Bytes) -> Floats:
    """A clear polyline between the same ends, with few corners. The one given must be clear."""
    chain = np.empty((len(points), 3))
    for index in range(len(points)):
        before = max(index - 1, 0)
        edge = (points[before, _X], points[before, _Y], points[index, _X], points[index, _Y])
        _place(chain, index, edge[2], edge[3], _line_cost(graph, weights, hysteresis, edge, math.inf))
    count = _drop_corners(graph, weights, hysteresis, chain, stop)
    if stop[0] == RUNNING:
        uncut, chain = chain[:count], np.empty((2 * count, 3))
        count = _drop_corners(
            graph, weights, hysteresis, chain[: _cut_corners(graph, weights, hysteresis, uncut, chain)], stop
        )
    taut = np.empty((count, 2))
    for index in range(count):
        taut[index, _X], taut[index, _Y] = chain[index, _X], chain[index, _Y]
    return taut


@lean_kernel
def _drop_corners(graph: SearchGraph, weights: CostWeights, hysteresis: Hysteresis, chain: Floats, stop: Bytes) -> int:
    """In place, until every corner that is left saves something. Returns the new count."""
    count_before, count = len(chain) + 1, len(chain)
    while count < count_before and stop[0] == RUNNING:
        count_before, count = count, _thin_out(graph, weights, hysteresis, chain[:count])
    return count


@hot_kernel
def _thin_out(graph: SearchGraph, weights: CostWeights, hysteresis: Hysteresis, chain: Floats) -> int:
    """One pass, in place, that never drops two neighbours: each edge is then walked once. Returns the new count."""
    kept, index = 1, 1
    while index < len(chain):
        cost = chain[index, _COST]
        if index + 1 < len(chain):
            chord = (chain[kept - 1, _X], chain[kept - 1, _Y], chain[index + 1, _X], chain[index + 1, _Y])
            direct = _line_cost(graph, weights, hysteresis, chord, cost + chain[index + 1, _COST] + _MIN_CORNER_SAVING)
            if direct < math.inf:
                index, cost = index + 1, direct
        _place(chain, kept, chain[index, _X], chain[index, _Y], cost)
        kept, index = kept + 1, index + 1
    return kept


@hot_kernel
def _cut_corners(graph: SearchGraph, weights: CostWeights, hysteresis: Hysteresis, chain: Floats, cut: Floats) -> int:
    """Write the chain into `cut`, with two corners for each one that is worth cutting. Returns their number."""
    _place(cut, 0, chain[0, _X], chain[0, _Y], 0.0)
    count, arriving = 1, chain[1, _COST]
    for index in range(1, len(chain) - 1):
        x, y, leaving = chain[index, _X], chain[index, _Y], chain[index + 1, _COST]
        from_x, from_y, to_x, to_y = cut[count - 1, _X], cut[count - 1, _Y], chain[index + 1, _X], chain[index + 1, _Y]
        _place(cut, count, x, y, arriving)
        for share in _CUTS:
            entry_x, entry_y = x + share * (from_x - x), y + share * (from_y - y)
            exit_x, exit_y = x + share * (to_x - x), y + share * (to_y - y)
            allowed = arriving + leaving - 2 * _MIN_CORNER_SAVING
            before = _line_cost(graph, weights, hysteresis, (from_x, from_y, entry_x, entry_y), math.inf)
            after = _line_cost(graph, weights, hysteresis, (exit_x, exit_y, to_x, to_y), math.inf)
            across = _line_cost(
                graph, weights, hysteresis, (entry_x, entry_y, exit_x, exit_y), allowed - before - after
            )
            if across < math.inf:
                _place(cut, count, entry_x, entry_y, before)
                _place(cut, count + 1, exit_x, exit_y, across)
                count, leaving = count + 1, after
                break
        count, arriving = count + 1, leaving
    _place(cut, count, chain[len(chain) - 1, _X], chain[len(chain) - 1, _Y], arriving)
    return count + 1


@hot_kernel
def _place(chain: Floats, index: int, x: float, y: float, cost: float) -> None:
    chain[index, _X], chain[index, _Y], chain[index, _COST] = x, y, cost


@lean_kernel
def _line_cost(
    graph: SearchGraph, weights: CostWeights, hysteresis: Hysteresis, line: Segment, allowed: float
) -> float:
    """A line's cost; infinite if that passes `allowed` or it touches. Allow infinity for a line known clear."""
    field = graph.checker.field
    length = norm(line[2] - line[0], line[3] - line[1])
    cost, travelled, step, unit_cost, surely_clear, weighted_length = 0.0, 0.0, 0.0, 0.0, True, 0.0
    while True:
        share = travelled / length if length > 0 else 0.0
        x, y = line[0] + share * (line[2] - line[0]), line[1] + share * (line[3] - line[1])
        last_unit_cost, (unit_cost, clearance) = unit_cost, unit_cost_at(field, weights, x, y)
        column, row = int(clamp(x, 0.0, field.width - 0.5)), int(clamp(y, 0.0, field.height - 0.5))
        factor = cost_factor_at(hysteresis, column, row)
        unit_cost, weighted_length = unit_cost * factor, weighted_length + step * factor
        cost += step * (last_unit_cost + unit_cost) / 2
        if cost + length - travelled > allowed:
            return math.inf
        if travelled >= length:
            break
        step = max(
            0.5, clearance / 3, clearance - max(weights.preferred_clearance, weights.margin) - _INTERPOLATION_ERROR
        )
        if weights.cell_costs.size:
            step = min(step, min(max(side_of(graph.levels, column, row), _MIN_COSTMAP_STEP), _MAX_COSTMAP_STEP))
        step = min(step, length - travelled)
        surely_clear &= clearance - _INTERPOLATION_ERROR >= step
        travelled = length if step >= length - travelled else travelled + step
    if weights.road:
        cost += weighted_length * (price_of_step(weights, line) - 1)
        if cost > allowed or (allowed < math.inf and breaks_a_rule(weights, line, GUIDES_LEEWAY)):
            return math.inf
    touches = not surely_clear and allowed < math.inf and exact_clearance(graph.checker, line, FIELD_ROUNDING) < 0
    return math.inf if touches else cost

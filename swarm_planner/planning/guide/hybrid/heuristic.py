"""What is left to go from any place, with headings left aside: a search of coarse cells, resumed as it is asked."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bytes, Floats, Integers, Singles
from swarm_planner.collision.geometry import norm
from swarm_planner.compiled import hot_kernel, kernel, lean_kernel, widened
from swarm_planner.planning.costs.hysteresis import Hysteresis, cost_factor_at
from swarm_planner.planning.costs.length import CostWeights, drawn_factor_in, unit_cost_of
from swarm_planner.planning.costs.road_calls import price_of_step
from swarm_planner.planning.guide import heap
from swarm_planner.planning.guide.hybrid.ends import END_COST
from swarm_planner.world.cells import INSCRIBED
from swarm_planner.world.window import Window

_STRIDE_PER_HALF_WIDTH = 0.8  # of a coarse cell. Larger is quicker to search, and more hopeful about gaps
_MOST_CELLS = 1_000_000  # coarse ones, which bounds the memory of a request on a huge map
_HALF_DIAGONAL = math.sqrt(0.5)
_DEAREST = 12.0  # an estimate that feared a gap more would have the search try everything else first
_HEAP_ENTRIES_A_CELL = 8  # one for each neighbour that may improve it
_NEIGHBOURS = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (1, -1), (-1, 1), (-1, -1))


class CoarseMap(NamedTuple):
    """Hopeful: a coarse cell is closed only if the robot's origin can be nowhere in it. Closed cells frame the map."""

    unit_costs: Singles  # infinite where closed
    stride: int  # cells to a coarse one


class Traffic(NamedTuple):
    """A user's prices, which may differ there and back."""

    road: int
    road_reader: int
    time: float  # 1 if the robot drives toward the targets, and -1 if it comes from them


class CostToGo(NamedTuple):
    coarse: CoarseMap
    hysteresis: Hysteresis
    toward: tuple[float, float]  # where most questions will come from, in coarse cells
    costs: Singles  # 0 where unseen, negative where seen, positive where settled; one more than the cost
    open_list: Integers
    size: Integers  # of the open list, as its one entry
    traffic: Traffic


def coarse_map(distances: Singles, weights: CostWeights, half_width: float, needed: float, sides: float) -> CoarseMap:
    """The origin must have a distance of `needed`, and the robot's sides have `sides` less than the origin."""
    stride = max(int(_STRIDE_PER_HALF_WIDTH * half_width), math.ceil(math.sqrt(distances.size / _MOST_CELLS)))
    return CoarseMap(_unit_costs(distances, weights, stride, needed, sides), stride)


def coarse_map_after(
    earlier: CoarseMap, windows: list[Window], distances: Singles, weights: CostWeights, needed: float, sides: float
) -> CoarseMap:
    """For distances and costs that differ from the earlier map's only in these windows."""
    unit_costs, stride = earlier.unit_costs.copy(), earlier.stride
    for changed in windows:
        window = changed.grown(0, distances.shape, multiple=stride)
        there = weights._replace(cell_costs=window.cut_from(weights.cell_costs))
        part = _unit_costs(window.cut_from(distances), there, stride, needed, sides)
        unit_costs[1:-1, 1:-1][window.coarser(stride, stride).cells] = part[1:-1, 1:-1]
    return CoarseMap(unit_costs, stride)


@kernel
def _unit_costs(distances: Singles, weights: CostWeights, stride: int, needed: float, sides: float) -> Singles:
    rows, columns = distances.shape
    unit_costs = np.full((-(-rows // stride) + 2, -(-columns // stride) + 2), math.inf, np.float32)
    for row in range(rows):
        coarse = unit_costs[row // stride + 1]
        for column in range(columns):
            cell_cost = np.float64(weights.cell_costs[row, column]) if weights.cell_costs.size else 0.0
            if distances[row, column] + _HALF_DIAGONAL > needed:
                own = unit_cost_of(weights, distances[row, column] - sides + 0.5, min(cell_cost, INSCRIBED))
                own *= drawn_factor_in(weights, column, row)
                coarse[column // stride + 1] = min(coarse[column // stride + 1], own, _DEAREST)
    return unit_costs


@kernel
def new_cost_to_go(
    coarse: CoarseMap, hysteresis: Hysteresis, traffic: Traffic, targets: Floats, asker: Floats
) -> CostToGo:
    """To the nearest of some rows of x, y, yaw and cost."""
    costs = np.zeros(coarse.unit_costs.shape, np.float32)
    open_list = np.empty(_HEAP_ENTRIES_A_CELL * costs.size + len(targets), np.int64)
    toward = (asker[0] / coarse.stride + 0.5, asker[1] / coarse.stride + 0.5)
    search = CostToGo(coarse, hysteresis, toward, costs, open_list, np.zeros(1, np.int64), traffic)
    for index in range(len(targets)):
        column, row = int(targets[index, 0] / coarse.stride) + 1, int(targets[index, 1] / coarse.stride) + 1
        _offer(search, column, row, 1 + targets[index, END_COST])
    return search


@lean_kernel
def cost_to_go(search: CostToGo, x: float, y: float, stop: Bytes) -> float:
    """Infinite where there is no way at all."""
    stride, costs = search.coarse.stride, search.costs
    column, row = int(x / stride + 1), int(y / stride + 1)
    if not (0 < column < costs.shape[1] - 1 and 0 < row < costs.shape[0] - 1):
        return math.inf
    if search.coarse.unit_costs[row, column] == math.inf:
        return math.inf
    while costs[row, column] <= 0 and search.size[0] > 0 and not stop[0]:
        _settle_next(search)
    if costs[row, column] <= 0:
        return math.inf
    across, up, here = x / stride + 0.5 - column, y / stride + 0.5 - row, np.float64(costs[row, column])
    by_x = _slope(costs[row, column - 1], here, costs[row, column + 1])
    by_y = _slope(costs[row - 1, column], here, costs[row + 1, column])
    return max(here - 1 + across * by_x + up * by_y, 0.0)


@hot_kernel
def _slope(before: float, here: float, after: float) -> float:
    """Toward the cheaper neighbour, if one is cheaper."""
    back, forth = here - abs(before) if before else 0.0, here - abs(after) if after else 0.0
    return max(back, 0.0) if back > forth else -max(forth, 0.0)


@hot_kernel
def _settle_next(search: CostToGo) -> None:
    costs, (unit_costs, stride) = search.costs, search.coarse
    row, column = divmod(heap.pop(search.open_list, search.size[0]), costs.shape[1])
    search.size[0] -= 1
    if costs[row, column] > 0:
        return
    costs[row, column] = -costs[row, column]
    scale = stride / 2
    if search.hysteresis.previous_route.size:
        scale *= cost_factor_at(search.hysteresis, (column - 1) * stride, (row - 1) * stride)
    for across, up in _NEIGHBOURS:
        there = unit_costs[row + up, column + across]
        if there < math.inf and costs[row + up, column + across] <= 0:
            both = unit_costs[row, column] + there
            if search.traffic.road:
                both += 2 * (_price_between(search, column, row, across, up) - 1)
            step = scale * both * (math.sqrt(2) if across and up else 1.0)
            _offer(search, column + across, row + up, costs[row, column] + step)


@hot_kernel
def _price_between(search: CostToGo, column: int, row: int, across: int, up: int) -> float:
    stride = search.coarse.stride
    x, y = (column - 0.5) * stride, (row - 0.5) * stride
    far_x, far_y = x + across * stride, y + up * stride
    return price_of_step(search.traffic, (far_x, far_y, x, y) if search.traffic.time > 0 else (x, y, far_x, far_y))


@hot_kernel
def _offer(search: CostToGo, column: int, row: int, cost: float) -> None:
    known = search.costs[row, column]
    if known == 0 or cost < -known - 0.01:
        search.costs[row, column] = -cost
        estimate = cost + search.coarse.stride * norm(column - search.toward[0], row - search.toward[1])
        heap.push(search.open_list, search.size[0], estimate, widened(row * search.costs.shape[1] + column))
        search.size[0] += 1

"""A* over the blocks, in eight directions, straightened as it goes. Every edge that it takes is clear."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from swarm_planner.arrays import Bytes, Flags, Floats, Integers
from swarm_planner.collision.checker import FIELD_ROUNDING, exact_clearance
from swarm_planner.collision.field import DistanceField
from swarm_planner.collision.geometry import norm
from swarm_planner.compiled import hot_kernel, kernel, widened
from swarm_planner.planning.costs.hysteresis import Hysteresis, cost_factor_at, on_previous_route
from swarm_planner.planning.costs.length import CostWeights, unit_cost_of
from swarm_planner.planning.search import heap
from swarm_planner.planning.search.blocks import node_of, side_of
from swarm_planner.planning.search.endpoints import Endpoints
from swarm_planner.planning.search.graph import SearchGraph
from swarm_planner.planning.search.passages import MOUTH_LENGTH, NEIGHBOURS
from swarm_planner.stopping import RUNNING

_QUICK_HEURISTIC_WEIGHT, _FULL_HEURISTIC_WEIGHT = 1.05, 1.005
_QUICK_PASS_FROM_NEARNESS = 0.5  # with a lower weight on nearness, good routes hug the walls
_MIN_IMPROVEMENT = 0.01
_NEIGHBOURING = 1.5
_LONGEST_LINK, _UNIT_COST_TOLERANCE = 16, 0.02
_VISIT = np.dtype([("cost", np.float32), ("back_x", np.int16), ("back_y", np.int16), ("stamp", np.uint16)])
_LAST_STAMP = 65_000

Node = tuple[int, int]  # column, row


class Query(NamedTuple):
    start: tuple[float, float]
    sources: Endpoints
    goal: tuple[float, float]
    targets: Endpoints
    hysteresis: Hysteresis
    stop: Bytes


class _Pass(NamedTuple):
    """The quick pass leaves out a band along the walls, and may miss a route. The full pass has no band."""

    wall_band: (
        float  # nodes with less clearance are left out, except in passages, near the ends and on the previous path
    )
    heuristic_weight: float  # above 1, which breaks the near-ties of open space toward the goal
    start_reach: float  # no source is farther from the start
    goal_reach: float  # no target is farther from the goal


class _Workspace(NamedTuple):
    visits: Any  # a _VISIT for each cell
    open_list: Integers  # a heap
    seen: int  # this search's stamp on a cell that it has seen; one more on a cell that it has settled


class AStar:
    """The arrays of one search at a time. Stamps tell searches apart, so a short trip clears no large array."""

    def __init__(self, graph: SearchGraph) -> None:
        self._graph = graph
        self._visits = np.zeros(graph.checker.field.clearance.shape, _VISIT)
        self._heap = np.empty(1 << 14, np.int64)
        self._stamp = 0

    def route(self, weights: CostWeights, query: Query) -> Floats | None:
        """The cheapest polyline from a source to a target, or None if there is none or it was stopped."""
        quick = (
            self._route(weights, query, self._graph.wall_band)
            if weights.nearness >= _QUICK_PASS_FROM_NEARNESS
            else None
        )
        return self._route(weights, query, 0.0) if quick is None else quick

    def _route(self, weights: CostWeights, query: Query, wall_band: float) -> Floats | None:
        while True:
            if self._stamp >= _LAST_STAMP:
                self._visits, self._stamp = np.zeros(self._visits.shape, _VISIT), 0
            self._stamp += 2
            work = _Workspace(self._visits, self._heap, self._stamp)
            heap_is_full, route = _find_route(self._graph, weights, query, wall_band, work)
            if not heap_is_full:
                return route if len(route) else None
            self._heap = np.empty(8 * len(self._heap), np.int64)

    def reached(self, nodes: Integers) -> Flags:
        """After a search that found nothing: which of these nodes can be reached."""
        return self._visits["stamp"][nodes[:, 1], nodes[:, 0]] == self._stamp + 1


@kernel
def _find_route(
    graph: SearchGraph, weights: CostWeights, query: Query, wall_band: float, work: _Workspace
) -> tuple[bool, Floats]:
    """Whether the heap ran out of space, and the route: empty if none was found."""
    heuristic_weight = _QUICK_HEURISTIC_WEIGHT if wall_band > 0 else _FULL_HEURISTIC_WEIGHT
    search_pass = _Pass(
        wall_band, heuristic_weight, _farthest(query.sources, query.start), _farthest(query.targets, query.goal)
    )
    size, width = widened(0), work.visits.shape[1]
    while size < min(len(query.sources.nodes), len(work.open_list)):
        source = (query.sources.nodes[size, 0], query.sources.nodes[size, 1])
        _push_node(query, search_pass, work, size, source, source, query.sources.costs[size])
        size += 1
    while 0 < size <= len(work.open_list) - len(NEIGHBOURS) and query.stop[0] == RUNNING:
        number = heap.pop(work.open_list, size)
        size -= 1
        x, y = number % width, number // width
        if work.visits[y, x].stamp == work.seen:
            work.visits[y, x].stamp = work.seen + 1
            _link_to_grandparent(graph, weights, query.hysteresis, work.visits, x, y)
            if _distance((x, y), query.goal) <= search_pass.goal_reach and _index_of(query.targets, (x, y)) >= 0:
                return False, _trace_route(query, work.visits, (x, y))
            size = _expand(graph, weights, query, search_pass, work, size, x, y)
    return size > len(work.open_list) - len(NEIGHBOURS), np.empty((0, 2))


@hot_kernel
def _expand(
    graph: SearchGraph,
    weights: CostWeights,
    query: Query,
    search_pass: _Pass,
    work: _Workspace,
    size: int,
    x: int,
    y: int,
) -> int:
    """Offer the neighbours of a settled node. Returns the heap's new size."""
    field, here, stride = graph.checker.field, work.visits[y, x], side_of(graph.levels, x, y)
    last_x, last_y = int(field.width - 0.5), int(field.height - 0.5)
    clearance, unit_cost = field.clearance[y, x], _node_unit_cost(field, weights, query.hysteresis, x, y)
    from_ends = min(
        _distance((x, y), query.start) - search_pass.start_reach, _distance((x, y), query.goal) - search_pass.goal_reach
    )
    quick = search_pass.wall_band > 0 and from_ends > search_pass.wall_band + MOUTH_LENGTH
    for direction in range(len(NEIGHBOURS)):
        step_x, step_y = NEIGHBOURS[direction, 0], NEIGHBOURS[direction, 1]
        if search_pass.wall_band > 0 and step_x * here.back_x + step_y * here.back_y > 0:
            continue  # a cheap route does not double back
        to_x, to_y = node_of(
            graph.levels, min(max(x + stride * step_x, 0), last_x), min(max(y + stride * step_y, 0), last_y)
        )
        at = (np.uint64(to_y), np.uint64(to_x))
        there, clearance_there, length = work.visits[at], field.clearance[at], norm(float(to_x - x), float(to_y - y))
        to_beat = (
            there.cost - _MIN_IMPROVEMENT if there.stamp == work.seen else 0.0 if there.stamp > work.seen else math.inf
        )
        if (here.cost + length * (unit_cost + 1) / 2 >= to_beat) | (clearance_there < 0):
            continue
        in_wall_band = quick and clearance_there < search_pass.wall_band and not graph.passages[to_y >> 1, to_x >> 1]
        if in_wall_band and not on_previous_route(query.hysteresis, to_x, to_y):
            continue
        total = here.cost + length * (unit_cost + _node_unit_cost(field, weights, query.hysteresis, to_x, to_y)) / 2
        free_discs_overlap = clearance + clearance_there > length + FIELD_ROUNDING
        if total < to_beat and (
            free_discs_overlap or (length < _NEIGHBOURING and _step_is_clear(graph, search_pass, x, y, to_x, to_y))
        ):
            _push_node(query, search_pass, work, size, (x, y), (to_x, to_y), total)
            size += 1
    return size


@hot_kernel
def _link_to_grandparent(
    graph: SearchGraph, weights: CostWeights, hysteresis: Hysteresis, visits: Any, x: int, y: int
) -> None:
    """Theta*'s shortcut, across open ground of even cost alone. It makes a node's cost true at any angle."""
    here, side = visits[y, x], side_of(graph.levels, x, y)
    parent = visits[y + here.back_y, x + here.back_x]
    run, rise = here.back_x + parent.back_x, here.back_y + parent.back_y
    length = norm(float(run), float(rise))
    if side == 1 or length == 0 or length > _LONGEST_LINK * side:
        return
    unit_cost, along = _node_unit_cost(graph.checker.field, weights, hysteresis, x, y), 0.0
    while along < length:
        column, row = int(x + 0.5 + run * along / length), int(y + 0.5 + rise * along / length)
        clearance = graph.checker.field.clearance[np.uint64(row), np.uint64(column)]
        if (
            clearance < 3
            or _node_unit_cost(graph.checker.field, weights, hysteresis, column, row) > unit_cost + _UNIT_COST_TOLERANCE
        ):
            return
        along += 0.7 * clearance  # with the half cell to the centre that was read, still within the clearance
    cost = visits[y + rise, x + run].cost + unit_cost * length
    if cost <= here.cost + _MIN_IMPROVEMENT:
        here.cost, here.back_x, here.back_y = cost, run, rise


@hot_kernel
def _step_is_clear(graph: SearchGraph, search_pass: _Pass, x: int, y: int, to_x: int, to_y: int) -> bool:
    """Whether the step between two neighbouring centres is clear, given that both centres are."""
    clearance = graph.checker.field.clearance
    # Among squares alone, no point between clear centres is nearer to one than the nearest of those centres.
    no_corner_cut = clearance[y, to_x] >= 0 and clearance[to_y, x] >= 0
    if len(graph.checker.obstacles.circles) == 0 and (no_corner_cut or search_pass.wall_band > 0):
        return no_corner_cut
    return exact_clearance(graph.checker, (x + 0.5, y + 0.5, to_x + 0.5, to_y + 0.5), FIELD_ROUNDING) >= 0


@hot_kernel
def _node_unit_cost(field: DistanceField, weights: CostWeights, hysteresis: Hysteresis, column: int, row: int) -> float:
    at = (np.uint64(row), np.uint64(column))
    cell_cost = np.float64(weights.cell_costs[at]) if weights.cell_costs.size else 0.0
    return unit_cost_of(weights, np.float64(field.clearance[at]), cell_cost) * cost_factor_at(hysteresis, column, row)


@hot_kernel
def _push_node(
    query: Query, search_pass: _Pass, work: _Workspace, size: int, parent: Node, node: Node, cost: float
) -> None:
    """Put a node on an open list of `size` entries."""
    column, row = node
    visit = work.visits[np.uint64(row), np.uint64(column)]
    visit.cost, visit.stamp, visit.back_x, visit.back_y = cost, work.seen, parent[0] - column, parent[1] - row
    estimate = cost + search_pass.heuristic_weight * _distance(node, query.goal)
    heap.push(work.open_list, size, estimate, row * work.visits.shape[1] + column)


@hot_kernel
def _distance(node: Node, point: tuple[float, float]) -> float:
    return norm(node[0] + 0.5 - point[0], node[1] + 0.5 - point[1])


@hot_kernel
def _farthest(ends: Endpoints, point: tuple[float, float]) -> float:
    reach = 0.0
    for index in range(len(ends.nodes)):
        reach = max(reach, _distance((ends.nodes[index, 0], ends.nodes[index, 1]), point))
    return reach


@hot_kernel
def _index_of(ends: Endpoints, node: Node) -> int:
    for index in range(len(ends.nodes)):
        if ends.nodes[index, 0] == node[0] and ends.nodes[index, 1] == node[1]:
            return index
    return -1


@kernel
def _trace_route(query: Query, visits: Any, end: Node) -> Floats:
    """The source's own point, the centres of the nodes, and the target's own point."""
    count, (x, y) = 1, end
    while visits[y, x].back_x or visits[y, x].back_y:
        count, x, y = count + 1, x + visits[y, x].back_x, y + visits[y, x].back_y
    route, source, target = np.empty((count + 2, 2)), _index_of(query.sources, (x, y)), _index_of(query.targets, end)
    for axis in range(2):
        route[0, axis], route[count + 1, axis] = query.sources.points[source, axis], query.targets.points[target, axis]
    x, y = end
    for index in range(count, 0, -1):
        route[index, 0], route[index, 1] = x + 0.5, y + 0.5
        x, y = x + visits[y, x].back_x, y + visits[y, x].back_y
    return route

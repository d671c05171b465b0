"""A* over the blocks, in eight directions, straightened as it goes. Every edge that it takes is clear."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from swarm_planner.arrays import Bytes, Floats
from swarm_planner.collision.checker import FIELD_ROUNDING, exact_clearance
from swarm_planner.collision.field import DistanceField
from swarm_planner.collision.geometry import norm
from swarm_planner.compiled import hot_kernel, kernel, vector_kernel, widened
from swarm_planner.planning.costs.hysteresis import Hysteresis, cost_factor_at, on_previous_route
from swarm_planner.planning.costs.length import CostWeights, drawn_factor_in, unit_cost_of
from swarm_planner.planning.guide import heap
from swarm_planner.planning.guide.grid.blocks import node_of, side_of
from swarm_planner.planning.guide.grid.endpoints import Endpoints
from swarm_planner.planning.guide.grid.graph import SearchGraph
from swarm_planner.planning.guide.grid.nodes import SETTLED, UNSEEN, Nodes, move_nodes, new_nodes, slot_of
from swarm_planner.planning.guide.grid.passages import MOUTH_LENGTH, NEIGHBOURS
from swarm_planner.stopping import RUNNING

_QUICK_HEURISTIC_WEIGHT = 1.05  # more settles fewer nodes, for a guide that may be dearer by as much
_FULL_HEURISTIC_WEIGHT = 1.005  # just enough to break ties, since this pass has to find the shortest way
_MIN_IMPROVEMENT = 0.01  # in cells of cost. A smaller gain is not worth opening a node again
_NEIGHBOURING = 1.5  # in cells: a step up to this long joins two neighbouring centres
_LONGEST_LINK = 16  # in blocks, of a shortcut. Longer ones are truer to the angle, and take longer to walk
_UNIT_COST_TOLERANCE = 0.02  # by this much ground may be dearer and still count as even
_OPEN_GROUND = 3.0  # in cells of clearance. With less, a shortcut's strides would be too short to be worth it
_STRIDE_PER_CLEARANCE = 0.7  # with the half cell to the centre that was read, this is still within the clearance
_ONWARD_DIRECTIONS = 5  # straight on, and up to a right angle either way
_FIRST_ROOM = 2048  # in nodes: enough for most trips. More takes longer to clear; less, more often to grow
_DIRECTIONS = len(NEIGHBOURS)
_ANY_DIRECTION = -1  # of a source, to which no step has led

Point = tuple[float, float]


class Query(NamedTuple):
    start: Point
    sources: Endpoints
    goal: Point
    targets: Endpoints
    hysteresis: Hysteresis
    stop: Bytes


class _GridPass(NamedTuple):
    """The quick pass leaves out a band along the walls, and may miss a route. The full pass has no band."""

    wall_band: float  # less clearance than this is left out, but for passages, the ends and the previous path
    heuristic_weight: float  # above 1, which breaks the near-ties of open space toward the goal
    start_reach: float  # no source is farther from the start
    goal_reach: float  # no target is farther from the goal


@kernel
def find_route(graph: SearchGraph, weights: CostWeights, query: Query, wall_band: float) -> tuple[Floats, Any]:
    """The cheapest polyline from a source to a target, empty if there is none or it was stopped; and the nodes seen."""
    sources, heuristic_weight = query.sources, _QUICK_HEURISTIC_WEIGHT if wall_band > 0 else _FULL_HEURISTIC_WEIGHT
    reaches = _farthest(sources, query.start), _farthest(query.targets, query.goal)
    search_pass = _GridPass(wall_band, heuristic_weight, reaches[0], reaches[1])
    room = widened(_FIRST_ROOM)
    while room < 2 * len(sources.costs):
        room *= 2
    nodes, count, waiting = new_nodes(room), widened(UNSEEN + 1), widened(0)
    for index in range(len(sources.costs)):
        x, y, cost = sources.nodes[index, 0], sources.nodes[index, 1], sources.costs[index]
        slot = slot_of(nodes, x, y)
        if cost < nodes.records[nodes.slots[slot]].to_beat:
            count = _open(query, search_pass, nodes, count, waiting, slot, x, y, cost)
            source = nodes.records[nodes.slots[slot]]
            source.parent, source.direction, waiting = nodes.slots[slot], _ANY_DIRECTION, waiting + 1
    while True:
        end, count, waiting = _settle(graph, weights, query, search_pass, nodes, count, waiting)
        if end != UNSEEN or waiting == 0 or query.stop[0] != RUNNING:
            return _trace_route(query, nodes.records, end), nodes.records[UNSEEN + 1 : count]
        crowded, nodes = nodes, new_nodes(4 * len(nodes.records))
        move_nodes(crowded, count, waiting, nodes)


@hot_kernel
def _settle(
    graph: SearchGraph,
    weights: CostWeights,
    query: Query,
    search_pass: _GridPass,
    nodes: Nodes,
    count: int,
    waiting: int,
) -> tuple[int, int, int]:
    """Go on until a target is settled or the room runs out. Returns the target, and the nodes seen and waiting."""
    while waiting > 0 and max(count, waiting) <= len(nodes.records) - _DIRECTIONS and query.stop[0] == RUNNING:
        number = heap.pop(nodes.open_list, waiting)
        here, waiting = nodes.records[np.uint64(number)], waiting - 1
        if here.to_beat == SETTLED:
            continue
        x, y, here.to_beat = widened(here.x), widened(here.y), SETTLED
        if side_of(graph.levels, x, y) > 1:
            _link_to_grandparent(graph, weights, query.hysteresis, nodes.records, here)
        if _is_within(x, y, query.goal, search_pass.goal_reach) and _index_of(query.targets, x, y) >= 0:
            return number, count, waiting
        count, waiting = _expand(graph, weights, query, search_pass, nodes, count, waiting, number)
    return UNSEEN, count, waiting


@hot_kernel
def _expand(
    graph: SearchGraph, weights: CostWeights, query: Query, search_pass: _GridPass, nodes: Nodes, count: int,
    waiting: int, number: int,
) -> tuple[int, int]:  # fmt: skip
    """Offer the neighbours of a settled node. Tests are joined with & and |, since a wrongly guessed branch is dear."""
    field, here = graph.checker.field, nodes.records[np.uint64(number)]
    x, y, cost = widened(here.x), widened(here.y), np.float64(here.cost)
    stride, last_x, last_y = side_of(graph.levels, x, y), int(field.width - 0.5), int(field.height - 0.5)
    clearance = field.clearance[np.uint64(y), np.uint64(x)]
    unit_cost = _node_unit_cost(field, weights, query.hysteresis, x, y)
    way_out = search_pass.wall_band + MOUTH_LENGTH
    by_an_end = _is_within(x, y, query.start, search_pass.start_reach + way_out)
    by_an_end |= _is_within(x, y, query.goal, search_pass.goal_reach + way_out)
    wall_band = 0.0 if by_an_end else search_pass.wall_band
    goes_on = search_pass.wall_band > 0 and here.direction != _ANY_DIRECTION  # a cheap route does not double back
    turns = _ONWARD_DIRECTIONS if goes_on else _DIRECTIONS
    for turn in range(turns):
        direction = np.uint64((here.direction - _ONWARD_DIRECTIONS // 2 + turn) & (_DIRECTIONS - 1))
        to_x, to_y = node_of(
            graph.levels,
            min(max(x + stride * NEIGHBOURS[direction, 0], 0), last_x),
            min(max(y + stride * NEIGHBOURS[direction, 1], 0), last_y),
        )
        clearance_there, slot = field.clearance[np.uint64(to_y), np.uint64(to_x)], slot_of(nodes, to_x, to_y)
        is_kept = graph.passages[np.uint64(to_y >> 1), np.uint64(to_x >> 1)]
        is_kept |= (clearance_there >= wall_band) | on_previous_route(query.hysteresis, to_x, to_y)
        to_beat = nodes.records[nodes.slots[slot]].to_beat
        if not (cost + (unit_cost + 1) / 2 < to_beat) & (clearance_there >= 0) & is_kept:
            continue
        length = norm(float(to_x - x), float(to_y - y))
        total = cost + length * (unit_cost + _node_unit_cost(field, weights, query.hysteresis, to_x, to_y)) / 2
        if total >= to_beat:
            continue
        free_discs_overlap = clearance + clearance_there > length + FIELD_ROUNDING
        if free_discs_overlap or (length < _NEIGHBOURING and _step_is_clear(graph, search_pass, x, y, to_x, to_y)):
            count = _open(query, search_pass, nodes, count, waiting, slot, to_x, to_y, total)
            there = nodes.records[nodes.slots[slot]]
            there.parent, there.direction, waiting = number, direction, waiting + 1
    return count, waiting


@hot_kernel
def _open(
    query: Query, search_pass: _GridPass, nodes: Nodes, count: int, waiting: int, slot: np.uint64, x: int, y: int,
    cost: float,
) -> int:  # fmt: skip
    """Put a cell's node on the open list. Returns how many have now been seen."""
    is_new = nodes.slots[slot] == UNSEEN
    number = count if is_new else widened(nodes.slots[slot])
    nodes.slots[slot], node = number, nodes.records[np.uint64(number)]
    node.x, node.y, node.cost, node.to_beat = x, y, cost, cost - _MIN_IMPROVEMENT
    heap.push(nodes.open_list, waiting, cost + search_pass.heuristic_weight * _distance(x, y, query.goal), number)
    return count + is_new


@hot_kernel
def _link_to_grandparent(
    graph: SearchGraph, weights: CostWeights, hysteresis: Hysteresis, records: Any, here: Any
) -> None:
    """The shortcut of Theta* (Nash and others, 2007), over open ground of even cost. It frees costs of the grid."""
    field, x, y, number = graph.checker.field, widened(here.x), widened(here.y), records[here.parent].parent
    run, rise = float(records[number].x - x), float(records[number].y - y)
    length, unit_cost = norm(run, rise), _node_unit_cost(field, weights, hysteresis, x, y)
    cost = records[number].cost + unit_cost * length
    if (
        number == here.parent
        or length > _LONGEST_LINK * side_of(graph.levels, x, y)
        or cost > here.cost + _MIN_IMPROVEMENT
    ):
        return
    along, step_x, step_y, dearest = 0.0, run / length, rise / length, unit_cost + _UNIT_COST_TOLERANCE
    while along < length:
        column, row = int(x + 0.5 + step_x * along), int(y + 0.5 + step_y * along)
        clearance = field.clearance[np.uint64(row), np.uint64(column)]
        if clearance < _OPEN_GROUND or _node_unit_cost(field, weights, hysteresis, column, row) > dearest:
            return
        along += _STRIDE_PER_CLEARANCE * clearance
    here.cost, here.parent = cost, number


@hot_kernel
def _step_is_clear(graph: SearchGraph, search_pass: _GridPass, x: int, y: int, to_x: int, to_y: int) -> bool:
    """Whether the step between two neighbouring centres is clear, given that both centres are."""
    clearance = graph.checker.field.clearance
    # Among squares alone, no point between clear centres is nearer to one than the nearest of those centres.
    no_corner_cut = clearance[y, to_x] >= 0 and clearance[to_y, x] >= 0
    if len(graph.checker.obstacles.circles) == 0 and (no_corner_cut or search_pass.wall_band > 0):
        return no_corner_cut
    return exact_clearance(graph.checker, (x + 0.5, y + 0.5, to_x + 0.5, to_y + 0.5), FIELD_ROUNDING) >= 0


@vector_kernel
def _node_unit_cost(field: DistanceField, weights: CostWeights, hysteresis: Hysteresis, column: int, row: int) -> float:
    at = (np.uint64(row), np.uint64(column))
    cell_cost = np.float64(weights.cell_costs[at]) if weights.cell_costs.size else 0.0
    unit_cost = unit_cost_of(weights, np.float64(field.clearance[at]), cell_cost) * drawn_factor_in(
        weights, column, row
    )
    return unit_cost * cost_factor_at(hysteresis, column, row)


@hot_kernel
def _distance(x: int, y: int, point: Point) -> float:
    return norm(x + 0.5 - point[0], y + 0.5 - point[1])


@hot_kernel
def _is_within(x: int, y: int, point: Point, reach: float) -> bool:
    across, up = x + 0.5 - point[0], y + 0.5 - point[1]
    return across * across + up * up <= reach * reach


@hot_kernel
def _farthest(ends: Endpoints, point: Point) -> float:
    reach = 0.0
    for index in range(len(ends.nodes)):
        reach = max(reach, _distance(ends.nodes[index, 0], ends.nodes[index, 1], point))
    return reach + FIELD_ROUNDING


@hot_kernel
def _index_of(ends: Endpoints, x: int, y: int) -> int:
    """The cheapest end at this node, or -1."""
    found = -1
    for index in range(len(ends.nodes)):
        if (
            ends.nodes[index, 0] == x
            and ends.nodes[index, 1] == y
            and (found < 0 or ends.costs[index] < ends.costs[found])
        ):
            found = index
    return found


@kernel
def _trace_route(query: Query, records: Any, end: int) -> Floats:
    """The source's own point, the centres of the nodes, and the target's own point."""
    if end == UNSEEN:
        return np.empty((0, 2))
    count, first = 1, end
    while records[first].parent != first:
        count, first = count + 1, widened(records[first].parent)
    source = _index_of(query.sources, widened(records[first].x), widened(records[first].y))
    target = _index_of(query.targets, widened(records[end].x), widened(records[end].y))
    route = np.empty((count + 2, 2))
    for axis in range(2):
        route[0, axis], route[count + 1, axis] = query.sources.points[source, axis], query.targets.points[target, axis]
    for index in range(count, 0, -1):
        route[index, 0], route[index, 1] = records[end].x + 0.5, records[end].y + 0.5
        end = widened(records[end].parent)
    return route

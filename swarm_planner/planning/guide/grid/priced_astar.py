"""A* among a user's prices and rules, in sixteen directions. A step's cost may depend on which way it is driven.

The nodes are the blocks' centres. In a one-way zone that lies aslant, no step between centres crosses the traffic at a
right angle. So there a block may hold one more node, anywhere in it, which such a step has reached.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Integers
from swarm_planner.collision.checker import FIELD_ROUNDING, exact_clearance
from swarm_planner.collision.geometry import Segment, norm
from swarm_planner.compiled import hot_kernel, kernel, lean_kernel, widened
from swarm_planner.planning.costs.hysteresis import cost_factor_at
from swarm_planner.planning.costs.length import CostWeights, drawn_factor_in, unit_cost_of
from swarm_planner.planning.costs.one_way import gap_to_zone, listed_near
from swarm_planner.planning.costs.road import is_unlawful, price_along, road_at
from swarm_planner.planning.costs.road_calls import GUIDES_LEEWAY
from swarm_planner.planning.guide import heap
from swarm_planner.planning.guide.grid.astar import Query
from swarm_planner.planning.guide.grid.blocks import node_of, side_of
from swarm_planner.planning.guide.grid.endpoints import links_of
from swarm_planner.planning.guide.grid.graph import SearchGraph
from swarm_planner.planning.guide.grid.nodes import SETTLED, UNSEEN, Nodes, new_nodes, slot_of
from swarm_planner.planning.guide.grid.shortcut import shortcut
from swarm_planner.stopping import RUNNING

_MOVES = np.array([(x, y) for x in range(-2, 3) for y in range(-2, 3) if math.gcd(x, y) == 1])
_HEURISTIC_WEIGHT = 1.02  # more settles fewer nodes, for a guide that may be dearer by as much
_MIN_IMPROVEMENT = 0.01  # in cells of cost. A smaller gain is not worth opening a node again
_CHECKED_EXACTLY = 1.5  # in cells: a step up to this long is checked where the field leaves doubt, and a longer dropped
_CROSSING_STEP = 1.5  # in blocks' sides, so that a step across the traffic leaves its block
_TO_A_TARGET = 2.5  # in blocks' sides: from this near, a straight line to the target is tried
_BY_A_ZONE = 1e-3  # in cells: this near a one-way zone is in it
_MOST_CROSSINGS = 8  # tried from one node, where many zones overlap
_FIRST_ROOM = 1 << 15  # in nodes. A search that outgrows its room begins again with eight times as much
_SEEN, _WAITING = range(2)  # in a search's counts: of its nodes, and of the entries on its open list
_HALF_DIAGONAL = math.sqrt(0.5)


class _Search(NamedTuple):
    graph: SearchGraph
    weights: CostWeights
    query: Query
    nodes: Nodes  # one that is not at its block's centre has the x of that centre, negated, less 1
    places: Floats  # of the nodes
    counts: Integers


def find_priced_guide(graph: SearchGraph, weights: CostWeights, asked: Query) -> tuple[Floats, Integers]:
    """The guide, or else none and the numbers of the cells reached. An end that is given no nodes is linked to some."""
    sources = asked.sources if len(asked.sources.costs) else links_of(graph, *asked.start)
    targets = asked.targets if len(asked.targets.costs) else links_of(graph, *asked.goal)
    query, room = asked._replace(sources=sources, targets=targets), _FIRST_ROOM
    if not len(targets.costs):
        return targets.points, np.empty(0, np.int64)
    while True:
        route, seen, has_room = _find_route(
            graph, weights, query, max(room, 1 << (4 * len(sources.costs)).bit_length())
        )
        if has_room:
            break
        room *= 8
    if len(route):
        return shortcut(graph, weights, query.hysteresis, route, query.stop), np.empty(0, np.int64)
    centres = seen[seen["x"] >= 0]
    return route, centres["y"].astype(np.int64) * graph.checker.field.clearance.shape[1] + centres["x"]


@kernel
def _find_route(graph: SearchGraph, weights: CostWeights, query: Query, room: int) -> tuple[Floats, Any, bool]:
    """The cheapest polyline from a source to a target, if any; the nodes seen; and whether the room was enough."""
    search = _Search(graph, weights, query, new_nodes(room), np.empty((room, 2)), np.zeros(2, np.int64))
    last, target, has_room = _settle(search)
    records, count, first = search.nodes.records, 1, last
    if last == UNSEEN:
        return np.empty((0, 2)), records[UNSEEN + 1 : search.counts[_SEEN]], has_room
    while records[first].parent != first:
        count, first = count + 1, widened(records[first].parent)
    route = np.empty((count + 2, 2))
    for axis in range(2):
        route[0, axis] = query.sources.points[records[first].direction, axis]
        route[count + 1, axis] = query.targets.points[target, axis]
    for index in range(count, 0, -1):
        route[index, 0], route[index, 1] = search.places[last, 0], search.places[last, 1]
        last = widened(records[last].parent)
    return route, records[:0], has_room


@lean_kernel
def _settle(search: _Search) -> tuple[int, int, bool]:
    """Returns the last node of the best route, or UNSEEN; its target; and whether the room was enough."""
    query, nodes, counts = search.query, search.nodes, search.counts
    counts[_SEEN], best, last, target, farthest = UNSEEN + 1, math.inf, widened(UNSEEN), widened(0), 0.0
    for index in range(len(query.targets.costs)):
        farthest = max(
            farthest, _to_goal(query, query.targets.nodes[index, 0] + 0.5, query.targets.nodes[index, 1] + 0.5)
        )
        farthest = max(farthest, _to_goal(query, query.targets.points[index, 0], query.targets.points[index, 1]))
    _open_sources(search)
    while counts[_WAITING] > 0 and query.stop[0] == RUNNING:
        if max(counts[_SEEN], counts[_WAITING]) > len(nodes.records) - len(_MOVES) - 2 * _MOST_CROSSINGS:
            return widened(UNSEEN), target, False
        number = heap.pop(nodes.open_list, counts[_WAITING])
        counts[_WAITING] -= 1
        here, x, y = nodes.records[number], search.places[number, 0], search.places[number, 1]
        if here.to_beat == SETTLED:
            continue
        if here.cost + _HEURISTIC_WEIGHT * _to_goal(query, x, y) >= best:
            break
        here.to_beat, side = SETTLED, side_of(search.graph.levels, int(x), int(y))
        for index in range(len(query.targets.costs) if _to_goal(query, x, y) <= farthest + _TO_A_TARGET * side else 0):
            total = here.cost + _cost_to_target(search, x, y, side, index)
            if total < best:
                best, last, target = total, number, index
        _expand(search, number, side)
    return last, target, True


@hot_kernel
def _open_sources(search: _Search) -> None:
    """Each source's node and, for one that crosses the traffic from there, its very point."""
    sources, has_one_ways = search.query.sources, len(road_at(search.weights.road).one_ways.ways) > 0
    for index in range(len(sources.costs)):
        x, y = sources.points[index, 0], sources.points[index, 1]
        link = x, y, sources.nodes[index, 0] + 0.5, sources.nodes[index, 1] + 0.5
        before = max(sources.costs[index] - norm(link[2] - x, link[3] - y), 0.0)
        for is_centre in range(1 - has_one_ways, 2):
            step = link if is_centre else (x, y, x, y)
            slot = _slot_at(search, step[2], step[3], is_centre == 1)
            if _open(search, slot, step[2], step[3], is_centre == 1, before + _cost_of(search, step)):
                source = search.nodes.records[search.nodes.slots[slot]]
                source.parent, source.direction = search.nodes.slots[slot], index


@hot_kernel
def _cost_to_target(search: _Search, x: float, y: float, side: int, index: int) -> float:
    targets = search.query.targets
    step = x, y, targets.points[index, 0], targets.points[index, 1]
    is_linked = x == targets.nodes[index, 0] + 0.5 and y == targets.nodes[index, 1] + 0.5
    is_repeat = index > 0 and step[2] == targets.points[index - 1, 0] and step[3] == targets.points[index - 1, 1]
    if not is_linked:
        if is_repeat or norm(step[2] - x, step[3] - y) > _TO_A_TARGET * side:
            return math.inf
        if exact_clearance(search.graph.checker, step, FIELD_ROUNDING) < 0:
            return math.inf
    return _cost_of(search, step) + _to_goal(search.query, step[2], step[3])


@hot_kernel
def _expand(search: _Search, number: int, side: int) -> None:
    levels, field = search.graph.levels, search.graph.checker.field
    x, y = search.places[number, 0], search.places[number, 1]
    (column, row), last_x, last_y = node_of(levels, int(x), int(y)), int(field.width - 0.5), int(field.height - 0.5)
    for move in range(len(_MOVES)):
        to_x, to_y = (
            min(max(column + side * _MOVES[move, 0], 0), last_x),
            min(max(row + side * _MOVES[move, 1], 0), last_y),
        )
        to_x, to_y = node_of(levels, to_x, to_y)
        _offer(search, number, (x, y, to_x + 0.5, to_y + 0.5), True)
    zones, crossings = road_at(search.weights.road).one_ways, 0
    first, end = listed_near(zones, x, y)
    for entry in range(first, end):
        zone = zones.listed[entry]
        cos, sin = zones.ways[zone, 0], zones.ways[zone, 1]
        is_aslant = min(abs(cos), abs(sin)) > GUIDES_LEEWAY
        if (
            is_aslant
            and crossings < _MOST_CROSSINGS
            and gap_to_zone(zones, zone, (x, y, x, y)) <= _CROSSING_STEP * side
        ):
            crossings += 1
            for length in (_CROSSING_STEP * side, -_CROSSING_STEP * side):
                step = x, y, x - sin * length, y + cos * length
                if 0 <= step[2] < min(field.width, last_x + 1.0) and 0 <= step[3] < min(field.height, last_y + 1.0):
                    _offer(search, number, step, False)


@lean_kernel
def _offer(search: _Search, number: int, step: Segment, is_centre: bool) -> None:
    """Take a step from a settled node, if it is clear and lawful, and the cheapest way so far to where it ends."""
    nodes, clearances, length = (
        search.nodes,
        search.graph.checker.field.clearance,
        norm(step[2] - step[0], step[3] - step[1]),
    )
    here, slot = nodes.records[number], _slot_at(search, step[2], step[3], is_centre)
    to_beat, there = nodes.records[nodes.slots[slot]].to_beat, clearances[int(step[3]), int(step[2])]
    if here.cost + length >= to_beat or there < 0:
        return
    off_centre = _HALF_DIAGONAL * ((here.x < 0) + (not is_centre))
    is_in_doubt = clearances[int(step[1]), int(step[0])] + there - off_centre <= length + FIELD_ROUNDING
    if is_in_doubt and length > _CHECKED_EXACTLY + off_centre:
        return
    total = here.cost + _cost_of(search, step)
    if total >= to_beat or (is_in_doubt and exact_clearance(search.graph.checker, step, FIELD_ROUNDING) < 0):
        return
    if _open(search, slot, step[2], step[3], is_centre, total):
        nodes.records[nodes.slots[slot]].parent = number


@hot_kernel
def _cost_of(search: _Search, step: Segment) -> float:
    """Infinite if it breaks a rule."""
    weights, hysteresis = search.weights, search.query.hysteresis
    if is_unlawful(weights.road, step, GUIDES_LEEWAY, _BY_A_ZONE):
        return math.inf
    surcharge, total, (rows, columns) = (
        price_along(weights.road, step, 0.0) - 1,
        0.0,
        search.graph.checker.field.clearance.shape,
    )
    for x, y in ((step[0], step[1]), (step[2], step[3])):
        column, row = min(int(x), columns - 1), min(int(y), rows - 1)
        cell_cost = np.float64(weights.cell_costs[row, column]) if weights.cell_costs.size else 0.0
        unit_cost = unit_cost_of(weights, np.float64(search.graph.checker.field.clearance[row, column]), cell_cost)
        total += (unit_cost * drawn_factor_in(weights, column, row) + surcharge) * cost_factor_at(
            hysteresis, column, row
        )
    return norm(step[2] - step[0], step[3] - step[1]) * total / 2


@hot_kernel
def _key_of(search: _Search, x: float, y: float, is_centre: bool) -> tuple[int, int]:
    rows, columns = search.graph.checker.field.clearance.shape
    column, row = node_of(search.graph.levels, min(int(x), columns - 1), min(int(y), rows - 1))
    return column if is_centre else -1 - column, row


@hot_kernel
def _slot_at(search: _Search, x: float, y: float, is_centre: bool) -> np.uint64:
    column, row = _key_of(search, x, y, is_centre)
    return slot_of(search.nodes, column, row)


@hot_kernel
def _open(search: _Search, slot: np.uint64, x: float, y: float, is_centre: bool, cost: float) -> bool:
    """Put a node on the open list, unless its slot has a cheaper one."""
    nodes, counts = search.nodes, search.counts
    if not cost < nodes.records[nodes.slots[slot]].to_beat:
        return False
    if nodes.slots[slot] == UNSEEN:
        nodes.slots[slot] = counts[_SEEN]
        counts[_SEEN] += 1
    number = widened(nodes.slots[slot])
    node = nodes.records[number]
    node.x, node.y = _key_of(search, x, y, is_centre)
    node.cost, node.to_beat, search.places[number, 0], search.places[number, 1] = cost, cost - _MIN_IMPROVEMENT, x, y
    heap.push(nodes.open_list, counts[_WAITING], cost + _HEURISTIC_WEIGHT * _to_goal(search.query, x, y), number)
    counts[_WAITING] += 1
    return True


@hot_kernel
def _to_goal(query: Query, x: float, y: float) -> float:
    return norm(x - query.goal[0], y - query.goal[1])

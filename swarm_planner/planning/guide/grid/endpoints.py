"""Where a route may begin and end: links to the search's nodes, the way out of a tight start, and tolerance."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Flags, Floats, Integers
from swarm_planner.collision.checker import FIELD_ROUNDING, CollisionChecker, exact_clearance, segment_clearances
from swarm_planner.collision.geometry import norm
from swarm_planner.compiled import kernel
from swarm_planner.planning.guide.grid.blocks import node_of, side_of
from swarm_planner.planning.guide.grid.graph import SearchGraph

APPROACH = 1.5  # how much nearer to a goal than any clear centre a path may get
_LINK_STEPS = 3  # cells to each side, from a point that is nearly touching
_ESCAPE_WEIGHT = 4.0  # of a cell of length: the way out is short first, and toward the goal second


class Endpoints(NamedTuple):
    """Clear points, each with a clear straight line to a node of the search."""

    points: Floats
    nodes: Integers
    costs: Floats

    def where(self, chosen: Flags | Integers) -> Endpoints:
        return Endpoints(self.points[chosen], self.nodes[chosen], self.costs[chosen])


NO_ENDS = Endpoints(np.empty((0, 2)), np.empty((0, 2), np.int64), np.empty(0))


@kernel
def links_of(graph: SearchGraph, x: float, y: float) -> Endpoints:
    """A point's links to the nodes around it. From a wholly clear cell they need no exact check.

    With the node of its own block alone, a route would be chosen for the middle of the block and not for the point.
    """
    field, count = graph.checker.field, 0
    last_column, last_row = int(field.width - 0.5), int(field.height - 0.5)
    column, row = min(int(x), last_column), min(int(y), last_row)
    clearance = field.clearance[row, column] - 1
    stride, steps = (side_of(graph.levels, column, row), 1) if clearance > 0 else (1, _LINK_STEPS)
    most = (2 * steps + 1) * (2 * steps + 1)
    points, nodes, costs = np.empty((most, 2)), np.empty((most, 2), np.int64), np.empty(most)
    for up in range(-steps * stride, steps * stride + 1, stride):
        for across in range(-steps * stride, steps * stride + 1, stride):
            node = node_of(graph.levels, min(max(column + across, 0), last_column), min(max(row + up, 0), last_row))
            link, clearance_there = (x, y, node[0] + 0.5, node[1] + 0.5), field.clearance[node[1], node[0]]
            length = norm(link[2] - x, link[3] - y)
            if clearance > 0:
                is_clear = across == up == 0 or (clearance_there > 0 and clearance + clearance_there > length)
            else:
                is_clear = clearance_there >= 0 and exact_clearance(graph.checker, link, FIELD_ROUNDING) >= 0
            if is_clear:
                points[count, 0], points[count, 1], nodes[count, 0], nodes[count, 1] = x, y, node[0], node[1]
                costs[count], count = length, count + 1
    return Endpoints(points[:count], nodes[:count], costs[:count])


def centres_near(graph: SearchGraph, point: Floats, reach: float, max_clearance: float = math.inf) -> Endpoints:
    """The nodes around a point as ends in themselves, each costing its distance from it."""
    nodes = _nodes_within(graph, point[0], point[1], reach, max_clearance)
    centres = _centres_of(nodes)
    return Endpoints(centres, nodes, np.hypot(*(centres - point).T))


def escapes_from(graph: SearchGraph, solid: CollisionChecker, start: Floats, reach: float) -> Endpoints:
    """The ends of straight ways out of a start that is too near an obstacle."""
    return safe_escapes(graph, solid, start, centres_near(graph, start, reach, max_clearance=2.0), reach)


def safe_escapes(
    graph: SearchGraph, solid: CollisionChecker, start: Floats, escapes: Endpoints, reach: float
) -> Endpoints:
    """Those of the ends that may be driven to in a straight line, at what that costs.

    `solid` checks a point among what cannot be entered at all. Along a way out the distance to that never
    falls under what it was, and once the robot is clear it stays clear.
    """
    shares = np.linspace(0, 1, max(math.ceil(min(2 * reach, 32)), 2))
    ways = start + shares[:, None, None] * (escapes.points - start)
    clearance_at = _clearances(solid, ways, ways, 2 * reach)
    clearance_along = _clearances(solid, ways[:-1], ways[1:], 2 * reach)
    clear_at = _clearances(graph.checker, ways, ways, FIELD_ROUNDING) >= 0
    clear_along = _clearances(graph.checker, ways[:-1], ways[1:], FIELD_ROUNDING) >= 0
    never_nearer = clearance_along >= np.maximum(clearance_at[0] - 1e-9, 0)
    no_squeeze = clearance_along >= np.maximum.accumulate(clearance_at)[:-1] - 0.5
    stays_out = clear_along | ~np.logical_or.accumulate(clear_at)[:-1]
    escapes = escapes.where((never_nearer & no_squeeze & stays_out).all(axis=0))
    return escapes._replace(costs=_ESCAPE_WEIGHT * escapes.costs)


def approaches(graph: SearchGraph, centres: Endpoints, goal: Floats, tolerance: float) -> Endpoints:
    """Go on from each centre toward a goal that cannot be reached, and keep those that end within the tolerance."""
    steps = np.linspace(0, 1, 64)[:, None] * np.minimum(centres.costs, APPROACH)
    stops = centres.points + (steps / np.maximum(centres.costs, 1e-12))[..., None] * (goal - centres.points)
    clearances = _clearances(graph.checker, np.full_like(stops, centres.points), stops, 1.0)
    within = (clearances >= 0) & (centres.costs - steps <= tolerance)
    # A tenth of a cell is left to spare where the tolerance allows, so that a curve can end there.
    with_slack = within & (clearances >= 0.1)
    chosen = np.where(with_slack.any(axis=0), len(steps) - 1 - with_slack[::-1].argmax(axis=0), within.argmax(axis=0))
    return centres._replace(points=stops[chosen, np.arange(len(chosen))]).where(np.flatnonzero(within.any(axis=0)))


def _centres_of(nodes: Integers) -> Floats:
    return nodes.astype(np.float64) + 0.5


def _clearances(checker: CollisionChecker, starts: Floats, ends: Floats, limit: float) -> Floats:
    return segment_clearances(checker, starts.reshape(-1, 2), ends.reshape(-1, 2), limit).reshape(starts.shape[:-1])


@kernel
def _nodes_within(graph: SearchGraph, x: float, y: float, reach: float, max_clearance: float) -> Integers:
    """The nodes of the clear cells in a square around a point, once each."""
    field = graph.checker.field
    first_column, last_column = int(max(x - reach, 0.0)), int(min(x + reach, field.width - 0.5))
    first_row, last_row = int(max(y - reach, 0.0)), int(min(y + reach, field.height - 0.5))
    nodes = np.empty((max(last_row + 1 - first_row, 0) * max(last_column + 1 - first_column, 0), 2), np.int64)
    count = 0
    for row in range(first_row, last_row + 1):
        for column in range(first_column, last_column + 1):
            node_column, node_row = node_of(graph.levels, column, row)
            nearest_its_node = column == min(max(node_column, first_column), last_column) and row == min(
                max(node_row, first_row), last_row
            )
            if nearest_its_node and 0 <= field.clearance[row, column] <= max_clearance:
                nodes[count, 0], nodes[count, 1] = node_column, node_row
                count += 1
    return nodes[:count]

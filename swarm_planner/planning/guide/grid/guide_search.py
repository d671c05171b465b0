"""The guide: a clear polyline with few corners that picks the way round the obstacles."""

from __future__ import annotations

import math
from typing import NamedTuple, Protocol

import numpy as np

from swarm_planner.arrays import Bytes, Floats, Integers
from swarm_planner.collision.checker import is_clear, segment_clearances
from swarm_planner.compiled import kernel, widened
from swarm_planner.planning.costs.hysteresis import Hysteresis
from swarm_planner.planning.costs.length import CostWeights
from swarm_planner.planning.guide.grid.astar import Point, Query, find_route
from swarm_planner.planning.guide.grid.endpoints import APPROACH, NO_ENDS, Endpoints, approaches, centres_near, links_of
from swarm_planner.planning.guide.grid.graph import SearchGraph
from swarm_planner.planning.guide.grid.shortcut import shortcut
from swarm_planner.planning.guide.grid.slots import TIGHT, joined, mouths_of
from swarm_planner.stopping import RUNNING

_QUICK_PASS_FROM_NEARNESS = 0.5  # with a lower weight on nearness, good routes hug the walls
_EQUALLY_NEAR = 1e-6  # in cells: centres this close in distance are tried as one
_SHORT_HOP = 2.0  # in cells. Up to this, a straight line is tried before any search


class RoadSearch(Protocol):
    """What takes the place of the plain search among a user's prices and rules."""

    def find_guide(self, graph: SearchGraph, weights: CostWeights, query: Query) -> tuple[Floats, Integers]: ...
    def allows(self, line: Floats) -> bool: ...


class GuideSearch(NamedTuple):
    """Finds the guides of one request."""

    graph: SearchGraph
    weights: CostWeights
    hysteresis: Hysteresis
    stop: Bytes
    road: RoadSearch | None = None

    def guide(self, start: Point, escapes: Endpoints | None, goal: Point, tolerance: float) -> Floats | None:
        """From the start, or from one of its escapes, to the goal or else the nearest reachable point in tolerance."""
        if escapes is None and math.dist(start, goal) <= _SHORT_HOP and (line := self._line(start, goal)) is not None:
            return line
        query = Query(start, NO_ENDS if escapes is None else escapes, goal, NO_ENDS, self.hysteresis, self.stop)
        guide, _ = self._find(query)
        if len(guide):
            return guide
        if escapes is None and (line := self._line(start, goal)) is not None:
            return line  # through a gap too fine for the cells' centres
        if (guide_by_slots := self._guide_by_slots(query)) is not None:
            return guide_by_slots
        return self._guide_to_nearest(query, tolerance) if tolerance > 0 else None

    def _line(self, start: Point, goal: Point) -> Floats | None:
        line = np.array([start, goal])
        return line if is_clear(self.graph.checker, *line) and (self.road is None or self.road.allows(line)) else None

    def _find(self, query: Query) -> tuple[Floats, Integers]:
        return (self.road.find_guide if self.road else _find_guide)(self.graph, self.weights, query)

    def _guide_by_slots(self, query: Query) -> Floats | None:
        """Where an end fits, but only just: straight out of its slot, and on from there."""
        has_escapes = len(query.sources.costs) > 0
        sources, targets = None if has_escapes else self._ends_of_slot(query.start), self._ends_of_slot(query.goal)
        if (sources is None and targets is None) or self.stop[0] != RUNNING:
            return None
        query = query._replace(sources=sources or query.sources, targets=targets or NO_ENDS)
        guide, _ = self._find(query)
        if not len(guide):
            return None
        guide = np.vstack([guide[0] if has_escapes else query.start, guide, query.goal])
        return guide[np.append(True, np.diff(guide, axis=0).any(axis=1))]

    def _ends_of_slot(self, point: Point) -> Endpoints | None:
        """Its own links and those of the slot's mouths; None if it has room, does not fit, or no straight way out."""
        checker, place = self.graph.checker, np.array(point)
        if not 0 <= segment_clearances(checker, place[None], place[None], TIGHT).item() < TIGHT:
            return None
        mouths = mouths_of(self.graph, checker, place, 0.0)
        return joined(links_of(self.graph, *point), mouths) if len(mouths.costs) else None

    def _guide_to_nearest(self, query: Query, tolerance: float) -> Floats | None:
        goal, width = np.array(query.goal), self.graph.checker.field.clearance.shape[1]
        candidates = centres_near(self.graph, goal, tolerance + APPROACH)
        candidates = candidates.where(candidates.costs <= tolerance + APPROACH)
        while len(candidates.nodes) and self.stop[0] == RUNNING:
            is_nearest = candidates.costs <= candidates.costs.min() + _EQUALLY_NEAR
            targets = approaches(self.graph, candidates.where(is_nearest), goal, tolerance)
            candidates = candidates.where(~is_nearest)
            if len(targets.nodes):
                guide, reached = self._find(query._replace(targets=targets))
                if len(guide):
                    return guide
                candidates = candidates.where(np.isin(candidates.nodes @ (1, width), reached))
        return None


@kernel
def _find_guide(graph: SearchGraph, weights: CostWeights, asked: Query) -> tuple[Floats, Integers]:
    """The guide, or else none and the numbers of the cells reached. An end that is given no nodes is linked to some."""
    sources = asked.sources if len(asked.sources.costs) else links_of(graph, asked.start[0], asked.start[1])
    targets = asked.targets if len(asked.targets.costs) else links_of(graph, asked.goal[0], asked.goal[1])
    if len(targets.costs) == 0:
        return targets.points, np.empty(0, np.int64)
    query = Query(asked.start, sources, asked.goal, targets, asked.hysteresis, asked.stop)
    wall_band = graph.wall_band if weights.nearness >= _QUICK_PASS_FROM_NEARNESS else 0.0
    while True:
        route, seen = find_route(graph, weights, query, wall_band)
        if len(route):
            return shortcut(graph, weights, query.hysteresis, route, query.stop), np.empty(0, np.int64)
        if wall_band == 0:
            break
        wall_band = 0.0
    reached = np.empty(len(seen), np.int64)
    for index in range(len(seen)):
        reached[index] = widened(seen[index].y) * graph.checker.field.clearance.shape[1] + seen[index].x
    return route, reached

"""The guide: a clear polyline with few corners that picks the way round the obstacles."""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.arrays import Bytes, Floats
from swarm_planner.collision.checker import is_clear
from swarm_planner.planning.costs.hysteresis import Hysteresis
from swarm_planner.planning.costs.length import CostWeights
from swarm_planner.planning.search.astar import AStar, Query
from swarm_planner.planning.search.endpoints import APPROACH, Endpoints, approaches, centres_near, links_of
from swarm_planner.planning.search.graph import SearchGraph
from swarm_planner.planning.search.shortcut import shortcut
from swarm_planner.stopping import RUNNING

_EQUALLY_NEAR = 1e-6
_SHORT_HOP = 2.0


class GuideSearch:
    """Finds the guides of one request."""

    def __init__(
        self, graph: SearchGraph, weights: CostWeights, search: AStar, hysteresis: Hysteresis, stop: Bytes
    ) -> None:
        self._graph, self._weights, self._search, self._hysteresis, self._stop = (
            graph,
            weights,
            search,
            hysteresis,
            stop,
        )

    def guide(self, start: Floats, escapes: Endpoints | None, goal: Floats, tolerance: float) -> Floats | None:
        """From the start, or from one of its escapes, to the goal or else the nearest reachable point in tolerance."""
        graph = self._graph
        if escapes is None and math.dist(start, goal) <= _SHORT_HOP and is_clear(graph.checker, start, goal):
            return np.array([start, goal])
        sources = links_of(graph, start) if escapes is None else escapes
        chain = self._chain(start, sources, links_of(graph, goal), goal)
        if chain is None and escapes is None and is_clear(graph.checker, start, goal):
            return np.array([start, goal])  # through a gap too fine for the cells' centres
        if chain is None and tolerance > 0 and len(sources.nodes):
            chain = self._chain_to_nearest(start, sources, goal, tolerance)
        return None if chain is None else shortcut(graph, self._weights, self._hysteresis, chain, self._stop)

    def _chain_to_nearest(self, start: Floats, sources: Endpoints, goal: Floats, tolerance: float) -> Floats | None:
        candidates = centres_near(self._graph, goal, tolerance + APPROACH)
        candidates = candidates.where(candidates.costs <= tolerance + APPROACH)
        while len(candidates.nodes) and self._stop[0] == RUNNING:
            is_nearest = candidates.costs <= candidates.costs.min() + _EQUALLY_NEAR
            targets, candidates = (
                approaches(self._graph, candidates.where(is_nearest), goal, tolerance),
                candidates.where(~is_nearest),
            )
            if (chain := self._chain(start, sources, targets, goal)) is not None:
                return chain
            if len(targets.nodes):  # that search has flooded all that can be reached
                candidates = candidates.where(self._search.reached(candidates.nodes))
        return None

    def _chain(self, start: Floats, sources: Endpoints, targets: Endpoints, goal: Floats) -> Floats | None:
        if not len(sources.costs) or not len(targets.costs):
            return None
        query = Query((start[0], start[1]), sources, (goal[0], goal[1]), targets, self._hysteresis, self._stop)
        return self._search.route(self._weights, query)

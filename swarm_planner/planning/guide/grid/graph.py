"""The graph that A* searches: blocks of cells for nodes, and the passages that the quick pass keeps."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bytes, Flags
from swarm_planner.collision.checker import CollisionChecker
from swarm_planner.collision.field import clearance_field
from swarm_planner.planning.guide.grid.blocks import LEAST_REACH, merge_into_blocks
from swarm_planner.planning.guide.grid.passages import find_passages

_WALL_BAND_IN_PREFERRED_CLEARANCE = 1.3  # a wider band leaves out more nodes, and bends the quick pass's route more


class SearchGraph(NamedTuple):
    checker: CollisionChecker
    levels: Bytes  # for each 2 x 2 cells: they lie in a block of 2^level cells a side
    passages: Flags  # for each 2 x 2 cells: whether they lie in a narrow passage
    wall_band: float  # outside passages, a route that minds clearance has at least this much


def search_graph(
    checker: CollisionChecker, cell_costs: Bytes, preferred_clearance: float, cost_edges: Flags | None = None
) -> SearchGraph:
    """Blocks shrink toward `cost_edges` as they do toward obstacles, so that no stride passes over a lane."""
    clearance, wall_band = checker.field.clearance, _WALL_BAND_IN_PREFERRED_CLEARANCE * preferred_clearance
    room = clearance
    if cost_edges is not None:
        room = np.minimum(clearance, clearance_field(cost_edges, 0.0, np.empty((0, 3)), 0.0, LEAST_REACH))
    return SearchGraph(checker, merge_into_blocks(room, cell_costs), find_passages(clearance, wall_band), wall_band)

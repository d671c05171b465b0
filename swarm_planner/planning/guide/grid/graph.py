"""The graph that A* searches: blocks of cells for nodes, and the passages that the quick pass keeps."""

from __future__ import annotations

from typing import NamedTuple

from swarm_planner.arrays import Bytes, Flags
from swarm_planner.collision.checker import CollisionChecker


class SearchGraph(NamedTuple):
    checker: CollisionChecker
    levels: Bytes  # for each 2 x 2 cells: they lie in a block of 2^level cells a side
    passages: Flags  # for each 2 x 2 cells: whether they lie in a narrow passage
    wall_band: float  # outside passages, a route that minds clearance has at least this much

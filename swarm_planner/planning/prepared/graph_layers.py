"""The tables of the grid search's graph, made whole or only where a world has changed."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bytes, Singles
from swarm_planner.collision.field import clearance_field
from swarm_planner.planning.guide.grid.blocks import LARGEST_SIDE, LEAST_REACH, merge_into_blocks, merge_within
from swarm_planner.planning.guide.grid.passages import (
    CELLS_A_BYTE,
    MOUTH_LENGTH,
    find_passages,
    marking_reach,
    resume_climbs,
)
from swarm_planner.planning.prepared.costmap import Costmap
from swarm_planner.planning.prepared.drawn_costs import edges_of
from swarm_planner.planning.prepared.layer import Layer
from swarm_planner.world.window import Window

_WALL_BAND_IN_PREFERRED_CLEARANCE = 1.3  # a wider band leaves out more nodes, and bends the quick pass's route more
_NEIGHBOURING = 2  # cells to each side that decide where a climb begins, and where it goes


def block_levels(clearance: Singles, costmap: Costmap) -> Layer:
    """Blocks shrink toward the edges of drawn costs as they do toward obstacles, so that no stride passes a lane."""
    if costmap.drawn_costs.size:
        to_edges = clearance_field(edges_of(costmap.drawn_costs), 0.0, np.empty((0, 3)), 0.0, LEAST_REACH)
        clearance = np.minimum(clearance, to_edges)
    return Layer(merge_into_blocks(clearance, costmap.cell_costs.cells))


def block_levels_after(levels: Layer, windows: list[Window], clearance: Singles, cell_costs: Bytes) -> Layer:
    """Where nothing is drawn. The largest blocks depend on the middles of their neighbours."""
    levels = levels.next_version()
    for changed in windows:
        window = changed.grown(LARGEST_SIDE // 2, clearance.shape, multiple=LARGEST_SIDE)
        levels.open(window.coarser(2, 2).cells)
        merge_within(clearance, cell_costs, (*window,), levels.cells)
    return levels


class Passages(NamedTuple):
    wall_band: float
    marked: Layer
    climbed: Layer

    @classmethod
    def of(cls, clearance: Singles, preferred_clearance: float) -> Passages:
        wall_band = _WALL_BAND_IN_PREFERRED_CLEARANCE * preferred_clearance
        return cls(wall_band, *map(Layer, find_passages(clearance, wall_band)))

    def after(self, windows: list[Window], clearance: Singles, radius: float) -> Passages:
        """For obstacles that have changed in these windows, from which the robot keeps `radius`.

        A climb may run far along a corridor, so the window grows until the same climbs cross its rim as before.
        """
        if not windows:
            return self
        shape, reach = clearance.shape, marking_reach(self.wall_band)
        felt = math.ceil(radius + self.wall_band + MOUTH_LENGTH) + 3 * _NEIGHBOURING
        window = Window.around(windows).grown(felt, shape, multiple=CELLS_A_BYTE)
        while True:
            seen = window.grown(2 * reach + 2 * _NEIGHBOURING, shape, multiple=CELLS_A_BYTE)
            part, inside = seen.cut_from(clearance), _bits_of(window.within(seen))
            from_outside = _bits_of(seen).cut_from(self.climbed.cells)
            from_outside[inside.cells] = 0
            marked, climbed = find_passages(part, self.wall_band)
            resume_climbs(marked, climbed, part, from_outside, self.wall_band)
            before, now = self.climbed.cells[_bits_of(window).cells], climbed[inside.cells]
            if window == Window.whole(shape) or _have_one_rim(before, now):
                break
            window = window.grown(max(window.top - window.bottom, window.right - window.left), shape, CELLS_A_BYTE)
        after = Passages(self.wall_band, self.marked.next_version(), self.climbed.next_version())
        after.climbed.write(_bits_of(window).cells, now)
        window = window.grown(reach, shape, multiple=2)
        after.marked.write(window.coarser(2, 2).cells, marked[window.within(seen).coarser(2, 2).cells])
        return after


def _bits_of(window: Window) -> Window:
    return window.coarser(1, CELLS_A_BYTE)


def _have_one_rim(one: Bytes, other: Bytes) -> bool:
    differences = one ^ other
    differences[1:-1, 1:-1] = 0
    return not differences.any()

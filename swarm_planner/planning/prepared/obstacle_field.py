"""Some obstacles, as the exact check and the search read them: their index, and their distance field."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Flags, Floats
from swarm_planner.collision.field import clearance_field
from swarm_planner.collision.obstacles import ObstacleIndex, index_obstacles, redraw_pyramid, with_circles
from swarm_planner.planning.prepared.changes import Change, overlap
from swarm_planner.planning.prepared.layer import Layer
from swarm_planner.world.window import Window

_LARGE_LEVELS = 4  # of the pyramid. Those above are so small that they count as written whole

BlockedIn = Callable[[Window], Flags]


class FieldRule(NamedTuple):
    """In cells."""

    square_radius: float
    circle_radius: float
    cap: float

    @property
    def reach(self) -> int:
        """A blocked square changes the field no farther off than this."""
        return math.ceil(self.square_radius + self.cap) + 2


class ObstacleField(NamedTuple):
    rule: FieldRule
    obstacles: ObstacleIndex
    pyramid: Layer
    clearance: Layer

    @classmethod
    def of(cls, index: ObstacleIndex, rule: FieldRule) -> ObstacleField:
        clearance = clearance_field(index.blocked(), rule.square_radius, index.circles, rule.circle_radius, rule.cap)
        return cls(rule, index, Layer(index.pyramid), Layer(clearance))

    def after(self, change: Change, blocked_in: BlockedIn, circles: Floats) -> ObstacleField:
        """Just as `of` would make it."""
        shape = self.clearance.cells.shape
        if change.has_rolled:
            index = index_obstacles(blocked_in(Window.whole(shape)), circles)
            pyramid, clearance = Layer(index.pyramid), Layer(np.empty(shape, np.float32))
            old, new = overlap(shape, change.shift)
            clearance.write(new.cells, self.clearance.cells[old.cells])
        else:
            pyramid, clearance = self.pyramid.next_version(), self.clearance.next_version()
            index = with_circles(self.obstacles._replace(pyramid=pyramid.cells), circles)
            for window in change.windows:
                _redraw(pyramid, index, window, blocked_in(window))
        rule, blocked = self.rule, index.blocked()
        for window in self.reached_by(change):
            seen = window.grown(rule.reach, shape)
            corner = seen.left, seen.bottom
            part = clearance_field(
                seen.cut_from(blocked), rule.square_radius, index.circles, rule.circle_radius, rule.cap, corner
            )
            clearance.write(window.cells, part[window.within(seen).cells])
        return ObstacleField(rule, index, pyramid, clearance)

    def reached_by(self, change: Change) -> list[Window]:
        """Where the field may differ afterwards."""
        return [window.grown(self.rule.reach, self.clearance.cells.shape) for window in change.windows]


def _redraw(pyramid: Layer, index: ObstacleIndex, window: Window, blocked: Flags) -> None:
    for level, (first, columns, _) in enumerate(index.levels[:_LARGE_LEVELS].tolist()):
        bottom, top = window.bottom >> level, ((window.top - 1) >> level) + 1
        pyramid.open(slice(first + bottom * columns, first + top * columns if level + 1 < _LARGE_LEVELS else None))
    index.blocked()[window.cells] = blocked
    redraw_pyramid(pyramid.cells.view(np.uint8), index.levels, window.bottom, window.top)

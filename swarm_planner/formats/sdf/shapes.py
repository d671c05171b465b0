"""What every collision shape can tell of itself, once it has its place in the world."""

from __future__ import annotations

from typing import NamedTuple, Protocol

import numpy as np

from swarm_planner.arrays import Flags, Floats
from swarm_planner.world.frame import Frame

Window = tuple[slice, slice]
NO_POINTS, NO_TRIANGLES = np.empty((0, 2)), np.empty((0, 3, 3))


class Band(NamedTuple):
    """A range of heights, without its ends."""

    low: float
    high: float

    def meets(self, shape: Shape) -> bool:
        return shape.top > self.low and shape.bottom < self.high


class Grid(NamedTuple):
    frame: Frame
    shape: tuple[int, int]


class Cover(NamedTuple):
    """Some cells of a grid."""

    window: Window
    cells: Flags


class Shape(Protocol):
    name: str
    bottom: float
    top: float

    def extent(self, band: Band) -> Floats:
        """Points of x, y around what it has in the band."""

    def cover(self, band: Band, grid: Grid) -> Cover:
        """Every cell that it overlaps in the band, however little."""

    def level_faces(self, band: Band, tolerance: float) -> Floats:
        """Its triangles in the band that could be floor: their corners differ in height by no more than this."""

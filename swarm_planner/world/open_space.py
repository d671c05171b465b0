"""Where to put a simulated robot in a world that names no start."""

from __future__ import annotations

import math

import numpy as np
from scipy import ndimage

from swarm_planner.arrays import Flags
from swarm_planner.world.raster import as_grid
from swarm_planner.world.world import World

_MOST_CELLS_SEARCHED = 2000  # along a side
_LEAST_ROOM = 0.3  # metres; less may be the hollow of a wall


def roomiest_place(world: World, indoors: bool = False) -> tuple[float, float]:
    """The middle of the widest free space. Indoors is where obstacles stand on all four sides, if they do anywhere."""
    grid = as_grid(world, world.resolution)
    stride = math.ceil(max(grid.shape) / _MOST_CELLS_SEARCHED)
    blocked = ndimage.maximum_filter(grid.blocked(), stride)[::stride, ::stride]
    room = ndimage.distance_transform_cdt(np.pad(~blocked, 1))[1:-1, 1:-1]
    if indoors and (inside := _hemmed_in(blocked) & (room * stride * grid.resolution > _LEAST_ROOM)).any():
        room *= inside
    row, column = np.unravel_index(room.argmax(), room.shape)
    x, y = grid.frame.to_metres([column * stride + 0.5, row * stride + 0.5]).tolist()
    return x, y


def _hemmed_in(blocked: Flags) -> Flags:
    sides = (np.rot90(np.logical_or.accumulate(np.rot90(blocked, turns)), -turns) for turns in range(4))
    return np.logical_and.reduce(list(sides))

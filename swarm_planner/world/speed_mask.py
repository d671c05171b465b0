"""Speed limits on a grid of their own, as Nav2's speed filter has them."""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Singles
from swarm_planner.world.checks import LEAST_SPEED
from swarm_planner.world.frame import Frame
from swarm_planner.world.world import World

_INSET = 1e-3  # in cells: how far inside a cell its corners are looked up, so that equal grids match cell for cell
_MOST_LOOKS = 5  # along each side of a cell, where the mask is finer than the map
_ROWS_AT_A_TIME = 64  # which bounds the memory of resampling


class SpeedMask(NamedTuple):
    limits: Singles  # in m/s; 0 for none
    frame: Frame

    @classmethod
    def of(cls, mask: World, base: float, multiplier: float, top_speed: float | None = None) -> SpeedMask:
        """A cell's limit is `base + multiplier * value`: in percent of a `top_speed`, or without one in m/s.

        As in Nav2, there is none for a value of 0, a limit that is not positive, or a percentage over 100.
        """
        limits = base + multiplier * np.arange(256.0)
        if top_speed is not None:
            limits = np.where(limits <= 100, limits / 100 * top_speed, 0.0)
        limits[0] = limits[101:] = limits[limits < LEAST_SPEED] = 0.0
        return cls(limits.astype(np.float32)[np.asarray(mask.values).view(np.uint8)], mask.frame)

    def on(self, world: World) -> Singles:
        """For each of a world's cells, the lowest limit at its corners and between them."""
        if world.frame == self.frame and world.shape == self.limits.shape:
            return self.limits
        if (part := self._cut_to(world)) is not None:
            return part
        rimmed = np.pad(np.where(self.limits > 0, self.limits, np.float32(math.inf)), 1, constant_values=math.inf)
        looks = min(math.ceil(world.resolution / self.frame.resolution - _INSET) + 1, _MOST_LOOKS)
        shares = np.linspace(_INSET, 1 - _INSET, looks)
        lowest = np.full(world.shape, math.inf, np.float32)
        for first in range(0, len(lowest), _ROWS_AT_A_TIME):
            part = lowest[first : first + _ROWS_AT_A_TIME]
            cells = np.indices(part.shape)[::-1].transpose(1, 2, 0) + np.array([0, first])
            for within in itertools.product(shares, shares):
                on_the_mask = self.frame.to_cells(world.frame.to_metres(cells + within))
                columns, rows = (on_the_mask + 1).clip(0, np.subtract(rimmed.shape[::-1], 1)).astype(np.intp).T
                np.minimum(part, rimmed[rows, columns].T, out=part)
        return np.where(lowest < math.inf, lowest, np.float32(0))

    def _cut_to(self, world: World) -> Singles | None:
        """The quick way, where the two grids' cells coincide, as those of a rolling costmap and its mask mostly do."""
        (rows, columns), corner = world.shape, np.array(self.frame.cell_of(*world.origin[:2]))
        is_alike = (world.resolution, world.origin[2]) == (self.frame.resolution, self.frame.origin[2])
        if not is_alike or np.abs(corner - corner.round()).max() > _INSET:
            return None
        left, bottom = corner.round().astype(int).tolist()
        kept = self.limits[max(bottom, 0) : max(bottom + rows, 0), max(left, 0) : max(left + columns, 0)]
        part = np.zeros(world.shape, np.float32)
        part[max(-bottom, 0) :, max(-left, 0) :][: len(kept), : kept.shape[1]] = kept
        return part

"""A scene from above: the floor under each cell, and the shape that a robot standing there would hit."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import scipy

from swarm_planner.arrays import Flags, Integers
from swarm_planner.formats.sdf import floors
from swarm_planner.formats.sdf.floors import Ground, Level
from swarm_planner.formats.sdf.options import SdfSettings
from swarm_planner.formats.sdf.shapes import Band, Cover, Grid, Shape
from swarm_planner.formats.sdf.solids import Circle
from swarm_planner.formats.sdf.surfaces import Surface


class TopView:
    """A grid of `owners` holds shapes' numbers, from 1, and 0 for none."""

    def __init__(
        self, shapes: Sequence[Shape], ground: Ground, levels: list[Level], settings: SdfSettings, grid: Grid
    ) -> None:
        self._shapes, self._ground, self._settings, self._grid = shapes, ground, settings, grid
        self.owners = self._no_owners()  # what blocks each cell
        self.floor_heights = [ground.height]
        self._floors = np.zeros(grid.shape, np.uint8)  # which of those heights each cell has
        self._slabs = self._no_owners()  # what each cell's floor is made of
        for level in levels:  # each hides those that follow
            self._lay_floor(level)
        np.copyto(self.owners, self._obstacles_over(ground.height), where=self._floors == 0)
        self.circles = self._lift_out_circles()
        self.drawn = set(np.unique(self.owners[self.owners > 0]).tolist())  # as obstacles, and not as floors' edges
        if len(self.floor_heights) > 1:
            self._fence_floors()

    def floor_at(self, point: Sequence[float]) -> float:
        column, row = np.floor(self._grid.frame.to_cells(point))
        on_grid = 0 <= row < self._grid.shape[0] and 0 <= column < self._grid.shape[1]
        return self.floor_heights[self._floors[int(row), int(column)] if on_grid else 0]

    def _lay_floor(self, level: Level) -> None:
        resolution, slabs = self._grid.frame.resolution, self._no_owners()
        floors.draw_level(level, self._grid, slabs)
        wide = floors.wide_enough(slabs > 0, resolution)
        if not wide.any():
            return
        obstacles = self._obstacles_over(level.height)
        # Where there is no plane, a rug under a table must not be taken for all the ground there is.
        is_raised = abs(level.height - self._ground.height) > self._settings.step_height
        occupied = ((obstacles > 0) | self._under_circles(self._settings.band_over(level.height))) & is_raised
        floor = floors.floor_within(slabs > 0, wide, occupied, resolution) & (self._floors == 0)
        if floor.any():
            np.copyto(self.owners, obstacles, where=floor)
            np.copyto(self._slabs, slabs, where=floor)
            self._floors[floor] = len(self.floor_heights)
            self.floor_heights.append(level.height)

    def _obstacles_over(self, floor: float) -> Integers:
        """All but the circles."""
        band, owners, cores = self._settings.band_over(floor), self._no_owners(), []
        for number, shape in enumerate(self._shapes, 1):
            if band.meets(shape) and not isinstance(shape, Circle):
                outline = shape.cover(band, self._grid)
                owners[outline.window][outline.cells] = number
                if isinstance(shape, Surface) and (core := shape.cores(band, self._grid, outline)):
                    cores.append((number, core))
        if cores:
            occupied = (owners > 0) | self._under_circles(band)
            for number, core in cores:
                owners[core.window][_empty_parts(core, occupied)] = number
        return owners

    def _under_circles(self, band: Band) -> Flags:
        covered = np.zeros(self._grid.shape, np.bool_)
        for shape in self._shapes:
            if isinstance(shape, Circle) and band.meets(shape):
                window, cells = shape.cover(band, self._grid)
                covered[window] |= cells
        return covered

    def _lift_out_circles(self) -> list[Circle]:
        """Those in the way at their own centres. Any other is drawn where it juts out over another floor."""
        exact, bands = [], [self._settings.band_over(height) for height in self.floor_heights]
        for number, shape in enumerate(self._shapes, 1):
            if isinstance(shape, Circle):
                if self._settings.band_over(self.floor_at(shape.centre.tolist())).meets(shape):
                    exact.append(shape)
                elif any(in_the_way := [band.meets(shape) for band in bands]):
                    window, cells = shape.cover(bands[0], self._grid)
                    self.owners[window][cells & np.array(in_the_way)[self._floors[window]]] = number
        return exact

    def _fence_floors(self) -> None:
        """Block the edge of each floor that has a drop beside it."""
        depths = self._floors - np.uint8(1)  # the ground wraps round, to be the deepest
        np.copyto(
            self.owners, self._slabs, where=(scipy.ndimage.maximum_filter(depths, 3) > depths) & (self.owners == 0)
        )

    def _no_owners(self) -> Integers:
        return np.zeros(self._grid.shape, np.min_scalar_type(len(self._shapes)))


def _empty_parts(core: Cover, occupied: Flags) -> Flags:
    """Gazebo's meshes are hollow. One with something inside it is a room, however thin its walls."""
    parts, count = scipy.ndimage.label(core.cells)
    is_empty = np.arange(count + 1) > 0
    is_empty[parts[occupied[core.window]]] = False
    return is_empty[parts]

"""Give a world cells, and draw its circles on them, for what cannot hold a circle."""

from __future__ import annotations

import dataclasses
import math

import numpy as np
from numpy.typing import NDArray

from swarm_planner.arrays import Flags, Floats
from swarm_planner.world import checks
from swarm_planner.world.frame import Frame
from swarm_planner.world.speed_mask import SpeedMask
from swarm_planner.world.world import LETHAL, UNKNOWN, World

GRAZE = 1e-4  # cells; an overlap thinner than this is rounding
THINNEST = 3 * GRAZE  # a sheet on the line between two cells must not fall between them


def with_cells(world: World, resolution: float) -> World:
    """The world itself if it has a grid; or else with free cells over its bounds."""
    if world.values is not None:
        return world
    width, height = (max(math.ceil(side * world.resolution / resolution - 1e-6), 1) for side in world.size)
    checks.refuse_too_many_cells(width, height)
    grid = World.from_grid(np.zeros((height, width), np.int8), resolution, world.origin)
    return _on_other_cells(world, grid.frame, np.asarray(grid.values))


def as_grid(world: World, resolution: float) -> World:
    """The world with its circles drawn on its cells."""
    world = with_cells(world, resolution)
    assert world.values is not None
    values = np.where(_covered_by_circles(world.circles, world.frame, world.shape), LETHAL, world.values)
    return dataclasses.replace(world.with_circles([]), values=checks.grid_values(values))


def without_grades(world: World) -> World:
    """The grid with every known cell either free or lethal, by its threshold."""
    assert world.values is not None
    values = np.where(world.values >= world.occupied_threshold, LETHAL, np.minimum(world.values, 0))
    return dataclasses.replace(world, values=checks.grid_values(values))


def upright(world: World) -> World:
    """A turned grid, drawn again on cells that lie along the axes. What is off the old grid is unknown."""
    if world.values is None or not world.origin[2]:
        return world
    from scipy import ndimage  # slow to import, and seldom needed

    xmin, ymin, xmax, ymax = world.bounds
    frame = Frame(world.resolution, (xmin, ymin, 0.0))
    width, height = np.ceil(frame.to_cells((xmax, ymax))).astype(int).tolist()
    checks.refuse_too_many_cells(width, height)
    # The middles of the first new cell, of the one above and of the one beside it, as old rows and columns.
    first, *next_ones = world.frame.to_cells(frame.to_metres([(0.5, 0.5), (0.5, 1.5), (1.5, 0.5)]))[:, ::-1] - 0.5
    steps = np.transpose(next_ones - first)
    values = ndimage.affine_transform(
        world.values, steps, first, (height, width), order=0, mode="grid-constant", cval=UNKNOWN
    )
    return _on_other_cells(world, frame, checks.grid_values(values))


def _on_other_cells(world: World, frame: Frame, values: NDArray[np.int8]) -> World:
    other = dataclasses.replace(world, frame=frame, size=(values.shape[1], values.shape[0]), values=values)
    if world.speed_limits is None:
        return other
    return other.with_speed_limits(SpeedMask(world.speed_limits, world.frame).on(other))


def _covered_by_circles(circles: Floats, frame: Frame, shape: tuple[int, int]) -> Flags:
    """Every cell that a circle overlaps, however little."""
    covered = np.zeros(shape, np.bool_)
    for centre, radius in zip(frame.to_cells(circles[:, :2]), circles[:, 2] / frame.resolution, strict=True):
        window, across, up = cells_under(centre, np.full(2, radius), shape)
        gaps_across, gaps_up = (np.maximum(np.abs(offsets) - 0.5, 0) for offsets in (across, up))
        covered[window] |= gaps_across**2 < max(radius, THINNEST) ** 2 - gaps_up**2
    return covered


def cells_under(centre: Floats, reach: Floats, shape: tuple[int, int]) -> tuple[tuple[slice, slice], Floats, Floats]:
    """The cells that an upright box overlaps, and their centres' offsets from its own: a row and a column."""
    reach = np.maximum(reach, THINNEST) - GRAZE
    corners = np.clip([np.floor(centre - reach), np.ceil(centre + reach)], 0, shape[::-1])
    (left, bottom), (right, top) = corners.astype(int).tolist()
    across, up = np.arange(left, right) + 0.5 - centre[0], np.arange(bottom, top)[:, None] + 0.5 - centre[1]
    return np.s_[bottom:top, left:right], across, up

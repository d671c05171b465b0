"""An SDF world has no bounds. Ours ends a border past the last obstacle."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.formats.sdf.floors import Level
from swarm_planner.formats.sdf.options import SdfSettings
from swarm_planner.formats.sdf.shapes import NO_POINTS, Band, Shape
from swarm_planner.world import checks
from swarm_planner.world.world import UNKNOWN, World

_VAST_FLOOR = 200.0  # metres across; it stands in for a ground plane


def extents(shapes: Sequence[Shape], bands: list[Band], levels: list[Level]) -> Floats:
    """Points around all that could be in the way."""
    band = Band(min(each.low for each in bands), max(each.high for each in bands))
    over_floors = Band(max(each.low for each in bands), band.high)
    points = [NO_POINTS]
    for shape in shapes:
        extent = shape.extent(band)
        if levels and len(extent) and np.ptp(extent, axis=0).min() > _VAST_FLOOR:
            extent = shape.extent(over_floors) if over_floors.meets(shape) else NO_POINTS
        points.append(extent)
    return np.vstack(points)


def open_floor(points: Floats, settings: SdfSettings, gridded: bool) -> World:
    """An empty world around these points, on a whole number of cells."""
    points, cell = points if len(points) else np.zeros((1, 2)), settings.resolution
    low = np.floor((points.min(axis=0) - settings.border) / cell + 1e-6) * cell
    high = np.ceil((points.max(axis=0) + settings.border) / cell - 1e-6) * cell
    if gridded:
        try:
            checks.refuse_too_many_cells(*(high - low) / cell)
        except InputError as error:
            enough = 1.1 * np.sqrt(np.prod(high - low) / checks.MAX_CELLS)
            raise InputError(f"{error}; give --resolution {enough:.2g}, or --leave-out what is far off") from error
    return World.from_circles([], np.round([*low, *high], 9), cell if gridded else None)


def grown_to_hold(world: World, points: Floats) -> World:
    """A shape added past the edge of one of our maps extends it, with unknown cells."""
    assert world.values is not None
    if not len(points):
        return world
    cells = world.frame.to_cells(points)
    before = np.maximum(np.ceil(-cells.min(axis=0) - 1e-3), 0)
    after = np.maximum(np.ceil(cells.max(axis=0) - world.size - 1e-3), 0)
    if not (before.any() or after.any()):
        return world
    checks.refuse_too_many_cells(*(before + world.size + after))
    values = np.pad(world.values, np.array([before, after], int).T[::-1], constant_values=UNKNOWN)
    grid = World.from_grid(values, world.resolution, (*world.frame.to_metres(-before), world.origin[2]))
    return dataclasses.replace(world, frame=grid.frame, size=grid.size, values=grid.values)

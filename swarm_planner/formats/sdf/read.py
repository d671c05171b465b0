"""An SDF world as circles and, if it has anything else, a grid."""

from __future__ import annotations

import dataclasses
import logging
from collections.abc import Iterable, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from swarm_planner.arrays import Flags
from swarm_planner.errors import InputError
from swarm_planner.files import naming
from swarm_planner.formats.sdf import bounds
from swarm_planner.formats.sdf.floors import find_levels
from swarm_planner.formats.sdf.includes import Includes
from swarm_planner.formats.sdf.layout import read_layout
from swarm_planner.formats.sdf.model_path import ModelPath
from swarm_planner.formats.sdf.options import Omissions, SdfSettings, leave_out_flag
from swarm_planner.formats.sdf.scene import Scene, listed
from swarm_planner.formats.sdf.shapes import Grid, Shape
from swarm_planner.formats.sdf.solids import Circle
from swarm_planner.formats.sdf.top_view import TopView
from swarm_planner.world import checks
from swarm_planner.world.raster import GRAZE, cells_under, with_cells
from swarm_planner.world.world import LETHAL, OCCUPIED, World

_log = logging.getLogger("swarm_planner")


def read_sdf(path: Path, settings: SdfSettings | None = None, leave_out: Iterable[str] = ()) -> World:
    """A world file or a model file. `leave_out` has names of models, links or collisions, with wildcards."""
    return SdfFile(path, settings, leave_out).world


class SdfFile:
    """A file's `world`, and what a World does not keep: the names of things, and the height of the floor."""

    def __init__(self, path: Path, settings: SdfSettings | None = None, leave_out: Iterable[str] = ()) -> None:
        self.path, self.model_path = path, ModelPath(path)
        self._settings = settings or SdfSettings()
        self.omissions = Omissions(self._settings.skip_unsupported, tuple(leave_out))
        with naming(path):
            self.element = only_world(Includes(self.model_path).load(path))
            self.scene = Scene(self.element, self._settings, self.omissions, self.model_path)
            if self.omissions.unmatched:
                raise InputError(f"has nothing named {min(self.omissions.unmatched)!r} to leave out")
            self._shapes, self._ground = self.scene.shapes, self.scene.ground
            layout = read_layout(self.element)
            self.is_converted = layout is not None
            world = self._drawn(layout)
            world = world.with_circles([(*each.centre, each.radius) for each in self._circles])
        self.world = dataclasses.replace(world, name=world.name or path.stem)
        self._warn_of_what_is_passed()

    @property
    def lowest_floor(self) -> float:
        return min(self._floor_heights())

    def floor_at(self, point: Sequence[float]) -> float:
        return self._view.floor_at(point) if self._view else self._ground.height

    def what_blocks(self, point: Sequence[float], radius: float) -> str | None:
        """Says which shape a robot of this radius would touch there, and how to do without it."""
        name = self._nearest_shape(point, radius + GRAZE)
        return name and f"{name} is in the way. To go without it, use {leave_out_flag(name)}"

    def _nearest_shape(self, point: Sequence[float], reach: float) -> str | None:
        """The `model::link::collision` that is nearest to this point, if any is within reach."""
        gaps = [(np.hypot(*(each.centre - point)) - each.radius, each.name) for each in self._circles]
        if self._view and self.world.values is not None:
            cell = self.world.resolution
            window, across, up = cells_under(
                self.world.frame.to_cells(point), np.full(2, reach / cell), self.world.shape
            )
            owners = self._view.owners[window]
            distances = np.hypot(np.maximum(np.abs(across) - 0.5, 0), np.maximum(np.abs(up) - 0.5, 0))[owners > 0]
            if len(distances):
                gaps.append((distances.min() * cell, self._shapes[owners[owners > 0][distances.argmin()] - 1].name))
        return min((each for each in gaps if each[0] <= reach), default=(0, None))[1]

    def _drawn(self, layout: World | None) -> World:
        settings, ground = self._settings, self._ground
        levels = find_levels(self._shapes, ground, settings.step_height)
        bands = [settings.band_over(ground.height), *(settings.band_over(each.height) for each in levels)]
        in_the_way = [shape for shape in self._shapes if any(band.meets(shape) for band in bands)]
        self._view: TopView | None = None
        self._circles = [each for each in in_the_way if isinstance(each, Circle) and bands[0].meets(each)]
        is_uneven = any(abs(each.height - ground.height) > settings.step_height for each in levels)
        needs_cells = is_uneven or len(self._circles) < len(in_the_way)
        extents = bounds.extents(in_the_way, bands, levels)
        world = layout or bounds.open_floor(extents, settings, needs_cells)
        if not needs_cells and world.values is None:
            return world
        world = with_cells(world, settings.resolution)
        if layout:
            world = bounds.grown_to_hold(world, bounds.extents(_but_circles(in_the_way), bands, levels))
        self._view = TopView(self._shapes, ground, levels, settings, Grid(world.frame, world.shape))
        self._circles = self._view.circles
        return _with_obstacles(world, self._view.owners > 0)

    def _floor_heights(self) -> list[float]:
        return self._view.floor_heights if self._view else [self._ground.height]

    def _warn_of_what_is_passed(self) -> None:
        floors = self._floor_heights()
        low, high = self._settings.band_over(max(floors)).low, self._settings.band_over(min(floors)).high
        exact = set(self._circles)
        drawn = self._view.drawn if self._view else set()
        passed = [
            shape.name
            for number, shape in enumerate(self._shapes, 1)
            if (shape.top <= low or shape.bottom >= high) and shape not in exact and number not in drawn
        ]
        if passed:
            height = self._settings.robot_height
            _log.warning("not obstacles, being in the floor or more than %g m above it: %s", height, listed(passed))


def only_world(root: Element) -> Element:
    worlds = root.findall("world")
    if len(worlds) > 1:
        raise InputError(f"holds {len(worlds)} worlds; keep one")
    if not worlds and root.find("model") is None:
        raise InputError("holds neither a <world> nor a <model>")
    if worlds and root.find("model") is not None:
        raise InputError("has a <model> outside its <world>")
    return worlds[0] if worlds else root


def _but_circles(shapes: list[Shape]) -> list[Shape]:
    return [each for each in shapes if not isinstance(each, Circle)]


def _with_obstacles(world: World, covered: Flags) -> World:
    """Cells follow the shapes. Where they agree, as in an unedited file of ours, a cell keeps its value."""
    assert world.values is not None
    values = world.values.copy()
    values[covered & ~world.with_zones(()).blocked()] = LETHAL
    values[~covered & (values >= OCCUPIED)] = 0
    return dataclasses.replace(world, values=checks.grid_values(values))

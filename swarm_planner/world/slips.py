"""Input that is legal but surely a mistake. Each check only logs a warning, which names the likely slip."""

from __future__ import annotations

import logging
import math
from typing import Any, Protocol

import numpy as np

from swarm_planner.arrays import Flags, Floats
from swarm_planner.world.frame import Frame
from swarm_planner.world.zones import Zone, zone_name

_MOST_LIKELY_DIRECTION = 6.3  # in radians: a full turn, as people round it
_ROWS_APART = 16  # in a first look at a grid, which nearly always meets an obstacle
_COARSEST_LIKELY_CELL = 5.0  # metres
_warn = logging.getLogger("swarm_planner").warning


class _WorldLike(Protocol):
    """What these checks read of a World, which imports them."""

    @property
    def frame(self) -> Frame: ...
    @property
    def size(self) -> tuple[float, float]: ...
    @property
    def bounds(self) -> tuple[float, float, float, float]: ...
    @property
    def values(self) -> Any: ...
    @property
    def circles(self) -> Floats: ...
    @property
    def name(self) -> str: ...


def check_grid(world: _WorldLike, given: object) -> None:
    values = np.asarray(world.values)
    if values[::_ROWS_APART].max() <= 1 and values.max() == 1:
        _warn(
            "The grid's highest value is 1, so nothing is an obstacle. Values run from 0, free, to 100, occupied: "
            "pass `values * 100`, or `values == 0` if 1 means free."
        )
    if np.ma.is_masked(given):
        _warn("The grid's mask is ignored. If masked cells are unknown, pass `values.filled(-1)`.")
    if world.frame.resolution >= _COARSEST_LIKELY_CELL:
        _warn(
            "The resolution is %g metres a cell. Was it meant in centimetres, or as cells a metre?",
            world.frame.resolution,
        )
    check_angle("The origin's yaw", world.frame.origin[2])


def check_angle(name: str, angle: float) -> None:
    if abs(angle) > 2 * math.tau:
        _warn("%s is %g radians, which is over two full turns. Was it meant in degrees?", name, angle)


def check_zones(world: _WorldLike, zones: tuple[Zone, ...]) -> None:
    for index, zone in enumerate(zones):
        name, corners = zone_name(zones, index), world.frame.to_cells(zone.corners)
        if (corners.max(axis=0) <= 0).any() or (corners.min(axis=0) >= world.size).any():
            _warn("The polygon of %s lies off the map. Its corners are in metres, in the map's frame.", name)
        if zone.one_way is not None and abs(zone.one_way) > _MOST_LIKELY_DIRECTION:
            _warn("The direction of %s is %g radians, over a full turn. Was it meant in degrees?", name, zone.one_way)


def check_bounds(world: _WorldLike) -> None:
    centres, (xmin, ymin, xmax, ymax) = world.circles[:, :2], world.bounds
    beyond = np.maximum(np.maximum((xmin, ymin) - centres, centres - (xmax, ymax)), 0)
    outside = np.hypot(*beyond.T) > world.circles[:, 2]
    if outside.any() and ((centres >= (xmin, xmax)) & (centres <= (ymin, ymax))).all():
        _warn("Circles lie outside the bounds, which are (xmin, ymin, xmax, ymax) and not (xmin, xmax, ymin, ymax).")
    elif len(outside) and outside.all():
        _warn("Every circle lies outside the bounds. A row is x, y, radius, in the same units as the bounds.")


def check_new_circles(before: _WorldLike, after: _WorldLike) -> None:
    old, new = before.circles, after.circles
    if not len(new):
        return
    if before.name and before.values is None and len(old) and not (new[:, None] == old[0]).all(axis=2).any():
        _warn("with_circles replaces the circles of %r. To add some, pass `[*world.circles, *more]`.", before.name)
    cells = new[:, :2]
    if not _on_map(after, after.frame.to_cells(cells)).any() and _on_map(after, cells).all() and (cells % 1 == 0).all():
        _warn("Every circle lies off the map. Circles are in metres, not in cells.")


def check_points(world: _WorldLike, cells: Floats) -> None:
    if not _on_map(world, cells).all():
        _warn("Points lie off the map, where no obstacle is known. They are x, y in metres, not rows and columns.")


def _on_map(world: _WorldLike, cells: Floats) -> Flags:
    return np.asarray(((cells >= -1e-6) & (cells <= np.add(world.size, 1e-6))).all(axis=1))

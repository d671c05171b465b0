"""Input that is legal but surely a mistake. Each check only logs a warning, which names the likely slip."""

from __future__ import annotations

import logging
import math
from typing import TYPE_CHECKING

import numpy as np

from swarm_planner.arrays import Flags, Floats
from swarm_planner.world.cells import INSCRIBED, LETHAL, uninflated_lethal

if TYPE_CHECKING:
    from swarm_planner.world.world import World

_COARSEST_LIKELY_CELL = 5.0  # metres
_ROWS_SAMPLED = 48
_warn = logging.getLogger("swarm_planner").warning


def check_grid(world: World, given: object) -> None:
    values = np.asarray(world.values)
    if values.max() == 1:
        _warn(
            "The grid's highest value is 1, so nothing is an obstacle. Values run from 0, free, to 100, occupied: "
            "pass `values * 100`, or `values == 0` if 1 means free."
        )
    if np.ma.is_masked(given):
        _warn("The grid's mask is ignored. If masked cells are unknown, pass `values.filled(-1)`.")
    if world.resolution >= _COARSEST_LIKELY_CELL:
        _warn("The resolution is %g metres a cell. Was it meant in centimetres, or as cells a metre?", world.resolution)
    check_angle("The origin's yaw", world.origin[2])


def check_angle(name: str, angle: float) -> None:
    if abs(angle) > 2 * math.tau:
        _warn("%s is %g radians, which is over two full turns. Was it meant in degrees?", name, angle)


def check_bounds(world: World) -> None:
    centres, (xmin, ymin, xmax, ymax) = world.circles[:, :2], world.bounds
    beyond = np.maximum(np.maximum((xmin, ymin) - centres, centres - (xmax, ymax)), 0)
    outside = np.hypot(*beyond.T) > world.circles[:, 2]
    if outside.any() and ((centres >= (xmin, xmax)) & (centres <= (ymin, ymax))).all():
        _warn("Circles lie outside the bounds, which are (xmin, ymin, xmax, ymax) and not (xmin, xmax, ymin, ymax).")
    elif len(outside) and outside.all():
        _warn("Every circle lies outside the bounds. A row is x, y, radius, in the same units as the bounds.")


def check_new_circles(before: World, after: World) -> None:
    old, new = before.circles, after.circles
    if not len(new):
        return
    if before.name and before.values is None and len(old) and not (new[:, None] == old[0]).all(axis=2).any():
        _warn("with_circles replaces the circles of %r. To add some, pass `[*world.circles, *more]`.", before.name)
    cells = new[:, :2]
    if not _on_map(after, after.frame.to_cells(cells)).any() and _on_map(after, cells).all() and (cells % 1 == 0).all():
        _warn("Every circle lies off the map. Circles are in metres, not in cells.")


def check_points(world: World, cells: Floats) -> None:
    if not _on_map(world, cells).all():
        _warn("Points lie off the map, where no obstacle is known. They are x, y in metres, not rows and columns.")


def check_for_planning(world: World, robot_radius: float | None) -> None:
    """What only shows once the threshold and the robot are known. A radius of None is one that nobody chose."""
    if world.values is None:
        return
    highest = int(world.values.max())
    if not world.inflated and 1 < highest < world.occupied_threshold:
        _warn(
            "No cell is an obstacle: the highest value is %d, and occupied_threshold is %d.",
            highest, world.occupied_threshold,
        )  # fmt: skip
    if highest < LETHAL:
        return
    band = _thinnest_inscribed_band(world.values)
    if not world.inflated and 2 <= band < math.inf and not uninflated_lethal(world.values).any():
        _warn("The map looks like an inflated costmap, so the radius will count twice. Use World.from_costmap.")
    elif world.inflated and band == 0 and not (world.values == INSCRIBED).any():
        _warn("The costmap has no cell of 99, so nothing has inflated it. For a plain map, use World.from_grid.")
    elif world.inflated and 0 < band < (robot_radius or 0.0) / world.resolution - 2:
        _warn(
            "robot_radius is %g m, but the costmap is inflated by only about %g m, and no more is kept from its walls.",
            robot_radius, band * world.resolution,
        )  # fmt: skip


def _on_map(world: World, cells: Floats) -> Flags:
    return np.asarray(((cells >= -1e-6) & (cells <= np.add(world.size, 1e-6))).all(axis=1))


def _thinnest_inscribed_band(values: np.ndarray) -> float:
    """The fewest cells of 99 between a lethal cell and a free one, along some of the rows."""
    rows = values[:: max(len(values) // _ROWS_SAMPLED, 1)]
    kinds = np.full((len(rows), rows.shape[1] + 1), 2, np.int8)  # the extra column keeps rows apart
    kinds[:, :-1] = (
        (rows >= INSCRIBED).view(np.int8) + (rows == LETHAL).view(np.int8) * 2 + (rows < 0).view(np.int8) * 2
    )
    starts = np.flatnonzero(np.diff(kinds.ravel(), prepend=np.int8(2)))
    runs = kinds.ravel()[starts]  # 0 free, 1 inscribed, 2 neither, 3 lethal
    if (np.abs(np.diff(runs)) == 3).any():
        return 0.0
    bands = (runs[1:-1] == 1) & (np.abs(runs[2:] - runs[:-2]) == 3)
    return float(np.diff(starts)[1:][bands].min()) if bands.any() else math.inf

"""How a grid is inflated: where a costmap is not, and whether a grid was passed as the wrong kind."""

from __future__ import annotations

import logging
import math

import numpy as np
from numpy.typing import NDArray

from swarm_planner.arrays import Bytes, Flags
from swarm_planner.compiled import hot_kernel, kernel
from swarm_planner.world.world import INSCRIBED, LETHAL, World

_ROWS_SAMPLED = 48  # enough to meet some wall's band, at a small share of a whole pass
_warn = logging.getLogger("swarm_planner").warning


def uninflated_lethal(values: NDArray[np.int8]) -> Flags | None:
    """A costmap's lethal cells that border on a free one, as the edge of a keepout zone does; None if none do."""
    edges = np.empty(values.shape, np.bool_)
    return edges if _mark_uninflated(_unsigned(values), edges) else None


def warn_of_slips(world: World, robot_radius: float | None) -> None:
    """What only shows once the threshold and the robot are known. A radius of None is one that nobody chose."""
    if world.values is None:
        return
    if not world.inflated and 1 < (highest := int(world.values.max())) < world.occupied_threshold:
        _warn(
            "No cell is an obstacle: the highest value is %d, and occupied_threshold is %d.",
            highest, world.occupied_threshold,
        )  # fmt: skip
    band = _thinnest_inscribed_band(_unsigned(world.values))
    if not world.inflated and 2 <= band < math.inf and uninflated_lethal(world.values) is None:
        _warn("The map looks like an inflated costmap, so the radius will count twice. Use World.from_costmap.")
    elif world.inflated and band == 0 and not (world.values == INSCRIBED).any():
        _warn("The costmap has no cell of 99, so nothing has inflated it. For a plain map, use World.from_grid.")
    elif world.inflated and 0 < band < (robot_radius or 0.0) / world.resolution - 2:
        _warn(
            "robot_radius is %g m, but the costmap is inflated by only about %g m, and no more is kept from its walls.",
            robot_radius, band * world.resolution,
        )  # fmt: skip


def _unsigned(values: NDArray[np.int8]) -> Bytes:
    """Unknown is then 255, so that whatever is under INSCRIBED is free."""
    return values.view(np.uint8)


@kernel
def _mark_uninflated(values: Bytes, edges: Flags) -> bool:
    height, found = len(values), False
    for row in range(height):
        found |= _mark_row(values[max(row - 1, 0)], values[row], values[min(row + 1, height - 1)], edges[row])
    return found


@hot_kernel
def _mark_row(below: Bytes, line: Bytes, above: Bytes, edges: Flags) -> bool:
    last, found = len(line) - 1, False
    for column in range(1, last):
        at = np.uint64(column)  # unsigned indices let the loop compile to vector instructions
        lowest = min(min(below[at], above[at]), min(line[np.uint64(column - 1)], line[np.uint64(column + 1)]))
        edges[at] = is_edge = (line[at] == LETHAL) & (lowest < INSCRIBED)
        found |= is_edge
    for column, beside in ((0, min(1, last)), (last, max(last - 1, 0))):
        lowest = min(min(below[column], above[column]), line[beside])
        edges[column] = is_edge = (line[column] == LETHAL) & (lowest < INSCRIBED)
        found |= is_edge
    return found


@kernel
def _thinnest_inscribed_band(values: Bytes) -> float:
    """The fewest cells of 99 between a lethal cell and a free one, along some of the rows."""
    thinnest = math.inf
    for row in range(0, len(values), max(len(values) // _ROWS_SAMPLED, 1)):
        line, before, band = values[row], LETHAL + 1, 0
        for column in range(len(line)):
            value = int(line[column])
            if (value == LETHAL and before < INSCRIBED) or (value < INSCRIBED and before == LETHAL):
                thinnest = min(thinnest, band)
            before, band = (before, band + 1) if value == INSCRIBED else (value, 0)
    return thinnest

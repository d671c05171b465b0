"""Tells the graded costs that a user has drawn on a costmap, such as lanes, from the slope of its inflation.

Nav2 keeps only the higher of the two in each cell. But inflation always rises toward its obstacle, so a cost with
nothing higher beside it was drawn. Round such cells every cost up to that level counts as drawn, since inflation may
hide a drawing.
"""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.arrays import Bytes, Flags
from swarm_planner.compiled import kernel, vector_kernel
from swarm_planner.world.cells import INSCRIBED

# In cells: how far to look for a higher cost. Farther suits gentler inflation, and misses more in narrow aisles.
_PROBE = 4
DRAWING_REACH = _PROBE  # a changed cell shows or hides a drawing no farther off than this
# Of 99. Under this, inflation's tail is level too, once it has been rounded to whole numbers.
_LEAST_DRAWN = 8
# In metres. It must pass the width of the inflation, or the band along a wall would be a cheap way through a dear area.
_SPREAD = 2.0
# In cells: the side of the tiles in which a level is spread. Larger ones are quicker, and spread less evenly.
_TILE = 8
# Of 99, from one cell to the next. At a sharper edge than this the search may not merge cells into blocks.
_EDGE = 2


def drawn_costs(values: Bytes, resolution: float) -> Bytes | None:
    """The drawn part of each cell's value; None if nothing is drawn. Unknown cells are 255."""
    levels = np.zeros((math.ceil(len(values) / _TILE), math.ceil(values.shape[1] / _TILE)), np.uint8)
    if not _find_level_ground(values, levels):
        return None
    from scipy.ndimage import maximum_filter  # slow to import, and most costmaps never come here

    levels = maximum_filter(levels, 2 * math.ceil(_SPREAD / resolution / _TILE) + 1)
    return np.minimum(values, levels.repeat(_TILE, axis=0).repeat(_TILE, axis=1)[: len(values), : values.shape[1]])


def inflation_over(drawn: Bytes, values: Bytes) -> Bytes:
    """What is left of each value. Nearness is priced by its square, so this keeps the slope above the drawing."""
    squares = np.square(values, dtype=np.float32) - np.square(drawn, dtype=np.float32)
    return np.sqrt(squares).round().astype(np.uint8)


def edges_of(drawn: Bytes) -> Flags:
    edges, levels = np.zeros(drawn.shape, np.bool_), drawn.view(np.int8)
    edges[1:] = np.abs(np.diff(levels, axis=0)) > _EDGE
    edges[:, 1:] |= np.abs(np.diff(levels, axis=1)) > _EDGE
    return edges


@kernel
def _find_level_ground(values: Bytes, levels: Bytes) -> bool:
    """Raise each tile's level to its highest cost with nothing higher beside it. Every other row is enough."""
    found, line = False, np.empty(max(values.shape[1] - 2 * _PROBE, 0), np.uint8)
    for row in range(_PROBE, len(values) - _PROBE, 2):
        if _keep_level_cells(values, row, line):
            found = True
            for index in range(len(line)):
                tile = row // _TILE, (index + _PROBE) // _TILE
                levels[tile] = max(levels[tile], line[index])
    return found


@vector_kernel
def _keep_level_cells(values: Bytes, row: int, line: Bytes) -> bool:
    """Copy a row, less its ends, with 0 for all other cells. Returns whether any is left."""
    here, highest = values[row], np.uint8(0)
    near_below, near_above = values[row - 1, _PROBE:], values[row + 1, _PROBE:]
    far_below, far_above = values[row - _PROBE, _PROBE:], values[row + _PROBE, _PROBE:]
    for index in range(len(line)):
        at, value = np.uint64(index), here[np.uint64(index + _PROBE)]  # unsigned, so that the loop vectorises
        in_column = max(max(near_below[at], near_above[at]), max(far_below[at], far_above[at]))
        near_in_row = max(here[np.uint64(index + _PROBE - 1)], here[np.uint64(index + _PROBE + 1)])
        far_in_row = max(here[at], here[np.uint64(index + 2 * _PROBE)])
        is_level = max(in_column, max(near_in_row, far_in_row)) <= value
        line[at] = kept = value if is_level & (value >= _LEAST_DRAWN) & (value < INSCRIBED) else np.uint8(0)
        highest = max(highest, kept)
    return int(highest) > 0

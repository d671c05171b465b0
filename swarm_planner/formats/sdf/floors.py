"""Which surfaces a robot stands on: the ground plane, and slabs and meshes that are level, low and wide."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from swarm_planner.arrays import Flags, Floats, Integers
from swarm_planner.formats.sdf.shapes import NO_TRIANGLES, Band, Grid, Shape
from swarm_planner.formats.sdf.surfaces import in_cells, window_around
from swarm_planner.formats.sdf.triangles import draw_triangles

FLOOR_REACH = 0.3  # metres; a floor is no farther than this above or below where it is expected
LARGE_FLOOR = 25.0  # square metres; a smaller one must have something on it, or it is a platform
_ROOM = 2.0  # metres; a floor holds a square of this side, which no pallet, kerb or low wall does
_MOST_LEVELS = 8


class Ground(NamedTuple):
    """What lies under and around the floors."""

    height: float
    is_plane: bool  # or else there may be nothing there, and its height is only expected


class Level(NamedTuple):
    """The level faces at one height, which may be floor."""

    height: float
    faces: Floats
    owners: Integers  # the number of each face's shape


def find_levels(shapes: Sequence[Shape], ground: Ground, step: float) -> list[Level]:
    """The heights at which there is enough level surface for a floor, from the highest down."""
    low = ground.height + step if ground.is_plane else ground.height - FLOOR_REACH
    found = [shape.level_faces(Band(low, ground.height + FLOOR_REACH), step) for shape in shapes]
    faces, owners = np.vstack([NO_TRIANGLES, *found]), np.repeat(np.arange(len(found)), list(map(len, found)))
    heights, areas = faces[:, :, 2].max(axis=1), areas_of(faces)
    remaining = np.flatnonzero(areas > 0)
    remaining = remaining[np.argsort(heights[remaining])]
    levels: list[Level] = []
    while len(remaining) and len(levels) < _MOST_LEVELS:
        height = _commonest(heights[remaining], areas[remaining], step)
        near = np.abs(heights[remaining] - height) <= step
        members, remaining = remaining[near], remaining[~near]
        if areas[members].sum() < _ROOM**2:
            break
        levels.append(Level(height, faces[members], owners[members]))
    return sorted(levels, key=lambda level: -level.height)


def areas_of(faces: Floats) -> Floats:
    (run, rise, _), (other_run, other_rise, _) = (faces[:, 1] - faces[:, 0]).T, (faces[:, 2] - faces[:, 0]).T
    return np.abs(run * other_rise - rise * other_run) / 2


def _commonest(heights: Floats, areas: Floats, step: float) -> float:
    """The middle, by area, of the range of one step that has the most. The heights are in order."""
    totals = np.r_[0, np.cumsum(areas)]
    ends = np.searchsorted(heights, heights + step, "right")
    first = (totals[ends] - totals[:-1]).argmax()
    return heights[np.searchsorted(totals[1:], (totals[first] + totals[ends[first]]) / 2)]


def draw_level(level: Level, grid: Grid, owners: Integers) -> None:
    """Write the number of its shape, from 1, in each cell that a face overlaps."""
    order = np.argsort(level.owners, kind="stable")
    for members in np.split(order, np.flatnonzero(np.diff(level.owners[order])) + 1):
        faces = level.faces[members]
        window, corner, shape = window_around(faces[:, :, :2].reshape(-1, 2), grid)
        covered = np.zeros(shape, np.bool_)
        draw_triangles(in_cells(faces, grid, corner), covered)
        owners[window][covered] = level.owners[members[0]] + 1


def wide_enough(level: Flags, resolution: float) -> Flags:
    """The middles of the squares that show a floor to be one."""
    return scipy.ndimage.minimum_filter(level, math.ceil(_ROOM / resolution), mode="constant")


def floor_within(level: Flags, wide: Flags, occupied: Flags, resolution: float) -> Flags:
    """The connected parts of a level that are floor: wide, and either large or with something on them."""
    parts, count = scipy.ndimage.label(level)
    boxes = enumerate(scipy.ndimage.find_objects(parts), 1)
    sizes = np.array([0, *(np.count_nonzero(parts[box] == number) for number, box in boxes)])
    is_wide, is_used = np.zeros((2, count + 1), np.bool_)
    is_wide[parts[wide]] = is_used[parts[occupied]] = True
    return (is_wide & (is_used | (sizes * resolution**2 >= LARGE_FLOOR)))[parts]

"""A footprint as the checks see it: its outline, and a few discs inside it that come close to all of that outline."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Flags, Floats
from swarm_planner.compiled import kernel

_MOST_DISCS = 16  # each is one more look at the field for every pose
# How far the discs may fall short of the outline. Less takes more discs, and fewer exact checks.
_SLACK_PER_WIDTH = 0.07
_LEAST_SLACK = 0.3  # in cells: the field itself is no finer
_OUTLINE_SAMPLES = 400  # at which the slack is measured. Half their spacing is added to it
_CENTRES_A_SIDE = 31  # of the grid of places for a disc. It is odd, so that one lies in the middle


class Body(NamedTuple):
    corners: Floats  # anticlockwise about the robot's origin; none for a disc
    discs: Floats  # x, y, radius
    slack: float  # no point of the outline is farther from a disc
    reach: float  # from the origin to the farthest corner


DISC = Body(np.empty((0, 2)), np.empty((0, 3)), 0.0, 0.0)


def body_of(corners: Floats) -> Body:
    """Picks, one by one, the largest disc that comes close to the part of the outline that is worst served."""
    following = np.roll(corners, -1, axis=0)
    if (corners[:, 0] * following[:, 1] - corners[:, 1] * following[:, 0]).sum() < 0:
        return body_of(corners[::-1].copy())
    lengths = np.hypot(*(following - corners).T)
    spacing = lengths.sum() / _OUTLINE_SAMPLES
    edges = zip(corners, following, lengths, strict=True)
    outline = np.vstack([np.linspace(a, b, math.ceil(length / spacing), endpoint=False) for a, b, length in edges])
    across, up = np.linspace(corners.min(axis=0), corners.max(axis=0), _CENTRES_A_SIDE).T
    inner = np.stack(np.meshgrid(across, up), axis=-1).reshape(-1, 2)
    centres = np.vstack([corners, inner[contains(corners, inner)]])
    radii = distances_to_outline(corners, centres)
    gaps = np.hypot(centres[:, :1] - outline[:, 0], centres[:, 1:] - outline[:, 1]) - radii[:, None]
    wanted = max(_SLACK_PER_WIDTH * 2 * radii.max(), _LEAST_SLACK)
    chosen = [int(radii.argmax())]
    while (uncovered := gaps[chosen].min(axis=0)).max() > wanted and len(chosen) < _MOST_DISCS:
        worst = gaps[:, uncovered.argmax()]
        served = (gaps[:, uncovered > wanted] <= wanted).sum(axis=1)
        chosen.append(int(np.where(worst <= max(wanted, worst.min()), served, -1).argmax()))
    discs = np.column_stack([centres[chosen], radii[chosen]])
    return Body(corners, discs, float(uncovered.max() + spacing / 2), float(np.hypot(*corners.T).max()))


def placed(corners: Floats, pose: Floats) -> Floats:
    """The corners of a robot that stands at this pose."""
    cos, sin = math.cos(pose[2]), math.sin(pose[2])
    return corners[:, :1] * (cos, sin) + corners[:, 1:] * (-sin, cos) + pose[:2]


@kernel
def contains(corners: Floats, points: Floats) -> Flags:
    """Which points a polygon holds, by the edges that a ray from each crosses."""
    inside = np.zeros(len(points), np.bool_)
    for corner in range(len(corners)):
        from_x, from_y = corners[corner - 1, 0], corners[corner - 1, 1]
        to_x, to_y = corners[corner, 0], corners[corner, 1]
        for index in range(len(points)):
            x, y = points[index, 0], points[index, 1]
            if (from_y > y) != (to_y > y) and x < from_x + (y - from_y) * (to_x - from_x) / (to_y - from_y):
                inside[index] = not inside[index]
    return inside


def distances_to_outline(corners: Floats, points: Floats) -> Floats:
    edges, offsets = np.roll(corners, -1, axis=0) - corners, points[:, None] - corners
    shares = np.clip((offsets * edges).sum(axis=2) / (edges**2).sum(axis=1), 0, 1)
    return np.sqrt(((offsets - shares[..., None] * edges) ** 2).sum(axis=2).min(axis=1))

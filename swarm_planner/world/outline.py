"""A footprint as a polygon of complex corners, x + yj, for the work that needs no compiled code."""

from __future__ import annotations

import functools

import numpy as np
from numpy.typing import NDArray

from swarm_planner.arrays import Floats
from swarm_planner.footprint import footprint_corners

Points = NDArray[np.complex128]


@functools.lru_cache(maxsize=8)
def corners_of(footprint: str | None) -> Points:
    """A footprint's corners, anticlockwise; none for a disc."""
    corners = footprint_corners(footprint) @ np.array([1, 1j])
    return corners if (corners.conj() * np.roll(corners, -1)).imag.sum() >= 0 else corners[::-1]


def depths_in(corners: Points, points: Points) -> Floats:
    """How far inside a polygon each point is; negative outside."""
    edges, offsets = np.roll(corners, -1) - corners, points[:, None] - corners
    distances = np.abs(offsets - edges * (offsets / edges).real.clip(0, 1)).min(axis=1)
    winding = np.angle(np.roll(offsets, -1, axis=1) * offsets.conj()).sum(axis=1)
    return np.where(np.abs(winding) > np.pi, distances, -distances)


def inscribed_radius(corners: Points) -> float:
    """Of the largest disc about the origin that the polygon holds; 0 if the origin is outside."""
    return max(depths_in(corners, np.zeros(1, np.complex128)).item(), 0.0)

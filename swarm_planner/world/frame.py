"""The one conversion between metres and cells."""

from __future__ import annotations

import cmath
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from swarm_planner.arrays import Floats


@dataclass(frozen=True)
class Frame:
    """Cell (i, j) spans [i, i+1) x [j, j+1) resolutions from the origin, turned by the origin's yaw."""

    resolution: float
    origin: tuple[float, float, float]

    def to_cells(self, points: ArrayLike) -> Floats:
        """Points in metres, as fractional columns and rows."""
        x, y, yaw = self.origin
        return _turned(np.subtract(points, (x, y), dtype=np.float64, order="C"), -yaw) / self.resolution

    def cell_of(self, x: float, y: float) -> tuple[float, float]:
        """As `to_cells`, for one point, in a tenth of the time."""
        turned = complex(x - self.origin[0], y - self.origin[1]) * cmath.rect(1, -self.origin[2])
        return turned.real / self.resolution, turned.imag / self.resolution

    def to_metres(self, cells: ArrayLike) -> Floats:
        """Fractional columns and rows, as points in metres."""
        x, y, yaw = self.origin
        points = np.ascontiguousarray(cells, np.float64).view(np.complex128) * cmath.rect(self.resolution, yaw)
        points += complex(x, y)
        return points.view(np.float64)


def _turned(points: Floats, angle: float) -> Floats:
    """As complex numbers, since a matrix product this small spends its time waking BLAS."""
    return (points.view(np.complex128) * cmath.rect(1, angle)).view(np.float64) if angle else points

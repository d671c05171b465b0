"""Reading a table of cells between their centres."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from swarm_planner.collision.geometry import clamp
from swarm_planner.compiled import vector_kernel


@vector_kernel
def locate(shape: tuple[int, ...], x: float, y: float) -> tuple[float, float, float]:
    """The number of the centre below and left of a point, and how far the point is toward the next, each way."""
    across, up = clamp(x - 0.5, 0.0, shape[1] - 1.0), clamp(y - 0.5, 0.0, shape[0] - 1.0)
    column, row = (
        np.floor(clamp(across, 0.0, max(shape[1] - 2.0, 0.0))),
        np.floor(clamp(up, 0.0, max(shape[0] - 2.0, 0.0))),
    )
    return row * shape[1] + column, across - column, up - row


@vector_kernel
def blend(table: NDArray[Any], number: float, rightward: float, upward: float) -> float:
    # Unsigned indices spare numba the test for negative ones. A table one cell wide has no next centre.
    cell, cells = np.uint64(int(number)), table.flat
    right, up = np.uint64(table.shape[1] > 1), np.uint64(table.shape[1] if table.shape[0] > 1 else 0)
    share, height = np.float32(rightward), np.float32(upward)
    bottom_left, top_left = np.float32(cells[cell]), np.float32(cells[cell + up])
    below = bottom_left + (np.float32(cells[cell + right]) - bottom_left) * share
    above = top_left + (np.float32(cells[cell + up + right]) - top_left) * share
    return np.float64(below + (above - below) * height)


@vector_kernel
def interpolate(table: NDArray[Any], x: float, y: float) -> float:
    """Read between the cells' centres, bilinearly. Past the outer centres the table stays level."""
    number, rightward, upward = locate(table.shape, x, y)
    return blend(table, number, rightward, upward)

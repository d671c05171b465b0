"""Linear least squares in which each term holds a few neighbouring unknowns.

The normal equations' matrix is symmetric, and has a row for each unknown: its diagonal, and what stands right of that.
"""

from __future__ import annotations

from swarm_planner.arrays import Floats
from swarm_planner.compiled import hot_kernel, lean_kernel

BAND = 6  # the unknowns of one term


@hot_kernel
def add_square(
    matrix: Floats, vector: Floats, first: int, slopes: tuple[float, ...], residual: float, weight: float
) -> float:
    """Add weight * (residual + slopes . x)², for the BAND unknowns x from `first` on. Returns its value at 0."""
    for row in range(min(BAND, len(vector) - first)):
        vector[first + row] -= weight * slopes[row] * residual
        for column in range(row, BAND):
            matrix[first + row, column - row] += weight * slopes[row] * slopes[column]
    return weight * residual**2


@lean_kernel
def solve_in_place(matrix: Floats, vector: Floats) -> bool:
    """Gaussian elimination, which leaves the solution in the vector. False if rounding has spoilt the matrix."""
    count = len(vector)
    for row in range(count):
        if not matrix[row, 0] > 0:
            return False
        for below in range(1, min(BAND, count - row)):
            factor = matrix[row, below] / matrix[row, 0]
            vector[row + below] -= factor * vector[row]
            for column in range(below, BAND):
                matrix[row + below, column - below] -= factor * matrix[row, column]
    for row in range(count - 1, -1, -1):
        for right in range(1, min(BAND, count - row)):
            vector[row] -= matrix[row, right] * vector[row + right]
        vector[row] /= matrix[row, 0]
    return True

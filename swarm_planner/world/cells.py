"""What the values of an OccupancyGrid mean."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from swarm_planner.arrays import Flags

OCCUPIED, INSCRIBED, LETHAL, UNKNOWN = 65, 99, 100, -1


def uninflated_lethal(values: NDArray[np.int8]) -> Flags:
    """A costmap's lethal cells that border on a free one, as the edge of a keepout zone does."""
    free = values.view(np.uint8) < INSCRIBED
    beside_free = np.zeros_like(free)
    beside_free[1:] = free[:-1]
    beside_free[:-1] |= free[1:]
    beside_free[:, 1:] |= free[:, :-1]
    beside_free[:, :-1] |= free[:, 1:]
    beside_free &= values == LETHAL
    return beside_free

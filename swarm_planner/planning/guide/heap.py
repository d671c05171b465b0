"""A binary min-heap in a fixed array. An entry is one integer: a cost above, a cell's number below."""

from __future__ import annotations

import numpy as np

from swarm_planner.arrays import Integers
from swarm_planner.compiled import hot_kernel

_CELL_BITS = 27  # holds MAX_CELLS
_STEPS_PER_COST = 64.0  # costs are told apart to one part in this of a cell. Finer leaves less range
_MAX_KEY = 2.0**35  # what the bits above the cell's number can hold


@hot_kernel
def push(heap: Integers, size: int, cost: float, cell: int) -> None:
    """Add to a heap of `size` entries."""
    entry = int(min(cost * _STEPS_PER_COST, _MAX_KEY)) << _CELL_BITS | cell
    slot = size
    while slot > 0 and heap[np.uint64((slot - 1) >> 1)] > entry:
        heap[np.uint64(slot)] = heap[np.uint64((slot - 1) >> 1)]
        slot = (slot - 1) >> 1
    heap[np.uint64(slot)] = entry


@hot_kernel
def pop(heap: Integers, size: int) -> int:
    """Take the cheapest cell from a heap of `size` entries."""
    cheapest, entry = heap[0], heap[np.uint64(size - 1)]
    slot, child = 0, 1
    while child < size - 1:
        child += heap[np.uint64(child + 1)] < heap[np.uint64(child)]
        if heap[np.uint64(child)] >= entry:
            break
        heap[np.uint64(slot)] = heap[np.uint64(child)]
        slot, child = child, 2 * child + 1
    heap[np.uint64(slot)] = entry
    return cheapest & ((1 << _CELL_BITS) - 1)

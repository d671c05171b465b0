"""The nodes that one search has seen. They are hashed, so a search costs nothing for the cells that it never meets."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from swarm_planner.arrays import Integers
from swarm_planner.compiled import hot_kernel, kernel, record_type, widened

UNSEEN = 0  # the number of a stand-in that any cost beats, so that the search needs no test for a new cell
SETTLED = -math.inf  # what there is to beat at a node whose cost is final
NODE = record_type(
    [
        ("x", np.int32),
        ("y", np.int32),
        ("parent", np.uint32),  # a source is its own
        ("direction", np.int32),  # of the step that led here
        ("cost", np.float32),
        ("to_beat", np.float32),
    ]
)
_SLOTS_PER_NODE = 4  # more have fewer collisions, and take longer to clear
# The inverse powers of the plastic number, which spread a patch of cells more evenly than chance would.
_COLUMN_HASH = 0xC13FA9A9
_ROW_HASH = 0x91E10DA5
_HASH_BITS = 32


class Nodes(NamedTuple):
    records: Any  # a NODE each, in the order in which they were seen
    slots: NDArray[np.uint32]  # a hash table of their numbers; its size is a power of two
    open_list: Integers  # a heap of their numbers


@kernel
def new_nodes(room: int) -> Nodes:
    """None but the stand-in. The room must be a power of two."""
    nodes = Nodes(np.empty(room, NODE), np.empty(_SLOTS_PER_NODE * room, np.uint32), np.empty(room, np.int64))
    for slot in range(len(nodes.slots)):
        nodes.slots[slot] = UNSEEN
    nodes.records[UNSEEN].to_beat = math.inf
    return nodes


@hot_kernel
def move_nodes(old: Nodes, count: int, waiting: int, new: Nodes) -> None:
    for number in range(UNSEEN + 1, count):
        node = old.records[number]
        new.records[number] = node
        new.slots[slot_of(new, widened(node.x), widened(node.y))] = number
    for entry in range(waiting):
        new.open_list[entry] = old.open_list[entry]


@hot_kernel
def slot_of(nodes: Nodes, x: int, y: int) -> np.uint64:
    """The slot that holds this cell's node, or else the free one that would."""
    hashed = (x * _COLUMN_HASH + y * _ROW_HASH) & ((1 << _HASH_BITS) - 1)
    slot = hashed * len(nodes.slots) >> _HASH_BITS
    while True:
        number = nodes.slots[np.uint64(slot)]
        if (number == UNSEEN) | ((nodes.records[number].x == x) & (nodes.records[number].y == y)):
            return np.uint64(slot)
        slot = (slot + 1) & (len(nodes.slots) - 1)

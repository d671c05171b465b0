"""One search tree of poses, with the table that keeps a single pose for each cell and heading."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Integers
from swarm_planner.collision.poses import Pose
from swarm_planner.compiled import hot_kernel, kernel, record_type, widened
from swarm_planner.planning.guide.hybrid.heuristic import CostToGo
from swarm_planner.planning.motion.kinematics import EIGHTH
from swarm_planner.planning.motion.route import put_skewed_motion

ROOT = -1  # the parent of a node that has none
MISSING = -1  # the node of a key that is not in the table
NODES, WAITING = range(2)  # in a tree's counts: of its nodes, and of the entries on its open list
_NODE = record_type(
    [
        *((name, np.float64) for name in ("x", "y", "yaw", "length", "turn", "cost", "clearance")),
        ("parent", np.int32),
        ("halvings", np.int8),  # of the step that reached it
        ("gear", np.int8),  # the direction of travel there; 0 before there is one
        ("skew", np.int8),  # of that step, in EIGHTHs
        ("settled", np.bool_),
    ]
)
_SLOTS_A_NODE = 4  # each has two keys at most
_NODE_BITS = 24  # hold a node's number, up to the largest capacity
_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)  # Fibonacci hashing: 2^64 over the golden ratio


class Tree(NamedTuple):
    """A node is reached from its parent by its length and turn. The goal's tree runs against time."""

    time: float  # 1 from the start, -1 from the goal
    nodes: Any  # a _NODE each
    table: Integers  # open addressing: a key's hash above, its node and 1 below
    open_list: Integers
    counts: Integers  # at NODES and at WAITING
    heuristic: CostToGo


@kernel
def new_tree(time: float, capacity: int, heuristic: CostToGo) -> Tree:
    """The capacity is a power of two."""
    table, counts = np.zeros(_SLOTS_A_NODE * capacity, np.int64), np.zeros(2, np.int64)
    return Tree(time, np.empty(capacity, _NODE), table, np.empty(capacity, np.int64), counts, heuristic)


@hot_kernel
def pose_at(tree: Tree, index: int) -> Pose:
    node = tree.nodes[index]
    return node.x, node.y, node.yaw


@hot_kernel
def key_of(pose: Pose, size: float, headings: int, kind: int) -> int:
    """A hash of the cell and heading that hold a pose. Keys of different kinds differ."""
    heading = widened(math.floor(pose[2] / math.tau * headings + 0.5)) % headings
    key = np.uint64(kind)
    for part in (int(pose[0] / size), int(pose[1] / size), heading):
        key = ((key ^ (key >> np.uint64(29))) + np.uint64(part)) * _SCRAMBLE
    return int(np.int64(key >> np.uint64(_NODE_BITS + 1)))


@hot_kernel
def look_up(tree: Tree, key: int) -> tuple[int, int]:
    """A key's slot in the table, and its node or MISSING."""
    last = len(tree.table) - 1
    slot = key & last
    while tree.table[slot] and tree.table[slot] >> _NODE_BITS != key:
        slot = (slot + 1) & last
    return slot, (tree.table[slot] & ((1 << _NODE_BITS) - 1)) - 1


@hot_kernel
def enter(tree: Tree, slot: int, key: int, index: int) -> None:
    tree.table[slot] = key << _NODE_BITS | (index + 1)


@hot_kernel
def depth_of(tree: Tree, index: int) -> int:
    depth = 0
    while tree.nodes[index].parent != ROOT:
        depth, index = depth + 1, tree.nodes[index].parent
    return depth


@hot_kernel
def write_branch(tree: Tree, index: int, route: Floats) -> int:
    """Fill a route with the motions between a node and its root, in the order of driving. Returns the root."""
    for step in range(len(route)):
        node = tree.nodes[index]
        skew = EIGHTH * node.skew
        if tree.time > 0:
            put_skewed_motion(route, len(route) - 1 - step, pose_at(tree, node.parent), node.length, node.turn, skew)
        else:
            put_skewed_motion(route, step, pose_at(tree, index), -node.length, -node.turn, skew)
        index = node.parent
    return index

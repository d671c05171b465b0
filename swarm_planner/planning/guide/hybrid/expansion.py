"""How a tree grows. A step is only proved when its turn comes, since most are never needed.

Steps and cells halve as clearance shrinks, as often as the pass allows.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bytes, Floats
from swarm_planner.collision.poses import Pose, advance_skewed
from swarm_planner.collision.sweep import last_valid_fraction, pose_clearance
from swarm_planner.compiled import hot_kernel, lean_kernel, widened
from swarm_planner.planning.costs.hysteresis import cost_factor_at
from swarm_planner.planning.costs.road_calls import FORBIDDEN, SURCHARGE, surcharge_of_motion
from swarm_planner.planning.costs.vehicle import Vehicle, cusp_cost, driving_cost, gaps_at, nearness_at, sliding_cost
from swarm_planner.planning.guide import heap
from swarm_planner.planning.guide.hybrid.heuristic import cost_to_go
from swarm_planner.planning.guide.hybrid.tree import (
    MISSING,
    NODES,
    ROOT,
    WAITING,
    Tree,
    enter,
    key_of,
    look_up,
    pose_at,
)
from swarm_planner.planning.motion.kinematics import EIGHTH, GENTLE_TURN

_MOST_TURN = 0.45  # of one step
_CELLS_A_STEP = 1.45  # so that a step leaves its cell
_STEP_PER_CLEARANCE = 4.0  # a step is halved until it is this short. Less finds tighter manoeuvres, with more nodes
_LEAST_SHARE = 0.2  # of a step that an obstacle cuts short
_SURELY_BLOCKED = -0.3  # in cells, by the rough gap at a step's end: under this the step is dropped unproved
_LIKELY_CLEAR = 1.5  # and over this it takes its cell unproved, which spares the search its rivals


class SearchPass(NamedTuple):
    primitives: Floats  # the base's, for the tree from the start and for the one from the goal
    step: float  # in the open
    halvings: int  # of the step, near obstacles. With any, a step may also end early at an obstacle
    capacity: int  # of each tree
    heuristic_weight: float
    limit: float = math.inf  # only a route that costs less is of use
    more_patience: float = 0.0  # in expansions, to look on for a better link than the first


@hot_kernel
def plant(tree: Tree, pose: Pose, gear: float, cost: float, search_pass: SearchPass, stop: Bytes) -> None:
    node = tree.nodes[tree.counts[NODES]]
    node.parent, node.halvings, node.length, node.turn, node.gear, node.cost = ROOT, 0, 0.0, 0.0, gear, cost
    node.skew = 0
    _open(tree, pose, pose, search_pass, stop)


@lean_kernel
def settle(vehicle: Vehicle, tree: Tree, index: int, search_pass: SearchPass) -> bool:
    """Prove the step to a node, and give it its cell. False if it is blocked, or another has the cell."""
    node = tree.nodes[index]
    if node.parent == ROOT:
        node.clearance = pose_clearance(vehicle.checker, pose_at(tree, index))
        return True
    key = _key(vehicle, pose_at(tree, index), search_pass, widened(node.halvings))
    slot, holder = look_up(tree, key)
    if holder != index and _holds_its_cell(tree, holder, node.cost):
        return False
    clearance, begins, skew = tree.nodes[node.parent].clearance, pose_at(tree, node.parent), EIGHTH * node.skew
    share, node.clearance = last_valid_fraction(vehicle.checker, begins, clearance, node.length, node.turn, skew)
    if share < 1:
        if holder == index or share < _LEAST_SHARE or not search_pass.halvings:
            node.cost = math.inf
            return False
        node.length, node.turn = share * node.length, share * node.turn
        node.x, node.y, node.yaw = advance_skewed(begins, node.length, node.turn, skew)
        key = _key(vehicle, pose_at(tree, index), search_pass, widened(node.halvings))
        slot, holder = look_up(tree, key)
        if _holds_its_cell(tree, holder, node.cost):
            return False
    enter(tree, slot, key, index)
    node.settled = True
    return True


@lean_kernel
def expand(vehicle: Vehicle, flip_cost: float, tree: Tree, index: int, search_pass: SearchPass, stop: Bytes) -> None:
    """Offer the steps from a settled node. `flip_cost` is for leaving a root against its gear."""
    parent, halvings = tree.nodes[index], widened(0)
    while halvings < search_pass.halvings and search_pass.step > _STEP_PER_CLEARANCE * parent.clearance * 2**halvings:
        halvings += 1
    step, turn = _step_at(vehicle, search_pass, halvings)
    primitives = search_pass.primitives[int(tree.time < 0)]
    for primitive in range(len(primitives)):
        gear, share = primitives[primitive, 0], primitives[primitive, 1]
        node = tree.nodes[tree.counts[NODES]]
        at_cusp, node.gear = cusp_cost(vehicle, np.float64(parent.gear), gear)
        at_cusp += flip_cost if parent.parent == ROOT and parent.gear * gear < 0 else 0.0
        node.parent, node.halvings, node.length, node.turn = index, halvings, tree.time * gear * step, share * turn
        node.cost, node.skew = parent.cost + at_cusp, int(primitives[primitive, 2])
        if node.skew:  # a slide that goes on makes no new corner
            node.cost += sliding_cost(vehicle, step, EIGHTH * node.skew)
            node.cost -= vehicle.steering.cusp if node.skew == parent.skew else 0.0
        _offer(vehicle, tree, search_pass, stop)


@hot_kernel
def _offer(vehicle: Vehicle, tree: Tree, search_pass: SearchPass, stop: Bytes) -> None:
    """Price the step that stands after the tree's last node, and keep it if it may be of use."""
    node = tree.nodes[tree.counts[NODES]]
    begins, own = pose_at(tree, node.parent), driving_cost(vehicle, tree.time * node.length, node.turn)
    pose = advance_skewed(begins, node.length, node.turn, EIGHTH * node.skew)
    key = _key(vehicle, pose, search_pass, widened(node.halvings))
    slot, holder = look_up(tree, key)
    if _holds_its_cell(tree, holder, node.cost + own):
        return
    gaps = gaps_at(vehicle, pose[0], pose[1], math.cos(pose[2]), math.sin(pose[2]))
    if min(gaps[0] - vehicle.checker.margin, gaps[1]) < _SURELY_BLOCKED and not search_pass.halvings:
        return
    if vehicle.weights.road:  # the goal's tree drives its steps from their ends
        x, y, yaw = begins if tree.time > 0 else pose
        own += surcharge_of_motion(
            vehicle.weights, SURCHARGE, (x, y, yaw + EIGHTH * node.skew), tree.time * node.length, tree.time * node.turn
        )
        if own >= FORBIDDEN:
            return
    place = pose if gaps[1] > 0 else begins
    nearness = nearness_at(vehicle, place[0], place[1], (max(gaps[0], 0.0), max(gaps[1], 0.0)))
    own += nearness * max(abs(node.length), abs(node.turn) * vehicle.checker.body.reach)
    node.cost += own * cost_factor_at(tree.heuristic.hysteresis, int(begins[0]), int(begins[1]))
    if not _holds_its_cell(tree, holder, node.cost):
        if gaps[1] > _LIKELY_CLEAR + vehicle.checker.body.slack + vehicle.checker.margin:
            enter(tree, slot, key, tree.counts[NODES])
        _open(tree, pose, place, search_pass, stop)


@lean_kernel
def _open(tree: Tree, pose: Pose, place: Pose, search_pass: SearchPass, stop: Bytes) -> None:
    """Add the node after the last, with what is left to go reckoned from a place that is surely on the map."""
    node = tree.nodes[tree.counts[NODES]]
    node.x, node.y, node.yaw = pose
    node.settled = False
    remaining = cost_to_go(tree.heuristic, place[0], place[1], stop)
    if node.cost + remaining < search_pass.limit:
        heap.push(
            tree.open_list,
            tree.counts[WAITING],
            node.cost + search_pass.heuristic_weight * remaining,
            tree.counts[NODES],
        )
        tree.counts[WAITING] += 1
    tree.counts[NODES] += 1


@hot_kernel
def _step_at(vehicle: Vehicle, search_pass: SearchPass, halvings: int) -> tuple[float, float]:
    """A step's length, and its sharpest turn."""
    share, steering = 1 / (1 << halvings), vehicle.steering
    step = share * search_pass.step
    return step, share * _MOST_TURN if steering.turns_on_the_spot else min(step / steering.min_radius, _MOST_TURN)


@hot_kernel
def _key(vehicle: Vehicle, pose: Pose, search_pass: SearchPass, halvings: int) -> int:
    step, turn = _step_at(vehicle, search_pass, halvings)
    return key_of(pose, step / _CELLS_A_STEP, math.ceil(math.tau / (turn * GENTLE_TURN)), halvings)


@hot_kernel
def _holds_its_cell(tree: Tree, holder: int, against: float) -> bool:
    return holder != MISSING and (tree.nodes[holder].settled or tree.nodes[holder].cost <= against)

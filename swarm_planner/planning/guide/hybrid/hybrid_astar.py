"""Hybrid A* from both ends. Each tree works out its own end's manoeuvre, and an analytic expansion joins the two.

D. Dolgov and others, Practical Search Techniques in Path Planning for Autonomous Driving, STAIR 2008.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bytes, Floats
from swarm_planner.collision.geometry import norm
from swarm_planner.compiled import hot_kernel, kernel, lean_kernel, widened
from swarm_planner.planning.costs.road_calls import FORBIDDEN
from swarm_planner.planning.costs.vehicle import Vehicle
from swarm_planner.planning.guide import heap
from swarm_planner.planning.guide.hybrid.analytic_expansion import Expander, PosePair, steer
from swarm_planner.planning.guide.hybrid.ends import END_COST
from swarm_planner.planning.guide.hybrid.expansion import SearchPass, expand, plant, settle
from swarm_planner.planning.guide.hybrid.heuristic import CostToGo, cost_to_go
from swarm_planner.planning.guide.hybrid.tree import (
    MISSING,
    NODES,
    ROOT,
    WAITING,
    Tree,
    depth_of,
    enter,
    key_of,
    look_up,
    new_tree,
    pose_at,
    write_branch,
)
from swarm_planner.planning.motion.route import LENGTH, ROUTE_COLUMNS, pose_of, put_motion
from swarm_planner.stopping import RUNNING

FOUND, EXHAUSTED, CUT_SHORT = range(3)
_MEETING_HEADINGS = 8  # with fewer, links are tried between trees that face more unlike ways
_MEETING = 255  # the kind of key for a place to meet, unlike any number of halvings
_MEETING_CELL = 1.5  # in steps: the trees meet where both have a node in one such cell. Larger tries more links, sooner
_NEAR_THE_ROOT = 4.0  # in turns' lengths: from this near, a link is tried to the other tree's root itself
_LINK_LENGTHS = 3  # links are one, two or three turns' lengths long, in turn, since no one length suits every place
_HOPELESS = 8.0  # times the longest that a shortest curve can be. Less drops dear links sooner, and some good ones
_TURNS_A_ROUND = 8  # of expansions, of which each tree is sure of one. More favours the tight end more
_PATIENCE = 60  # in expansions: how long to look on for a better link, once there is one
_PATIENCE_PER_EXPANSION = 0.3  # and this share of those it took to find. More gives shorter routes, later


class Ends(NamedTuple):
    """Rows of x, y, yaw and cost, at each of which the robot stands clear."""

    starts: Floats
    goals: Floats
    gear: float  # the direction in which the robot is travelling, or 0
    flip_cost: float  # of setting out in the other


class _Meeting(NamedTuple):
    cost: float
    from_start: int
    from_goal: int


@kernel
def search_poses(
    vehicle: Vehicle, ends: Ends, to_goal: CostToGo, to_start: CostToGo, search_pass: SearchPass, expander: Expander,
    stop: Bytes,
) -> tuple[int, Floats, int, int]:  # fmt: skip
    """The outcome and, if FOUND, the route and which start and goal it joins. Else one row: where it came nearest."""
    forward, backward = new_tree(1.0, search_pass.capacity, to_goal), new_tree(-1.0, search_pass.capacity, to_start)
    outcome, best = _search(vehicle, ends, forward, backward, search_pass, expander, stop)
    if outcome != FOUND:
        stuck, ended = backward if backward.counts[WAITING] == 0 else forward, np.empty((1, ROUTE_COLUMNS))
        put_motion(ended, widened(0), pose_at(stuck, _nearest_to_the_other_end(stuck, stop)), 1.0, 0.0)
        return outcome, ended, 0, 0
    link = _link(forward, best.from_start, backward, best.from_goal)
    _, motions = steer(vehicle, link, vehicle.steering.reverses, _link_limit(best, forward, backward), expander)
    before, after = depth_of(forward, best.from_start), depth_of(backward, best.from_goal)
    route = np.empty((before + motions + after, ROUTE_COLUMNS))
    for row in range(motions):
        for column in range(ROUTE_COLUMNS):
            route[before + row, column] = expander.route[row, column]
    start = write_branch(forward, best.from_start, route[:before])
    return FOUND, route, start, write_branch(backward, best.from_goal, route[before + motions :])


@lean_kernel
def _nearest_to_the_other_end(tree: Tree, stop: Bytes) -> int:
    nearest, least = widened(0), math.inf
    for index in range(tree.counts[NODES]):
        node = tree.nodes[index]
        remaining = cost_to_go(tree.heuristic, node.x, node.y, stop) if node.settled else math.inf
        if remaining < least:
            nearest, least = index, remaining
    return nearest


@hot_kernel
def _link_limit(best: _Meeting, forward: Tree, backward: Tree) -> float:
    """Just over what the best link cost, so that steering finds it again."""
    return (best.cost - forward.nodes[best.from_start].cost - backward.nodes[best.from_goal].cost) * 1.000001 + 1e-6


@lean_kernel
def _search(
    vehicle: Vehicle,
    ends: Ends,
    forward: Tree,
    backward: Tree,
    search_pass: SearchPass,
    expander: Expander,
    stop: Bytes,
) -> tuple[int, _Meeting]:
    for tree, roots in ((forward, ends.starts), (backward, ends.goals)):
        for root in range(len(roots)):
            plant(
                tree,
                pose_of(roots, root),
                ends.gear if tree.time > 0 else 0.0,
                roots[root, END_COST],
                search_pass,
                stop,
            )
    best, expansions, last = _Meeting(search_pass.limit, 0, 0), 0, math.inf
    while expansions < last and stop[0] == RUNNING:
        if min(forward.counts[WAITING], backward.counts[WAITING]) == 0:
            return FOUND if best.cost < search_pass.limit else EXHAUSTED, best
        is_forward = _is_forwards_turn(forward, backward, expansions)
        tree, other = (forward, backward) if is_forward else (backward, forward)
        if tree.counts[NODES] + search_pass.primitives.shape[1] > search_pass.capacity:
            break
        index = heap.pop(tree.open_list, tree.counts[WAITING])
        tree.counts[WAITING] -= 1
        if not settle(vehicle, tree, index, search_pass):
            continue
        expansions += 1
        partner = _partner(vehicle, tree, index, other, search_pass)
        if partner != MISSING:
            from_start, from_goal = (index, partner) if is_forward else (partner, index)
            best = _better_meeting(vehicle, ends, forward, from_start, backward, from_goal, best, expander)
            if best.cost < search_pass.limit:
                last = min(last, expansions * (1 + _PATIENCE_PER_EXPANSION) + _PATIENCE + search_pass.more_patience)
        expand(vehicle, ends.flip_cost, tree, index, search_pass, stop)
    return FOUND if best.cost < search_pass.limit else CUT_SHORT, best


@hot_kernel
def _is_forwards_turn(forward: Tree, backward: Tree, expansions: int) -> bool:
    """Mostly the tree with fewer ways on grows: it is in a tight place, where the work is. But neither may starve."""
    turn = expansions % _TURNS_A_ROUND
    if turn == _TURNS_A_ROUND - 2:
        return True
    if turn == _TURNS_A_ROUND - 1:
        return False
    return forward.counts[WAITING] <= backward.counts[WAITING]


@hot_kernel
def _partner(vehicle: Vehicle, tree: Tree, index: int, other: Tree, search_pass: SearchPass) -> int:
    """The other tree's node to try a link with: a turn's length beyond one that is near, or else its root."""
    pose, span = pose_at(tree, index), max(vehicle.steering.min_radius, 2 * search_pass.step)
    key = key_of(pose, _MEETING_CELL * search_pass.step, _MEETING_HEADINGS, _MEETING)
    slot, first = look_up(tree, key)
    if first == MISSING or tree.nodes[index].cost < tree.nodes[first].cost:
        enter(tree, slot, key, index)
    partner = look_up(other, key)[1]
    if partner == MISSING:
        is_near = norm(other.nodes[0].x - pose[0], other.nodes[0].y - pose[1]) < _NEAR_THE_ROOT * span
        return 0 if tree.nodes[index].parent == ROOT or (is_near and first == MISSING) else MISSING
    along, wanted = 0.0, (1 + index % _LINK_LENGTHS) * span
    while along < wanted and other.nodes[partner].parent != ROOT:
        along, partner = along + abs(other.nodes[partner].length), other.nodes[partner].parent
    return partner


@hot_kernel
def _link(forward: Tree, from_start: int, backward: Tree, from_goal: int) -> PosePair:
    gears = np.float64(forward.nodes[from_start].gear), np.float64(backward.nodes[from_goal].gear)
    return PosePair(pose_at(forward, from_start), pose_at(backward, from_goal), gears[0], gears[1])


@hot_kernel
def _better_meeting(
    vehicle: Vehicle, ends: Ends, forward: Tree, from_start: int, backward: Tree, from_goal: int, best: _Meeting,
    expander: Expander,
) -> _Meeting:  # fmt: skip
    link = _link(forward, from_start, backward, from_goal)
    branches = forward.nodes[from_start].cost + backward.nodes[from_goal].cost
    distance = norm(link.goal[0] - link.start[0], link.goal[1] - link.start[1])
    if branches + distance >= best.cost:
        return best
    # Far above the length of any shortest curve, a link has run into something and need not be followed.
    hopeless = _HOPELESS * (distance + math.tau * max(vehicle.steering.min_radius, vehicle.steering.half_width))
    hopeless *= 1 + vehicle.weights.nearness + max(vehicle.steering.reversing, vehicle.steering.sliding)
    limit = min(best.cost - branches, FORBIDDEN if vehicle.weights.road else hopeless)  # a price may be any
    cost, motions = steer(vehicle, link, vehicle.steering.reverses, limit, expander)
    if motions and forward.nodes[from_start].parent == ROOT and expander.route[0, LENGTH] * ends.gear < 0:
        cost += ends.flip_cost
    return _Meeting(branches + cost, from_start, from_goal) if branches + cost < best.cost else best

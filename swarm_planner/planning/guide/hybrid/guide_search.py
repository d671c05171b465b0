"""The guide for a robot with a heading: a clear route of straights, arcs, turns on the spot and slides."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bytes, Floats
from swarm_planner.planning.costs.hysteresis import Hysteresis
from swarm_planner.planning.costs.objective import cost_of
from swarm_planner.planning.costs.objectives.length import length_cost
from swarm_planner.planning.costs.vehicle import Vehicle
from swarm_planner.planning.guide.hybrid.analytic_expansion import new_expander
from swarm_planner.planning.guide.hybrid.ends import END_COST
from swarm_planner.planning.guide.hybrid.expansion import SearchPass
from swarm_planner.planning.guide.hybrid.heuristic import CoarseMap, Traffic, cost_to_go, new_cost_to_go
from swarm_planner.planning.guide.hybrid.hybrid_astar import CUT_SHORT, EXHAUSTED, FOUND, Ends, search_poses
from swarm_planner.planning.guide.hybrid.narrows import is_cut_off
from swarm_planner.planning.guide.hybrid.shortcut import pulled_taut
from swarm_planner.planning.motion.kinematics import Kinematics, primitives_of
from swarm_planner.planning.motion.route import LENGTH, X, Y
from swarm_planner.stopping import RUNNING

_STEP_PER_HALF_WIDTH = 1.5  # in the open. Longer steps search faster, and need the finer passes more often
_LEAST_STEP = 2.0  # in cells, for a small robot
_LEAST_TURN = 0.1  # in radians, that a step at full lock must make. Less would need too many headings
_SECOND_LOOK_HALVINGS = 2  # more of the step, near obstacles
_MOST_HALVINGS_IN_THE_OPEN = 2  # each finds a few more paths, and makes a hopeless search several times as long
_FINEST_STEP = 0.75  # or up to twice this
# Nodes of each tree, in turn. Most searches fit the first; the last takes 450 MB.
_CAPACITIES = (1 << 13, 1 << 16, 1 << 21)
_EFFORT_FOR_A_MARGIN = 2  # resolutions and capacities, since a search without it follows
_HEURISTIC_WEIGHT = 1.2  # more settles fewer nodes, and leaves more for the shortcuts to mend
_REVERSING_DISLIKE = 1.5  # the power on the price of reversing, while searching
_MOST_DISLIKE = 1.12  # times a price that the user has set, which that power would overrule if it is high
_DETOUR = 1.05  # over the estimate, and a full circle more: a route longer than this gets a second look
_SECOND_LOOK_WEIGHT = 1.05  # on the heuristic: near 1, since only a cheaper route is of use
_SECOND_LOOK_CAPACITY = 1 << 17  # nodes of each tree. More mends a few more detours, and makes every true one slower
# Among drawn costs and prices the first link is often straight across dear ground, so the trees get time to meet.
_EXPANSIONS_A_STEP_OF_LANE = 20


class HybridGuide(NamedTuple):
    route: Floats
    start: int  # which of the ends it joins
    goal: int


class NoGuide(NamedTuple):
    exhausted: bool  # or else the search ran out of room, or was stopped
    ended_at: tuple[float, ...] = ()  # the x and y at which it came nearest, if there was a search


def find_guide(
    kinematics: Kinematics, vehicle: Vehicle, coarse: CoarseMap, hysteresis: Hysteresis, ends: Ends, stop: Bytes,
    is_barred: Callable[[], bool] = lambda: False,
) -> HybridGuide | NoGuide:  # fmt: skip
    """Coarse passes come first, since they are quick and nearly always enough.

    `is_barred` says whether the rules of the road leave no way even to a point.
    """
    road = vehicle.weights.road, vehicle.weights.road_reader
    to_goal = new_cost_to_go(coarse, hysteresis, Traffic(*road, 1.0), ends.goals, ends.starts[0])
    to_start = new_cost_to_go(coarse, hysteresis, Traffic(*road, -1.0), ends.starts, ends.goals[0])
    # A weighted search is content with any step that gains ground, so it must dislike reversing more than we do.
    steering, primitives, expander = vehicle.steering, _primitives_of_both_trees(kinematics), new_expander(kinematics)
    most = _MOST_DISLIKE * steering.reversing if steering.reverse_weight else math.inf
    searcher = vehicle._replace(steering=steering._replace(reversing=min(steering.reversing**_REVERSING_DISLIKE, most)))

    def search(search_pass: SearchPass) -> tuple[int, HybridGuide]:
        outcome, route, start, goal = search_poses(searcher, ends, to_goal, to_start, search_pass, expander, stop)
        if outcome == FOUND:
            route = pulled_taut(vehicle, route, ends.gear, ends.flip_cost, expander, stop)
        return outcome, HybridGuide(route, start, goal)

    @functools.cache
    def is_hopeless() -> bool:
        """It reads the whole map, so it is asked only once the first pass has failed."""
        return stop[0] == RUNNING and (is_cut_off(vehicle.checker, ends.starts, ends.goals) or is_barred())

    lane = cost_to_go(to_goal, ends.starts[0, 0], ends.starts[0, 1], stop) if vehicle.weights.drawn_costs.size else 0.0
    if vehicle.weights.road:
        lane = math.dist(ends.starts[0, :2], ends.goals[0, :2])
    effort = _EFFORT_FOR_A_MARGIN if vehicle.checker.margin else None
    for step, halvings in itertools.islice(_resolutions(vehicle), effort):
        patience = _EXPANSIONS_A_STEP_OF_LANE * lane / step
        for capacity in _CAPACITIES[:effort]:
            outcome, guide = search(
                SearchPass(primitives, step, halvings, capacity, _HEURISTIC_WEIGHT, more_patience=patience)
            )
            if outcome != FOUND and is_hopeless():
                return NoGuide(True, tuple(guide.route[0, [X, Y]].tolist()))
            if outcome != CUT_SHORT or stop[0] != RUNNING:
                break
        if outcome != EXHAUSTED:
            break
    if outcome != FOUND:
        return NoGuide(outcome == EXHAUSTED, tuple(guide.route[0, [X, Y]].tolist()))
    length, (x, y) = np.abs(guide.route[:, LENGTH]).sum(), ends.starts[guide.start, :2]
    if length > _DETOUR * cost_to_go(to_goal, x, y, stop) + math.tau * max(steering.min_radius, step):
        # It went round the block, where a closer look may find room to turn.
        limit = (
            cost_of(length_cost(searcher), guide.route)
            + ends.starts[guide.start, END_COST]
            + ends.goals[guide.goal, END_COST]
        )
        finer = halvings + _SECOND_LOOK_HALVINGS
        outcome, other = search(SearchPass(primitives, step, finer, _SECOND_LOOK_CAPACITY, _SECOND_LOOK_WEIGHT, limit))
        return other if outcome == FOUND else guide
    return guide


def _primitives_of_both_trees(kinematics: Kinematics) -> Floats:
    """The tree from the goal runs backward in time, so it turns the other way, unless that is all the same."""
    forward = primitives_of(kinematics)
    mirrored = forward * (1.0, -1.0, 1.0)
    is_symmetric = set(map(tuple, forward)) == set(map(tuple, mirrored))
    return np.stack([forward, forward if is_symmetric else mirrored])


def _resolutions(vehicle: Vehicle) -> Iterator[tuple[float, int]]:
    """Ever shorter steps near obstacles, and at last in the open too."""
    steering = vehicle.steering
    step = max(_STEP_PER_HALF_WIDTH * steering.half_width, _LEAST_STEP, _LEAST_TURN * steering.min_radius)
    most = max(int(math.log2(step / _FINEST_STEP)), 1)
    yield from ((step, halvings) for halvings in range(most + 1))
    yield from ((step / 2**halved, most - halved) for halved in range(1, min(most, _MOST_HALVINGS_IN_THE_OPEN) + 1))

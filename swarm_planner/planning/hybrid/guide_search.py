"""The guide for a robot with a heading: a clear route of straights, arcs and turns on the spot."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bytes, Floats
from swarm_planner.planning.costs.hysteresis import Hysteresis
from swarm_planner.planning.costs.motion import LENGTH, Vehicle
from swarm_planner.planning.costs.objective import cost_of, length_objective
from swarm_planner.planning.hybrid.expansion import Pass
from swarm_planner.planning.hybrid.heuristic import CoarseMap, cost_to_go, new_cost_to_go
from swarm_planner.planning.hybrid.hybrid_astar import CUT_SHORT, EXHAUSTED, FOUND, Ends, find_route
from swarm_planner.planning.hybrid.shortcut import shortcut
from swarm_planner.stopping import RUNNING

_STEP_PER_HALF_WIDTH, _LEAST_STEP, _LEAST_TURN = 1.5, 2.0, 0.1
_FINEST_STEP = 0.75  # or up to twice this
_CAPACITIES = (1 << 13, 1 << 16, 1 << 21)
_EFFORT_FOR_A_MARGIN = 2  # resolutions and capacities, since a search without it follows
_HEURISTIC_WEIGHT, _REVERSING_DISLIKE = 1.2, 1.5
_DETOUR, _SECOND_LOOK_WEIGHT, _SECOND_LOOK_CAPACITY = 1.05, 1.05, 1 << 17
# Among drawn costs the first link is often straight across dear ground, so the trees get time to meet on a lane.
_EXPANSIONS_A_STEP_OF_LANE = 20


class Guide(NamedTuple):
    route: Floats
    start: int  # which of the ends it joins
    goal: int


class NoGuide(NamedTuple):
    exhausted: bool  # or else the search ran out of room, or was stopped


def find_guide(vehicle: Vehicle, coarse: CoarseMap, hysteresis: Hysteresis, ends: Ends, stop: Bytes) -> Guide | NoGuide:
    """Coarse passes come first, since they are quick and nearly always enough."""
    to_goal = new_cost_to_go(coarse, hysteresis, ends.goals, ends.starts[0])
    to_start = new_cost_to_go(coarse, hysteresis, ends.starts, ends.goals[0])
    # A weighted search is content with any step that gains ground, so it must dislike reversing more than we do.
    steering = vehicle.steering
    searcher = vehicle._replace(steering=steering._replace(reversing=steering.reversing**_REVERSING_DISLIKE))

    def search(search_pass: Pass) -> tuple[int, Guide]:
        outcome, route, start, goal = find_route(searcher, ends, to_goal, to_start, search_pass, stop)
        return outcome, Guide(shortcut(vehicle, route, ends.gear, ends.flip_cost, stop), start, goal)

    lane = cost_to_go(to_goal, ends.starts[0, 0], ends.starts[0, 1], stop) if vehicle.weights.drawn_costs.size else 0.0
    effort = _EFFORT_FOR_A_MARGIN if vehicle.checker.margin else None
    for step, halvings in itertools.islice(_resolutions(vehicle), effort):
        patience = _EXPANSIONS_A_STEP_OF_LANE * lane / step
        for capacity in _CAPACITIES[:effort]:
            outcome, guide = search(Pass(step, halvings, capacity, _HEURISTIC_WEIGHT, more_patience=patience))
            if outcome != CUT_SHORT or stop[0] != RUNNING:
                break
        if outcome != EXHAUSTED:
            break
    if outcome != FOUND:
        return NoGuide(outcome == EXHAUSTED)
    length, (x, y) = np.abs(guide.route[:, LENGTH]).sum(), ends.starts[guide.start, :2]
    if length > _DETOUR * cost_to_go(to_goal, x, y, stop) + math.tau * max(steering.min_radius, step):
        # It went round the block, where a closer look may find room to turn.
        limit = (
            cost_of(length_objective(searcher), guide.route) + ends.starts[guide.start, 3] + ends.goals[guide.goal, 3]
        )
        outcome, other = search(Pass(step, halvings + 2, _SECOND_LOOK_CAPACITY, _SECOND_LOOK_WEIGHT, limit))
        return other if outcome == FOUND else guide
    return guide


def _resolutions(vehicle: Vehicle) -> Iterator[tuple[float, int]]:
    """Ever shorter steps near obstacles, and at last in the open too."""
    steering = vehicle.steering
    step = max(_STEP_PER_HALF_WIDTH * steering.half_width, _LEAST_STEP, _LEAST_TURN * steering.min_radius)
    most = max(int(math.log2(step / _FINEST_STEP)), 1)
    yield from ((step, halvings) for halvings in range(most + 1))
    yield from ((step / 2**halved, most - halved) for halved in range(1, min(most, 2) + 1))

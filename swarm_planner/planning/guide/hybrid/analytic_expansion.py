"""Analytic expansion: joining two poses directly, by the cheapest of the base's own curves that is clear.

D. Dolgov and others, Practical Search Techniques in Path Planning for Autonomous Driving, STAIR 2008.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.poses import Pose, advance_skewed
from swarm_planner.compiled import call_function, hot_kernel, lean_kernel, widened
from swarm_planner.planning.costs.vehicle import Steering, Vehicle, cusp_cost, driving_cost, motion_cost, sliding_cost
from swarm_planner.planning.motion.kinematics import MOST_JOINS, Join, Kinematics, address_of_join, new_words
from swarm_planner.planning.motion.reeds_shepp import WORD_LENGTH
from swarm_planner.planning.motion.route import NO_MOTION, ROUTE_COLUMNS, put_skewed_motion, route_is_clear

_WORDS_TRIED = 3  # from the cheapest in open space. More find a clear link a little more often, and slow every try
_EASY_RADIUS = 2.0  # in half widths, for a robot that has no least one
_SHORTEST_RUN = 0.02  # no robot drives less between two cusps


class PosePair(NamedTuple):
    """Two poses to join. The gears are the directions of travel before and after, or 0."""

    start: Pose
    goal: Pose
    gear_before: float
    gear_after: float


class Expander(NamedTuple):
    """A base's way of joining poses, and room to work in."""

    join: int  # the address of `Kinematics.join`
    words: Floats
    prices: Floats  # of each word in open space
    route: Floats  # the link that was found


def new_expander(kinematics: Kinematics) -> Expander:
    route = np.empty((WORD_LENGTH, ROUTE_COLUMNS))
    return Expander(kinematics.join_address(), new_words(), np.empty(MOST_JOINS), route)


@hot_kernel
def write_joins(expander: Expander, steering: Steering, start: Pose, goal: Pose, may_reverse: bool) -> int:
    """Fill the expander's words with the ways between two poses. Returns their number."""
    radius = steering.min_radius or _EASY_RADIUS * steering.half_width
    return int(call_function(expander.join, address_of_join(Join(start, goal, radius, may_reverse)), expander.words))


@lean_kernel
def steer(vehicle: Vehicle, link: PosePair, may_reverse: bool, limit: float, expander: Expander) -> tuple[float, int]:
    """The cost of a clear link under `limit`, and how many rows of `expander.route` it fills; infinite for none."""
    words, prices = expander.words, expander.prices
    count = write_joins(expander, vehicle.steering, link.start, link.goal, may_reverse)
    for word in range(count):
        prices[word] = _price(vehicle, link, words[word])
    for _ in range(_WORDS_TRIED):
        best = 0
        for word in range(count):
            best = word if prices[word] < prices[best] else best
        cost, pose, motions = prices[best], link.start, widened(0)
        if cost >= limit:
            break
        for word in range(count):  # the same curve may stand in several families
            prices[word] = math.inf if prices[word] < cost + NO_MOTION else prices[word]
        for motion in range(WORD_LENGTH):
            length, turn, skew = words[best, motion, 0], words[best, motion, 1], words[best, motion, 2]
            if cost < limit and (length or turn):
                cost -= driving_cost(vehicle, length, turn) + sliding_cost(vehicle, length, skew)
                cost += motion_cost(vehicle, pose, length, turn, skew, limit - cost)
                motions = put_skewed_motion(expander.route, motions, pose, length, turn, skew)
                pose = advance_skewed(pose, length, turn, skew)
        if cost < limit and route_is_clear(vehicle.checker, expander.route[:motions]):
            return cost, motions
    return math.inf, 0


@hot_kernel
def _price(vehicle: Vehicle, link: PosePair, word: Floats) -> float:
    price, gear, run = 0.0, link.gear_before, math.inf
    for motion in range(WORD_LENGTH + 1):
        length = word[motion, 0] if motion < WORD_LENGTH else link.gear_after
        if gear * length < 0:
            price, run = price if run >= _SHORTEST_RUN else math.inf, 0.0
        at_cusp, gear = cusp_cost(vehicle, gear, length)
        own = 0.0
        if motion < WORD_LENGTH:
            own = driving_cost(vehicle, length, word[motion, 1]) + sliding_cost(vehicle, length, word[motion, 2])
        price, run = price + (at_cusp + own), run + abs(length)
    return price

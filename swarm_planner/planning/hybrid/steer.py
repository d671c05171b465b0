"""Joining two poses directly, by the cheapest of the shortest curves that is clear."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.geometry import norm
from swarm_planner.collision.poses import Pose, advance, wrapped
from swarm_planner.compiled import hot_kernel, kernel, lean_kernel, widened
from swarm_planner.planning.arcs.route import NO_MOTION, put_motion, route_is_clear
from swarm_planner.planning.arcs.words import MOST_WORDS, WORD_LENGTH, dubins_words, reeds_shepp_words
from swarm_planner.planning.costs.motion import ROUTE_COLUMNS, Vehicle, cusp_cost, driving_cost, motion_cost

_WORDS_TRIED = 3
_EASY_RADIUS = 2.0  # in half widths, for a robot that has no least one
_SHORTEST_RUN = 0.02  # no robot drives less between two cusps


class Link(NamedTuple):
    """Two poses to join. The gears are the directions of travel before and after, or 0."""

    start: Pose
    goal: Pose
    gear_before: float
    gear_after: float


class Scratch(NamedTuple):
    words: Floats
    prices: Floats  # of each word in open space
    route: Floats  # the link that was found


@kernel
def new_scratch() -> Scratch:
    most = MOST_WORDS + 4
    return Scratch(np.empty((most, WORD_LENGTH, 2)), np.empty(most), np.empty((WORD_LENGTH, ROUTE_COLUMNS)))


@lean_kernel
def steer(vehicle: Vehicle, link: Link, may_reverse: bool, limit: float, scratch: Scratch) -> tuple[float, int]:
    """The cost of a clear link under `limit`, and how many rows of `scratch.route` it fills; infinite for none."""
    words, prices = scratch.words, scratch.prices
    count = _candidates(vehicle, link, may_reverse, words)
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
            length, turn = words[best, motion, 0], words[best, motion, 1]
            if cost < limit and (length or turn):
                cost -= driving_cost(vehicle, length, turn)
                cost += motion_cost(vehicle, pose, length, turn, limit - cost)
                motions, pose = put_motion(scratch.route, motions, pose, length, turn), advance(pose, length, turn)
        if cost < limit and route_is_clear(vehicle.checker, scratch.route[:motions]):
            return cost, motions
    return math.inf, 0


@hot_kernel
def _candidates(vehicle: Vehicle, link: Link, may_reverse: bool, words: Floats) -> int:
    steering = vehicle.steering
    radius = steering.min_radius or _EASY_RADIUS * steering.half_width
    count = dubins_words(link.start, link.goal, radius, 1.0, words, widened(0))
    if may_reverse:
        count = reeds_shepp_words(link.start, link.goal, radius, words, count)
    if steering.min_radius == 0:
        for gear in range(1, -2 if may_reverse else 0, -2):
            _turn_drive_turn(link, gear, words[count])
            count += 1
    return count


@hot_kernel
def _turn_drive_turn(link: Link, gear: int, word: Floats) -> None:
    run, rise = gear * (link.goal[0] - link.start[0]), gear * (link.goal[1] - link.start[1])
    length = norm(run, rise) if norm(run, rise) > NO_MOTION else 0.0
    yaw = math.atan2(rise, run) if length else link.start[2]
    for motion in range(WORD_LENGTH):
        word[motion, 0] = word[motion, 1] = 0.0
    word[0, 1], word[1, 0], word[2, 1] = wrapped(yaw - link.start[2]), gear * length, wrapped(link.goal[2] - yaw)


@hot_kernel
def _price(vehicle: Vehicle, link: Link, word: Floats) -> float:
    price, gear, run = 0.0, link.gear_before, math.inf
    for motion in range(WORD_LENGTH + 1):
        length = word[motion, 0] if motion < WORD_LENGTH else link.gear_after
        if gear * length < 0:
            price, run = price if run >= _SHORTEST_RUN else math.inf, 0.0
        at_cusp, gear = cusp_cost(vehicle, gear, length)
        price += at_cusp + (driving_cost(vehicle, length, word[motion, 1]) if motion < WORD_LENGTH else 0.0)
        run += abs(length)
    return price

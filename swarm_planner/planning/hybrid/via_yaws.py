"""The yaws at which a car passes poses that have none.

Each leg is searched by itself, and would arrive at whatever yaw suits it. The next may then need a loop. So each yaw
is priced by the shortest curves through all the later poses, as if there were no obstacles.
"""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.arrays import Bytes, Floats
from swarm_planner.compiled import kernel, widened
from swarm_planner.planning.arcs.words import MOST_WORDS, WORD_LENGTH, dubins_words, reeds_shepp_words
from swarm_planner.planning.costs.motion import Vehicle, cusp_cost, driving_cost, pose_of
from swarm_planner.stopping import RUNNING

_COST = 3  # the column of a row of x, y, yaw and cost


def smooth_yaws(points: Floats) -> Floats:
    """At each point, along the circle through it and its neighbours. Where points are close, no others will do."""
    chords = np.diff(points @ (1, 1j))
    if len(chords) < 2:
        return np.angle(chords).repeat(2)
    before, after = chords[:-1], chords[1:]
    inner = np.angle(before * np.abs(after) ** 2 + after * np.abs(before) ** 2)
    return np.concatenate([[2 * np.angle(chords[0]) - inner[0]], inner, [2 * np.angle(chords[-1]) - inner[-1]]])


def with_costs_to_go(vehicle: Vehicle, choices: list[Floats], stop: Bytes) -> list[Floats]:
    """For each pose after the start, its rows of x, y, yaw and cost, with the cheapest way on added to each cost."""
    priced = [rows.copy() for rows in choices]
    for rows, following in zip(priced[-2::-1], priced[:0:-1], strict=True):
        if len(rows) and len(following) and stop[0] == RUNNING:
            onward = (_free_costs(vehicle, rows, following) + following[:, _COST]).min(axis=1)
            rows[:, _COST] += onward - onward.min()
    return priced


def best_first(vehicle: Vehicle, starts: Floats, goals: Floats) -> Floats:
    """The goals by what they cost with the way there. The search tries a direct curve to the first alone."""
    if not len(goals):
        return goals
    totals = (_free_costs(vehicle, starts, goals) + starts[:, _COST, None]).min(axis=0) + goals[:, _COST]
    return goals[totals.argsort(kind="stable")]


@kernel
def _free_costs(vehicle: Vehicle, starts: Floats, goals: Floats) -> Floats:
    """Of the cheapest shortest curve from each start to each goal, in open space."""
    costs, words = np.full((len(starts), len(goals)), math.inf), np.empty((MOST_WORDS + 4, WORD_LENGTH, 2))
    radius = vehicle.steering.min_radius
    for start in range(len(starts)):
        for goal in range(len(goals)):
            count = dubins_words(pose_of(starts, start), pose_of(goals, goal), radius, 1.0, words, widened(0))
            if vehicle.steering.reverses:
                count = reeds_shepp_words(pose_of(starts, start), pose_of(goals, goal), radius, words, count)
            for word in range(count):
                cost, gear = 0.0, 0.0
                for motion in range(WORD_LENGTH):
                    at_cusp, gear = cusp_cost(vehicle, gear, words[word, motion, 0])
                    cost += at_cusp + driving_cost(vehicle, words[word, motion, 0], words[word, motion, 1])
                costs[start, goal] = min(costs[start, goal], cost)
    return costs

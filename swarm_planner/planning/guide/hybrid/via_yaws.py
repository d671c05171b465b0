"""The yaws at which a car passes poses that have none.

Each leg is searched by itself, and would arrive at whatever yaw suits it. The next may then need a loop. So each yaw
is priced by the shortest curves through all the later poses, as if there were no obstacles.
"""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.arrays import Bytes, Floats
from swarm_planner.compiled import kernel
from swarm_planner.planning.costs.vehicle import Vehicle, cusp_cost, driving_cost
from swarm_planner.planning.guide.hybrid.analytic_expansion import Expander, write_joins
from swarm_planner.planning.guide.hybrid.ends import END_COST
from swarm_planner.planning.motion.reeds_shepp import WORD_LENGTH
from swarm_planner.planning.motion.route import pose_of
from swarm_planner.stopping import RUNNING


def smooth_yaws(points: Floats) -> Floats:
    """At each point, along the circle through it and its neighbours. Where points are close, no others will do."""
    chords = np.diff(points @ (1, 1j))
    if len(chords) < 2:
        return np.angle(chords).repeat(2)
    before, after = chords[:-1], chords[1:]
    inner = np.angle(before * np.abs(after) ** 2 + after * np.abs(before) ** 2)
    return np.concatenate([[2 * np.angle(chords[0]) - inner[0]], inner, [2 * np.angle(chords[-1]) - inner[-1]]])


def with_costs_to_go(vehicle: Vehicle, expander: Expander, choices: list[Floats], stop: Bytes) -> list[Floats]:
    """For each pose after the start, its rows of x, y, yaw and cost, with the cheapest way on added to each cost."""
    priced = [rows.copy() for rows in choices]
    for rows, following in zip(priced[-2::-1], priced[:0:-1], strict=True):
        if len(rows) and len(following) and stop[0] == RUNNING:
            onward = (_free_costs(vehicle, expander, rows, following) + following[:, END_COST]).min(axis=1)
            rows[:, END_COST] += onward - onward.min()
    return priced


def best_first(vehicle: Vehicle, expander: Expander, starts: Floats, goals: Floats) -> Floats:
    """The goals by what they cost with the way there. The search tries a direct curve to the first alone."""
    if not len(goals):
        return goals
    totals = (_free_costs(vehicle, expander, starts, goals) + starts[:, END_COST, None]).min(axis=0) + goals[
        :, END_COST
    ]
    return goals[totals.argsort(kind="stable")]


@kernel
def _free_costs(vehicle: Vehicle, expander: Expander, starts: Floats, goals: Floats) -> Floats:
    """Of the cheapest shortest curve from each start to each goal, in open space."""
    costs, words = np.full((len(starts), len(goals)), math.inf), expander.words
    steering = vehicle.steering
    for start in range(len(starts)):
        for goal in range(len(goals)):
            count = write_joins(expander, steering, pose_of(starts, start), pose_of(goals, goal), steering.reverses)
            for word in range(count):
                cost, gear = 0.0, 0.0
                for motion in range(WORD_LENGTH):
                    at_cusp, gear = cusp_cost(vehicle, gear, words[word, motion, 0])
                    cost += at_cusp + driving_cost(vehicle, words[word, motion, 0], words[word, motion, 1])
                costs[start, goal] = min(costs[start, goal], cost)
    return costs

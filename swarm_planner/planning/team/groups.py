"""The search over orders: a robot that loses time is booked anew before a few of those in its way, if the sum gains.

It is a large neighbourhood search, after J. Li and others, Anytime Multi-Agent Path Finding via Large Neighborhood
Search, IJCAI 2021. Every step leaves a whole team, so it can be stopped at any moment.
"""

from __future__ import annotations

from collections import deque

import numpy as np

from swarm_planner.planning.pipeline.journey import Effort
from swarm_planner.planning.team.bookings import Bookings
from swarm_planner.stopping import RUNNING, Stop

_MOST_IN_THE_WAY = 3  # that join a group. Larger groups untie more knots, and seldom all gain
_SMALL_LOSS = 0.01  # of a robot's time alone: one that loses less leads no group
_LEAST_PATIENCE = 8  # groups, or half as many as there are robots, over which the gain is judged
_LITTLE_GAIN = 0.004  # of the sum, over that many groups. Less goes on for longer
_TRIED_BEFORE = 0.3  # the factor on a robot's chance to lead a group, each time that its group has not gained
_MOST_GROUPS_EACH = 20  # for each robot


def improve_in_groups(bookings: Bookings, chance: np.random.Generator, stop: Stop) -> None:
    robots, alone = range(len(bookings)), np.array([passage.cost for passage in bookings.alone])
    totals = deque([bookings.total_cost], maxlen=max(_LEAST_PATIENCE, len(bookings) // 2) + 1)
    promise = np.ones(len(bookings))
    for _ in range(_MOST_GROUPS_EACH * len(bookings)):
        losses = np.array([bookings.passages[robot].cost for robot in robots]) - alone
        weights = promise * losses * (losses > _SMALL_LOSS * alone)
        gains_little = len(totals) == totals.maxlen and totals[0] - totals[-1] < _LITTLE_GAIN * totals[-1]
        if gains_little or weights.sum() <= _LITTLE_GAIN * totals[-1] or stop.state() != RUNNING:
            return
        leader = int(chance.choice(len(bookings), p=weights / weights.sum()))
        in_the_way = list(bookings.in_the_way_of(leader, losses[leader] * chance.random()))
        others = chance.permutation(in_the_way)[: chance.integers(1, _MOST_IN_THE_WAY + 1)].tolist()
        if not _rebook(bookings, [leader, *others], stop):
            promise[leader] *= _TRIED_BEFORE
        totals.append(bookings.total_cost)


def _rebook(bookings: Bookings, group: list[int], stop: Stop) -> bool:
    """In this order, if that gains; otherwise all stays as it was."""
    before = {robot: bookings.cancel(robot) for robot in group}
    allowed = sum(before[robot].cost - bookings.alone[robot].cost for robot in group)  # what they may lose together
    for robot in group:
        to_beat = bookings.alone[robot].cost + allowed
        passage = bookings.search(robot, Effort.BRIEF, to_beat=to_beat, known=before[robot].route)
        if passage is None or stop.flag[0] != RUNNING:
            for each, earlier in before.items():
                bookings.book(each, earlier)
            return False
        bookings.book(robot, passage)
        allowed = to_beat - passage.cost
    return allowed > _SMALL_LOSS * bookings.alone[group[0]].cost

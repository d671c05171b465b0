"""When one robot may stand at a pose, when it may set out on a run, and how early it can finish a whole route."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.poses import Pose
from swarm_planner.compiled import hot_kernel, kernel, lean_kernel, widened
from swarm_planner.planning.traffic.index import Traffic, strike_out
from swarm_planner.planning.traffic.mover import Mover, cut_into_pieces, put_piece
from swarm_planner.planning.traffic.pieces import PIECE, Pieces
from swarm_planner.planning.traffic.timed_route import BEGINS, HALT, SECONDS, TOLL, pose_within, set_speeds

_MOST_INTERVALS = 256  # of one pose or run. Later ones are given up
_MOST_PIECES = 8192  # of one motion. One with more counts as blocked
_MOST_STANDS = 2048  # that `earliest_arrival` keeps, of all halts together

# A stand is a safe interval at a halt that the robot can reach: when it arrives there, until when it may stay, and at
# what time and from which stand it left the halt before.
_ARRIVES, _UNTIL, _LEFT_AT, _CAME_FROM = range(4)


class Leg(NamedTuple):
    """What is asked of a route."""

    start: Pose
    goal: Pose
    start_is_free: bool  # whether the robot may begin with any yaw
    goal_is_free: bool
    speed: float  # at the start, and negative in reverse. A robot that is under way cannot wait there
    ready: float  # from when it is at the start
    not_before: float  # the earliest that it is to leave
    clear_until: float  # the robot must be able to stand at the goal from its arrival until then; infinite if it stays
    way_out: float  # the length at the beginning that must stay as it is


class Timetable(NamedTuple):
    """One robot in some traffic, and room to work in."""

    mover: Mover
    traffic: Traffic
    pieces: Pieces
    standing: Floats  # as `safe_intervals` leaves them
    departures: Floats  # as `free_departures` takes and leaves them
    stands: Floats


def new_timetable(mover: Mover, traffic: Traffic) -> Timetable:
    standing, departures = np.empty((_MOST_INTERVALS, 2)), np.empty((_MOST_INTERVALS, 2))
    return Timetable(mover, traffic, np.empty(_MOST_PIECES, PIECE), standing, departures, np.empty((_MOST_STANDS, 4)))


@lean_kernel
def safe_intervals(timetable: Timetable, pose: Pose, since: float) -> int:
    """Fill `standing` with the times at which the robot may be at a pose. Returns their number."""
    put_piece(timetable.mover, timetable.pieces[0], pose, pose, (0.0, 0.0), 0.0)
    timetable.standing[0, 0], timetable.standing[0, 1] = since, math.inf
    return strike_out(timetable.traffic, timetable.pieces[0], timetable.standing, widened(1))


@lean_kernel
def free_departures(timetable: Timetable, run: Floats, count: int) -> int:
    """Of `count` intervals of `departures`, keep the times at which a run touches nothing. It must have its speeds."""
    time = 0.0
    for row in range(len(run)):
        pieces = cut_into_pieces(timetable.mover, run, row, time, timetable.pieces, widened(0))
        if pieces > len(timetable.pieces):
            return 0
        for index in range(pieces):
            count = strike_out(timetable.traffic, timetable.pieces[index], timetable.departures, count)
            if not count:
                return 0
        time += run[row, SECONDS]
    return count


@lean_kernel
def stand_at_the_start(timetable: Timetable, leg: Leg) -> tuple[float, float]:
    """The earliest and the latest that the robot can leave."""
    if leg.speed:
        return leg.ready, leg.ready
    is_clear = safe_intervals(timetable, leg.start, leg.ready) > 0 and timetable.standing[0, 0] <= leg.ready
    return max(leg.ready, leg.not_before), timetable.standing[0, 1] if is_clear else -math.inf


@kernel
def latest_departure(timetable: Timetable, leg: Leg) -> float:
    """Infinite if nothing ever comes to the start."""
    return stand_at_the_start(timetable, leg)[1]


@kernel
def goal_hours(timetable: Timetable, leg: Leg) -> tuple[float, float]:
    """The earliest and the latest that the robot could end at its goal, as far as standing there shows."""
    if leg.goal_is_free and timetable.mover.corners:  # some other yaw may fit
        return leg.ready, math.inf
    count, standing = safe_intervals(timetable, leg.goal, leg.ready), timetable.standing
    for interval in range(count):
        if standing[interval, 1] >= leg.clear_until:
            return standing[interval, 0], standing[count - 1, 1]
    return math.inf, -math.inf


@hot_kernel
def toll_of(route: Floats) -> float:
    total = 0.0
    for row in range(len(route)):
        total += route[row, TOLL]
    return total


@lean_kernel
def earliest_arrival(timetable: Timetable, leg: Leg, route: Floats) -> float:
    """By waiting at its halts; infinite if no waits will do. The route must have its speeds, and gets its times."""
    stands, first, end, row = timetable.stands, widened(0), widened(1), widened(0)
    stands[0, _ARRIVES], stands[0, _UNTIL] = stand_at_the_start(timetable, leg)
    if stands[0, _ARRIVES] > stands[0, _UNTIL]:
        return math.inf
    while row < len(route) and first < end:
        halt = row + 1
        while halt < len(route) and not route[halt, HALT]:
            halt += 1
        first, end, row = end, _drive_on(timetable, route[row:halt], first, end), halt
    stand = first
    while stand < end and stands[stand, _UNTIL] < leg.clear_until:
        stand += 1
    if stand == end:
        return math.inf
    arrival = time = stands[stand, _ARRIVES]
    for row in range(len(route) - 1, -1, -1):
        if row == 0 or route[row, HALT]:
            route[row, BEGINS], stand = stands[stand, _LEFT_AT], int(stands[stand, _CAME_FROM])
    for row in range(len(route)):
        if row and not route[row, HALT]:
            route[row, BEGINS] = time
        time = route[row, BEGINS] + route[row, SECONDS]
    return arrival


@hot_kernel
def _drive_on(timetable: Timetable, run: Floats, first: int, end: int) -> int:
    """From some stands at a run's beginning, add those at its end. Returns how many stands there are."""
    stands, departures, standing, seconds = timetable.stands, timetable.departures, timetable.standing, 0.0
    for row in range(len(run)):
        seconds += run[row, SECONDS]
    for stand in range(first, end):
        departures[stand - first, 0], departures[stand - first, 1] = stands[stand, _ARRIVES], stands[stand, _UNTIL]
    free, count = free_departures(timetable, run, end - first), end
    if not free:
        return count
    for interval in range(safe_intervals(timetable, pose_within(run, len(run) - 1, 1.0), departures[0, 0] + seconds)):
        for index in range(free):
            leaves = max(departures[index, 0], standing[interval, 0] - seconds)
            if leaves <= departures[index, 1] and leaves + seconds <= standing[interval, 1] and count < len(stands):
                while first + 1 < end and stands[first, _UNTIL] < leaves:
                    first += 1
                stands[count, _ARRIVES], stands[count, _UNTIL] = leaves + seconds, standing[interval, 1]
                stands[count, _LEFT_AT], stands[count, _CAME_FROM], count = leaves, first, count + 1
                break
    return count


@kernel
def scheduled_cost(timetable: Timetable, leg: Leg, route: Floats) -> float:
    """Give a route its speeds and times. Returns its arrival and its tolls together."""
    if set_speeds(timetable.mover.pace, route, leg.speed) == math.inf:
        return math.inf
    return earliest_arrival(timetable, leg, route) + toll_of(route)

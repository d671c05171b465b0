"""What the search in space and time remembers: the links that are on offer, and the stops that it has reached."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from swarm_planner.arrays import Integers, Singles
from swarm_planner.collision.geometry import norm
from swarm_planner.collision.poses import Pose, wrapped
from swarm_planner.compiled import hot_kernel, lean_kernel, record_type
from swarm_planner.planning.guide.heap import push
from swarm_planner.planning.guide.space_time.lattice import Lattice, square_of

# The kinds of link: a turn on the spot and a straight; a straight with no turn; one of the base's primitives; its own
# way to join two poses; and a stretch of the path that the robot would take alone.
STRAIGHT, SLIDE, ARC, JOIN, ALONG = range(5)
NONE = -1
AT_THE_GOAL = -2  # in place of a station

STOP = record_type(
    [
        ("x", np.float64),
        ("y", np.float64),
        ("yaw", np.float64),
        ("length", np.float64),  # of a straight or an arc
        ("arrives", np.float64),  # of an offer: at the earliest
        ("until", np.float64),  # the end of its safe interval
        ("left_at", np.float64),  # when the robot left the source
        ("toll", np.float64),  # of all the way here
        ("to_go", np.float64),  # in seconds, at least
        ("source", np.int32),  # the stop that its link comes from
        ("square", np.int32),
        ("next_in_square", np.int32),
        ("station", np.int32),  # on the lone path, or NONE
        ("heading", np.int16),  # stops with different headings are not compared
        ("kind", np.int8),
        ("is_reached", np.bool_),  # or else only on offer
    ]
)
Stop = Any

_SAME_TIME = 0.15  # of the time to drive across a square: a stop that gains less on another is not made
_SAME_INTERVAL = 1.0  # likewise, between the ends of two safe intervals at poses that are a little apart
_SQUARES_ERROR = 0.7  # in squares: how much nearer to the goal a pose may be than its square
_USED, _QUEUED = range(2)


class Outlook(NamedTuple):
    """How the search judges a stop."""

    to_go: Singles  # from each square
    goal: Pose
    speed: float
    headings: int  # that it tells apart
    greed: float  # the weight on what is still to go. Over 1 it searches less, and may arrive later
    goal_opens: float  # no robot arrives earlier
    to_beat: float


class Frontier(NamedTuple):
    lattice: Lattice
    outlook: Outlook
    stops: NDArray[Any]
    heap: Integers
    last_in_square: NDArray[np.int32]  # of the stops that are reached
    last_offer: NDArray[np.int32]  # for each square, the source of the latest straight to it
    counts: Integers


def new_frontier(lattice: Lattice, outlook: Outlook, most_stops: int) -> Frontier:
    last_in_square, last_offer = np.full((2, len(lattice.ways)), NONE, np.int32)
    stops, heap = np.empty(most_stops, STOP), np.empty(most_stops, np.int64)
    return Frontier(lattice, outlook, stops, heap, last_in_square, last_offer, np.zeros(2, np.int64))


def stops_used(frontier: Frontier) -> int:
    return int(frontier.counts[_USED])


@hot_kernel
def is_full(frontier: Frontier) -> bool:
    return frontier.counts[_USED] >= len(frontier.stops)


@hot_kernel
def queued(frontier: Frontier) -> int:
    return frontier.counts[_QUEUED]


@hot_kernel
def count_as_taken(frontier: Frontier) -> None:
    frontier.counts[_QUEUED] -= 1


@hot_kernel
def seconds_to_go(frontier: Frontier, x: float, y: float) -> float:
    """A pose in a square without a place has only the straight line to go by."""
    outlook = frontier.outlook
    known, straight = outlook.to_go[square_of(frontier.lattice, x, y)], norm(x - outlook.goal[0], y - outlook.goal[1])
    return max(straight, known - _SQUARES_ERROR * frontier.lattice.spacing if known < math.inf else 0.0) / outlook.speed


@lean_kernel
def offer(
    frontier: Frontier, source: int, kind: int, pose: Pose, length: float, station: int, times: tuple[float, float]
) -> None:
    """Queue a link, given when it may arrive and how long the rest may take, unless it has nothing to add."""
    index, headings = frontier.counts[_USED], frontier.outlook.headings
    if is_full(frontier):
        return
    stop = frontier.stops[index]
    stop.x, stop.y, stop.yaw = pose
    stop.arrives, stop.to_go = times
    stop.source, stop.kind, stop.length, stop.station, stop.is_reached = source, kind, length, station, False
    stop.toll = 0.0 if source == NONE else frontier.stops[source].toll
    stop.square = square_of(frontier.lattice, pose[0], pose[1])
    stop.heading = int((wrapped(pose[2]) / math.tau + 1) * headings + 0.5) % headings
    if not is_outdone(frontier, stop, stop.arrives, math.inf) and enqueue(frontier, index):
        frontier.counts[_USED] += 1


@lean_kernel
def enqueue(frontier: Frontier, index: int) -> bool:
    """False if it cannot beat what is known."""
    stop, outlook = frontier.stops[index], frontier.outlook
    cost = max(stop.arrives + stop.to_go, outlook.goal_opens) + stop.toll
    if not cost < outlook.to_beat:
        return False
    push(frontier.heap, queued(frontier), (cost + (outlook.greed - 1) * stop.to_go) * outlook.speed, index)
    frontier.counts[_QUEUED] += 1
    return True


@lean_kernel
def is_outdone(frontier: Frontier, stop: Stop, arrives: float, until: float) -> bool:
    """Whether the robot gets to much the same pose, in the same safe interval, as early and as cheaply."""
    if stop.station == AT_THE_GOAL:
        return False
    index, crossing = frontier.last_in_square[stop.square], frontier.lattice.spacing / frontier.outlook.speed
    latest = arrives + _SAME_TIME * crossing
    while index != NONE:
        other = frontier.stops[index]
        is_alike = other.station == stop.station and (other.heading == stop.heading or stop.station != NONE)
        lasts_as_long = other.until >= max(until - _SAME_INTERVAL * crossing, arrives)
        if is_alike and lasts_as_long and other.arrives <= latest and other.arrives + other.toll <= latest + stop.toll:
            return True
        index = other.next_in_square
    return False


@hot_kernel
def reach(frontier: Frontier, offered: int, left_at: float, interval: tuple[float, float], toll: float) -> None:
    """Queue the stop that an offer has proved to lead to, from its arrival to the end of its safe interval."""
    index = frontier.counts[_USED]
    if is_full(frontier):
        return
    frontier.stops[index] = frontier.stops[offered]
    stop = frontier.stops[index]
    stop.arrives, stop.until = interval
    stop.left_at, stop.toll, stop.is_reached = left_at, stop.toll + toll, True
    if not is_outdone(frontier, stop, stop.arrives, stop.until) and enqueue(frontier, index):
        frontier.counts[_USED] += 1
        if stop.source != NONE:  # the start is seldom on its square's place, which may be the only way on
            stop.next_in_square, frontier.last_in_square[stop.square] = frontier.last_in_square[stop.square], index

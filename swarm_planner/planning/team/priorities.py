"""A first way for everyone. Robots are booked one by one, and one that finds no way goes before those in its way.

No order helps where the robot that goes first must itself give way, as in a dead end. So one that keeps failing is
also made to set out late, or to go and stand aside first, with random times and places.
"""

from __future__ import annotations

import math
from collections import Counter, deque
from collections.abc import Sequence

import numpy as np

from swarm_planner.errors import PlanningError
from swarm_planner.planning.pipeline.journey import Effort, Passage
from swarm_planner.planning.team.bookings import Bookings
from swarm_planner.stopping import RUNNING, Stop

_MOST_FAILURES = 80  # of a team. More solve harder puzzles, and take longer to refuse
_MOST_FAILURES_EACH = 4  # more for each robot
_MOST_STOPS = 400_000  # that searches may try, a few seconds' worth, before a team that keeps failing is refused
_MOST_STOPS_EACH = 50_000  # more for each robot
_SHARE_WITH_MARGINS = 0.25  # of both, while less of the margins may yet help
_MOVED_EACH_FAILURE = 4  # of those in its way that then go after it. More help sooner, and may fail in their turn
_FAILURES_BEFORE_GIVING_WAY = 2  # of one robot. With fewer, robots go out of their way where another order would do
_FINEST_EVERY = 4  # failures of one robot. Those searches fit through the least, and take the longest to fail
_ASIDE_IN_SIZES = 3.0  # how far from its path it may stand aside, and up to that much more with every failure
_MOST_NAMED = 5  # of the robots in the way, in a message


class StuckError(PlanningError):
    """Less of the tracking margin may yet help."""


def book_everyone(bookings: Bookings, chance: np.random.Generator, stop: Stop, order: Sequence[int] = ()) -> None:
    """Unless an order is given, short trips go first: they are soon out of the way, and lose most by waiting."""
    waiting = deque(order or sorted(range(len(bookings)), key=lambda robot: bookings.alone[robot].cost))
    failures, goes_first, stops_before = Counter[int](), False, bookings.stops_tried
    while waiting:
        robot = waiting.popleft()
        gives_way = goes_first and failures[robot] >= _FAILURES_BEFORE_GIVING_WAY
        passage = _giving_way(bookings, robot, failures[robot], chance) if gives_way else None
        passage = passage or _way_for(bookings, robot, failures[robot])
        goes_first = passage is None
        if passage is not None:
            bookings.book(robot, passage)
            continue
        failures[robot] += 1
        if failures[robot] == 1 and not bookings.has_a_way_by_itself(robot):
            raise _stuck(bookings, robot, {})
        in_the_way = bookings.in_the_way_of(robot, math.inf if failures[robot] > 1 else bookings.alone[robot].cost)
        if stop.state() != RUNNING or _is_hopeless(bookings, failures.total(), bookings.stops_tried - stops_before):
            raise _stuck(bookings, robot, in_the_way)
        nearest = sorted(in_the_way, key=in_the_way.__getitem__)[: _MOVED_EACH_FAILURE * failures[robot]]
        for other in chance.permutation(nearest).tolist():
            bookings.cancel(other)
            waiting.appendleft(other)
        waiting.appendleft(robot)


def _is_hopeless(bookings: Bookings, failures: int, stops: int) -> bool:
    share, robots = _SHARE_WITH_MARGINS if bookings.keeps_margins else 1.0, len(bookings)
    most_failures, most_stops = share * _MOST_FAILURES, share * _MOST_STOPS
    return failures > most_failures + _MOST_FAILURES_EACH * robots or stops > most_stops + _MOST_STOPS_EACH * robots


def _way_for(bookings: Bookings, robot: int, failures: int) -> Passage | None:
    passage = bookings.search(robot, Effort.USUAL if failures else Effort.WITH_MARGIN)
    return passage or (bookings.search(robot, Effort.FINEST) if failures and not failures % _FINEST_EVERY else None)


def _giving_way(bookings: Bookings, robot: int, failures: int, chance: np.random.Generator) -> Passage | None:
    """It sets out late, or waits by the wayside, or goes to wait where there is room."""
    member, speed = bookings.members[robot], bookings.members[robot].request.robot().limits.speed
    aside = _ASIDE_IN_SIZES * max(member.outline.radius, 1.0) * (1 + chance.integers(failures))
    pause, choice = chance.uniform(0, bookings.alone[robot].cost + aside / speed), chance.integers(3)
    if choice == 0:
        return bookings.search(robot, Effort.WITH_MARGIN, pauses=[pause])
    if choice == 1 or not len(places := member.journey.roomy_places(aside)):
        pose = member.journey.pose_by_the_wayside(chance.random(), aside * chance.choice([-1, 1]))
    else:
        pose = np.append(chance.choice(places), math.nan)
    if (journey := member.journey_by_way_of(pose)) is None:
        return None
    return bookings.search(
        robot, Effort.WITH_MARGIN, journey=journey, pauses=[pause * chance.integers(2) / 2, 2 * pause]
    )


def _stuck(bookings: Bookings, robot: int, in_the_way: dict[int, float]) -> StuckError:
    member, others = bookings.members[robot], sorted(in_the_way, key=in_the_way.__getitem__)[:_MOST_NAMED]
    when = in_the_way[others[0]] if others else bookings.first_obstructed(robot)
    x, y = bookings.place_at(robot, when if when < math.inf else 0.0).tolist()
    cause = (
        f"robot{'s' * (len(others) > 1)} {', '.join(bookings.members[other].name for other in others)}"
        if others
        else "the other traffic"
    )
    error = StuckError("no_path", f"no way was found for robot {member.name} past {cause}, at ({x:.2f}, {y:.2f})")
    vars(error).update(where=(x, y), cause=cause, robots=(robot, *others))
    return error

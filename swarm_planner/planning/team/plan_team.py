"""`plan_team`: each robot is planned alone, then all are booked into one traffic, improved in groups, and proved."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from swarm_planner.errors import PlanningError
from swarm_planner.optimizers.core.chance import new_chance
from swarm_planner.planning.pipeline.team_gate import MovingBody, certified_team
from swarm_planner.planning.plan import Plan
from swarm_planner.planning.planner import Planner
from swarm_planner.planning.team.bookings import Bookings, Settled
from swarm_planner.planning.team.groups import improve_in_groups
from swarm_planner.planning.team.member import Member, member_of
from swarm_planner.planning.team.priorities import StuckError, book_everyone
from swarm_planner.planning.team.roster import Roster, refuse_overlaps, roster_of
from swarm_planner.stopping import RUNNING, TIMED_OUT, Stop

_MARGIN_SHARES = (1.0, 0.45, 0.0)  # of the tracking margins, kept between robots. Each more try would cost a search
_SHARE_FOR_SEARCHING = 0.85  # of a time limit. The rest is for sampling the paths and proving them


def plan_team(
    planners: Planner | Sequence[Planner], trips: Iterable[tuple[ArrayLike, ArrayLike]], seed: int | None = None, *,
    time_limit: float | None = None, moving: Iterable[tuple[float, ArrayLike]] | None = None,
    previous: Sequence[Plan | None] | None = None, cancel: threading.Event | None = None,
) -> list[Plan]:  # fmt: skip
    """A timed plan for each trip, such that no two robots touch at any moment; or a PlanningError that names robots.

    All start at time 0, at rest, and stay at their goals. The sum of their arrivals is made small.

    - `planners` is one for all the robots, or one for each, all in the same world.
    - `trips` has a start and a goal for each robot, of which there may be up to 1,000.
    - `seed` repeats the plans, unless `time_limit` is reached.
    - `time_limit` bounds the call, in seconds, apart from compiling. Unset: the least of the planners' own, if any.
    - `moving` and `cancel` are as for `Planner.plan`, and `previous` has an earlier plan or None for each robot.
    """
    return plan_among(roster_of(planners, trips, previous, moving, time_limit), (), seed, cancel)


def plan_among(
    roster: Roster, settled: Sequence[Settled], seed: int | None, cancel: threading.Event | None
) -> list[Plan]:
    """The same, round other robots whose ways are settled."""
    chance = np.random.default_rng(new_chance(seed))
    if not roster.entries:
        return []
    refuse_overlaps(roster.ends_known_at_once(0), roster.ends_known_at_once(1), roster)
    if roster.time_limit is not None:  # compiling is not the request's time
        roster.warm_up()
    began, searching = time.perf_counter(), roster.time_limit and _SHARE_FOR_SEARCHING * roster.time_limit
    with Stop(searching, cancel) as stop, roster.supervised():
        try:
            bookings = first_team(members_of(roster, chance, stop), roster, settled, chance, stop)
        except PlanningError as error:
            raise _as_stopped(error, stop, roster.time_limit) from None
        improve_in_groups(bookings, chance, stop)
        requests, solutions = zip(*(bookings.answer(robot) for robot in range(len(roster.entries))), strict=True)
        others = [MovingBody(each.outline, each.trajectory) for each in settled]
        plans = [] if stop.cancelled() else certified_team(requests, solutions, others, began)
        if stop.cancelled():
            raise PlanningError("cancelled", "the request was cancelled")
        return plans


def members_of(roster: Roster, chance: np.random.Generator, stop: Stop) -> list[Member]:
    lattices: dict[Any, Any] = {}
    members = [member_of(roster, robot, chance, stop, lattices) for robot in range(len(roster.entries))]
    starts = [(each.outline, each.journey.start) for each in members]
    goals = [(each.outline, each.journey.goal) for each in members]
    refuse_overlaps(starts, goals, roster)
    return members


def first_team(
    members: list[Member], roster: Roster, settled: Sequence[Settled], chance: np.random.Generator, stop: Stop
) -> Bookings:
    """The tracking margins are kept between robots if they can be, and give way before `no_path`."""
    has_margins = any(member.margin for member in members)
    shares = [share for share in _MARGIN_SHARES if share or not roster.needs_some_margin]
    for share in shares if has_margins else shares[:1]:
        bookings = Bookings(members, roster.tracks, settled, share, roster.needs_some_margin)
        try:
            book_everyone(bookings, chance, stop)
        except StuckError as stuck:
            failure = stuck
        else:
            return bookings
        if stop.state() != RUNNING:
            break
    raise failure


def _as_stopped(error: PlanningError, stop: Stop, time_limit: float | None) -> PlanningError:
    """A search that was stopped proves nothing, so its failure is not `no_path`."""
    if stop.cancelled():
        return PlanningError("cancelled", "the request was cancelled")
    if stop.state() == TIMED_OUT:
        detail = f": {error.message}" if isinstance(error, StuckError) else ""
        return error.changed("timeout", f"no plans for the whole team were found within {time_limit:g} s{detail}")
    return error.changed()

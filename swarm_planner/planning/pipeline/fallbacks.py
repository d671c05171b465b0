"""The ways to relax a request that has failed, in one ordered list. Nothing else sends a request round again."""

from __future__ import annotations

import dataclasses
import enum
import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, TypeVar

import numpy as np

from swarm_planner.collision.moving import gaps_at_the_outset
from swarm_planner.errors import PlanningError
from swarm_planner.planning.guide.hybrid.ends import fitting_poses
from swarm_planner.planning.pipeline.request import Request, SteeringError, TooFastError, shortfall_of
from swarm_planner.planning.prepared.world import PreparedWorld

ResultT = TypeVar("ResultT")

_BRAKINGS_TRIED = 3  # of the ways to brake. Each costs a search, and the later ones seldom lead anywhere new
_LESSER_MARGIN = 0.45  # of the tracking margin: half of KEPT_MARGIN. Each more try would cost a search
_WIDER_ROOMS_TO_STEER = (0.8, 1.5, 3.0)  # each costs a whole plan
_ROOMS_FOR_A_SHUNT = (12.0, 50.0, 200.0, 1000.0)  # each about doubles the radius, and lengthens the shunt
_SHUNT_IN_RADII = 2.0  # poses that are further apart are not tried with those, which seldom fit a longer way
_LEAST_ROOM_TO_STEER = 0.1  # with less, a clothoid beside an arc has no steering left to make up for it
_START_YAWS_TRIED = 4  # each costs a whole plan
_ROUND_A_PARKED_CIRCLE = 0.1  # in cells, added to its radius, since the check in time wants a gap


class Retried(enum.Enum):
    """Which steps a fallback runs again."""

    GUIDE = enum.auto()
    AFTER_THE_GUIDE = enum.auto()
    EVERYTHING = enum.auto()


class Fallback(NamedTuple):
    name: str  # as `Plan.fallbacks` gives it
    retried: Retried
    relax: Callable[[Request, PlanningError], Iterable[Request]]  # the requests to try in turn, after this failure
    explains: bool = True  # whether its failure says more than the one before it
    mends_shortfall: bool = False  # whether to try it too for a path that ends short of its goal
    needs_headings: bool = True  # whether it is of no use to a plain disc


def _another_braking(request: Request, _: PlanningError) -> Iterator[Request]:
    if request.motion.speed:
        yield from (request.with_demands(braking=rank) for rank in range(1, _BRAKINGS_TRIED))


def _less_tracking_margin(request: Request, _: PlanningError) -> Iterator[Request]:
    """At last it is no wall at all, but a steep cost."""
    if request.demands.margin_share:
        yield from (request.with_demands(margin_share=share) for share in (_LESSER_MARGIN, 0.0))


def _from_rest(request: Request, _: PlanningError) -> Iterator[Request]:
    """A robot that cannot brake clear must be stopped by other means, and then has this path."""
    if request.motion.speed:
        yield request._replace(motion=request.motion._replace(speed=0.0)).with_demands(margin_share=0.0)


def _straight_braking(request: Request, failure: PlanningError) -> Iterator[Request]:
    if isinstance(failure, TooFastError) and request.robot().objective.is_time:
        yield request.with_demands(bends_braking=False)


def _timed_from_rest(request: Request, failure: PlanningError) -> Iterator[Request]:
    if isinstance(failure, TooFastError):
        yield request.with_demands(bends_braking=False, keeps_speed=False)


def _another_turning_radius(request: Request, failure: PlanningError) -> Iterator[Request]:
    """Wider arcs leave more room for the clothoids between them, and tighter ones fit into more places."""
    if request.settings.max_curvature_rate is not None and failure.code == "no_path":
        rooms = _WIDER_ROOMS_TO_STEER if isinstance(failure, SteeringError) else ()
        yield from (request.with_demands(room_to_steer=room) for room in (*rooms, _LEAST_ROOM_TO_STEER))
        is_free_to_steer = math.isnan(request.motion.curvature)  # or else it tries unwinding first
        if isinstance(failure, SteeringError) and is_free_to_steer and _has_a_shunt(request):
            yield from (request.with_demands(room_to_steer=room) for room in _ROOMS_FOR_A_SHUNT)


def _has_a_shunt(request: Request) -> bool:
    """Between poses that are close together, a car that reverses takes arcs too short for any clothoid."""
    settings, shortest = request.settings, np.hypot(*np.diff(request.poses, axis=0).T).min()
    is_close = shortest * request.prepared.world.resolution < _SHUNT_IN_RADII * settings.min_turning_radius
    return settings.allow_reverse and bool(is_close)


def _unwinding(request: Request, failure: PlanningError) -> Iterator[Request]:
    """The search knows nothing of where the steering stands, and may have set out at the opposite lock."""
    if isinstance(failure, SteeringError) and not math.isnan(request.motion.curvature):
        yield request.with_demands(unwinds=True)


def _steering_at_rest(request: Request, failure: PlanningError) -> Iterator[Request]:
    """The car must be stopped by other means, and turn its wheels while it stands."""
    if isinstance(failure, SteeringError) and not math.isnan(request.motion.curvature):
        yield request._replace(motion=request.motion._replace(speed=0.0, curvature=math.nan))


def _another_start_yaw(request: Request, failure: PlanningError) -> Iterator[Request]:
    """The path is found with no regard for moving circles, so it may have turned a free start into one."""
    motion = request.motion
    if failure.code != "no_path" or motion.moving is None or request.settings.footprint is None:
        return
    if not math.isnan(motion.yaws[0]):
        return
    body = request.prepared.body
    starts = fitting_poses(body.checker, request.poses[:1], None)
    gaps = np.array([gaps_at_the_outset(body.outline, (x, y, yaw), motion.moving).min() for x, y, yaw, _ in starts])
    if gaps.min(initial=math.inf) < body.outline.radius:
        for index in np.argsort(-gaps)[:_START_YAWS_TRIED]:
            if gaps[index] > 0:
                yield request._replace(motion=motion._replace(yaws=np.append(starts[index, 2], motion.yaws[1:])))


def _squeeze_past_keepout(request: Request, _: PlanningError) -> Iterator[Request]:
    """Nav2 itself tests only the centre at a costmap's uninflated lethal cells."""
    if (relaxed := request.prepared.relaxed) is not None:
        yield request.in_world(relaxed)


def _round_parked_circles(request: Request, failure: PlanningError) -> Iterator[Request]:
    """A circle that comes to stay may close a way for good, which only the search of the whole map gets round."""
    if failure.code != "no_path" or request.motion.moving is None:
        return
    prepared, (radii, firsts, rows) = request.prepared, request.motion.moving
    lasts, world = rows[firsts[1:] - 1], prepared.world
    off_the_start = np.hypot(*(lasts[:, 1:] - request.poses[0]).T) > radii + prepared.body.outline.radius
    if (parked := (lasts[:, 0] == math.inf) & off_the_start).any():
        grown = (radii[parked] + _ROUND_A_PARKED_CIRCLE) * world.resolution
        circles = np.vstack([world.circles, np.column_stack([world.frame.to_metres(lasts[parked, 1:]), grown])])
        world = dataclasses.replace(world, circles=circles)
        other = PreparedWorld(world, prepared.robot_radius, prepared.allow_unknown, prepared.footprint)
        yield request.in_world(other.on_road(prepared.road))


# From the least to the most that is given up. With each, all those before it are tried again.
FALLBACKS = (
    Fallback("another_braking", Retried.GUIDE, _another_braking),
    Fallback("less_tracking_margin", Retried.GUIDE, _less_tracking_margin),
    Fallback("from_rest", Retried.GUIDE, _from_rest),
    Fallback("straight_braking", Retried.AFTER_THE_GUIDE, _straight_braking),
    Fallback("timed_from_rest", Retried.AFTER_THE_GUIDE, _timed_from_rest),
    Fallback("another_turning_radius", Retried.EVERYTHING, _another_turning_radius, explains=False),
    Fallback("unwinding", Retried.EVERYTHING, _unwinding, explains=False),
    Fallback("steering_at_rest", Retried.EVERYTHING, _steering_at_rest, explains=False),
    Fallback("another_start_yaw", Retried.EVERYTHING, _another_start_yaw, explains=False),
    Fallback(
        "squeeze_past_keepout", Retried.EVERYTHING, _squeeze_past_keepout, mends_shortfall=True, needs_headings=False
    ),
    Fallback("round_parked_circles", Retried.EVERYTHING, _round_parked_circles, explains=False),
)
_FOR_EACH = {retried: [each for each in FALLBACKS if each.retried is retried] for retried in Retried}
_FOR_A_DISC = {retried: [each for each in _FOR_EACH[retried] if not each.needs_headings] for retried in Retried}
_FINAL = ("timeout", "cancelled")

Attempt = Callable[[Request], tuple[Request, ResultT]]


def with_fallbacks(retried: Retried, request: Request, attempt: Attempt[ResultT]) -> tuple[Request, ResultT]:
    """The first result that these steps give, and the request that gave it."""
    fallbacks = _FOR_EACH if request.needs.has_headings else _FOR_A_DISC
    return _first_result(fallbacks[retried], request, attempt)


def _first_result(fallbacks: list[Fallback], request: Request, attempt: Attempt[Any]) -> tuple[Request, Any]:
    if not fallbacks:
        return attempt(request)
    *earlier, fallback = fallbacks
    try:
        result = _first_result(earlier, request, attempt)
    except PlanningError as failure:
        return _after_failure(failure, fallback, earlier, request, attempt)
    if not (fallback.mends_shortfall and shortfall_of(*result)):
        return result
    try:
        relaxed = _after_failure(PlanningError("no_path", "it ends short"), fallback, earlier, request, attempt)
    except PlanningError as failure:
        if failure.code == "cancelled":
            raise
        return result
    return result if shortfall_of(*relaxed) else relaxed


def _after_failure(
    failure: PlanningError, fallback: Fallback, earlier: list[Fallback], request: Request, attempt: Attempt[Any]
) -> tuple[Request, Any]:
    if failure.code in _FINAL:
        raise failure
    for relaxed in fallback.relax(request, failure):
        try:
            return _first_result(earlier, relaxed._replace(fallbacks=(fallback.name, *request.fallbacks)), attempt)
        except PlanningError as later:
            if later.code in _FINAL:
                raise
            failure = later if fallback.explains else failure
    raise failure

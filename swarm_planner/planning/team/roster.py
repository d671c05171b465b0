"""The arguments of `plan_team`, checked: all that can be refused without a search is refused here."""

from __future__ import annotations

import contextlib
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from swarm_planner.collision.moving import Outline, Tracks
from swarm_planner.collision.pairs import TOUCHING, gap_between
from swarm_planner.collision.poses import Pose
from swarm_planner.errors import FailureCode, InputError, PlanningError
from swarm_planner.planning.pipeline.intake import needs_of_arguments, tracks_in_cells
from swarm_planner.planning.pipeline.journey import inscribed_radius
from swarm_planner.planning.pipeline.needs import Needs
from swarm_planner.planning.pipeline.request import Arguments
from swarm_planner.planning.pipeline.warm_up import warm_up
from swarm_planner.planning.plan import Plan
from swarm_planner.planning.planner import Planner, parts_of
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.world import checks
from swarm_planner.world.frame import Frame
from swarm_planner.world.team import MAX_ROBOTS
from swarm_planner.world.tracks import track_table
from swarm_planner.world.world import World

Placed = tuple[Outline, Pose]


class Entry(NamedTuple):
    planner: Planner
    arguments: Arguments  # of its trip alone

    @property
    def needs(self) -> Needs:
        return needs_of_arguments(self.planner.settings, self.arguments)


class Roster(NamedTuple):
    entries: list[Entry]
    tracks: Tracks | None
    time_limit: float | None
    names: Sequence[str]  # for messages: the indexes, unless the robots have names
    needs_some_margin: bool = False  # whether no way is better than one that leaves no room for error

    @property
    def frame(self) -> Frame:
        return self.entries[0].planner.world.frame

    def warm_up(self) -> None:
        for entry in self.entries:
            has_road = parts_of(entry.planner)[0].road is not None
            warm_up(entry.needs._replace(among_moving=True, has_road=has_road, in_a_team=True))

    @contextlib.contextmanager
    def supervised(self) -> Iterator[None]:
        """What a user's own optimiser has raised comes out as the block ends."""
        with contextlib.ExitStack() as stack:
            for optimizer in {parts_of(entry.planner)[1] for entry in self.entries}:
                if optimizer is not None:
                    stack.enter_context(optimizer.supervised())
            yield

    def ends_known_at_once(self, end: int) -> list[Placed]:
        """At the starts or the goals. A body whose yaw is yet to be chosen counts as the disc that it always covers."""
        placed = list[Placed]()
        for planner, arguments in self.entries:
            (x, y, yaw), outline = arguments.poses[end], parts_of(planner)[0].body.outline
            if len(outline.corners) and (math.isnan(yaw) or (end and planner.settings.goal_heading != "given")):
                outline = Outline(np.empty((0, 2)), inscribed_radius(outline.corners))
            if end and planner.settings.goal_tolerance:  # it may end elsewhere
                outline = Outline(np.empty((0, 2)), -math.inf)
            placed.append(
                (outline, (*self.frame.cell_of(x, y), 0.0 if math.isnan(yaw) else yaw - self.frame.origin[2]))
            )
        return placed


def roster_of(planners: Any, trips: Any, previous: Any, moving: Any, time_limit: float | None) -> Roster:
    ends = [_checked_trip(robot, trip) for robot, trip in enumerate(_listed("trips", trips))]
    each = [planners] * len(ends) if isinstance(planners, Planner) else _listed("planners", planners)
    earlier = [None] * len(ends) if previous is None else _listed("previous", previous)
    for name, listed, kinds in (("planners", each, Planner), ("previous", earlier, Plan | None)):
        if len(listed) != len(ends):
            raise InputError(f"{name} must have an entry for each of the {len(ends)} trips, not {len(listed)}")
        for robot, entry in enumerate(listed):
            if not isinstance(entry, kinds):
                wanted = "a Planner" if kinds is Planner else "an earlier Plan or None"
                raise InputError(f"{name}[{robot}] must be {wanted}, not {type(entry).__name__}")
    for robot, planner in enumerate(each):
        if not _are_alike(planner.world, each[0].world):
            raise InputError(f"the planners of robots 0 and {robot} are in different worlds; a team shares one")
    if time_limit is None:
        time_limit = min((limit for one in each if (limit := one.settings.time_limit) is not None), default=None)
    time_limit = PlannerSettings(time_limit=time_limit).time_limit
    table = track_table((each[0].world.moving if each else ()) if moving is None else moving)
    entries = [
        Entry(one, Arguments(poses, previous=plan, speed=0.0))
        for one, poses, plan in zip(each, ends, earlier, strict=True)
    ]
    return Roster(
        entries,
        tracks_in_cells(table, each[0].world.frame) if each else None,
        time_limit,
        [str(robot) for robot in range(len(ends))],
    )


def _listed(name: str, given: Any) -> list[Any]:
    if not isinstance(given, Iterable) or isinstance(given, str | bytes | dict):
        raise InputError(f"{name} must be a list with an entry for each robot, not {type(given).__name__}")
    if len(listed := list(itertools.islice(given, MAX_ROBOTS + 1))) > MAX_ROBOTS:
        raise InputError(
            f"robot {MAX_ROBOTS:,} in {name} is past the limit of {MAX_ROBOTS:,} robots, which count from 0"
        )
    return listed


def _checked_trip(robot: int, trip: Any) -> list[Sequence[float]]:
    try:
        start, goal = trip
    except (TypeError, ValueError):
        raise InputError(f"the trip of robot {robot} must be a start and a goal") from None
    return [checks.pose(f"the start of robot {robot}", start), checks.pose(f"the goal of robot {robot}", goal)]


def _are_alike(world: World, other: World) -> bool:
    """A file that is loaded twice gives one world."""
    if world is other:
        return True
    if any(getattr(world, name) != getattr(other, name) for name in ("frame", "size", "inflated", "zones")):
        return False
    tables = [(getattr(world, name), getattr(other, name)) for name in ("values", "circles", "speed_limits")]
    tables += [pair for both in zip(world.moving, other.moving, strict=False) for pair in zip(*both, strict=True)]
    return len(world.moving) == len(other.moving) and all(one is two or np.array_equal(one, two) for one, two in tables)


def nearest_neighbours(placed: Sequence[Placed], ample: float, planned: int) -> list[tuple[float, int]]:
    """For each body, the least gap to another and which that is. Gaps over `ample` may be given as that.

    The first so many are `planned` for. Those after them do not count as each other's neighbours.
    """
    points, radii = np.array([pose[:2] for _, pose in placed]), np.array([outline.radius for outline, _ in placed])
    bounds = np.hypot(*(points[:, None] - points).T) - radii - radii[:, None]
    nearest = [(ample, -1)] * len(placed)
    for first, second in np.argwhere(np.triu(bounds < ample, 1)[:planned]).tolist():
        gap = bounds.item(first, second)
        if len(placed[first][0].corners) or len(placed[second][0].corners):
            gap = gap_between(*placed[first], *placed[second], math.inf)
        nearest[first], nearest[second] = min(nearest[first], (gap, second)), min(nearest[second], (gap, first))
    return nearest


def refuse_overlaps(starts: Sequence[Placed], goals: Sequence[Placed], roster: Roster) -> None:
    ends: list[tuple[FailureCode, str, Sequence[Placed]]] = [
        ("start_blocked", "starts", starts),
        ("goal_blocked", "goals", goals),
    ]
    for code, name, placed in ends:
        for robot, (gap, other) in enumerate(nearest_neighbours(placed, TOUCHING, len(placed))):
            if gap < TOUCHING:
                x, y = roster.frame.to_metres([placed[robot][1][:2]])[0].tolist()
                first, second = roster.names[robot], roster.names[other]
                error = PlanningError(code, f"the {name} of robots {first} and {second} overlap, at ({x:.2f}, {y:.2f})")
                raise error.changed(where=(x, y), cause=f"robot {second}", robots=(robot, other))

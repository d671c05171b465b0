"""A trip through a world as a study's problem."""

from __future__ import annotations

import contextlib
import dataclasses
import functools
import hashlib
import itertools
import json
import math
import pickle
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from swarm_planner.errors import InputError, PlanningError
from swarm_planner.own_code import OwnCode
from swarm_planner.planning.pipeline.needs import needs_of
from swarm_planner.planning.plan import Plan
from swarm_planner.planning.planner import Planner
from swarm_planner.planning.settings import NO_OPTIMIZER, PlannerSettings
from swarm_planner.studies.outcome import Outcome, processor_seconds, thinned, thinned_history
from swarm_planner.studies.study import Entrant, equal_budget
from swarm_planner.world.moments import gaps
from swarm_planner.world.world import World

Pose = tuple[float, ...]  # x, y and perhaps a yaw

_DRAWS_PER_TRIP = 5000
_SHORTEST_TRIP = 0.1  # of the map's diagonal
_FIRST_MOMENTS = np.linspace(0, 2, 41)  # seconds


@dataclass(frozen=True)
class PackedWorld:
    """A world small enough to travel with each run, so that a cluster's workers need none of its files."""

    digest: str
    has_moving: bool
    payload: bytes = field(repr=False, compare=False)
    cost_per_metre: OwnCode | None = field(default=None, repr=False, compare=False)  # the digest covers it

    @classmethod
    def of(cls, world: World, cost_per_metre: OwnCode | None = None) -> PackedWorld:
        digest = hashlib.sha256(repr((world.frame, world.size, world.inflated, world.robot_radius)).encode())
        for array in (world.values, world.circles):
            digest.update(b"" if array is None else array.tobytes())
        if world.zones or world.speed_limits is not None:
            digest.update(repr(world.zones).encode() + np.asarray(world.speed_limits, np.float32).tobytes())
        for radius, track in world.moving:
            digest.update(repr((radius, len(track))).encode() + track.tobytes())
        if cost_per_metre is not None:
            digest.update(repr(cost_per_metre).encode())
        payload = zlib.compress(pickle.dumps(dataclasses.replace(world)), 1)
        return cls(digest.hexdigest(), bool(world.moving), payload, cost_per_metre)

    def unpack(self) -> World:
        return pickle.loads(zlib.decompress(self.payload))


@dataclass(frozen=True)
class PathProblem:
    world: PackedWorld
    start: Pose
    goal: Pose
    settings: PlannerSettings
    unhindered: float | None = None  # among moving circles: the arrival without them, and with no optimiser

    @property
    def ranked_by(self) -> str:
        return "arrival" if needs_of(self.settings, moving=self.world.has_moving).is_timed else "cost"

    @property
    def max_evaluations(self) -> int | None:
        return self.settings.max_evaluations

    def on_equal_budget(self) -> PathProblem | None:
        """A population's worth for each iteration, where the settings say how much that is; else the planner's own."""
        settings, evaluations = self.settings, self.max_evaluations
        if settings.iterations is None:
            return None
        if settings.initialization == "random" and settings.population:
            evaluations = equal_budget(settings.population, settings.iterations, evaluations)
        return dataclasses.replace(
            self, settings=settings.changed({"iterations": None, "max_evaluations": evaluations})
        )

    def describe(self) -> str:
        defaults = vars(PlannerSettings())
        changes = ", ".join(f"{name} {value}" for name, value in vars(self.settings).items() if value != defaults[name])
        ends = " to ".join(f"({', '.join(f'{each:g}' for each in pose)})" for pose in (self.start, self.goal))
        among = " among moving circles" if self.world.has_moving else ""
        priced = f" at the prices of {self.world.cost_per_metre}" if self.world.cost_per_metre else ""
        return f"The planner from {ends}{among}{priced}, with {changes or 'its defaults'}"

    def prepare(self, entrant: Entrant) -> Planner:
        settings = self.settings.changed({"population": entrant.population or self.settings.population})
        own_settings = None if entrant.settings is None else json.dumps(entrant.settings)
        planner = _planner_for(self.world, settings, entrant.algorithm, own_settings)
        planner.warm_up(yaws=len(self.start + self.goal) > 4)
        return planner

    def solve(self, entrant: Entrant, seed: int) -> Outcome:
        planner = self.prepare(entrant)
        began = processor_seconds()
        try:
            plan = planner.plan(self.start, self.goal, seed)
        except PlanningError as error:
            return Outcome(False, processor_seconds() - began, error.code)
        seconds, arrival = processor_seconds() - began, None if plan.times is None else float(plan.times[-1])
        return Outcome(
            True, seconds, "", plan.cost, plan.length, plan.clearance, plan.evaluations,
            history=thinned_history(plan.history), path=thinned(plan.points),
            control_points=thinned(plan.control_points), arrival=arrival,
            delay=None if arrival is None or self.unhindered is None else arrival - self.unhindered,
        )  # fmt: skip


def trips_through(
    world: World, label: str, given: Mapping[str, Any], start: Any, goal: Any, trips: int | None, seed: int,
    cost_per_metre: OwnCode | None = None,
) -> dict[str, PathProblem]:  # fmt: skip
    """So many random trips, or else the one between these ends or the world's own, under the `given` settings.

    Each has a path past what stands still. Whether a run finds a way through moving circles is part of its result.
    """
    packed, settings = PackedWorld.of(world, cost_per_metre), PlannerSettings(**world.with_suggested_robot(given))
    if trips is not None:
        if start or goal:
            raise InputError("trips are drawn at random, so they take no start or goal")
        found = list(itertools.islice(_random_trips(packed, settings, trips * _DRAWS_PER_TRIP, seed), trips))
        if len(found) < trips:
            raise InputError(f"only {len(found)} of {trips} trips were found at random; give a start and a goal")
        return {f"{label}, trip {number}": trip for number, trip in enumerate(found, 1)}
    start, goal = start or world.start_pose, goal or world.goal_pose
    if start is None or goal is None:
        raise InputError(f"{label} names no {'start' if start is None else 'goal'}; give one, or a number of trips")
    return {label: _tried(packed, tuple(map(float, start)), tuple(map(float, goal)), settings, settings)[0]}


def _random_trips(world: PackedWorld, settings: PlannerSettings, draws: int, seed: int) -> Iterator[PathProblem]:
    exact, random = settings.changed({"goal_tolerance": 0}), np.random.default_rng(seed)
    planner = _plain_planner(world, exact)
    low, high = np.reshape(planner.world.bounds, (2, 2))
    for _ in range(draws):
        ends = random.uniform(low, high, (2, 2))
        if settings.heading_matters:
            ends = np.column_stack([ends, random.uniform(-math.pi, math.pi, 2)])
        start, goal = map(tuple, ends.round(2).tolist())
        if math.dist(start[:2], goal[:2]) > _SHORTEST_TRIP * math.dist(low, high) and not _is_run_over(planner, start):
            with contextlib.suppress(PlanningError):
                trip, plan = _tried(world, start, goal, settings, exact)
                if not plan.escape_length:
                    yield trip


def _is_run_over(planner: Planner, start: Pose) -> bool:
    """Whether a circle comes to the start before the robot can get away, which no optimiser could help."""
    return any(gaps(circle, _FIRST_MOMENTS, start[:2]).min() < planner.robot_radius for circle in planner.world.moving)


def _tried(
    world: PackedWorld, start: Pose, goal: Pose, settings: PlannerSettings, trial: PlannerSettings
) -> tuple[PathProblem, Plan]:
    """The problem, and its plan under the `trial` settings with no optimiser and nothing moving."""
    if settings.initialization != "guided" and (world.has_moving or len(start + goal) > 4):
        raise InputError("a yaw and moving circles need initialization 'guided'")
    plan = _plain_planner(world, trial).plan(start, goal, 0, moving=() if world.has_moving else None)
    unhindered = float(plan.times[-1]) if world.has_moving and plan.times is not None else None
    return PathProblem(world, start, goal, settings, unhindered), plan


def _plain_planner(world: PackedWorld, settings: PlannerSettings) -> Planner:
    plain = {"initialization": "guided", "control_points": None, "time_limit": None}
    return _planner_for(world, settings.changed(plain), NO_OPTIMIZER, None)


@functools.lru_cache(maxsize=2)  # a problem, and the same on an equal budget
def _planner_for(
    world: PackedWorld, settings: PlannerSettings, algorithm: str | OwnCode, own_settings: str | None
) -> Planner:
    return _prepared(world, settings.robot_radius, settings.footprint, settings.allow_unknown).replace(
        **{**vars(settings), "algorithm": algorithm},
        algorithm_settings=None if own_settings is None else json.loads(own_settings),
    )


@functools.lru_cache(maxsize=1)  # a study goes through its worlds in order
def _prepared(world: PackedWorld, robot_radius: float | None, footprint: str | None, allow_unknown: bool) -> Planner:
    robot: dict[str, Any] = {"robot_radius": robot_radius, "footprint": footprint}
    prices = None if world.cost_per_metre is None else world.cost_per_metre.target
    return Planner(world.unpack(), **robot, allow_unknown=allow_unknown, algorithm=NO_OPTIMIZER, cost_per_metre=prices)

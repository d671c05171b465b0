"""A trip through a world as a study's problem."""

from __future__ import annotations

import contextlib
import dataclasses
import functools
import hashlib
import itertools
import math
import pickle
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from swarm_planner.errors import InputError, PlanningError
from swarm_planner.planning.planner import Planner
from swarm_planner.planning.settings import NO_OPTIMIZER, PlannerSettings
from swarm_planner.studies.outcome import Outcome, processor_seconds, thinned, thinned_history
from swarm_planner.studies.study import Entrant, equal_budget
from swarm_planner.world.world import World

Point = tuple[float, float]

_DRAWS_PER_TRIP = 5000
_SHORTEST_TRIP = 0.1  # of the map's diagonal


@dataclass(frozen=True)
class PackedWorld:
    """A world small enough to travel with each run, so that a cluster's workers need none of its files."""

    digest: str
    payload: bytes = field(repr=False, compare=False)

    @classmethod
    def of(cls, world: World) -> PackedWorld:
        digest = hashlib.sha256(repr((world.frame, world.size, world.inflated, world.robot_radius)).encode())
        for array in (world.values, world.circles):
            digest.update(b"" if array is None else array.tobytes())
        return cls(digest.hexdigest(), zlib.compress(pickle.dumps(dataclasses.replace(world)), 1))

    def unpack(self) -> World:
        return pickle.loads(zlib.decompress(self.payload))


@dataclass(frozen=True)
class PathProblem:
    world: PackedWorld
    start: Point
    goal: Point
    settings: PlannerSettings

    @property
    def ranked_by(self) -> str:
        return "cost"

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
        ends = " to ".join(f"({x:g}, {y:g})" for x, y in (self.start, self.goal))
        return f"The planner from {ends}, with {changes or 'its defaults'}"

    def prepare(self, entrant: Entrant) -> Planner:
        settings = self.settings.changed({"population": entrant.population or self.settings.population})
        own_settings = None if entrant.settings is None else tuple(entrant.settings.items())
        return _planner_for(self.world, settings, entrant.algorithm, own_settings)

    def solve(self, entrant: Entrant, seed: int) -> Outcome:
        planner = self.prepare(entrant)
        began = processor_seconds()
        try:
            plan = planner.plan(self.start, self.goal, seed)
        except PlanningError as error:
            return Outcome(False, processor_seconds() - began, error.code)
        return Outcome(
            True, processor_seconds() - began, "", plan.cost, plan.length, plan.clearance, plan.evaluations,
            history=thinned_history(plan.history), path=thinned(plan.points),
            control_points=thinned(plan.control_points),
        )  # fmt: skip


def trips_through(
    world: World, label: str, settings: PlannerSettings, start: Any, goal: Any, trips: int | None, seed: int
) -> dict[str, PathProblem]:
    """So many random trips, or else the one between these ends or the world's own. Each has a path."""
    packed = PackedWorld.of(world)
    if trips is not None:
        if start or goal:
            raise InputError("trips are drawn at random, so they take no start or goal")
        found = list(itertools.islice(_random_trips(packed, settings, trips * _DRAWS_PER_TRIP, seed), trips))
        if len(found) < trips:
            raise InputError(f"only {len(found)} of {trips} trips were found at random; give a start and a goal")
        return {f"{label}, trip {number}": trip for number, trip in enumerate(found, 1)}
    start, goal = start or world.start, goal or world.goal
    if start is None or goal is None:
        raise InputError(f"{label} names no {'start' if start is None else 'goal'}; give one, or a number of trips")
    start, goal = (float(start[0]), float(start[1])), (float(goal[0]), float(goal[1]))
    _plain_planner(packed, settings).plan(start, goal, 0)
    return {label: PathProblem(packed, start, goal, settings)}


def _random_trips(world: PackedWorld, settings: PlannerSettings, draws: int, seed: int) -> Iterator[PathProblem]:
    planner, random = _plain_planner(world, settings.changed({"goal_tolerance": 0})), np.random.default_rng(seed)
    low, high = np.reshape(planner.world.bounds, (2, 2))
    for _ in range(draws):
        start, goal = map(tuple, random.uniform(low, high, (2, 2)).round(2).tolist())
        is_long = math.dist(start, goal) > _SHORTEST_TRIP * math.dist(low, high)
        with contextlib.suppress(PlanningError):
            if is_long and not planner.plan(start, goal, 0).escape_length:
                yield PathProblem(world, start, goal, settings)


def _plain_planner(world: PackedWorld, settings: PlannerSettings) -> Planner:
    plain = {"initialization": "guided", "control_points": None, "time_limit": None}
    return _planner_for(world, settings.changed(plain), NO_OPTIMIZER, None)


@functools.lru_cache(maxsize=2)  # a problem, and the same on an equal budget
def _planner_for(world: PackedWorld, settings: PlannerSettings, algorithm: str, own_settings: tuple | None) -> Planner:
    planner = _prepared(world, settings.robot_radius, settings.allow_unknown).replace(
        **{**vars(settings), "algorithm": algorithm},
        algorithm_settings=None if own_settings is None else dict(own_settings),
    )
    planner.warm_up()
    return planner


@functools.lru_cache(maxsize=1)  # a study goes through its worlds in order
def _prepared(world: PackedWorld, robot_radius: float | None, allow_unknown: bool) -> Planner:
    return Planner(world.unpack(), robot_radius=robot_radius, allow_unknown=allow_unknown, algorithm=NO_OPTIMIZER)

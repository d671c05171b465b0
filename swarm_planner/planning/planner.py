"""The planner that users meet: it checks a request, runs a pipeline in cells, and answers in metres."""

from __future__ import annotations

import dataclasses
import functools
import math
import threading
import time
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from swarm_planner.arrays import Floats
from swarm_planner.collision.checker import fits_at
from swarm_planner.errors import InputError, PlanningError
from swarm_planner.optimizers.core.chance import new_chance
from swarm_planner.optimizers.core.optimizer import AlgorithmSettings, Optimizer
from swarm_planner.planning.answer import plan_in_metres
from swarm_planner.planning.costs.length import CostWeights
from swarm_planner.planning.inflation import warn_of_slips
from swarm_planner.planning.intake import Poses, has_yaws, motion_of
from swarm_planner.planning.optimize.job import OptimizerJob
from swarm_planner.planning.pipelines.guided import plan_guided
from swarm_planner.planning.pipelines.request import Motion, Request, Solution, pose_name
from swarm_planner.planning.plan import Plan
from swarm_planner.planning.prepared import PreparedWorld
from swarm_planner.planning.settings import NO_OPTIMIZER, PlannerSettings
from swarm_planner.planning.warm_up import compile_first_plan, warm_up
from swarm_planner.stopping import TIMED_OUT, Stop
from swarm_planner.world import checks
from swarm_planner.world.world import World

_DEFAULTS = PlannerSettings()
_default_optimizer = functools.cache(Optimizer)  # a new costmap makes a new planner


class Planner:
    """Plans paths in one world, which it prepares once. `plan` keeps no memory, and threads may share a planner.

    The keywords are the fields of PlannerSettings. `algorithm_settings` is a mapping of the optimiser's own
    settings, or the name of a preset such as "published".
    """

    def __init__(self, world: World, *, algorithm_settings: AlgorithmSettings = None, **settings: Any) -> None:
        if not isinstance(world, World):
            raise InputError(f"world must be a World, such as load_world gives, not {type(world).__name__}")
        self._world = world
        chosen = {"occupied_threshold": world.occupied_threshold, **world.with_suggested_robot(settings)}
        self._configure(_DEFAULTS.changed(chosen), algorithm_settings, None)

    @property
    def world(self) -> World:
        return self._world

    @property
    def settings(self) -> PlannerSettings:
        return self._settings

    @property
    def robot_radius(self) -> float:
        """The disc's radius, or that of the circle round a footprint."""
        if self.settings.footprint is None:
            return self._prepared.robot_radius
        return self._prepared.body.checker.body.reach * self.world.resolution

    def replace(self, **changes: Any) -> Planner:
        """A planner with other settings. The world is prepared again only for another robot or other obstacles."""
        same_algorithm = changes.get("algorithm", self.settings.algorithm) == self.settings.algorithm
        algorithm_settings = changes.pop("algorithm_settings", self._algorithm_settings if same_algorithm else None)
        other = object.__new__(type(self))
        vars(other).update(vars(self))
        other._configure(self.settings.changed(changes), algorithm_settings, self._prepared)
        return other

    def __getstate__(self) -> tuple[World, PlannerSettings, AlgorithmSettings]:
        """What it was made from. Another process prepares the world again, and has its own compiled code."""
        return self._world, self._settings, self._algorithm_settings

    def __setstate__(self, state: tuple[World, PlannerSettings, AlgorithmSettings]) -> None:
        self._world, settings, algorithm_settings = state
        self._configure(settings, algorithm_settings, None)

    def warm_up(self, *, yaws: bool = False, moving: bool = False) -> None:
        """Compile, or load from the cache, all that these settings need, so that no request waits for it.

        Say so if requests will give a plain disc `yaws`, or have `moving` circles or a speed.
        """
        warm_up(self.settings, yaws=yaws, moving=moving or bool(self.world.moving))

    def plan(
        self, start: ArrayLike, goal: ArrayLike, seed: int | None = None, *,
        previous: Plan | None = None, cancel: threading.Event | None = None, record: bool = False,
        moving: Iterable[tuple[float, ArrayLike]] | None = None, speed: float | None = None,
    ) -> Plan:  # fmt: skip
        """A path that is proved clear, or a PlanningError that says why there is none.

        A pose is x, y and, unless it is free, a yaw. A seed repeats the path in any process, unless `time_limit` cuts
        the search short. `previous` keeps an earlier plan's side of each obstacle, and where headings count goes on
        along it. Setting `cancel` ends the search, and `record` fills `Plan.populations`.
        `moving` has circles, each a radius and rows of t, x, y, and `speed` is
        the robot's at the start; either makes the plan a timed one. Without `moving`, the world's own count.
        """
        poses = [checks.pose("start", start), checks.pose("goal", goal)]
        return self._serve(poses, seed, previous, cancel, record, moving, speed)

    def plan_through(
        self, poses: ArrayLike, seed: int | None = None, *,
        previous: Plan | None = None, cancel: threading.Event | None = None,
        moving: Iterable[tuple[float, ArrayLike]] | None = None, speed: float | None = None,
    ) -> Plan:  # fmt: skip
        """Like `plan`, through poses in order: the start, any poses between, and the goal."""
        rows = checks.pose_rows("poses", poses)
        if len(rows) < 2:
            raise InputError("poses must hold at least a start and a goal")
        return self._serve(rows.tolist(), seed, previous, cancel, False, moving, speed)

    def _configure(
        self,
        settings: PlannerSettings,
        algorithm_settings: AlgorithmSettings,
        prepared: PreparedWorld | None,
    ) -> None:
        self._settings, self._algorithm_settings = settings, algorithm_settings
        self._optimizer = _optimizer_for(settings.algorithm, algorithm_settings)
        if settings.initialization == "guided" and not settings.heading_matters:
            compile_first_plan(settings.algorithm)
        radius = settings.radius_or(self._world.robot_radius) if settings.footprint is None else 0.0
        if not prepared or not prepared.serves(radius, settings):
            world = self._world.with_threshold(settings.occupied_threshold)
            warn_of_slips(world, settings.robot_radius if settings.footprint is None else None)
            prepared = PreparedWorld(world, radius, settings.allow_unknown, settings.footprint)
        if settings.heading_matters:
            prepared.body.coarse_map(prepared.body.vehicle(settings).weights)  # so that no request waits for it
        self._prepared = prepared
        self._weights = prepared.weights(settings)

    def _serve(
        self, poses: Poses, seed: int | None, previous: Plan | None, cancel: threading.Event | None, record: bool,
        moving: Any, speed: Any,
    ) -> Plan:  # fmt: skip
        if previous is not None and not isinstance(previous, Plan):
            raise InputError(f"previous must be an earlier Plan, not {type(previous).__name__}")
        chance, settings, frame = new_chance(seed), self.settings, self.world.frame
        moving = (self.world.moving or None) if moving is None else moving
        if settings.time_limit is not None:  # compiling is not the request's time
            warm_up(settings, yaws=has_yaws(settings, poses), timed=speed is not None, moving=moving is not None)
        began = time.perf_counter()
        earlier = None if previous is None else frame.to_cells(previous.points)
        with Stop(settings.time_limit, cancel) as stop:
            motion = motion_of(settings, frame, poses, previous, moving, speed)
            places = self._on_the_map(poses)
            cells = np.array(places)
            budget = settings.population, settings.iterations, settings.max_evaluations
            job = None if self._optimizer is None else OptimizerJob(self._optimizer, *budget, chance, stop.flag, record)

            def plan_on(prepared: PreparedWorld, weights: CostWeights) -> Plan:
                tolerance = settings.goal_tolerance / frame.resolution
                is_plain_disc = settings.footprint is None and settings.min_turning_radius == 0
                escapes = prepared.escapes(places[0]) if is_plain_disc else None
                if is_plain_disc and tolerance == 0:
                    _refuse_blocked_goals(prepared, places)
                request = Request(
                    prepared, settings, weights, job, cells, escapes, tolerance, earlier, stop.flag, stop.is_overdue
                )
                return plan_in_metres(poses, request, _run_until(request, motion, stop), began)

            try:
                return self._giving_way_at_keepout(plan_on)
            except PlanningError as error:
                if error.code == "no_path" and (around := self._with_parked_circles(motion, cells)) is not None:
                    try:
                        return plan_on(around, around.weights(settings))
                    except PlanningError as later:
                        raise later if later.code in ("timeout", "cancelled") else error from None
                raise

    def _with_parked_circles(self, motion: Motion | None, cells: Floats) -> PreparedWorld | None:
        """A circle that comes to stay may close a way for good, which only the search of the whole map gets round."""
        if motion is None or motion.moving is None:
            return None
        prepared, (radii, firsts, rows) = self._prepared, motion.moving
        lasts, world = rows[firsts[1:] - 1], prepared.world
        off_the_start = np.hypot(*(lasts[:, 1:] - cells[0]).T) > radii + prepared.body.outline.radius
        if not (parked := (lasts[:, 0] == math.inf) & off_the_start).any():
            return None
        # A little larger, since the check in time wants a gap.
        circles = np.column_stack([world.frame.to_metres(lasts[parked, 1:]), (radii[parked] + 0.1) * world.resolution])
        world = dataclasses.replace(world, circles=np.vstack([world.circles, circles]))
        return PreparedWorld(world, prepared.robot_radius, prepared.allow_unknown, prepared.footprint)

    def _giving_way_at_keepout(self, plan_on: Callable[[PreparedWorld, CostWeights], Plan]) -> Plan:
        """Keep the radius from a costmap's uninflated lethal cells, unless that loses the path or the goal."""
        try:
            plan = plan_on(self._prepared, self._weights)
        except PlanningError as error:
            if error.code in ("timeout", "cancelled") or (relaxed := self._prepared.relaxed) is None:
                raise
            return plan_on(relaxed, relaxed.weights(self.settings))
        if plan.shortfall == 0 or (relaxed := self._prepared.relaxed) is None:
            return plan
        try:
            squeezed = plan_on(relaxed, relaxed.weights(self.settings))
        except PlanningError as error:
            if error.code == "cancelled":
                raise
            return plan
        return squeezed if squeezed.shortfall == 0 else plan

    def _on_the_map(self, poses: Poses) -> list[tuple[float, float]]:
        world, field, places = self._world, self._prepared.checker.field, []
        for index, (x, y, _) in enumerate(poses):
            column, row = world.frame.cell_of(x, y)
            if not world.holds_cell(column, row):
                raise PlanningError(
                    "goal_outside_map" if index else "start_outside_map",
                    f"{pose_name(index, len(poses))} ({x:g}, {y:g}) is outside the map",
                )
            places.append((min(column, field.width), min(row, field.height)))  # it may be past by a rounding error
        return places


def _optimizer_for(algorithm: str, settings: AlgorithmSettings) -> Optimizer | None:
    if algorithm != NO_OPTIMIZER:
        return _default_optimizer(algorithm) if settings in (None, {}) else Optimizer(algorithm, settings)
    if settings:
        raise InputError(f"algorithm {NO_OPTIMIZER!r} takes no algorithm_settings")
    return None


def _refuse_blocked_goals(prepared: PreparedWorld, places: list[tuple[float, float]]) -> None:
    for index in range(1, len(places)):
        if not fits_at(prepared.checker, places[index]):
            raise PlanningError("goal_blocked", f"the robot does not fit at {pose_name(index, len(places))}")


def _run_until(request: Request, motion: Motion | None, stop: Stop) -> Solution:
    """Run the pipeline. A search that was stopped proves nothing, so its failure is not `no_path`."""
    try:
        if motion is not None:
            from swarm_planner.planning.pipelines.posed import plan_posed  # a plain disc's user waits for none of it

            solution = plan_posed(request, motion)
        elif request.settings.initialization == "guided":
            solution = plan_guided(request)
        else:
            from swarm_planner.planning.pipelines.unguided import plan_unguided  # SciPy's splines are slow to import

            solution = plan_unguided(request)
    except PlanningError:
        if stop.flag[0] == TIMED_OUT:
            raise PlanningError(
                "timeout", f"no clear path was found within {request.settings.time_limit:g} s"
            ) from None
        if not stop.cancelled():
            raise
    if stop.cancelled():
        raise PlanningError("cancelled", "the request was cancelled")
    return solution

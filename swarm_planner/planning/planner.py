"""The planner that users meet: it checks a request, runs a pipeline in cells, and answers in metres."""

from __future__ import annotations

import copy
import functools
import math
import threading
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from swarm_planner.arrays import Floats
from swarm_planner.collision.checker import fits_at
from swarm_planner.errors import InputError, PlanningError
from swarm_planner.optimizers.core.chance import new_chance
from swarm_planner.optimizers.core.optimizer import AlgorithmSettings, Optimizer
from swarm_planner.planning.costs.length import CostWeights
from swarm_planner.planning.curves.polyline import NO_LENGTH, stations_of, subdivided
from swarm_planner.planning.curves.spline import normals_of
from swarm_planner.planning.guided import plan_guided
from swarm_planner.planning.optimize.job import OptimizerJob
from swarm_planner.planning.plan import Plan
from swarm_planner.planning.prepared import PreparedWorld
from swarm_planner.planning.request import Request, Solution, pose_name
from swarm_planner.planning.settings import NO_OPTIMIZER, PlannerSettings
from swarm_planner.stopping import TIMED_OUT, Stop
from swarm_planner.world import checks, slips
from swarm_planner.world.world import World


class Planner:
    """Plans paths in one world, which it prepares once. `plan` keeps no memory, and threads may share a planner.

    The keywords are the fields of PlannerSettings. `algorithm_settings` is a mapping of the optimiser's own
    settings, or the name of a preset such as "published".
    """

    def __init__(self, world: World, *, algorithm_settings: AlgorithmSettings = None, **settings: Any) -> None:
        if not isinstance(world, World):
            raise InputError(f"world must be a World, such as load_world gives, not {type(world).__name__}")
        self._world = world
        chosen = PlannerSettings(occupied_threshold=world.occupied_threshold).changed(settings)
        self._configure(chosen, algorithm_settings, None)

    @property
    def world(self) -> World:
        return self._world

    @property
    def settings(self) -> PlannerSettings:
        return self._settings

    @property
    def robot_radius(self) -> float:
        return self._prepared.robot_radius

    def replace(self, **changes: Any) -> Planner:
        """A planner with other settings. The world is prepared again only for another robot or other obstacles."""
        same_algorithm = changes.get("algorithm", self.settings.algorithm) == self.settings.algorithm
        algorithm_settings = changes.pop("algorithm_settings", self._algorithm_settings if same_algorithm else None)
        other = copy.copy(self)
        other._configure(self.settings.changed(changes), algorithm_settings, self._prepared)
        return other

    def warm_up(self) -> None:
        """Compile, or load from the cache, all that these settings need, so that no request waits for it."""
        _warm_up(self.settings.algorithm, self.settings.initialization)

    def plan(
        self, start: ArrayLike, goal: ArrayLike, seed: int | None = None, *,
        previous: Plan | None = None, cancel: threading.Event | None = None, record: bool = False,
    ) -> Plan:  # fmt: skip
        """A path that is proved clear, or a PlanningError that says why there is none.

        A seed repeats the path in any process, unless `time_limit` cuts the search short. `previous` keeps an earlier
        plan's side of each obstacle, setting `cancel` ends the search, and `record` fills `Plan.populations`.
        """
        poses = np.array(
            [checks.finite_numbers("start (x, y)", start, 2), checks.finite_numbers("goal (x, y)", goal, 2)]
        )
        return self._serve(poses, seed, previous, cancel, record)

    def plan_through(
        self, poses: ArrayLike, seed: int | None = None, *,
        previous: Plan | None = None, cancel: threading.Event | None = None,
    ) -> Plan:  # fmt: skip
        """Like `plan`, through rows of x, y in order: the start, any poses between, and the goal."""
        rows = checks.point_rows("poses", poses)
        if len(rows) < 2:
            raise InputError("poses must hold at least a start and a goal")
        return self._serve(rows, seed, previous, cancel, False)

    def _configure(
        self,
        settings: PlannerSettings,
        algorithm_settings: AlgorithmSettings,
        prepared: PreparedWorld | None,
    ) -> None:
        self._settings, self._algorithm_settings = settings, algorithm_settings
        self._optimizer = (
            None if settings.algorithm == NO_OPTIMIZER else Optimizer(settings.algorithm, algorithm_settings)
        )
        if self._optimizer is None and algorithm_settings:
            raise InputError(f"algorithm {NO_OPTIMIZER!r} takes no algorithm_settings")
        radius = settings.radius_or(self._world.robot_radius)
        wanted = radius, settings.allow_unknown, settings.occupied_threshold
        if not prepared or (prepared.robot_radius, prepared.allow_unknown, prepared.world.occupied_threshold) != wanted:
            world = self._world.with_threshold(settings.occupied_threshold)
            slips.check_for_planning(world, settings.robot_radius)
            prepared = PreparedWorld(world, radius, settings.allow_unknown)
        self._prepared = prepared
        self._weights = prepared.weights(settings)

    def _serve(
        self, poses: Floats, seed: int | None, previous: Plan | None, cancel: threading.Event | None, record: bool
    ) -> Plan:
        if previous is not None and not isinstance(previous, Plan):
            raise InputError(f"previous must be an earlier Plan, not {type(previous).__name__}")
        chance, settings, frame = new_chance(seed), self.settings, self.world.frame
        if settings.time_limit is not None:
            self.warm_up()  # compiling is not the request's time
        began = time.perf_counter()
        earlier = None if previous is None else frame.to_cells(previous.points)
        with Stop(settings.time_limit, cancel) as stop:
            cells = self._on_the_map(poses)
            budget = settings.population, settings.iterations, settings.max_evaluations
            job = None if self._optimizer is None else OptimizerJob(self._optimizer, *budget, chance, stop.flag, record)

            def plan_on(prepared: PreparedWorld, weights: CostWeights) -> Plan:
                tolerance = settings.goal_tolerance / frame.resolution
                request = Request(
                    prepared, settings, weights, job, cells, prepared.escapes(cells[0]), tolerance, earlier, stop.flag
                )
                _refuse_blocked_goals(request)
                return self._in_metres(poses, request, _run_until(request, stop), began)

            return self._giving_way_at_keepout(plan_on)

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

    def _on_the_map(self, poses: Floats) -> Floats:
        with np.errstate(over="ignore", invalid="ignore"):  # what overflows is off the map
            cells, field = self.world.frame.to_cells(poses), self._prepared.checker.field
        for index, (column, row) in enumerate(cells.tolist()):
            if not self.world.holds_cell(column, row):
                raise PlanningError(
                    "goal_outside_map" if index else "start_outside_map",
                    f"{pose_name(index, len(poses))} ({poses[index, 0]:g}, {poses[index, 1]:g}) is outside the map",
                )
            if column > field.width or row > field.height:  # by a rounding error
                cells[index] = min(column, field.width), min(row, field.height)
        return cells

    def _in_metres(self, poses: Floats, request: Request, solution: Solution, began: float) -> Plan:
        frame, cells, history = self.world.frame, solution.points, solution.history * (1, self.world.resolution)
        escape_length = math.dist(request.poses[0], cells[0]) if request.escapes is not None else 0.0
        if escape_length:
            cells = np.vstack([subdivided(np.array([request.poses[0], cells[0]]))[:-1], cells])
        shortfall = math.dist(cells[-1], request.poses[-1]) * frame.resolution
        arrived = shortfall <= 2 * NO_LENGTH * frame.resolution
        if len(cells) == 1 and arrived and (poses[0] != poses[-1]).any():
            cells = cells.repeat(2, axis=0)
        points = frame.to_metres(cells)
        points[0], points[-1] = poses[0], poses[-1] if arrived else points[-1]
        return Plan(
            points=points,
            length=float(stations_of(points)[-1]),
            clearance=request.prepared.least_distance(cells) * frame.resolution,
            initial_cost=float(history[0, 1]),
            cost=float(history[-1, 1]),
            evaluations=int(history[-1, 0]),
            algorithm=self.settings.algorithm,
            control_points=frame.to_metres(solution.control_points),
            history=history,
            escape_length=escape_length * frame.resolution,
            shortfall=0.0 if arrived else shortfall,
            timed_out=bool(request.stop[0] == TIMED_OUT),
            populations=tuple(frame.to_metres(curves) for curves in solution.populations),
            squeezed=request.prepared.squeezed,
            seconds=time.perf_counter() - began,
        )


def _refuse_blocked_goals(request: Request) -> None:
    for index in range(1, len(request.poses) if request.tolerance == 0 else 0):
        if not fits_at(request.prepared.checker, request.poses[index]):
            raise PlanningError("goal_blocked", f"the robot does not fit at {pose_name(index, len(request.poses))}")


def _run_until(request: Request, stop: Stop) -> Solution:
    """Run the pipeline. A search that was stopped proves nothing, so its failure is not `no_path`."""
    try:
        if request.settings.initialization == "guided":
            solution = plan_guided(request)
        else:
            from swarm_planner.planning.unguided import plan_unguided  # SciPy's splines are slow to import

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


@functools.cache
def _warm_up(algorithm: str, initialization: str) -> None:
    """A small trip with a tight start, a turn, a blocked goal and a replan calls all kernels but the repair's."""
    world = World.from_grid(np.pad([[100]], 12), 1.0).with_circles([(20.0, 20.0, 1.0)])
    planner = Planner(world, algorithm=algorithm, robot_radius=1.0, goal_tolerance=4.0, max_evaluations=64)
    plan = planner.plan((11.5, 12.5), (20.0, 20.0), seed=0, record=True)
    normals_of(plan.control_points)
    planner.replace(initialization=initialization).plan((2.0, 2.0), (8.0, 2.0), seed=0, previous=plan)

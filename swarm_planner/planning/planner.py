"""The planner that users meet. It checks their arguments, and hands them to `pipeline/run.py`."""

from __future__ import annotations

import functools
import threading
from collections.abc import Iterable
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from swarm_planner import compiled  # noqa: F401  first, since it says how to install a missing numba
from swarm_planner.errors import InputError
from swarm_planner.optimizers.core.choice import optimizer_for
from swarm_planner.optimizers.core.optimizer import AlgorithmSettings, Optimizer
from swarm_planner.own.code import OwnCode
from swarm_planner.own.naming import with_own_code
from swarm_planner.planning.keywords import PlannerChanges, PlannerKeywords
from swarm_planner.planning.pipeline.intake import needs_of_arguments
from swarm_planner.planning.pipeline.needs import needs_of
from swarm_planner.planning.pipeline.request import Arguments
from swarm_planner.planning.pipeline.run import prepare, run
from swarm_planner.planning.pipeline.warm_up import compile_first_plan, warm_up
from swarm_planner.planning.plan import Plan
from swarm_planner.planning.prepared.world import PreparedWorld
from swarm_planner.planning.settings import NO_OPTIMIZER, PlannerSettings
from swarm_planner.world import checks
from swarm_planner.world.world import World

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from swarm_planner.planning.problem import CurveProblem

_DEFAULTS = PlannerSettings()
_default_optimizer = functools.cache(Optimizer)  # a new costmap makes a new planner


class Planner:
    """Plans paths in one world, which it prepares once. `plan` keeps no memory, and threads may share a planner.

    The keywords are the fields of PlannerSettings. `algorithm_settings` is a mapping of the optimiser's own
    settings, or the name of a preset such as "published". `algorithm` and `objective` may be functions of your own.
    """

    def __init__(
        self, world: World, *, algorithm_settings: AlgorithmSettings = None, **settings: Unpack[PlannerKeywords]
    ) -> None:
        if not isinstance(world, World):
            raise InputError(f"world must be a World, such as load_world gives, not {type(world).__name__}")
        self._world = world
        given = with_own_code(PlannerSettings, settings)  # the caller's words alone, and never the world's
        chosen = {"occupied_threshold": world.occupied_threshold, **world.with_suggested_robot(given)}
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

    def replace(self, **changes: Unpack[PlannerChanges]) -> Planner:
        """A planner with other settings. The world is prepared again only for another robot or other obstacles."""
        given = with_own_code(PlannerSettings, changes)
        same_algorithm = given.get("algorithm", self.settings.algorithm) == self.settings.algorithm
        algorithm_settings = given.pop("algorithm_settings", self._algorithm_settings if same_algorithm else None)
        other = object.__new__(type(self))
        vars(other).update(vars(self))
        other._configure(self.settings.changed(given), algorithm_settings, self._prepared)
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
        warm_up(needs_of(self.settings, yaws=yaws, moving=moving or bool(self.world.moving)))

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
        return self._serve(Arguments(poses, seed, previous, cancel, record, moving, speed))

    def plan_through(
        self, poses: ArrayLike, seed: int | None = None, *,
        previous: Plan | None = None, cancel: threading.Event | None = None,
        moving: Iterable[tuple[float, ArrayLike]] | None = None, speed: float | None = None,
    ) -> Plan:  # fmt: skip
        """Like `plan`, through poses in order: the start, any poses between, and the goal."""
        rows = checks.pose_rows("poses", poses)
        if len(rows) < 2:
            raise InputError("poses must hold at least a start and a goal")
        return self._serve(Arguments(rows.tolist(), seed, previous, cancel, False, moving, speed))

    def problem(
        self, start: ArrayLike, goal: ArrayLike, control_points: int | None = None, *, reach: float | None = None
    ) -> CurveProblem:
        """A disc's trip as a function of a few numbers, for any optimiser to make least.

        Guided, each number moves the curve sideways at one of `control_points` places, by up to `reach` metres.
        """
        from swarm_planner.planning.problem import posed_problem  # only those who ask wait for it

        poses = [checks.pose("start", start), checks.pose("goal", goal)]
        return posed_problem(self._prepared, self._settings, poses, control_points, reach)

    def _configure(
        self, settings: PlannerSettings, algorithm_settings: AlgorithmSettings, prepared: PreparedWorld | None
    ) -> None:
        self._settings, self._algorithm_settings = settings, algorithm_settings
        self._optimizer = _optimizer_for(settings.algorithm, algorithm_settings)
        if settings.initialization == "guided" and not settings.heading_matters:
            compile_first_plan(NO_OPTIMIZER if isinstance(settings.algorithm, OwnCode) else settings.algorithm)
        self._prepared = prepare(self._world, settings, prepared)

    def _serve(self, arguments: Arguments) -> Plan:
        if arguments.moving is None and self._world.moving:
            arguments = arguments._replace(moving=self._world.moving)
        needs = needs_of_arguments(self._settings, arguments)
        if self._settings.time_limit is not None:  # compiling is not the request's time
            warm_up(needs)
        if self._optimizer is None or not self._optimizer.is_python:
            return run(self._prepared, self._settings, self._optimizer, needs, arguments)
        with self._optimizer.supervised():
            return run(self._prepared, self._settings, self._optimizer, needs, arguments)


def _optimizer_for(algorithm: str | OwnCode, settings: AlgorithmSettings) -> Optimizer | None:
    if isinstance(algorithm, OwnCode):
        return optimizer_for(algorithm, settings)
    if algorithm != NO_OPTIMIZER:
        return _default_optimizer(algorithm) if settings in (None, {}) else Optimizer(algorithm, settings)
    if settings:
        raise InputError(f"algorithm {NO_OPTIMIZER!r} takes no algorithm_settings")
    return None

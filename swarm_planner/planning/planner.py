"""The planner that users meet. It checks their arguments, and hands them to `pipeline/run.py`."""

from __future__ import annotations

import functools
import threading
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from swarm_planner import (
    compiled,  # noqa: F401  first, since it says how to install a missing numba
    plotting,
)
from swarm_planner.arrays import Singles
from swarm_planner.errors import InputError
from swarm_planner.optimizers.core.choice import optimizer_for
from swarm_planner.optimizers.core.optimizer import AlgorithmSettings, Optimizer
from swarm_planner.own.naming import with_own_code
from swarm_planner.own_code import OwnCode
from swarm_planner.planning.costs.cost_per_metre import CostPerMetre, checked_cost
from swarm_planner.planning.keywords import PlannerChanges, PlannerKeywords
from swarm_planner.planning.pipeline.intake import needs_of_arguments
from swarm_planner.planning.pipeline.needs import needs_of
from swarm_planner.planning.pipeline.request import Arguments
from swarm_planner.planning.pipeline.run import prepare, prepare_again, run
from swarm_planner.planning.pipeline.warm_up import compile_first_plan, warm_up
from swarm_planner.planning.plan import Plan
from swarm_planner.planning.prepared.world import PreparedWorld
from swarm_planner.planning.settings import NO_OPTIMIZER, PlannerSettings
from swarm_planner.settings import unknown_name
from swarm_planner.world import checks
from swarm_planner.world.world import World

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from typing_extensions import Unpack

    from swarm_planner.planning.problem import CurveProblem

_DEFAULTS = PlannerSettings()
_KEYWORDS = (*vars(_DEFAULTS), "algorithm_settings", "cost_per_metre")
_default_optimizer = functools.cache(Optimizer)  # a new costmap makes a new planner


class Planner:
    """Plans paths in one world, which it prepares once. `plan` keeps no memory, and threads may share a planner.

    The keywords are the planner's settings, such as `robot_radius`. `algorithm_settings` is a mapping of the
    optimiser's own settings, or the name of a preset such as "published". `cost_per_metre` is a function
    of arrays of x, y and heading that gives the price of a metre there, or an array with a price for each cell.
    `algorithm` and `objective` may be functions of your own.
    A planner can be pickled for another process, which prepares the world again.
    """

    def __init__(
        self, world: World, *, algorithm_settings: AlgorithmSettings = None, cost_per_metre: CostPerMetre = None,
        **settings: Unpack[PlannerKeywords],
    ) -> None:  # fmt: skip
        self._world, self._cost = _checked(world), checked_cost(cost_per_metre)
        self._has_own_threshold = "occupied_threshold" in settings
        _refuse_unknown_keywords(settings)
        given = with_own_code(PlannerSettings, settings)  # the caller's words alone, and never the world's
        chosen = {"occupied_threshold": world.occupied_threshold, **world.with_suggested_robot(given)}
        self._configure(_DEFAULTS.changed(chosen), algorithm_settings, None)

    @property
    def world(self) -> World:
        """The world that it plans in."""
        return self._world

    @property
    def settings(self) -> PlannerSettings:
        """Every setting, as an attribute of its name. To change one, use `replace`."""
        return self._settings

    @property
    def robot_radius(self) -> float:
        """The disc's radius, or that of the circle round a footprint."""
        if self.settings.footprint is None:
            return self._prepared.robot_radius
        return self._prepared.body.checker.body.reach * self.world.resolution

    def replace(self, **changes: Unpack[PlannerChanges]) -> Planner:
        """A planner with other settings. The world is prepared again only for another robot or other obstacles."""
        _refuse_unknown_keywords(changes)
        given = with_own_code(PlannerSettings, changes)
        same_algorithm = given.get("algorithm", self.settings.algorithm) == self.settings.algorithm
        algorithm_settings = given.pop("algorithm_settings", self._algorithm_settings if same_algorithm else None)
        other = self._twin()
        if "cost_per_metre" in changes:
            other._cost = checked_cost(given.pop("cost_per_metre"))
        other._has_own_threshold |= "occupied_threshold" in changes
        other._configure(self.settings.changed(given), algorithm_settings, self._prepared)
        return other

    def with_world(self, world: World) -> Planner:
        """A planner for the same robot in another world, such as the next costmap. Only what differs is prepared.

        It plans exactly as a new planner would, and this one stays as it is. The robot keeps its size and settings,
        whatever the other world's file suggests.
        """
        other, settings = self._twin(), self._settings
        other._world = _checked(world)
        if settings.footprint is None and settings.radius_or(world.robot_radius) != self._prepared.robot_radius:
            settings = settings.changed({"robot_radius": self._prepared.robot_radius})
        if not self._has_own_threshold and world.occupied_threshold != settings.occupied_threshold:
            settings = settings.changed({"occupied_threshold": world.occupied_threshold})
        other._settings, other._prepared = settings, prepare_again(world, settings, self._prepared, self._cost)
        return other

    def prices(self) -> Singles | None:
        """What a metre costs in each cell, on average over all headings; None if it costs the same everywhere."""
        return None if self._prepared.road is None else self._prepared.road.mean_prices()

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw its world, shaded by what a metre costs. For a path on it, call `plan.plot(planner.plot())`."""
        return plotting.plot("planner", self, ax)

    def _twin(self) -> Planner:
        other = object.__new__(type(self))
        vars(other).update(vars(self))
        return other

    def __getstate__(self) -> tuple[Any, ...]:
        """What it was made from. Another process prepares the world again, and has its own compiled code."""
        return self._world, self._settings, self._algorithm_settings, self._cost

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._world, settings, algorithm_settings, *cost = state
        self._cost = cost[0] if cost else None
        self._has_own_threshold = settings.occupied_threshold != self._world.occupied_threshold
        self._configure(settings, algorithm_settings, None)

    def warm_up(self, *, yaws: bool = False, moving: bool = False) -> None:
        """Compile, or load from the cache, all that these settings need, so that no request waits for it.

        Say so if requests will give a plain disc `yaws`, or have `moving` circles or a speed.
        """
        moving, road = moving or bool(self.world.moving), self._prepared.road is not None
        warm_up(needs_of(self.settings, yaws=yaws, moving=moving, road=road))

    def plan(
        self, start: ArrayLike, goal: ArrayLike, seed: int | None = None, *,
        previous: Plan | None = None, cancel: threading.Event | None = None, record: bool = False,
        moving: Iterable[tuple[float, ArrayLike]] | None = None, speed: float | None = None, stay: bool = False,
    ) -> Plan:  # fmt: skip
        """A path that is proved clear, or a PlanningError that says why there is none.

        - `start` and `goal` are each x, y and, unless it is free, a yaw.
        - `seed` repeats the path in any process, unless `time_limit` cuts the search short.
        - `previous` is an earlier plan. The path keeps its side of each obstacle, and where headings count goes on
          along it.
        - `cancel` is a `threading.Event`. Setting it from another thread ends the search.
        - `record` fills `Plan.populations`.
        - `moving` has circles, each a radius and rows of t, x, y. Without it, the world's own count.
        - `speed` is the robot's at the start. Like `moving`, it makes the plan a timed one.
        - `stay` keeps the robot clear of the moving circles after its arrival too, for ever.
        """
        poses = [checks.pose("start", start), checks.pose("goal", goal)]
        return self._serve(Arguments(poses, seed, previous, cancel, record, moving, speed, stay))

    def plan_through(
        self, poses: ArrayLike, seed: int | None = None, *,
        previous: Plan | None = None, cancel: threading.Event | None = None,
        moving: Iterable[tuple[float, ArrayLike]] | None = None, speed: float | None = None, stay: bool = False,
    ) -> Plan:  # fmt: skip
        """Like `plan`, through poses in order: the start, any poses between, and the goal."""
        rows = checks.pose_rows("poses", poses)
        if len(rows) < 2:
            raise InputError("poses must hold at least a start and a goal")
        return self._serve(Arguments(rows.tolist(), seed, previous, cancel, False, moving, speed, stay))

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
        self._prepared = prepare(self._world, settings, prepared, self._cost)

    def _serve(self, arguments: Arguments) -> Plan:
        if arguments.moving is None and self._world.moving:
            arguments = arguments._replace(moving=self._world.moving)
        needs = needs_of_arguments(self._settings, arguments)
        if self._settings.time_limit is not None:  # compiling is not the request's time
            warm_up(needs._replace(has_road=self._prepared.road is not None))
        if self._optimizer is None or not self._optimizer.is_python:
            return run(self._prepared, self._settings, self._optimizer, needs, arguments)
        with self._optimizer.supervised():
            return run(self._prepared, self._settings, self._optimizer, needs, arguments)


def parts_of(planner: Planner) -> tuple[PreparedWorld, Optimizer | None]:
    """For `team/`, which takes each of its robots through the steps itself."""
    return planner._prepared, planner._optimizer


def _refuse_unknown_keywords(names: Iterable[str]) -> None:
    for name in names:
        if name == "zones":
            raise InputError("zones belong to the world, so give the planner world.with_zones(zones)")
        if name not in _KEYWORDS:
            raise unknown_name("setting", name, _KEYWORDS)


def _checked(world: World) -> World:
    if not isinstance(world, World):
        raise InputError(f"world must be a World, such as load_world gives, not {type(world).__name__}")
    return world


def _optimizer_for(algorithm: str | OwnCode, settings: AlgorithmSettings) -> Optimizer | None:
    if isinstance(algorithm, OwnCode):
        return optimizer_for(algorithm, settings)
    if algorithm != NO_OPTIMIZER:
        return _default_optimizer(algorithm) if settings in (None, {}) else Optimizer(algorithm, settings)
    if settings:
        raise InputError(f"algorithm {NO_OPTIMIZER!r} takes no algorithm_settings")
    return None

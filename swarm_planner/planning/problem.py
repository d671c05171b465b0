"""A disc's trip as a function of a few numbers. Its plans go through the gate, as all others do."""

from __future__ import annotations

import math
import reprlib
import time

import numpy as np
from numpy.typing import ArrayLike

from swarm_planner.arrays import Floats
from swarm_planner.collision.checker import FIELD_ROUNDING, segment_clearances
from swarm_planner.errors import InputError, PlanningError
from swarm_planner.own_code import OwnCode
from swarm_planner.planning.motion.polyline import stations_of
from swarm_planner.planning.optimize.whole_curve import CurveCost
from swarm_planner.planning.pipeline.answer import in_metres
from swarm_planner.planning.pipeline.fallbacks import Retried, with_fallbacks
from swarm_planner.planning.pipeline.forms import own_objective, random_start
from swarm_planner.planning.pipeline.gate import certified
from swarm_planner.planning.pipeline.intake import needs_of_arguments, request_of, with_ends_checked
from swarm_planner.planning.pipeline.refusal import refusal
from swarm_planner.planning.pipeline.request import Arguments, Poses, Request, Solution
from swarm_planner.planning.plan import Plan
from swarm_planner.planning.prepared.world import PreparedWorld
from swarm_planner.planning.settings import DEFAULT_OBJECTIVE, NO_OPTIMIZER, PlannerSettings
from swarm_planner.planning.spline.bent_curve import BentCurve, bent_path, bent_sideways
from swarm_planner.settings import Setting
from swarm_planner.stopping import Stop
from swarm_planner.world.world import World

_CONTROL_POINTS = 10  # of a guided problem, where the user sets none
_REACH = 0.5  # likewise, as a share of the gap between them. More opens other ways round, and more curves that touch
_REACH_SETTING = Setting("reach", float, None, "", minimum=1e-6, maximum=1_000_000)


class CurveProblem:
    """Call it with `x` for the cost of that curve. `Planner.problem` makes one, and threads may share it.

    A curve that touches costs more than the planner's first clear curve, and more the deeper it goes. `x` is in metres,
    and is clipped to the bounds. From a start that is too near an obstacle, the curve begins after the way out.
    """

    bounds: Floats
    """N x 2: the least and the most of each number."""
    x0: Floats
    """The planner's curve before any optimiser or, from random points, the straight line."""

    def __init__(
        self, asked: Poses, request: Request, curve: BentCurve, cost: CurveCost, bounds: Floats, x0: Floats
    ) -> None:
        self._asked, self._request, self._curve, self._cost = asked, request, curve, cost
        self.bounds, self.x0 = bounds, x0

    @property
    def world(self) -> World:
        return self._request.prepared.world

    def __call__(self, x: ArrayLike) -> float:
        point = self._checked(x)
        return math.inf if np.isnan(point).any() else self._cost.of(self._curve, self._amounts(point))

    def points(self, x: ArrayLike) -> Floats:
        """The curve, clear or not: rows of x and y in metres, evenly spaced and about a cell apart."""
        return self.world.frame.to_metres(self._path(x))

    def plan(self, x: ArrayLike) -> Plan:
        """That very curve, proved clear, or a PlanningError that says where it touches."""
        began, path, request = time.perf_counter(), self._path(x), self._request
        try:
            self._refuse_if_it_touches(path)
            history = np.array([[0.0, self._cost.of_path(path)]])
            solution = own_objective.finished(request, Solution(path, self._knots(x), history, []))
            return certified(request, in_metres(self._asked, request, solution), began)
        except PlanningError as error:
            raise refusal(error, request.prepared, self._asked, request) from None

    def _checked(self, x: ArrayLike) -> Floats:
        try:
            point = np.array(x, np.float64).reshape(len(self.bounds))
        except (TypeError, ValueError):
            raise InputError(f"x must be {len(self.bounds)} numbers, not {reprlib.repr(x)}") from None
        return np.minimum(np.maximum(point, self.bounds[:, 0]), self.bounds[:, 1])

    def _amounts(self, point: Floats) -> Floats:
        return point

    def _knots(self, x: ArrayLike) -> Floats:
        knots = self._curve.knots.copy()
        knots[1:-1] += self._checked(x)[:, None] * self._curve.directions
        return knots

    def _path(self, x: ArrayLike) -> Floats:
        if np.isnan(point := self._checked(x)).any():
            raise InputError("x must not hold NaN")
        return bent_path(self._curve, self._amounts(point))

    def _refuse_if_it_touches(self, path: Floats) -> None:
        clearances = segment_clearances(self._request.prepared.checker, path[:-1], path[1:], FIELD_ROUNDING)
        if clearances.min() < 0:
            first = int(np.argmax(clearances < 0))
            x, y = self.world.frame.to_metres(path[first + 1 : first + 2])[0].tolist()
            fault = "touches an obstacle" if self.world.holds_cell(*path[first + 1]) else "leaves the map"
            raise PlanningError("no_path", f"this curve {fault} at ({x:.2f}, {y:.2f})").changed(where=(x, y))


class _FreePointsProblem(CurveProblem):
    """`x` is all the free points' xs, and then all their ys."""

    def _amounts(self, point: Floats) -> Floats:
        return self.world.frame.to_cells(point.reshape(2, -1).T).T.ravel()

    def _knots(self, x: ArrayLike) -> Floats:
        start, goal = self._curve.knots
        return np.vstack([start, self._amounts(self._checked(x)).reshape(2, -1).T, goal])


def posed_problem(
    prepared: PreparedWorld, settings: PlannerSettings, poses: Poses, control_points: int | None, reach: float | None
) -> CurveProblem:
    """What `Planner.problem` returns."""
    settings = settings if control_points is None else settings.changed({"control_points": control_points})
    reach, request = _REACH_SETTING.check(reach), None
    if reach is not None and settings.initialization != "guided":
        raise InputError("reach needs initialization 'guided'")
    try:
        request = disc_request(prepared, settings, poses)
        request, plain = with_fallbacks(Retried.EVERYTHING, request, _plain_curve)
    except PlanningError as error:
        raise refusal(error, prepared, poses, request) from None
    if len(plain.points) == 1:
        raise InputError("a problem needs a goal that is apart from its start")
    first = own_objective.first_curve(request, plain.points, [])
    if settings.initialization == "guided":
        return _about_the_guide(poses, request, first, reach)
    return _of_free_points(poses, request, first)


def disc_request(prepared: PreparedWorld, settings: PlannerSettings, poses: Poses) -> Request:
    settings.require_a_disc("a problem")
    if not (settings.objective == DEFAULT_OBJECTIVE or isinstance(settings.objective, OwnCode)):
        raise InputError(f"a problem cannot be had with the objective {settings.objective!r}")
    arguments = Arguments(poses, moving=prepared.world.moving or None)
    if (needs := needs_of_arguments(settings, arguments)).has_headings:
        raise InputError("a problem cannot be had with a yaw or moving circles")
    return request_of(prepared, settings.changed({"algorithm": NO_OPTIMIZER}), None, needs, arguments, Stop())


def _plain_curve(request: Request) -> tuple[Request, Solution]:
    request = with_ends_checked(request)
    return request, own_objective.plain_curve(request, own_objective.guide(request))


def _about_the_guide(
    poses: Poses, request: Request, first: own_objective.FirstCurve, reach: float | None
) -> CurveProblem:
    count, resolution = request.settings.control_points or _CONTROL_POINTS, request.prepared.world.resolution
    curve = bent_sideways(first.curve.samples, first.curve.pins, count, 1 / resolution)
    reach = reach or _REACH * stations_of(first.points)[-1] * resolution / (count + 1)
    bounds = np.tile([-reach, reach], (count, 1))
    return CurveProblem(
        poses, request, curve._replace(spacing=first.curve.spacing), first.cost, bounds, np.zeros(count)
    )


def _of_free_points(poses: Poses, request: Request, first: own_objective.FirstCurve) -> CurveProblem:
    world, ends = request.prepared.world, first.points[[0, -1]]
    x0 = world.frame.to_metres(random_start.opening_of(request, *ends)[0].reshape(2, -1).T).T.ravel()
    bounds = np.reshape(world.bounds, (2, 2)).T.repeat(len(x0) // 2, axis=0)
    return _FreePointsProblem(poses, request, own_objective.free_points(request, ends), first.cost, bounds, x0)

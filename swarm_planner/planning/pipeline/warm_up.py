"""Small trips that call every kernel which a kind of request needs, so that it is compiled or loaded beforehand."""

from __future__ import annotations

import functools
import math
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from swarm_planner.collision.checker import CollisionChecker
from swarm_planner.collision.field import DistanceField
from swarm_planner.collision.obstacles import NO_OBSTACLES
from swarm_planner.compiled import backend
from swarm_planner.compiled.workers import compile_together
from swarm_planner.optimizers.core.chance import new_chance
from swarm_planner.optimizers.core.choice import compile_own
from swarm_planner.optimizers.core.optimizer import Optimizer
from swarm_planner.own.naming import trusted
from swarm_planner.own_code import OwnCode
from swarm_planner.planning.costs.hysteresis import NO_HYSTERESIS
from swarm_planner.planning.costs.length import CostWeights, polyline_cost
from swarm_planner.planning.diagnosis.bottleneck import bottleneck_between
from swarm_planner.planning.diagnosis.terrain import Terrain
from swarm_planner.planning.guide.grid.endpoints import links_of
from swarm_planner.planning.guide.grid.graph import SearchGraph
from swarm_planner.planning.guide.grid.guide_search import GuideSearch
from swarm_planner.planning.guide.hybrid.narrows import is_cut_off
from swarm_planner.planning.optimize.job import OptimizerJob
from swarm_planner.planning.optimize.windows import window_job
from swarm_planner.planning.pipeline.forms.disc import fit_curve
from swarm_planner.planning.pipeline.gate import is_on_the_map
from swarm_planner.planning.pipeline.intake import needs_of_arguments
from swarm_planner.planning.pipeline.needs import OWN_OBJECTIVE, RANDOM_START, Needs
from swarm_planner.planning.pipeline.request import Arguments
from swarm_planner.planning.pipeline.run import prepare, run
from swarm_planner.planning.plan import Plan
from swarm_planner.planning.prepared.inflation import warn_of_slips
from swarm_planner.planning.prepared.world import PreparedWorld
from swarm_planner.planning.settings import DEFAULT_OBJECTIVE, NO_OPTIMIZER, PlannerSettings
from swarm_planner.planning.spline.bspline.control_points import join_legs
from swarm_planner.stopping import Stop
from swarm_planner.world.world import LETHAL, World

if TYPE_CHECKING:
    from swarm_planner.planning.prepared.road import Road

_SQUARE = [(1, 1), (1, -1), (-1, -1), (-1, 1)]
_TIGHT_START = (11.2, 12.5, 3.0)  # beside the pillar
_BLOCKED_GOAL = (20.0, 20.0, 0.0)  # in the circle
_BY_WAY_OF = [(3.0, 3.0, 0.0), (9.0, 3.0), (15.0, 6.0)]
_STAND_IN = "random_search"  # for a user's optimiser: it is the quickest to compile


def warm_up(needs: Needs) -> None:
    """A user's own code is compiled if it can be, but never rehearsed: it may be slow, or count its calls."""
    algorithm = _STAND_IN if isinstance(needs.algorithm, OwnCode) else needs.algorithm
    objective = DEFAULT_OBJECTIVE if isinstance(needs.objective, OwnCode) else needs.objective
    _disc(algorithm, "random" if needs.form == RANDOM_START else "guided")
    if isinstance(needs.algorithm, OwnCode):
        compile_own(needs.algorithm)
    if needs.form == OWN_OBJECTIVE:
        _own_objective(algorithm)
    if needs.has_headings:
        _headings(algorithm, needs.base is not None, objective, needs.is_timed)
    if needs.base is not None:
        needs.base.join_address()
    if needs.base is not None and needs.base.finish is not None:
        _finish(algorithm, needs.base.slides)
    if needs.base is not None and needs.is_timed:
        _directions(algorithm)
    if needs.among_moving:
        _crowd(algorithm)
    if needs.has_road:
        _road()
    if needs.in_a_team:
        from swarm_planner.planning.pipeline.warm_up_team import warm_up_team  # nobody else imports those kernels

        warm_up_team()


class _Rehearsal:
    """Plans in a tiny world, with a pillar and a circle."""

    def __init__(self, algorithm: str, **changes: Any) -> None:
        world = World.from_grid(np.pad([[LETHAL]], 12), 1.0).with_circles([(20.0, 20.0, 1.0)])
        changes = {"robot_radius": 1.0, "goal_tolerance": 4.0, "max_evaluations": 64, **changes}
        self._settings = PlannerSettings(algorithm, **changes)
        self._optimizer = None if algorithm == NO_OPTIMIZER else Optimizer(algorithm)
        self.prepared = prepare(world, self._settings)

    def plan(self, *poses: tuple[float, ...], **more: Any) -> Plan:
        arguments = Arguments([(*pose, math.nan)[:3] for pose in poses], seed=0, **more)
        needs = needs_of_arguments(self._settings, arguments)
        return run(self.prepared, self._settings, self._optimizer, needs, arguments)


@functools.cache
def _disc(algorithm: str, initialization: str) -> None:
    """A tight start, a turn, a blocked goal, a replan, new maps, a huge robot and a refusal call all the kernels."""
    compile_first_plan(algorithm)
    plan = _Rehearsal(algorithm).plan((11.5, 12.5), _BLOCKED_GOAL[:2], record=True)
    _Rehearsal(algorithm, initialization=initialization).plan((2.0, 2.0), (8.0, 2.0), previous=plan)
    PreparedWorld(World.from_costmap([[0, LETHAL]], 1.0), 1000.0, False)
    PreparedWorld(World.from_grid([[0, 0, 0]], 1.0), 1.0, False).with_world(World.from_grid([[0, 0, LETHAL]], 1.0))
    polyline_cost(_OPEN.field, _WEIGHTS, _LINE)  # of a guide, where no curve fits
    links_of(_open_graph(), 1.0, 1.0)  # at the mouth of a slot
    start, goals = np.array([0.5, 0.5]), np.array([(1.5, 0.5)])
    bottleneck_between(Terrain(_OPEN.field.clearance, 0.0, _OPEN.field.clearance, 1.0, 1.0), start, goals, Stop().flag)


@functools.cache
def _own_objective(algorithm: str) -> None:
    _Rehearsal(algorithm, objective=trusted(len)).plan((2.0, 12.0), (22.0, 12.0))


@functools.cache
def _headings(algorithm: str, searches_headings: bool, objective: str, timed: bool) -> None:
    for robot in ({"min_turning_radius": 1.0}, {"footprint": _SQUARE}) if searches_headings else ({},):
        rehearsal = _Rehearsal(algorithm, objective=objective, **robot)
        if searches_headings:
            is_cut_off(rehearsal.prepared.body.checker, np.array([_BY_WAY_OF[0]]), np.array([_BLOCKED_GOAL]))
        rehearsal.plan(_TIGHT_START, _BLOCKED_GOAL, record=True)
        rehearsal.plan((3.0, 3.0, 0.0), (9.0, 9.0, 3.0), speed=0.5 if timed else None)
        rehearsal.plan(*_BY_WAY_OF, previous=rehearsal.plan(*_BY_WAY_OF), speed=0.1 if timed else None)


@functools.cache
def _finish(algorithm: str, slides: bool) -> None:
    robot = {"drive": "holonomic"} if slides else {"min_turning_radius": 1.0, "max_curvature_rate": 1.0}
    rehearsal = _Rehearsal(algorithm, **robot)
    rehearsal.plan(*_BY_WAY_OF, previous=rehearsal.plan(*_BY_WAY_OF), speed=0.1)


@functools.cache
def _directions(algorithm: str) -> None:
    """Those kernels that a weight or a limit on reversing calls."""
    rehearsal = _Rehearsal(algorithm, allow_reverse=True, reverse_weight=2.0, max_reverse_speed=0.1)
    rehearsal.plan(*_BY_WAY_OF, previous=rehearsal.plan(*_BY_WAY_OF), speed=0.1)


@functools.cache
def _crowd(algorithm: str) -> None:
    in_the_way = [(1.0, [(0.0, 12.0, 4.0), (30.0, 12.0, 4.0)])]
    _Rehearsal(algorithm, tracking_margin=0.1).plan((2.0, 4.0, 0.0), (22.0, 4.0, 0.0), moving=in_the_way)
    over_the_goal = [(1.0, [(60.0, 22.0, 0.0), (70.0, 22.0, 9.0)]), (1.0, [(0.0, 12.0, 4.0), (math.inf, 12.0, 4.0)])]
    for optimizer in (algorithm, NO_OPTIMIZER):  # a budget that has run out leaves none
        rehearsal = _Rehearsal(optimizer, max_evaluations=2000)
        rehearsal.plan((2.0, 4.0, 0.0), (22.0, 4.0, 0.0), moving=over_the_goal, stay=True)


@functools.cache
def _road() -> None:
    """The other kernels reach these by address, whatever the robot."""
    prepared = _Rehearsal(NO_OPTIMIZER, keep_side="right").prepared
    road, weights = cast("Road", prepared.road), prepared.weights(PlannerSettings())
    GuideSearch(prepared.graph, weights, NO_HYSTERESIS, Stop().flag, road).guide((1.0, 1.0), None, (7.0, 1.0), 0.0)
    road.allows(_LINE)
    road.first_breach(_LINE)
    road.surcharge_in_time(_LINE)


@functools.cache
def compile_first_plan(algorithm: str) -> None:
    """If a disc's plan has never been compiled, do it now, on every core."""
    if backend.is_uncached(fit_curve):
        compile_together(SHARES, algorithm)


# Each share makes its own arguments, so as to compile nothing of the others'.
_OPEN = CollisionChecker(DistanceField(np.full((8, 8), 2, np.float32), 8.0, 8.0), NO_OBSTACLES, 1.0, 1.0)
_WEIGHTS = CostWeights(1.0, 1.0, 1.0, 1.0, np.empty((0, 0), np.uint8))
_LINE = np.array([(1.0, 1.0), (7.0, 1.0)])


def _open_graph() -> SearchGraph:
    return SearchGraph(_OPEN, np.zeros((4, 4), np.uint8), np.ones((4, 4), np.bool_), 1.0)


def _share_guide(_: str) -> None:
    GuideSearch(_open_graph(), _WEIGHTS, NO_HYSTERESIS, Stop().flag).guide((1.0, 1.0), None, (7.0, 1.0), 0.0)


def _share_curve(_: str) -> None:
    fit_curve(_OPEN, _WEIGHTS, join_legs([_LINE]), 0, window_job(None), Stop().flag)


def _share_preparation(_: str) -> None:
    world = World.from_grid([[0, LETHAL]], 1.0)
    warn_of_slips(world, None)
    PreparedWorld(world, 1.0, False).least_distance(_LINE)
    is_on_the_map(_LINE, 8.0, 8.0)


def _share_optimizer(algorithm: str) -> None:
    if algorithm != NO_OPTIMIZER:
        window_job(OptimizerJob(Optimizer(algorithm), None, None, None, new_chance(0), Stop().flag, False))


SHARES = (_share_guide, _share_curve, _share_preparation, _share_optimizer)  # every other one makes half the work

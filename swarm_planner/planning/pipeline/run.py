"""The five steps that every request goes through: prepare, guide, spline, optimise and certify.

`needs.py` says which parts a request needs, and only this file puts them together.
"""

from __future__ import annotations

import time

from swarm_planner.errors import PlanningError
from swarm_planner.optimizers.core.optimizer import Optimizer
from swarm_planner.planning.costs.cost_per_metre import Cost
from swarm_planner.planning.pipeline.answer import in_metres
from swarm_planner.planning.pipeline.continuation import continue_or_replan
from swarm_planner.planning.pipeline.fallbacks import Retried, with_fallbacks
from swarm_planner.planning.pipeline.form import form_named
from swarm_planner.planning.pipeline.gate import certified
from swarm_planner.planning.pipeline.intake import request_of, with_ends_checked
from swarm_planner.planning.pipeline.needs import Needs
from swarm_planner.planning.pipeline.refusal import refusal
from swarm_planner.planning.pipeline.request import Arguments, Request, Solution, failing_as_stopped
from swarm_planner.planning.pipeline.rules import forgiving_an_overshoot, with_lawful_escapes
from swarm_planner.planning.pipeline.time_parameterization import time_parameterized
from swarm_planner.planning.plan import Plan
from swarm_planner.planning.prepared.inflation import warn_of_slips
from swarm_planner.planning.prepared.robot import prepared_robot
from swarm_planner.planning.prepared.world import PreparedWorld
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.stopping import Stop
from swarm_planner.world.world import World


def prepare(
    world: World, settings: PlannerSettings, earlier: PreparedWorld | None = None, cost: Cost | None = None
) -> PreparedWorld:
    """Step 1, once for each world and robot. An earlier result for this world serves if it can."""
    radius = settings.radius_or(world.robot_radius) if settings.footprint is None else 0.0
    prepared = earlier if earlier and earlier.serves(radius, settings) else _prepared_whole(world, settings, radius)
    return _with_its_body(prepared.with_road(settings, cost, earlier), settings)


def prepare_again(world: World, settings: PlannerSettings, earlier: PreparedWorld, cost: Cost | None) -> PreparedWorld:
    """Step 1 for the same robot in another world: only where that differs, if enough has stayed."""
    prepared = earlier.with_world(world.with_threshold(settings.occupied_threshold))
    if prepared is None:
        prepared = _prepared_whole(world, settings, earlier.robot_radius)
    return _with_its_body(prepared.with_road(settings, cost, earlier), settings)


def _prepared_whole(world: World, settings: PlannerSettings, radius: float) -> PreparedWorld:
    world = world.with_threshold(settings.occupied_threshold)
    warn_of_slips(world, settings.robot_radius if settings.footprint is None else None)
    return PreparedWorld(world, radius, settings.allow_unknown, settings.footprint)


def _with_its_body(prepared: PreparedWorld, settings: PlannerSettings) -> PreparedWorld:
    if settings.heading_matters:  # so that no request waits for it
        prepared.body.coarse_map(prepared_robot(prepared, settings).vehicle().weights)
    return prepared


def run(
    prepared: PreparedWorld, settings: PlannerSettings, optimizer: Optimizer | None, needs: Needs, arguments: Arguments
) -> Plan:
    """Steps 2 to 5. If they fail, the error says why."""
    began = time.perf_counter()
    with Stop(settings.time_limit, arguments.cancel) as stop:
        request = None
        try:
            request = request_of(prepared, settings, optimizer, needs, arguments, stop)
            relaxed, solution = solved(request)
            return certified(relaxed, in_metres(arguments.poses, relaxed, solution), began)
        except PlanningError as error:
            raise refusal(error, prepared, arguments.poses, request) from None


def solved(request: Request) -> tuple[Request, Solution]:
    """Steps 2 to 4, with the request as the fallbacks have left it."""
    return with_fallbacks(Retried.EVERYTHING, request, _solve)


def _solve(request: Request) -> tuple[Request, Solution]:
    if request.prepared.road is None:
        return _continue_or_solve(request)
    return forgiving_an_overshoot(request, _continue_or_solve)


def _continue_or_solve(request: Request) -> tuple[Request, Solution]:
    """A new path or, for a replan with headings, what is left of the last one unless a new one beats it."""
    request = with_lawful_escapes(with_ends_checked(request))
    with failing_as_stopped(request):
        if request.motion.earlier is None:
            return _solve_anew(request)
        return continue_or_replan(request, request.motion.earlier, _solve_anew)


def _solve_anew(request: Request) -> tuple[Request, Solution]:
    form = form_named(request.needs.form)
    request, guide = with_fallbacks(Retried.GUIDE, request, lambda request: (request, form.guide(request)))

    def follow_the_guide(request: Request) -> tuple[Request, Solution]:
        solution = form.improve(request, guide)
        return request, time_parameterized(request, solution) if request.needs.is_timed else solution

    return with_fallbacks(Retried.AFTER_THE_GUIDE, request, follow_the_guide)

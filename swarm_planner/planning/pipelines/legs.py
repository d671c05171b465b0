"""The guide step for a request with headings: a clear route for each leg, from one pose to the next."""

from __future__ import annotations

import contextlib
import math

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.checker import segment_clearances
from swarm_planner.errors import PlanningError
from swarm_planner.planning.arcs.route import end_of, route_along
from swarm_planner.planning.costs.motion import Vehicle
from swarm_planner.planning.pipelines.braking import braking_motions
from swarm_planner.planning.pipelines.guided import polylines_of_legs
from swarm_planner.planning.pipelines.hybrid_legs import HybridLegs, Leg, Legs
from swarm_planner.planning.pipelines.request import Motion, Request

_BRAKINGS_TRIED = 3
_THINNED_TO = 4  # every so many points of a disc's polyline, where that is clear too


def guide_legs(request: Request, motion: Motion, vehicle: Vehicle) -> Legs:
    """A robot that is under way gets its legs from where it could stop."""
    start, limits = np.append(request.poses[0], motion.yaws[0]), request.prepared.body.limits(request.settings)
    wanted = request.poses[1:2] if request.previous is None else request.previous
    brakings = braking_motions(vehicle, limits, start, motion.speed, request.poses[1], wanted) if motion.speed else []
    for braking in brakings[:_BRAKINGS_TRIED]:
        x, y, yaw = end_of(braking, 0)
        onward = request._replace(poses=np.vstack([(x, y), request.poses[1:]]), escapes=None)
        with contextlib.suppress(PlanningError):
            way_out, (first, *others), _ = _legs_from_rest(
                onward, motion._replace(yaws=np.append(yaw, motion.yaws[1:])), vehicle
            )
            if request.settings.objective == "length":  # which would bend it with no thought for the speed
                return Legs(way_out, [Leg(braking, start, first.start, False), first, *others], motion.speed)
            return Legs(way_out, [Leg(np.vstack([braking, first.route]), start, first.goal), *others], motion.speed)
    return _legs_from_rest(request, motion, vehicle)


def _legs_from_rest(request: Request, motion: Motion, vehicle: Vehicle) -> Legs:
    settings = request.settings
    if settings.footprint is not None or settings.min_turning_radius > 0:
        return HybridLegs(request, motion, vehicle).find()
    forwards = _disc_legs(request._replace(weights=vehicle.weights), motion.yaws)
    try:
        return HybridLegs(request, motion, vehicle).find() if settings.allow_reverse else forwards
    except PlanningError:  # a gap too fine for the search over headings
        return forwards


def _disc_legs(request: Request, yaws: Floats) -> Legs:
    """For a disc that turns on the spot: the search over cells, which misses no gap, and a turn at every corner."""
    polylines = polylines_of_legs(request)
    way_out, yaw, legs = route_along(np.array([request.poses[0], polylines[0][0]]), yaws[0], math.nan), yaws[0], []
    for index, polyline in enumerate(polylines):
        if len(way_out) and not index:
            yaw = way_out[-1, 2]
        wanted = yaws[index + 1]
        if index + 1 == len(polylines) and request.settings.goal_heading == "either" and len(polyline) > 1:
            arrives = math.atan2(*(polyline[-1] - polyline[-2])[::-1])
            wanted += math.pi * (math.cos(wanted - arrives) < 0)
        sparse = np.vstack([polyline[:-1:_THINNED_TO], polyline[-1:]])
        is_clear = segment_clearances(request.prepared.checker, sparse[:-1], sparse[1:], 1.0).min(initial=1) > 0.1
        route = route_along(sparse if is_clear else polyline, yaw, wanted)
        known = [each for each in (yaw, wanted, 0.0) if not math.isnan(each)]
        first, yaw = (route[0, 2], route[-1, 2] + route[-1, 4]) if len(route) else (known[0], known[0])
        legs.append(Leg(route, np.append(polyline[0], first), np.append(polyline[-1], yaw)))
    return Legs(way_out, legs)

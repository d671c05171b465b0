"""The guide step for a request with headings: a clear route for each leg, from one pose to the next."""

from __future__ import annotations

import contextlib
import math

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.checker import segment_clearances
from swarm_planner.errors import PlanningError
from swarm_planner.planning.arcs.route import end_of, route_along
from swarm_planner.planning.costs.motion import TURN, YAW, Vehicle
from swarm_planner.planning.curves.polyline import stations_of
from swarm_planner.planning.pipelines.braking import braking_motions
from swarm_planner.planning.pipelines.guided import curves_of_legs
from swarm_planner.planning.pipelines.hybrid_legs import HybridLegs, Leg, Legs
from swarm_planner.planning.pipelines.request import Motion, Request

_BRAKINGS_TRIED = 3
_MARGIN_SHARES = (0.9, 0.45)  # under 1, so that a plan's own poses are starts that have it
_MOST_STRAY, _CHORD_CLEARANCE = 0.3, 0.1


def guide_legs(request: Request, motion: Motion, vehicle: Vehicle) -> Legs:
    """The search over headings first takes the tracking margin for a wall, and then only for a cost."""
    settings = request.settings
    margin = settings.tracking_margin / request.prepared.world.resolution
    for share in _MARGIN_SHARES if margin and (settings.footprint or settings.min_turning_radius) else ():
        careful = vehicle._replace(checker=vehicle.checker._replace(margin=share * margin))
        with contextlib.suppress(PlanningError):
            legs = _legs_under_way(request._replace(tolerance=0.0), motion, careful)
            if legs.speed == motion.speed:
                return legs._replace(margin=share * margin)
    return _legs_under_way(request, motion, vehicle)


def _legs_under_way(request: Request, motion: Motion, vehicle: Vehicle) -> Legs:
    """A robot that is under way gets its legs from where it could stop."""
    start, limits = np.append(request.poses[0], motion.yaws[0]), request.prepared.body.limits(request.settings)
    wanted = request.poses[1:2] if request.previous is None else request.previous
    brakings = braking_motions(vehicle, limits, start, motion.speed, request.poses[1], wanted) if motion.speed else []
    for braking in brakings[:_BRAKINGS_TRIED]:
        x, y, yaw = end_of(braking, 0)
        onward = request._replace(poses=np.vstack([(x, y), request.poses[1:]]), escapes=None)
        with contextlib.suppress(PlanningError):
            found = _legs_from_rest(onward, motion._replace(yaws=np.append(yaw, motion.yaws[1:])), vehicle)
            if not len(found.way_out):
                legs = [Leg(braking, start, found.legs[0].start, False), *found.legs]
                return found._replace(legs=legs, speed=motion.speed)
    return _legs_from_rest(request, motion, vehicle)


def _legs_from_rest(request: Request, motion: Motion, vehicle: Vehicle) -> Legs:
    settings = request.settings
    if settings.footprint is not None or settings.min_turning_radius > 0:
        return HybridLegs(request, motion, vehicle).find()
    forwards = _disc_legs(request, motion.yaws)
    try:
        return HybridLegs(request, motion, vehicle).find() if settings.allow_reverse else forwards
    except PlanningError:  # a gap too fine for the search over headings
        return forwards


def _disc_legs(request: Request, yaws: Floats) -> Legs:
    """For a disc that turns on the spot: the search over cells, which misses no gap, and a turn at every corner."""
    curves = curves_of_legs(_for_first_curves(request))
    polylines, spent = [curve.points for curve in curves], sum(int(curve.history[-1, 0]) for curve in curves)
    way_out = route_along(np.array([request.poses[0], polylines[0][0]]), yaws[0], math.nan)
    yaw, legs = way_out[-1, YAW] if len(way_out) else yaws[0], []
    for index, polyline in enumerate(polylines):
        request.give_up_if_overdue()
        wanted = yaws[index + 1]
        if index + 1 == len(polylines) and request.settings.goal_heading == "either" and len(polyline) > 1:
            arrives = math.atan2(*(polyline[-1] - polyline[-2])[::-1])
            wanted += math.pi * (math.cos(wanted - arrives) < 0)
        route = route_along(_corners_of(request, polyline), yaw, wanted)
        known = [each for each in (yaw, wanted, 0.0) if not math.isnan(each)]
        first, yaw = (route[0, YAW], route[-1, YAW] + route[-1, TURN]) if len(route) else (known[0], known[0])
        legs.append(Leg(route, np.append(polyline[0], first), np.append(polyline[-1], yaw)))
    return Legs(way_out, legs, evaluations=spent)


def _for_first_curves(request: Request) -> Request:
    """Moving one corner at a time cannot turn many tight bends into one fast sweep, so a B-spline is swept first."""
    job, settings = request.optimization, request.settings
    if settings.objective != "time":
        return request._replace(optimization=None)
    weights = request.prepared.body.weights_like_time(settings, stations_of(request.poses)[-1])
    may_spend = job is not None and job.max_evaluations is None  # a set budget is better spent on time itself
    return request._replace(weights=weights, optimization=job._replace(record=False) if job and may_spend else None)


def _corners_of(request: Request, polyline: Floats) -> Floats:
    """Douglas and Peucker's simplification, which also splits every chord that is not clear."""
    if len(polyline) < 3:
        return polyline
    points, kept = polyline[:, 0] + 1j * polyline[:, 1], np.array([0, len(polyline) - 1])
    checker = request.prepared.checker
    while True:
        request.give_up_if_overdue()
        chord = np.searchsorted(kept, np.arange(len(points)), side="right").clip(1, len(kept) - 1) - 1
        bearings = np.exp(-1j * np.angle(np.diff(points[kept])))
        strays = np.abs(((points - points[kept[chord]]) * bearings[chord]).imag)
        blocked = segment_clearances(checker, polyline[kept[:-1]], polyline[kept[1:]], 1.0) < _CHORD_CLEARANCE
        splits = [
            first + 1 + int(strays[first + 1 : last].argmax())
            for first, last, is_blocked in zip(kept, kept[1:], blocked, strict=False)
            if last > first + 1 and (is_blocked or strays[first:last].max() > _MOST_STRAY)
        ]
        if not splits:
            return polyline[kept]
        kept = np.union1d(kept, splits)

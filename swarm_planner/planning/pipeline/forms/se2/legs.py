"""The guide step for a request with headings: a clear route for each leg, from one pose to the next."""

from __future__ import annotations

import contextlib
import math

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.checker import segment_clearances
from swarm_planner.errors import PlanningError
from swarm_planner.planning.costs.vehicle import Vehicle
from swarm_planner.planning.guide.braking import braking_motions, unwinding_motions
from swarm_planner.planning.motion.polyline import stations_of
from swarm_planner.planning.motion.route import TURN, YAW, end_of, route_along
from swarm_planner.planning.pipeline.forms.disc import curves_of_legs
from swarm_planner.planning.pipeline.forms.se2.hybrid_legs import HybridLegs, Leg, Legs
from swarm_planner.planning.pipeline.request import Request
from swarm_planner.planning.prepared.robot import PreparedRobot

_MOST_STRAY = 0.3  # in cells, between a curve and the chords that stand for it. More leaves fewer corners to round
_CHORD_CLEARANCE = 0.1  # in cells: a chord with less is split, so that its corners can be rounded


def guide(request: Request) -> Legs:
    """With as much of the tracking margin for a wall as the request demands, and the rest of it for a cost."""
    robot = request.robot()
    vehicle, margin = (
        robot.vehicle(stations_of(request.poses)[-1]),
        request.demands.margin_share * robot.tracking_margin,
    )
    if margin:  # the goal itself comes before the margin
        request = request._replace(tolerance=0.0)
        vehicle = vehicle._replace(checker=vehicle.checker._replace(margin=margin))
    find_legs = _legs_under_way if request.motion.speed or request.demands.unwinds else _legs_from_rest
    return find_legs(request, robot, vehicle)._replace(margin=margin)


def _legs_under_way(request: Request, robot: PreparedRobot, vehicle: Vehicle) -> Legs:
    """A robot that is under way gets its legs from where it could stop."""
    motion, start = request.motion, np.append(request.poses[0], request.motion.yaws[0])
    wanted = request.poses[1:2] if request.previous is None else request.previous
    if request.demands.unwinds:
        rate = robot.kinematics.curvature_rate
        brakings = unwinding_motions(vehicle, robot.limits, start, motion.speed, motion.gear, motion.curvature, rate)
    else:
        brakings = braking_motions(vehicle, robot.limits, start, motion.speed, motion.skew, request.poses[1], wanted)
    if request.demands.braking < len(brakings):
        braking = brakings[request.demands.braking]
        x, y, yaw = end_of(braking, 0)
        onward = request._replace(
            poses=np.vstack([(x, y), request.poses[1:]]),
            motion=motion._replace(yaws=np.append(yaw, motion.yaws[1:])),
            escapes=None,
        )
        found = _legs_from_rest(onward, robot, vehicle)
        if not len(found.way_out):
            is_whole = robot.kinematics.finish is None  # a finish may move the pose where it ends
            first = Leg(braking, start, found.legs[0].start, may_change=False, is_whole=is_whole)
            return found._replace(legs=[first, *found.legs], speed=motion.speed)
    raise PlanningError("no_path", "the robot cannot brake clear")


def _legs_from_rest(request: Request, robot: PreparedRobot, vehicle: Vehicle) -> Legs:
    if not request.settings.fits_at_any_yaw:
        return HybridLegs(request, robot.kinematics, vehicle).find()
    forwards = _disc_legs(request, robot)
    if (
        request.needs.base is not None
    ):  # it may do better in reverse or sideways, unless a gap is too fine for that search
        with contextlib.suppress(PlanningError):
            return HybridLegs(request, robot.kinematics, vehicle).find()
    return forwards


def _disc_legs(request: Request, robot: PreparedRobot) -> Legs:
    """For a disc that turns on the spot: the search over cells, which misses no gap, and a turn at every corner."""
    curves, yaws = curves_of_legs(_for_first_curves(request, robot)), request.motion.yaws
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


def _for_first_curves(request: Request, robot: PreparedRobot) -> Request:
    """Moving one corner at a time cannot turn many tight bends into one fast sweep, so a B-spline is swept first."""
    job = request.optimization
    weights = robot.objective.for_a_first_curve(request.weights, robot.limits, stations_of(request.poses)[-1])
    if weights is None:
        return request._replace(optimization=None)
    may_spend = job is not None and job.max_evaluations is None  # a set budget is better spent on the objective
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
        if request.prepared.road is not None:
            blocked |= request.prepared.road.forbids(polyline[kept[:-1]], polyline[kept[1:]])
        splits = [
            first + 1 + int(strays[first + 1 : last].argmax())
            for first, last, is_blocked in zip(kept, kept[1:], blocked, strict=False)
            if last > first + 1 and (is_blocked or strays[first:last].max() > _MOST_STRAY)
        ]
        if not splits:
            return polyline[kept]
        kept = np.union1d(kept, splits)

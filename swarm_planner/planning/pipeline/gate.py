"""Step 5, the gate: the one place where a Plan is made, of the very numbers that pass the exact check here.

The steps before it use the same geometry to choose among their candidates. The gate takes nothing on their word.
"""

from __future__ import annotations

import math
import time

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.checker import FIELD_ROUNDING, NOT_TOUCHING, CollisionChecker, segment_clearances
from swarm_planner.collision.moving import Trajectory
from swarm_planner.collision.staying import first_contact_of
from swarm_planner.collision.sweep import LEAST_PROVED, sweeps_clear
from swarm_planner.compiled import kernel
from swarm_planner.errors import PlanningError
from swarm_planner.planning.guide.grid.zone_edges import longest_inside
from swarm_planner.planning.guide.hybrid.escapes import tight_start
from swarm_planner.planning.motion.polyline import stations_of
from swarm_planner.planning.motion.speed_profile import brakes_in_time, speeds_by_direction
from swarm_planner.planning.pipeline.request import ARCS_ROUNDING, Request, Solution
from swarm_planner.planning.plan import Plan
from swarm_planner.planning.prepared.world import PreparedWorld
from swarm_planner.stopping import TIMED_OUT

# In cells: what the trip to metres and back may move a point by, even 5,000 km from the frame's origin.
_ROUNDING = NOT_TOUCHING / 2
_LEAST_OF_AN_OUTLINE = LEAST_PROVED / 2  # in cells: all that the earlier steps have proved of it
_CHORDS_SHORTER = 0.001  # the share by which the steps along arcs may add up to less than the arcs
_SPEEDS_ROUNDING = 1e-7  # as a share
_DEEPER_BY = 0.1  # in cells: how much nearer to an obstacle a disc's way out may come than it began


def certified(request: Request, solution: Solution, began: float) -> Plan:
    """`solution` is in metres, and `began` is when the request came, by the performance counter."""
    prepared, frame = request.prepared, request.prepared.world.frame
    path = frame.to_cells(solution.points)
    if solution.yaws is not None:
        path = np.column_stack([path, np.unwrap(solution.yaws) - frame.origin[2]])
    field = prepared.checker.field
    _require(is_on_the_map(path, field.width, field.height), "leaves the map")
    clearance = prepared.least_distance(path)
    _require(_is_clear(request, path, clearance, solution.escape_length / frame.resolution), "touches an obstacle")
    shortfall = math.dist(path[-1, :2].tolist(), request.poses[-1].tolist())
    _require(shortfall <= request.tolerance + ARCS_ROUNDING, "does not reach the goal")
    off_the_start = request.settings.max_tracking_error / frame.resolution if solution.continues else 0.0
    _require(
        math.dist(path[0, :2].tolist(), request.poses[0].tolist()) <= off_the_start + ARCS_ROUNDING,
        "is not at the start",
    )
    if prepared.road is not None and (breach := prepared.road.first_breach(path)) is not None:
        where = tuple(frame.to_metres([breach.place])[0].tolist())
        raise _refusal(f"breaks the rule of {breach.cause}").changed(where=where, cause=breach.cause)
    if request.needs.has_headings:
        _check_motion(request, path, solution)
    history = solution.history
    return Plan(
        points=solution.points,
        length=stations_of(solution.points).item(-1),
        clearance=clearance * frame.resolution,
        initial_cost=history.item(0, 1),
        cost=history.item(-1, 1),
        evaluations=int(history.item(-1, 0)),
        algorithm=str(request.settings.algorithm),
        control_points=solution.control_points,
        history=history,
        escape_length=solution.escape_length,
        shortfall=shortfall * frame.resolution if shortfall > _ROUNDING else 0.0,
        timed_out=request.stop.flag.item() == TIMED_OUT,
        populations=tuple(solution.populations),
        squeezed=prepared.squeezed,
        yaws=solution.yaws,
        times=solution.times,
        speeds=solution.speeds,
        continues=solution.continues,
        fallbacks=request.fallbacks,
        seconds=time.perf_counter() - began,
    )


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise _refusal(fault)


def _refusal(fault: str) -> PlanningError:
    return PlanningError("no_path", f"the only path found fails the exact check: it {fault}")


@kernel
def is_on_the_map(path: Floats, width: float, height: float) -> bool:
    """A point that rounding has put past the edge is brought back onto it. NumPy takes ten times as long at this."""
    for index in range(len(path)):
        x, y = path[index, 0], path[index, 1]
        if not (-_ROUNDING <= x <= width + _ROUNDING and -_ROUNDING <= y <= height + _ROUNDING):
            return False
        path[index, 0], path[index, 1] = min(max(x, 0.0), width), min(max(y, 0.0), height)
    return True


def _is_clear(request: Request, path: Floats, clearance: float, escape_length: float) -> bool:
    """All of it, or else all but a way out, from a start that is not clear."""
    prepared, checker = request.prepared, request.prepared.checker
    if prepared.footprint is None and not prepared.has_wider_walls and clearance >= _widest_radius(checker):
        return True
    if _sweeps_clear(prepared, path):
        return True
    if _sweeps_clear(prepared, path[:1]):
        return False
    # A way out may end in a turn on the spot, so its length does not tell which pose is its last.
    at_its_length = np.abs(stations_of(path) - escape_length) <= _CHORDS_SHORTER * escape_length + ARCS_ROUNDING
    end = next((index for index in np.flatnonzero(at_its_length) if _sweeps_clear(prepared, path[index:])), None)
    return end is not None and _is_a_way_out(request, path[: end + 1])


def _widest_radius(checker: CollisionChecker) -> float:
    return checker.circle_radius if len(checker.obstacles.circles) else checker.square_radius


def _sweeps_clear(prepared: PreparedWorld, path: Floats) -> bool:
    if prepared.footprint is None:
        return bool(_clearances_along(prepared.checker, path, FIELD_ROUNDING).min() >= -_ROUNDING)
    return sweeps_clear(prepared.body.checker, path, _LEAST_OF_AN_OUTLINE)


def _clearances_along(checker: CollisionChecker, path: Floats, limit: float) -> Floats:
    """Of a disc, in each step, or at the one pose."""
    starts, ends = path[: max(len(path) - 1, 1), :2].copy(), path[min(len(path) - 1, 1) :, :2].copy()
    return segment_clearances(checker, starts, ends, limit)


def _is_a_way_out(request: Request, path: Floats) -> bool:
    prepared = request.prepared
    if prepared.footprint is not None:
        start = tight_start(request.robot().vehicle(), prepared.solid, path[0], prepared.world.resolution)
        return start.allows(path, _LEAST_OF_AN_OUTLINE)
    radius = prepared.checker.circle_radius
    at_first = _clearances_along(prepared.solid, path[:1], radius).item()
    if at_first < 0 and prepared.world.inflated:  # just inside a keepout zone
        is_outside = stations_of(path) > longest_inside(prepared.deepest_in_a_zone)
        if not is_outside.any():
            return True
        path = path[is_outside]
    return bool(_clearances_along(prepared.solid, path, radius).min() >= max(at_first - _DEEPER_BY, -_ROUNDING))


def _check_motion(request: Request, path: Floats, solution: Solution) -> None:
    robot, times, speeds = request.robot(), solution.times, solution.speeds
    # The first step along an earlier path is cut short, and may then lie a little across the body.
    _require(
        solution.yaws is not None and robot.kinematics.can_drive(path[int(solution.continues) :]), "cannot be driven"
    )
    if not request.needs.is_timed:
        return
    if times is None or speeds is None or not (np.isfinite(times).all() and (np.diff(times) > 0).all()):
        raise _refusal("has no rising times")
    trajectory = Trajectory(path, times, np.abs(speeds) / request.prepared.world.resolution)
    _require(brakes_in_time(robot.limits, trajectory), "is too fast")
    if robot.limits.sideways_speed or robot.limits.reverse_speed < robot.limits.speed:
        tops = speeds_by_direction(robot.limits, path)
        _require(_keeps_to(tops, trajectory, robot.limits.acceleration), "is too fast sideways or backwards")
    if robot.road is not None:
        _require(_keeps_to(robot.road.top_speeds(path), trajectory, robot.limits.acceleration), "passes a speed limit")
    if request.motion.moving is not None:
        circle, _ = first_contact_of(robot.body.outline, trajectory, request.motion.moving, request.motion.stays)
        _require(circle < 0, "meets a moving circle")


def _keeps_to(top_speeds: Floats, trajectory: Trajectory, acceleration: float) -> bool:
    """A robot that is too fast at the start must brake all that it can."""
    braking = np.sqrt((trajectory.speeds[0] ** 2 - 2 * acceleration * stations_of(trajectory.poses)).clip(0))
    return bool((trajectory.speeds <= np.maximum(top_speeds, braking) * (1 + _SPEEDS_ROUNDING) + _ROUNDING).all())

"""A replan that goes on along the previous path.

A search from a pose that is a few centimetres off knows no way to a near goal but a loop or a shunt, though a follower
would have put that error right. So the rest of the previous path is proved anew, and a new path has to beat it.

It does so if it ends nearer a goal that the old one fell short of, keeps more of the tracking margin from an obstacle
that has come near, or is clearly cheaper with no more cusps. One that is about as cheap will do for a robot that is far
off its path, and so will a small correction for one that has ended beside its goal.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Flags, Floats
from swarm_planner.collision.sweep import sweeps_clear
from swarm_planner.errors import PlanningError
from swarm_planner.planning.costs.objective import cost_of
from swarm_planner.planning.costs.objectives.length import length_cost
from swarm_planner.planning.costs.sliding import cost_of_steps, tolls_of_steps
from swarm_planner.planning.motion.polyline import stations_of
from swarm_planner.planning.motion.progress import Place, place_on, rest_from, travel_of, without_waits
from swarm_planner.planning.motion.rejoining import (
    ASTRAY,
    closing_sweep,
    drifting_sweep,
    eased_onto,
    is_a_small_correction,
)
from swarm_planner.planning.motion.speed_profile import signed_lengths, velocity_limit_curve
from swarm_planner.planning.pipeline.request import KEPT_MARGIN, EarlierPath, ForTiming, Request, Solution
from swarm_planner.planning.pipeline.time_parameterization import time_parameterized

_NOISE = 0.25  # of the tracking error. A gap up to this is taken for localisation's, and the way back is not checked
_EASING_IN_LEVERS = 2.0  # a longer way back onto the path steers less, but fits into fewer legs
_LEAST_STEP = 0.02  # in cells; also the least difference in clearance that counts
_ROUNDING = 1e-6  # in cells and in radians


class _Remainder(NamedTuple):
    solution: Solution
    gap: float  # between the robot and its beginning


def continue_or_replan(
    request: Request, earlier: EarlierPath, solve_anew: Callable[[Request], tuple[Request, Solution]]
) -> tuple[Request, Solution]:
    replan = _Replan(request, earlier)
    if (rest := replan.rest()) is None:
        return solve_anew(request)
    if not replan.cannot_be_beaten(rest):
        with contextlib.suppress(PlanningError):
            relaxed, new = solve_anew(request)
            if replan.is_beaten(rest, new):
                return relaxed, new
    return request, rest.solution


class _Replan:
    def __init__(self, request: Request, earlier: EarlierPath) -> None:
        motion, settings, cell, robot = (
            request.motion,
            request.settings,
            request.prepared.world.resolution,
            request.robot(),
        )
        self._request, self._motion, self._earlier = request, motion, earlier
        self._kinematics, self._vehicle, self._limits = robot.kinematics, robot.vehicle(), robot.limits
        self._start = np.append(request.poses[0], motion.yaws[0])
        self._tracking_error = settings.max_tracking_error / cell
        self._noise = _NOISE * self._tracking_error
        steering, checker = self._vehicle.steering, self._vehicle.checker
        self._lever = max(checker.body.reach, steering.half_width, steering.min_radius, self._tracking_error)
        touching = 0.0 if len(checker.body.corners) else checker.origin.square_radius
        self._wanted_clearance = min(touching + KEPT_MARGIN * robot.tracking_margin, earlier.clearance)
        # Among moving circles the earlier arrival wins, since a wait on the old path may be a swerve on a new one.
        self._switch_factor = 1 + settings.switch_margin * (motion.moving is None)

    def rest(self) -> _Remainder | None:
        """None if the robot has left the earlier path, or that no longer serves this request in this world."""
        poses = without_waits(self._earlier.poses)
        if len(poses) < 2 or (stop := self._next_stop_on(poses)) is None:
            return None
        gear = 0.0 if self._kinematics.slides else self._motion.speed
        place = place_on(poses[: stop + 1], self._start, self._lever, self._tracking_error, self._noise, gear)
        if place is None:
            return None
        poses = self._ahead_of(place, poses)
        if not self._can_be_driven(poses):
            return None
        easing = max(_EASING_IN_LEVERS * self._lever, self._motion.speed**2 / self._limits.acceleration)
        eased = eased_onto(poses, self._kinematics.gears(poses), self._start, easing, self._kinematics.slides)
        is_proved = eased is not None and self._can_be_driven(eased, 0) and self._keeps_its_margin(eased)
        if eased is not None and is_proved and (rest := self._solved(eased, 0.0)) and not rest.gap:
            return rest
        if place.gap > self._noise:
            share, quarter_turn = 1 - self._noise / place.gap, self._vehicle.steering.min_radius * math.pi / 2
            sweeps = [closing_sweep(poses, self._start, share, self._lever)]
            if quarter_turn and place.gap > ASTRAY * self._tracking_error:
                sweeps.append(drifting_sweep(poses, self._start, quarter_turn))
            if not all(sweeps_clear(self._vehicle.checker, sweep) for sweep in sweeps):
                return None
        return self._solved(poses, place.gap)

    def cannot_be_beaten(self, rest: _Remainder) -> bool:
        """Not even by a straight line at top speed, so that a search would be wasted."""
        if rest.gap > self._noise or self._earlier.shortfall or not self._keeps_its_margin(rest.solution.poses):
            return False
        return self._with_margin(stations_of(self._request.poses)[-1]) >= self._cost(rest.solution)

    def is_beaten(self, rest: _Remainder, new: Solution) -> bool:
        old_poses, new_poses = rest.solution.poses, new.poses
        shortfall = math.dist(new.points[-1], self._request.poses[-1])
        if self._earlier.shortfall and (shortfall <= _ROUNDING or shortfall < self._earlier.shortfall - 1):
            return True
        if (
            not self._keeps_its_margin(old_poses)
            and self._clearance(new_poses) > self._clearance(old_poses) + _LEAST_STEP
        ):
            return True
        has_ended_beside_goal = rest.gap > self._noise >= travel_of(old_poses, self._lever).sum()
        if has_ended_beside_goal:
            return is_a_small_correction(stations_of(new.points)[-1], rest.gap, self._lever)
        if self._cusps(new_poses) > self._cusps(old_poses):
            return False
        if rest.gap > ASTRAY * self._tracking_error:
            return self._cost(new) <= self._with_margin(self._cost(rest.solution))
        return self._with_margin(self._cost(new)) < self._cost(rest.solution)

    def _ahead_of(self, place: Place, poses: Floats) -> Floats:
        """With a first step that is long enough to have a direction, even where the path is driven."""
        travel = travel_of(poses[place.step : place.step + 2], self._lever).item()
        if (1 - place.share) * travel >= _LEAST_STEP:
            return rest_from(poses, place)
        if place.step + 2 < len(poses):
            return poses[place.step + 1 :]
        return rest_from(poses, place._replace(share=max(1 - _LEAST_STEP / travel, 0.0)))

    def _next_stop_on(self, poses: Floats) -> int | None:
        """Which of the poses is the request's first after its start; None unless the path passes all of those."""
        places, yaws, stops = self._request.poses, self._motion.yaws, [0]
        for place, yaw in zip(places[1:-1], yaws[1:-1], strict=True):
            later = poses[stops[-1] + 1 :]
            is_there = (np.hypot(*(later[:, :2] - place).T) <= _ROUNDING) & _faces(later, yaw, math.tau)
            if not is_there.any():
                return None
            stops.append(stops[-1] + 1 + int(is_there.argmax()))
        shortfall = math.dist(poses[-1, :2], places[-1])
        period = math.pi if self._request.settings.goal_heading == "either" else math.tau
        has_same_goal = abs(shortfall - self._earlier.shortfall) <= _ROUNDING and _faces(poses, yaws[-1], period)[-1]
        is_near_enough = shortfall <= self._request.tolerance + _ROUNDING
        stops.append(len(poses) - 1)
        return stops[1] if has_same_goal and is_near_enough else None

    def _can_be_driven(self, poses: Floats, steered_from: int = 1) -> bool:
        """A first step that is cut short may lie a little across the body, so its steering is not judged."""
        backs_up = not self._kinematics.reverses and self._kinematics.gears(poses)[0] < 0
        is_steerable = self._kinematics.can_drive(poses[steered_from:]) and not backs_up
        return is_steerable and sweeps_clear(self._vehicle.checker, poses) and self._request.keeps_the_rules(poses)

    def _clearance(self, poses: Floats) -> float:
        """Without the first pose, which no path can choose."""
        return self._request.prepared.least_distance(poses[min(len(poses) - 1, 1) :])

    def _keeps_its_margin(self, poses: Floats) -> bool:
        return self._clearance(poses) >= self._wanted_clearance - _LEAST_STEP

    def _solved(self, poses: Floats, gap: float) -> _Remainder | None:
        """With a schedule, if the request is for one."""
        poses = _in_short_steps(poses, self._kinematics.gears(poses))
        if self._kinematics.finish is not None and not self._kinematics.can_drive(poses[1:]):
            return None
        history = np.array([[0.0, self._length_cost(poses)]])
        solution = Solution(
            poses[:, :2].copy(), self._earlier.control_points, history, [], poses[:, 2].copy(), continues=True
        )
        if not self._request.needs.is_timed:
            return _Remainder(solution, gap)
        # A plan brakes as late as it can, so noise alone often has the robot a little too fast for it.
        speed = min(abs(self._motion.speed), self._top_speed_at_start(poses))
        gap += (self._motion.speed**2 - speed**2) / (2 * self._limits.acceleration)
        if gap > self._tracking_error:
            return None
        only_waiting = self._request._replace(optimization=None)
        for_timing = ForTiming(self._vehicle, np.array([0, len(poses) - 1]), 0, float(speed))
        try:
            return _Remainder(time_parameterized(only_waiting, solution._replace(for_timing=for_timing)), gap)
        except PlanningError:
            return None

    def _top_speed_at_start(self, poses: Floats) -> float:
        """From which the robot can still brake for every turn and stop."""
        if self._kinematics.gears(poses)[0] * self._motion.speed <= 0:
            return 0.0
        limits = self._limits._replace(speed=max(self._limits.speed, abs(self._motion.speed)))
        tops = velocity_limit_curve(limits, poses, np.full(len(poses), math.inf))
        if (road := self._request.prepared.road) is not None:
            tops = np.minimum(tops, road.top_speeds(poses))
        return math.sqrt((tops**2 + 2 * limits.acceleration * stations_of(poses[:, :2].copy())).min()) * (1 + _ROUNDING)

    def _cost(self, solution: Solution) -> float:
        """In cells. A time counts as what the robot could drive in it."""
        if solution.times is None:
            return self._length_cost(solution.poses)
        road, is_weighted = self._request.prepared.road, self._vehicle.steering.reverse_weight > 0
        prices = road.surcharge_in_time(solution.points) if road else 0.0
        tolls = tolls_of_steps(self._vehicle, solution.poses) if is_weighted else 0.0
        return float(solution.times[-1]) * self._limits.speed + prices + tolls

    def _length_cost(self, poses: Floats) -> float:
        if self._kinematics.slides:
            return cost_of_steps(self._vehicle, poses)
        route = np.column_stack([poses[:-1], signed_lengths(poses), np.diff(poses[:, 2]), np.zeros(len(poses) - 1)])
        return cost_of(length_cost(self._vehicle), route)

    def _cusps(self, poses: Floats) -> int:
        gears = np.append(np.sign(self._motion.speed), self._kinematics.gears(poses))
        return int(np.count_nonzero(np.diff(gears[gears != 0])))

    def _with_margin(self, cost: float) -> float:
        return cost * self._switch_factor + self._tracking_error


def _faces(poses: Floats, yaw: float, period: float) -> Flags:
    """True of all where the yaw is free."""
    return ~(np.abs((poses[:, 2] - yaw + period / 2) % period - period / 2) > _ROUNDING)


def _in_short_steps(poses: Floats, gears: Floats) -> Floats:
    """As all paths are: with steps of a cell at most, and two at least between stops, to start and to stop in."""
    is_split = np.hypot(*np.diff(poses[:, :2], axis=0).T) > 1 + _ROUNDING
    is_split[0] |= len(gears) == 1 or gears[0] != gears[1]
    steps = np.flatnonzero(is_split)
    return np.insert(poses, steps + 1, (poses[steps] + poses[steps + 1]) / 2, axis=0)

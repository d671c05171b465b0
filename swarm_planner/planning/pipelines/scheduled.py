"""From a certified path to a certified trajectory. Among moving circles it takes the five steps again, in time.

Waiting along the path is the guide and the last resort, and the metaheuristic looks for swerves that beat it.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Integers
from swarm_planner.collision.moving import Tracks, Trajectory, first_contact
from swarm_planner.collision.sweep import sweeps_clear
from swarm_planner.errors import PlanningError
from swarm_planner.planning.arcs.route import can_be_steered
from swarm_planner.planning.costs.motion import Vehicle
from swarm_planner.planning.costs.objective import RouteObjective
from swarm_planner.planning.optimize.crowd import Found, Scope, search_crossing
from swarm_planner.planning.optimize.job import OptimizerJob
from swarm_planner.planning.pipelines.request import Motion, Request, Solution
from swarm_planner.planning.timing.crossing import Crossing, new_crossing, sample_path
from swarm_planner.planning.timing.profile import (
    brakes_in_time,
    fastest_trajectory,
    signed_lengths,
    top_speeds,
    with_wait,
)
from swarm_planner.planning.timing.slices import Slices, Slicing, slice_tracks
from swarm_planner.planning.timing.swerves import Swerves, swerved, swerves_of
from swarm_planner.planning.timing.waiting import wait_along

_SPAN_IN_HALF_WIDTHS, _MOST_SPANS, _LEAST_SPANS = 14.0, 16, 3
_WIDEST_IN_SPANS, _SAMPLE_IN_HALF_WIDTHS = 1.5, 1.6
_MARGIN_IN_HALF_WIDTHS = 0.08  # for what a search's coarse view of time misses
_MOST_SAMPLES, _MOST_SLICES, _MOST_ENTRIES = 300, 2000, 4_000_000
_EASING_UNDER_WAY = 0.35  # in spans. A robot that replans often would otherwise never begin its swerve
_LONGEST_WAIT = 600.0
_CANDIDATES_TRIED = 3


class Path(NamedTuple):
    poses: Floats
    fixed: Integers  # the poses that must stay: those on the way, and all of a way out
    checked_from: int  # the end of the way out
    speed: float  # at the start


class _Crossed(NamedTuple):
    trajectory: Trajectory
    guide_arrival: float  # of waiting along the path; the trajectory's own where that found no way
    evaluations: int


def schedule(request: Request, motion: Motion, vehicle: Vehicle, path: Path, solution: Solution) -> Solution:
    """The path's solution, timed. Where circles were in its way, its costs become times of arrival."""
    body, tracks = request.prepared.body, motion.moving
    objective = RouteObjective(0, vehicle, body.limits(request.settings), (0.0, 0.0, path.speed))
    trajectory = _fastest(request, objective, path.poses)
    if not brakes_in_time(objective.limits, trajectory):  # as where the guide's own corners are the last resort
        objective = objective._replace(start=(0.0, 0.0, 0.0))
        trajectory = _fastest(request, objective, path.poses)
    circle, when = (-1, 0.0) if tracks is None else first_contact(body.outline, trajectory, tracks)
    if tracks is not None and circle >= 0:
        if (job := request.optimization) is not None:
            request = request._replace(optimization=job.after(int(solution.history[-1, 0])))
        crossed = _Crowd(request, motion, objective, path, trajectory, tracks).cross() if when > 0 else None
        if crossed is None:
            raise PlanningError(
                "no_path", f"no safe way was found past moving circle {circle + 1}, met at {when:.2f} s"
            )
        trajectory, spent = crossed.trajectory, solution.history[-1, 0] + crossed.evaluations
        history = np.array([(0, crossed.guide_arrival), (spent, trajectory.times[-1])])
        solution = solution._replace(history=history, costs_are_times=True)
    elif request.settings.objective == "time":
        solution = solution._replace(history=solution.history / (1, objective.limits.speed), costs_are_times=True)
    poses, times, speeds = trajectory
    gears = np.sign(signed_lengths(poses))
    speeds = speeds * np.append(gears, 0)
    return solution._replace(points=poses[:, :2].copy(), yaws=poses[:, 2].copy(), times=times, speeds=speeds)


def _fastest(
    request: Request, objective: RouteObjective, poses: Floats, wanted: Floats | float = math.inf
) -> Trajectory:
    limits = objective.limits
    tops = top_speeds(limits, poses, request.prepared.body.clearances(poses, limits.slow_clearance))
    return fastest_trajectory(limits, poses, np.minimum(tops, wanted), objective.start[2] if len(poses) > 1 else 0.0)


class _Crowd:
    def __init__(
        self,
        request: Request,
        motion: Motion,
        objective: RouteObjective,
        path: Path,
        fastest: Trajectory,
        tracks: Tracks,
    ) -> None:
        self._request, self._objective, self._path, self._fastest, self._tracks = (
            request,
            objective,
            path,
            fastest,
            tracks,
        )
        self._previous_speeds = motion.previous_speeds
        self._outline, self._limits = request.prepared.body.outline, objective.limits
        half_width, times = objective.vehicle.steering.half_width, tracks.rows[:, 0]
        stations = np.append(0, np.hypot(*np.diff(path.poses[:, :2], axis=0).T).cumsum())
        # Swerving is of use only as far as the robot gets while there are circles.
        span = max(_SPAN_IN_HALF_WIDTHS * half_width, 2 * objective.vehicle.steering.min_radius)
        length = max(min(np.interp(times.max(), fastest.times, stations) + 2 * span, stations[-1]), 1e-6)
        self._spans = min(max(round(length / span), _LEAST_SPANS), _MOST_SPANS)
        self._span = length / self._spans
        self._widest = _WIDEST_IN_SPANS * max(min(self._span, 2 * span), 2 * tracks.radii.max() + half_width)
        self._horizon = min(max(times[times < math.inf].max(), 0.0), fastest.times[-1] + _LONGEST_WAIT)

    def cross(self) -> _Crossed | None:
        guide, job = self._waiting(self._fastest), self._request.optimization
        choices, evaluations = list[Trajectory](), 0
        if job is not None and np.ptp(self._path.poses[:, :2], axis=0).any():
            choices, evaluations = self._swerving(job, guide.times[-1] if guide else math.inf)
        if earliest := min([guide, *choices] if guide else choices, key=lambda each: each.times[-1], default=None):
            return _Crossed(earliest, (guide or earliest).times[-1], evaluations)
        return None

    def _swerving(self, job: OptimizerJob, to_beat: float) -> tuple[list[Trajectory], int]:
        """The safe trajectories that the metaheuristic finds, and the evaluations that it spends."""
        is_under_way, earliest, path = self._fastest.speeds[0] > 0, self._fastest.times[-1], self._path
        easing, radius = (
            self._span * (_EASING_UNDER_WAY if is_under_way else 1),
            self._objective.vehicle.steering.min_radius,
        )
        swerves = swerves_of(path.poses, path.fixed, radius, self._span, self._spans, easing)
        crossing, safe = self._crossing(swerves), []
        longest = 0.0 if is_under_way else min(to_beat - earliest, self._horizon, 2 * self._span / self._limits.speed)
        scope, known = Scope(self._widest, longest, earliest), self._known(swerves, crossing)
        best, evaluations = search_crossing(job, self._objective, crossing, scope, known)
        for found in best[:_CANDIDATES_TRIED]:
            trajectory, as_found = self._certified(swerves, crossing, found)
            safe += [] if trajectory is None else [trajectory]
            if as_found:
                break
        return safe, evaluations

    def _slices(self, poses: Floats, reach: float) -> Slices:
        half_width = self._objective.vehicle.steering.half_width
        most = min(_MOST_SLICES, _MOST_ENTRIES // len(self._tracks.radii))
        seconds = max(half_width / self._limits.speed, self._horizon / most)
        (left, bottom), (right, top) = poses[:, :2].min(axis=0) - reach, poses[:, :2].max(axis=0) + reach
        margin = (
            _MARGIN_IN_HALF_WIDTHS * half_width
            + self._request.settings.tracking_margin / self._request.prepared.world.resolution
        )
        area, count = (left, bottom, right, top), int(self._horizon / seconds) + 2
        return slice_tracks(self._tracks, Slicing(seconds, count, area, margin, half_width / 2))

    def _waiting(self, fastest: Trajectory) -> Trajectory | None:
        if len(fastest.poses) < 2:
            return None
        slices = self._slices(fastest.poses, 2 * self._outline.radius + 2)
        trajectory = wait_along(self._limits, self._outline, fastest, slices, self._request.stop)
        return trajectory if trajectory is not None and self._is_safe(trajectory) else None

    def _crossing(self, swerves: Swerves) -> Crossing:
        poses, body, vehicle = swerves.poses, self._request.prepared.body, self._objective.vehicle
        every = max(int(_SAMPLE_IN_HALF_WIDTHS * vehicle.steering.half_width), len(poses) // _MOST_SAMPLES, 2)
        gaps = body.clearances(poses, vehicle.weights.margin + 1) - 0.3
        gaps[: self._path.checked_from] = -math.inf
        samples = sample_path(swerves, top_speeds(self._limits, poses, np.full(len(poses), math.inf)), gaps, every)
        slices = self._slices(poses, self._outline.radius + self._widest)
        return new_crossing(self._outline, slices, samples, self._spans, self._spans + 1)

    def _known(self, swerves: Swerves, crossing: Crossing) -> Floats:
        """The path itself at full speed and, for a replan, the candidate that is most like the last plan."""
        known = np.tile(np.repeat([0.0, 1.5, 0.0], [self._spans + 1, crossing.speeds, 1]), (2, 1))
        if (previous := self._request.previous) is None:
            return known[:1]
        knots = swerves.poses[
            np.searchsorted(swerves.places, np.arange(self._spans + 1) - 1e-6).clip(max=len(swerves.poses) - 1)
        ]
        away = previous - knots[:, None, :2]
        nearest = (away**2).sum(axis=2).argmin(axis=1)
        across = away[np.arange(len(knots)), nearest]
        known[1, : len(knots)] = across[:, 1] * np.cos(knots[:, 2]) - across[:, 0] * np.sin(knots[:, 2])
        if self._previous_speeds is not None:
            shares = np.abs(self._previous_speeds[nearest[1:-1]]) / self._limits.speed
            known[1, len(knots) + 1 : -2] = np.where(shares > 0.95, 1.5, shares)
        return known

    def _certified(self, swerves: Swerves, crossing: Crossing, found: Found) -> tuple[Trajectory | None, bool]:
        """A candidate as it was found if that is safe, or else its path with waits; and which of those it is."""
        vehicle, (poses, numbers) = self._objective.vehicle, swerved(swerves, found.candidate[: self._spans + 1])
        if not (
            can_be_steered(poses, vehicle.steering.min_radius, vehicle.steering.reverses)
            and sweeps_clear(vehicle.checker, poses[numbers >= self._path.checked_from])
        ):
            return None, False
        stations = np.append(0, np.hypot(*np.diff(poses[:, :2], axis=0).T).cumsum())
        wanted = np.sqrt(np.interp(stations, np.interp(crossing.samples.numbers, numbers, stations), found.speeds**2))
        trajectory = with_wait(_fastest(self._request, self._objective, poses, wanted), 0, found.candidate[-1])
        if self._is_safe(trajectory):
            return trajectory, True
        return self._waiting(_fastest(self._request, self._objective, poses)), False

    def _is_safe(self, trajectory: Trajectory) -> bool:
        is_drivable = trajectory.times[-1] < math.inf and brakes_in_time(self._limits, trajectory)
        return is_drivable and first_contact(self._outline, trajectory, self._tracks)[0] < 0

"""From a certified path to a certified trajectory. Among moving circles it takes the five steps again, in time.

Waiting along the path is the guide and the last resort, and the metaheuristic looks for swerves that beat it.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Integers
from swarm_planner.collision.moving import Outline, Tracks, Trajectory, first_contact, gaps_at_the_outset
from swarm_planner.collision.sweep import sweeps_clear
from swarm_planner.errors import PlanningError
from swarm_planner.planning.arcs.route import can_be_steered
from swarm_planner.planning.costs.motion import Vehicle
from swarm_planner.planning.costs.objective import RouteObjective
from swarm_planner.planning.curves.polyline import stations_of
from swarm_planner.planning.optimize.crowd import Found, Scope, search_crossing
from swarm_planner.planning.optimize.job import OptimizerJob, history_of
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
from swarm_planner.planning.timing.steering import steerable_speeds
from swarm_planner.planning.timing.swerves import Swerves, swerved, swerves_of
from swarm_planner.planning.timing.waiting import wait_along
from swarm_planner.stopping import RUNNING

_SPAN_IN_HALF_WIDTHS, _MOST_SPANS, _LEAST_SPANS = 14.0, 16, 3
_WIDEST_IN_SPANS, _SAMPLE_IN_HALF_WIDTHS = 1.5, 1.6
_MARGIN_IN_HALF_WIDTHS = 0.08  # for what a search's coarse view of time misses
_MOST_SAMPLES, _MOST_SLICES, _MOST_ENTRIES = 300, 2000, 4_000_000
_EASING_UNDER_WAY = 0.35  # in spans. A robot that replans often would otherwise never begin its swerve
_LONGEST_WAIT = 600.0
_CANDIDATES_TRIED = 3
_CARS_ROOM_IN_MARGINS = 0.5
_LEAST_ROOM_IN_MARGINS = 0.25  # so that a robot with next to no room still moves


class Path(NamedTuple):
    poses: Floats
    fixed: Integers  # the poses that must stay: those on the way, and all of a way out
    checked_from: int  # the end of the way out
    speed: float  # at the start
    first_draft: Floats | None = None  # its poses before the metaheuristic, if that has changed them


class _Crossed(NamedTuple):
    trajectory: Trajectory
    guide_arrival: float  # of waiting along the path; the trajectory's own where that found no way
    evaluations: int


class TooFastError(Exception):
    """The path has a turn or a stop that the robot cannot brake for."""


def schedule(request: Request, motion: Motion, vehicle: Vehicle, path: Path, solution: Solution) -> Solution:
    """The path's solution, timed. Where circles were in its way, its costs become times of arrival."""
    objective = RouteObjective(0, vehicle, request.prepared.body.limits(request.settings), (0.0, 0.0, path.speed))
    trajectory = _fastest(request, objective, path.poses)
    if not brakes_in_time(objective.limits, trajectory):
        raise TooFastError
    if not trajectory.times[-1] < math.inf:
        raise PlanningError("no_path", "the only route found has a step that cannot be timed")
    if (job := request.optimization) is not None:
        request = request._replace(optimization=job.after(int(solution.history[-1, 0])))
    if crossed := _past_the_circles(request, motion, objective, path, trajectory):
        trajectory, spent = crossed.trajectory, solution.history[-1, 0] + crossed.evaluations
        history = np.array([(0, crossed.guide_arrival), (spent, trajectory.times[-1])])
        solution = solution._replace(history=history, costs_are_times=True)
    elif request.settings.objective == "time":
        draft = trajectory if path.first_draft is None else _fastest(request, objective, path.first_draft)
        history = _in_seconds(solution.history, draft.times[-1], trajectory.times[-1])
        solution = solution._replace(history=history, costs_are_times=True)
    poses, times, speeds = trajectory
    gears = np.sign(signed_lengths(poses))
    speeds = speeds * np.append(gears, 0)
    return solution._replace(points=poses[:, :2].copy(), yaws=poses[:, 2].copy(), times=times, speeds=speeds)


def _in_seconds(history: Floats, draft_seconds: float, seconds: float) -> Floats:
    """The optimiser's costs hold more than time, such as the price of a margin that has to give way."""
    savings = np.column_stack([history[:, 0], history[0, 1] - history[:, 1]])
    return history_of(savings, max(draft_seconds, seconds) if draft_seconds < math.inf else seconds, seconds)


def _past_the_circles(
    request: Request, motion: Motion, objective: RouteObjective, path: Path, fastest: Trajectory
) -> _Crossed | None:
    """None if the fastest drive will do. The tracking margin is kept if it can be, and gives way before `no_path`."""
    if (tracks := motion.moving) is None:
        return None
    outline, margin = (
        request.prepared.body.outline,
        request.settings.tracking_margin / request.prepared.world.resolution,
    )
    circle, when = first_contact(outline, fastest, tracks)
    if margin and when > 0:
        wider = tracks._replace(radii=tracks.radii + _margins(tracks, outline, path.poses[0], margin))
        if first_contact(outline, fastest, wider._replace(radii=(tracks.radii + wider.radii) / 2))[0] < 0:
            return None
        if crossed := _Crowd(request, motion, objective, path, fastest, wider).cross():
            return crossed
    if circle < 0:
        return None
    if when > 0 and (crossed := _Crowd(request, motion, objective, path, fastest, tracks).cross()):
        return crossed
    raise PlanningError("no_path", f"no safe way was found past moving circle {circle + 1}, met at {when:.2f} s")


def _margins(tracks: Tracks, outline: Outline, start: Floats, margin: float) -> Floats:
    """A circle that is near at the outset gets half the gap that it has."""
    return (gaps_at_the_outset(outline, (start[0], start[1], start[2]), tracks) / 2).clip(0, margin)


def _fastest(
    request: Request, objective: RouteObjective, poses: Floats, wanted: Floats | float = math.inf
) -> Trajectory:
    limits, body, settings = objective.limits, request.prepared.body, request.settings
    tops = top_speeds(limits, poses, body.clearances(poses, limits.slow_clearance))
    if settings.footprint is not None and (margin := settings.tracking_margin / request.prepared.world.resolution):
        # A car at full lock cannot put an error right, so it has no more room than its margin.
        most = _CARS_ROOM_IN_MARGINS * margin if settings.min_turning_radius else body.outline.radius
        rooms = body.clearances(poses, most).clip(min=_LEAST_ROOM_IN_MARGINS * margin)
        tops = np.minimum(tops, steerable_speeds(poses, rooms, body.outline.radius, settings.max_turn_acceleration))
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
        stations = stations_of(path.poses)
        # Swerving is of use only as far as the robot gets while there are circles.
        span = max(_SPAN_IN_HALF_WIDTHS * half_width, 2 * objective.vehicle.steering.min_radius)
        length = max(min(np.interp(times.max(), fastest.times, stations) + 2 * span, stations[-1]), 1e-6)
        self._spans = min(max(round(length / span), _LEAST_SPANS), _MOST_SPANS)
        self._span = length / self._spans
        widest = _WIDEST_IN_SPANS * max(min(self._span, 2 * span), 2 * tracks.radii.max() + half_width)
        self._widest = min(widest, max(length, 2 * span), math.hypot(*request.prepared.world.size))
        self._horizon = min(max(times[times < math.inf].max(), 0.0), fastest.times[-1] + _LONGEST_WAIT)

    def cross(self) -> _Crossed | None:
        guide, job = self._waiting(self._fastest), self._request.optimization
        choices, evaluations = list[Trajectory](), 0
        if job is not None and job.stop[0] == RUNNING and np.ptp(self._path.poses[:, :2], axis=0).any():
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
            if as_found or job.stop[0] != RUNNING:
                break
        return safe, evaluations

    def _slices(self, poses: Floats, reach: float) -> Slices:
        half_width = self._objective.vehicle.steering.half_width
        most = min(_MOST_SLICES, _MOST_ENTRIES // len(self._tracks.radii))
        seconds = max(half_width / self._limits.speed, self._horizon / most)
        (left, bottom), (right, top) = poses[:, :2].min(axis=0) - reach, poses[:, :2].max(axis=0) + reach
        margin = _MARGIN_IN_HALF_WIDTHS * half_width
        area, count = (left, bottom, right, top), int(self._horizon / seconds) + 2
        return slice_tracks(self._tracks, Slicing(seconds, count, area, margin, half_width / 2), self._request.stop)

    def _waiting(self, fastest: Trajectory) -> Trajectory | None:
        if len(fastest.poses) < 2 or self._request.stop[0] != RUNNING:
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
        stations = stations_of(poses)
        wanted = np.sqrt(np.interp(stations, np.interp(crossing.samples.numbers, numbers, stations), found.speeds**2))
        trajectory = with_wait(_fastest(self._request, self._objective, poses, wanted), 0, found.candidate[-1])
        if self._is_safe(trajectory):
            return trajectory, True
        return self._waiting(_fastest(self._request, self._objective, poses)), False

    def _is_safe(self, trajectory: Trajectory) -> bool:
        is_drivable = trajectory.times[-1] < math.inf and brakes_in_time(self._limits, trajectory)
        return is_drivable and first_contact(self._outline, trajectory, self._tracks)[0] < 0

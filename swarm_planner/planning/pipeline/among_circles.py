"""The quick way past moving circles, which keeps near the path. Where it is not good enough, `journey.py` takes over.

Waiting along the path is the guide. The spline is one of lateral offsets, and the metaheuristic looks for offsets and
speeds that beat waiting.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.moving import Tracks, Trajectory
from swarm_planner.collision.staying import first_contact_of
from swarm_planner.collision.sweep import sweeps_clear
from swarm_planner.planning.costs.slices import Slices, Slicing, slice_tracks
from swarm_planner.planning.guide.space_time.waiting import wait_along
from swarm_planner.planning.motion.polyline import stations_of
from swarm_planner.planning.motion.speed_profile import brakes_in_time, velocity_limit_curve, with_wait
from swarm_planner.planning.optimize.job import OptimizerJob
from swarm_planner.planning.optimize.space_time import Found, SearchScope, search_space_time
from swarm_planner.planning.optimize.space_time_problem import SpaceTimeProblem, TimedRobot, new_problem, sample_path
from swarm_planner.planning.pipeline.request import ForTiming, Request
from swarm_planner.planning.pipeline.trajectories import Driver
from swarm_planner.planning.spline.offsets import CandidateLayout, LateralOffsets, lateral_offsets, offset_poses
from swarm_planner.stopping import RUNNING

_SPAN_IN_HALF_WIDTHS = 14.0  # of the offsets' spline. Shorter spans swerve more nimbly, and are a harder search
_LEAST_SPANS = 3  # enough to pass one circle on each side
_MOST_SPANS = 16  # more coordinates than this are beyond the optimisers' budget
_WIDEST_IN_SPANS = 1.5  # of an offset. Wider finds more ways round, and wastes more of the search on walls
_SAMPLE_IN_HALF_WIDTHS = 1.6  # between the poses that the cost looks at. Closer is truer, and slower
_MOST_SAMPLES = 300  # of those, which bounds the time of an evaluation on a long path
_MARGIN_IN_HALF_WIDTHS = 0.08  # for what a search's coarse view of time misses
_ROUGH_GAPS_ERROR = 0.3  # in cells: by this the cost may underrate a gap, which the path itself must not be charged for
_MOST_SLICES = 2000  # of time. With fewer, circles are grown by more on a long trip
_MOST_ENTRIES = 4_000_000  # of circles in slices, which bounds their memory at 80 MB
_EASING_UNDER_WAY = 0.35  # in spans. A robot that replans often would otherwise never begin its swerve
_LONGEST_WAIT = 600.0  # in seconds. Looking further ahead makes the slices coarser
_CANDIDATES_TRIED = 3  # by the exact check, from the best. Each may cost a search for waits
_FULL_SPEED = 1.5  # as a share of the top speed: well over 1, so that a small move of it changes nothing
_NEARLY_FULL_SPEED = 0.95  # from this share up, an earlier plan is taken to have been at full speed


class Passage(NamedTuple):
    trajectory: Trajectory
    guide_arrival: float  # of waiting along the path; the trajectory's own where that found no way
    evaluations: int


class AmongCircles:
    def __init__(self, request: Request, driver: Driver, path: ForTiming, fastest: Trajectory, tracks: Tracks) -> None:
        self._request, self._driver, self._path, self._fastest, self._tracks = request, driver, path, fastest, tracks
        self._outline, self._limits = driver.robot.body.outline, driver.robot.limits
        steering, times, stations = path.vehicle.steering, tracks.rows[:, 0], stations_of(fastest.poses)
        # Swerving is of use only as far as the robot gets while there are circles.
        span = max(_SPAN_IN_HALF_WIDTHS * steering.half_width, 2 * steering.min_radius)
        length = max(min(np.interp(times.max(), fastest.times, stations) + 2 * span, stations[-1]), 1e-6)
        self._layout = CandidateLayout.for_spans(min(max(round(length / span), _LEAST_SPANS), _MOST_SPANS))
        self._span = length / self._layout.spans
        widest = _WIDEST_IN_SPANS * max(min(self._span, 2 * span), 2 * tracks.radii.max() + steering.half_width)
        self._widest = min(widest, max(length, 2 * span), math.hypot(*request.prepared.world.size))
        self._horizon = min(max(times[times < math.inf].max(), 0.0), fastest.times[-1] + _LONGEST_WAIT)

    def passage(self) -> Passage | None:
        """The earliest safe arrival that is found, if any."""
        guide, job = self._waiting(self._fastest), self._request.optimization
        choices, evaluations = list[Trajectory](), 0
        if job is not None and job.stop[0] == RUNNING and np.ptp(self._fastest.poses[:, :2], axis=0).any():
            choices, evaluations = self._swerving(job, guide.times[-1] if guide else math.inf)
        if earliest := min([guide, *choices] if guide else choices, key=lambda each: each.times[-1], default=None):
            return Passage(earliest, (guide or earliest).times[-1], evaluations)
        return None

    def _waiting(self, fastest: Trajectory) -> Trajectory | None:
        stop = self._request.stop.flag
        if len(fastest.poses) < 2 or stop[0] != RUNNING:
            return None
        slices = self._slices(fastest.poses, 2 * self._outline.radius + 2)
        trajectory = wait_along(self._limits, self._outline, fastest, slices, stop)
        return trajectory if trajectory is not None and self._is_safe(trajectory) else None

    def _swerving(self, job: OptimizerJob, to_beat: float) -> tuple[list[Trajectory], int]:
        """The safe trajectories that the metaheuristic finds, and the evaluations that it spends."""
        (poses, times, speeds), min_radius = self._fastest, self._path.vehicle.steering.min_radius
        is_under_way, earliest = speeds[0] > 0, times[-1]
        easing = self._span * (_EASING_UNDER_WAY if is_under_way else 1)
        lateral = lateral_offsets(poses, self._path.fixed, min_radius, self._span, self._layout.spans, easing)
        longest = 0.0 if is_under_way else min(to_beat - earliest, self._horizon, 2 * self._span / self._limits.speed)
        problem, scope, safe = self._problem(lateral), SearchScope(self._widest, longest, earliest), []
        best, evaluations = search_space_time(job, problem, scope, self._known_candidates(lateral))
        for found in best[:_CANDIDATES_TRIED]:
            trajectory, as_found = self._checked(lateral, problem, found)
            if trajectory is not None:
                safe.append(trajectory)
            if as_found or job.stop[0] != RUNNING:
                break
        return safe, evaluations

    def _slices(self, poses: Floats, reach: float) -> Slices:
        half_width = self._path.vehicle.steering.half_width
        most = min(_MOST_SLICES, _MOST_ENTRIES // len(self._tracks.radii))
        seconds = max(half_width / self._limits.speed, self._horizon / most)
        (left, bottom), (right, top) = poses[:, :2].min(axis=0) - reach, poses[:, :2].max(axis=0) + reach
        slicing = Slicing(
            seconds=seconds,
            slices=int(self._horizon / seconds) + 2,
            area=(left, bottom, right, top),
            margin=_MARGIN_IN_HALF_WIDTHS * half_width,
            tolerance=half_width / 2,
        )
        return slice_tracks(self._tracks, slicing, self._request.stop.flag)

    def _problem(self, lateral: LateralOffsets) -> SpaceTimeProblem:
        poses, vehicle = lateral.poses, self._path.vehicle
        every = max(int(_SAMPLE_IN_HALF_WIDTHS * vehicle.steering.half_width), len(poses) // _MOST_SAMPLES, 2)
        gaps = self._driver.robot.body.clearances(poses, vehicle.weights.margin + 1) - _ROUGH_GAPS_ERROR
        gaps[: self._path.checked_from] = -math.inf
        tops = velocity_limit_curve(self._limits, poses, np.full(len(poses), math.inf))
        robot = TimedRobot(vehicle, self._outline, self._limits, self._path.speed)
        slices = self._slices(poses, self._outline.radius + self._widest)
        return new_problem(robot, slices, sample_path(lateral, tops, gaps, every), self._layout)

    def _known_candidates(self, lateral: LateralOffsets) -> Floats:
        """The path itself at full speed and, for a replan, the candidate that is most like the last plan."""
        layout, previous, previous_speeds = self._layout, self._request.previous, self._request.motion.previous_speeds
        as_it_is = layout.candidate(0.0, _FULL_SPEED, 0.0)
        if previous is None:
            return as_it_is[None]
        at_knots = np.searchsorted(lateral.places, np.arange(layout.spans + 1) - 1e-6)
        knots = lateral.poses[at_knots.clip(max=len(lateral.poses) - 1)]
        away = previous - knots[:, None, :2]
        nearest = (away**2).sum(axis=2).argmin(axis=1)
        across = away[np.arange(len(knots)), nearest]
        offsets = across[:, 1] * np.cos(knots[:, 2]) - across[:, 0] * np.sin(knots[:, 2])
        shares = np.full(len(knots), _FULL_SPEED)
        if previous_speeds is not None:  # at the ends it was only starting and stopping
            driven = np.abs(previous_speeds[nearest[1:-1]]) / self._limits.speed
            shares[1:-1] = np.where(driven > _NEARLY_FULL_SPEED, _FULL_SPEED, driven)
        return np.array([as_it_is, layout.candidate(offsets, shares, 0.0)])

    def _checked(
        self, lateral: LateralOffsets, problem: SpaceTimeProblem, found: Found
    ) -> tuple[Trajectory | None, bool]:
        """A candidate as it was found if that is safe, or else its path with waits; and which of those it is."""
        poses, numbers = offset_poses(lateral, found.candidate[: self._layout.first_share])
        if not (self._driver.robot.kinematics.can_drive(poses) and self._request.keeps_the_rules(poses)):
            return None, False
        if not sweeps_clear(self._path.vehicle.checker, poses[numbers >= self._path.checked_from]):
            return None, False
        stations = stations_of(poses)
        wanted = np.sqrt(np.interp(stations, np.interp(problem.samples.numbers, numbers, stations), found.speeds**2))
        trajectory = with_wait(self._driver.fastest(poses, wanted), 0, found.candidate[self._layout.delay])
        if self._is_safe(trajectory):
            return trajectory, True
        return self._waiting(self._driver.fastest(poses)), False

    def _is_safe(self, trajectory: Trajectory) -> bool:
        is_drivable = trajectory.times[-1] < math.inf and brakes_in_time(self._limits, trajectory)
        stays = self._request.motion.stays
        return is_drivable and first_contact_of(self._outline, trajectory, self._tracks, stays)[0] < 0

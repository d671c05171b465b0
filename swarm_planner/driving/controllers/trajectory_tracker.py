"""The control law for a timed path: drive at the schedule's own rates, and correct what is left.

After Y. Kanayama and others, A Stable Tracking Control Method for an Autonomous Mobile Robot, ICRA 1990. It steers by
the place on the schedule that the robot has reached and not by the clock, so a robot that is late cuts no corner.
"""

from __future__ import annotations

import cmath
import math
from typing import TYPE_CHECKING

import numpy as np

from swarm_planner.driving.controllers.controller import SWEEP_SAMPLES, Controller, Phase
from swarm_planner.driving.controllers.pose_tracker import PoseTracker
from swarm_planner.driving.controllers.pure_pursuit import PurePursuit
from swarm_planner.driving.limits import towards
from swarm_planner.driving.motion import STILL, Pose, Sweep, Velocity, wrapped
from swarm_planner.driving.pose_path import PosePath
from swarm_planner.driving.settings import FollowerSettings
from swarm_planner.driving.timed.reference import ReferenceTrajectory

if TYPE_CHECKING:
    from swarm_planner.driving.room import Surroundings

_LEVER = 0.2  # the metres that a radian counts for, in telling which place on the schedule is nearest
_SEARCH_SECONDS = 0.5  # of the schedule that are searched at a time for the robot's place
_SEARCH_SAMPLES = 101  # in those, which gives the place to 5 ms
MOST_LEAD = 0.3  # seconds past its own place that a late robot hurries toward
_FACING_AWAY = 0.3  # radians off its heading at which a robot that can turn on the spot only turns
_CRAWL = 0.1  # in m/s. Under this it steers less and less toward the path, or noise would turn it round
END_OF_PATH = 0.002  # metres short of the end at which the schedule counts as driven
_FADING = 0.5  # metres over which the stop zone closes with the path


class TrajectoryTracker(Controller):
    """Never ahead of the schedule. Set `now` before each command. Its station is a time on the schedule."""

    def __init__(
        self, schedule: ReferenceTrajectory, settings: FollowerSettings, surroundings: Surroundings | None
    ) -> None:
        x, y, yaw = schedule.poses[-1].tolist()
        super().__init__(complex(x, y), yaw, settings, surroundings, STILL)
        self._reference, self._station = schedule, schedule.start
        self._last_bit: Controller | None = None

    def configure(self, settings: FollowerSettings, surroundings: Surroundings | None) -> None:
        self._settings, self._surroundings = settings, surroundings

    def take_over_from(self, previous: Controller) -> None:
        """The clock gives the place."""

    @property
    def is_finishing(self) -> bool:
        return self.phase is Phase.FOLLOWING and self._last_bit is not None

    @property
    def remaining(self) -> float:
        return float(
            self._reference.driven[-1] - np.interp(self._station, self._reference.times, self._reference.driven)
        )

    @property
    def is_lap(self) -> bool:
        return self._reference.driven[-1] > abs(self._goal - self._reference.at([self._reference.start])[0][0]) + 1

    def body_sweep(self, pose: Pose, distance: float) -> Sweep:
        """As far as the schedule goes in the time to stop, and `distance` more unless it waits all that while."""
        if self._last_bit is not None:
            return self._last_bit.body_sweep(pose, distance)
        limits, schedule = self._settings, self._reference
        last = self._station + max(self._braking_distance / limits.max_speed, MOST_LEAD + limits.period)
        here, there = np.interp([self._station, last], schedule.times, schedule.driven)
        if there > here:
            last = max(last, float(np.interp(there + distance, schedule.driven, schedule.times)))
        moments = np.linspace(self._station, last, SWEEP_SAMPLES)
        between = schedule.times[(self._station < schedule.times) & (schedule.times < last)]
        positions, yaws, driven = schedule.at(np.union1d(moments, between))
        fading = np.exp(-np.abs(driven - driven[0]) / _FADING)
        onward = positions + (pose.position - positions[0]) * fading, yaws + wrapped(pose.yaw - yaws[0]) * fading
        rest = pose.after(self.velocity, abs(self.velocity.linear) / (2 * limits.max_acceleration))
        if abs(rest.position - pose.position) <= abs(driven[-1] - driven[0]):
            return Sweep(*onward)
        return Sweep(np.append(rest.position, onward[0]), np.append(onward[1][0], onward[1]))  # it is going too fast

    def _advance(self, pose: Pose) -> None:
        if self._last_bit is not None:
            self._last_bit.velocity = self.velocity
            self._last_bit._advance(pose)
            self.phase, self.deviation = self._last_bit.phase, self._last_bit.deviation
            self.stopped_at = self._last_bit.stopped_at
        elif self.phase is Phase.FOLLOWING:
            self._find_place(pose, self.now)
            if self.now >= self._reference.end and self._is_at_end(pose):
                self._finish(pose)

    def _find_place(self, pose: Pose, latest: float) -> None:
        """The nearest from the last one on, and no later than `latest`. A path that came late is searched whole."""
        due = min(max(latest, self._station), self._reference.end)
        searches_on = True
        while searches_on:
            last = min(self._station + _SEARCH_SECONDS, due)
            times = np.linspace(last, self._station, _SEARCH_SAMPLES)  # latest first, as a wait's places are equals
            positions, yaws, _ = self._reference.at(times)
            gaps = np.abs(positions - pose.position)
            turns = np.abs(np.angle(np.exp(1j * (yaws - pose.yaw)))).clip(max=2 * _FACING_AWAY)
            nearest = int(np.hypot(gaps, _LEVER * turns).argmin())
            self._station, self.deviation = float(times[nearest]), float(gaps[nearest])
            searches_on = nearest == 0 and last < due

    def _is_at_end(self, pose: Pose) -> bool:
        _, _, (here, end) = self._reference.at([self._station, self._reference.end])
        left = math.copysign(1, end - here) * pose.offset_to(self._goal).real if end != here else 0.0
        is_slow = abs(self.velocity.linear) <= self._settings.max_acceleration * self._settings.period
        return self._station >= self._reference.end - MOST_LEAD and left <= END_OF_PATH and is_slow

    def _finish(self, pose: Pose) -> None:
        """A plain disc makes up what it has missed the goal by, and any other robot what is left of its last leg."""
        limits = self._settings
        if self._can_finish(pose):
            self.phase = Phase.TURNING_AT_GOAL
        elif limits.heading_matters:
            pose_path = PosePath(self._reference.poses[:, :2], self._reference.poses[:, 2])
            self._last_bit = PoseTracker.at_the_end_of(pose_path, limits, self._surroundings)
        else:
            ends = [pose.xy, (self._goal.real, self._goal.imag)]
            self._last_bit = PurePursuit(ends, self._goal_yaw, limits, self._surroundings)

    def _pursue(self, pose: Pose) -> Velocity:
        if self._last_bit is not None:
            return self._last_bit._pursue(pose)
        return STILL if self.now < self._reference.start else self._drive(pose)

    def _drive(self, pose: Pose) -> Velocity:
        limits, here, pace = self._settings, self._station, abs(self.velocity.linear)
        speed, gear = self._timely_speed(pose)
        # A plan changes its rate of turn at once. The robot takes about this long, so it begins half of that early.
        blend, middle = (
            max(limits.max_turn_rate / limits.max_turn_acceleration, limits.period),
            here + limits.period / 2,
        )
        times = [here, middle - blend / 2, middle + blend / 2]
        positions, yaws, driven = (values.tolist() for values in self._reference.at(times))
        offset = (positions[0] - pose.position) * cmath.rect(1, -yaws[0])

        usual_pace = abs(driven[2] - driven[1]) / blend
        share = min(pace / usual_pace, 1.25) if usual_pace > 2 * _CRAWL and self.now > here + MOST_LEAD else 1.0
        closing = gear * math.atan2(offset.imag, max(pace, 2 * _CRAWL) * 2 * limits.response_time)
        error = wrapped(yaws[0] + closing * min(pace / _CRAWL, 1) - pose.yaw)
        turn = towards(0, share * (yaws[2] - yaws[1]) / blend + self._turn_through(error), limits.max_turn_rate).real
        return Velocity(complex(self._within_grip(speed, turn) * max(1 - (error / _FACING_AWAY) ** 4, 0)), turn)

    def _timely_speed(self, pose: Pose) -> tuple[float, float]:
        """The speed that keeps to the schedule, and the schedule's gear."""
        limits, due = self._settings, min(self.now, self._station + MOST_LEAD)
        here, there, next_there = self._reference.at([self._station, due, due + limits.period])[2].tolist()
        behind = -self._reference.pose_at(self._station).offset_to(pose.position).real
        planned = (next_there - there) / limits.period
        speed, gear = self._closing_on(planned, there - here + behind), float(np.sign(planned or there - here))
        if speed * gear < 0 or (not gear and abs(behind) <= limits.arrival_distance):
            speed = 0.0  # a robot that is early waits, and does not back up
        return speed if limits.allow_reverse else max(speed, 0.0), gear

    def _within_grip(self, speed: float, turn: float) -> float:
        """The speed gives way, since turning late leaves the path."""
        most = self._settings.max_lateral_acceleration
        return towards(0, speed, most / abs(turn)).real if most and turn else speed

    def _closing_on(self, planned: float, gap: float) -> float:
        """The planned speed and enough more to close a gap, but no more than half the brakes can shed within it."""
        limits = self._settings
        sheddable = math.sqrt(planned**2 + limits.max_acceleration * abs(gap)) - abs(planned)
        extra = math.copysign(min(abs(gap) / limits.response_time, sheddable), gap)
        return towards(0, planned + extra, limits.max_speed).real

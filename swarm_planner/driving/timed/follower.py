"""The control law for a timed path: drive at the schedule's own rates, and correct what is left.

After Y. Kanayama and others, A Stable Tracking Control Method for an Autonomous Mobile Robot, ICRA 1990. It steers by
the place on the schedule that the robot has reached and not by the clock, so a robot that is late cuts no corner.
"""

from __future__ import annotations

import cmath
import math
from typing import TYPE_CHECKING

import numpy as np

from swarm_planner.driving.base_follower import SWEEP_SAMPLES, BaseFollower, Phase
from swarm_planner.driving.course import Course
from swarm_planner.driving.follower import Follower
from swarm_planner.driving.limits import towards
from swarm_planner.driving.motion import STILL, Pose, Sweep, Velocity, wrapped
from swarm_planner.driving.pose_follower import PoseFollower
from swarm_planner.driving.settings import FollowerSettings
from swarm_planner.driving.timed.schedule import Schedule

if TYPE_CHECKING:
    from swarm_planner.driving.room import Surroundings

_LEVER = 0.2  # the metres that a radian counts for, in telling which place on the schedule is nearest
_SEARCH_SECONDS, _SEARCH_SAMPLES = 0.5, 101
_MOST_LEAD = 0.3  # seconds past its own place that a late robot hurries toward
_FACING_AWAY = 0.3  # radians off its heading at which a robot that can turn on the spot only turns
_CRAWL = 0.1
_END = 0.002  # metres short of the end at which the schedule counts as driven
_FADING = 0.5  # metres over which the stop zone closes with the path


class TimedFollower(BaseFollower):
    """Never ahead of the schedule. Set `now` before each command. Its station is a time on the schedule."""

    def __init__(self, schedule: Schedule, settings: FollowerSettings, surroundings: Surroundings | None) -> None:
        x, y, yaw = schedule.poses[-1].tolist()
        super().__init__(complex(x, y), yaw, settings, surroundings, STILL)
        self._schedule, self._station = schedule, schedule.start
        self._last_bit: BaseFollower | None = None

    def configure(self, settings: FollowerSettings, surroundings: Surroundings | None) -> None:
        self._settings, self._surroundings = settings, surroundings

    def take_over_from(self, previous: BaseFollower) -> None:
        """The clock gives the place."""

    @property
    def is_finishing(self) -> bool:
        return self.phase is Phase.FOLLOWING and self._last_bit is not None

    @property
    def remaining(self) -> float:
        return float(self._schedule.driven[-1] - np.interp(self._station, self._schedule.times, self._schedule.driven))

    @property
    def is_lap(self) -> bool:
        return self._schedule.driven[-1] > abs(self._goal - self._schedule.at([self._schedule.start])[0][0]) + 1

    def body_sweep(self, pose: Pose, distance: float) -> Sweep:
        """As far as the schedule goes in the time to stop, and `distance` more unless it waits all that while."""
        if self._last_bit is not None:
            return self._last_bit.body_sweep(pose, distance)
        limits, schedule = self._settings, self._schedule
        last = self._station + max(self._braking_distance / limits.max_speed, _MOST_LEAD + limits.period)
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
            self._find_place(pose)
            if self.now >= self._schedule.end and self._is_at_end(pose):
                self._finish(pose)

    def _find_place(self, pose: Pose) -> None:
        """The nearest from the last one on, and no later than the clock. A path that came late is searched whole."""
        due = min(max(self.now, self._station), self._schedule.end)
        searches_on = True
        while searches_on:
            last = min(self._station + _SEARCH_SECONDS, due)
            times = np.linspace(last, self._station, _SEARCH_SAMPLES)  # latest first, as a wait's places are equals
            positions, yaws, _ = self._schedule.at(times)
            gaps = np.abs(positions - pose.position)
            turns = np.abs(np.angle(np.exp(1j * (yaws - pose.yaw)))).clip(max=2 * _FACING_AWAY)
            nearest = int(np.hypot(gaps, _LEVER * turns).argmin())
            self._station, self.deviation = float(times[nearest]), float(gaps[nearest])
            searches_on = nearest == 0 and last < due

    def _is_at_end(self, pose: Pose) -> bool:
        _, _, (here, end) = self._schedule.at([self._station, self._schedule.end])
        left = math.copysign(1, end - here) * pose.offset_to(self._goal).real if end != here else 0.0
        is_slow = abs(self.velocity.linear) <= self._settings.max_acceleration * self._settings.period
        return self._station >= self._schedule.end - _MOST_LEAD and left <= _END and is_slow

    def _finish(self, pose: Pose) -> None:
        """A plain disc makes up what it has missed the goal by, and any other robot what is left of its last leg."""
        limits = self._settings
        if self._can_finish(pose):
            self.phase = Phase.TURNING_AT_GOAL
        elif limits.heading_matters:
            course = Course(self._schedule.poses[:, :2], self._schedule.poses[:, 2])
            self._last_bit = PoseFollower.at_the_end_of(course, limits, self._surroundings)
        else:
            ends = [pose.xy, (self._goal.real, self._goal.imag)]
            self._last_bit = Follower(ends, self._goal_yaw, limits, self._surroundings)

    def _pursue(self, pose: Pose) -> Velocity:
        if self._last_bit is not None:
            return self._last_bit._pursue(pose)
        if self.now < self._schedule.start:
            return STILL
        limits, here, pace = self._settings, self._station, abs(self.velocity.linear)
        due, middle = min(self.now, here + _MOST_LEAD), here + limits.period / 2
        # A plan changes its rate of turn at once. The robot takes about this long, so it begins half of that early.
        blend = max(limits.max_turn_rate / limits.max_turn_acceleration, limits.period)
        times = [here, due, due + limits.period, middle - blend / 2, middle + blend / 2]
        positions, yaws, driven = (values.tolist() for values in self._schedule.at(times))
        offset = (positions[0] - pose.position) * cmath.rect(1, -yaws[0])

        planned = (driven[2] - driven[1]) / limits.period
        speed = self._closing_on(planned, driven[1] - driven[0] + offset.real)
        gear = float(np.sign(planned or driven[1] - driven[0]))
        if speed * gear < 0 or (not gear and abs(offset.real) <= limits.arrival_distance):
            speed = 0.0  # a robot that is early waits, and does not back up
        speed = speed if limits.allow_reverse else max(speed, 0.0)

        usual_pace = abs(driven[4] - driven[3]) / blend
        share = min(pace / usual_pace, 1.25) if usual_pace > 2 * _CRAWL and self.now > due else 1.0
        closing = gear * math.atan2(offset.imag, max(pace, 2 * _CRAWL) * 2 * limits.response_time)
        error = wrapped(yaws[0] + closing * min(pace / _CRAWL, 1) - pose.yaw)
        turn = towards(0, share * (yaws[4] - yaws[3]) / blend + self._turn_through(error), limits.max_turn_rate).real
        if limits.max_lateral_acceleration and turn:  # the speed gives way, since turning late leaves the path
            speed = towards(0, speed, limits.max_lateral_acceleration / abs(turn)).real
        if not limits.min_turning_radius:
            speed *= max(1 - (error / _FACING_AWAY) ** 4, 0)
        return Velocity(complex(speed), turn)

    def _closing_on(self, planned: float, gap: float) -> float:
        """The planned speed and enough more to close a gap, but no more than half the brakes can shed within it."""
        limits = self._settings
        sheddable = math.sqrt(planned**2 + limits.max_acceleration * abs(gap)) - abs(planned)
        extra = math.copysign(min(abs(gap) / limits.response_time, sheddable), gap)
        return towards(0, planned + extra, limits.max_speed).real

    def _face_goal(self, pose: Pose) -> Velocity:
        return STILL if self._settings.min_turning_radius else super()._face_goal(pose)

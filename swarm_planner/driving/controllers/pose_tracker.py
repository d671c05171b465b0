"""The control law for a path of the body's poses: steer as the path does, and feed back the errors in the path's frame.

Pure pursuit would cut bends, and a long body swings wide of a path that its origin keeps to.
"""

from __future__ import annotations

import cmath
import math
from typing import TYPE_CHECKING

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.driving.controllers.controller import SWEEP_SAMPLES, Controller, Phase
from swarm_planner.driving.controllers.speed_profile import SpeedProfile
from swarm_planner.driving.controllers.steering import closing_curvature, outermost_points, settling_length
from swarm_planner.driving.limits import towards
from swarm_planner.driving.motion import STILL, Pose, Sweep, Velocity, wrapped
from swarm_planner.driving.pose_path import LEVER, PosePath
from swarm_planner.driving.progress import NEARBY
from swarm_planner.driving.rest import Rest
from swarm_planner.driving.settings import FollowerSettings

if TYPE_CHECKING:
    from swarm_planner.driving.room import Surroundings

END_OF_LEG = 0.0003  # in metres: this near its end, a leg is driven
CREEP = 0.002  # in metres. It aims this far past a leg's end, or it would never get there
_FADING = 3.0  # settling lengths in which an error falls to a third, on an arc with little steering to spare too
_MOST_STEPS_AHEAD = 5000  # that are looked at for the stop zone
_LOOP = 3.0  # turning radii that a car may drive away, only to mend a small error in its place
_MOST_SKIPPED = 0.15  # metres of station by which the planner may take the robot to be further on than it is
_APPROACHES = 4  # of the goal, by a robot that noise or a jump of its pose has stopped short
_WORTH_AN_APPROACH = 0.25  # of arrival_distance


class PoseTracker(Controller):
    """Drives each leg of a path in its gear, and stops between them.

    `deviation` is the furthest that any corner of the body is from where the pose_path has it.
    """

    def __init__(
        self,
        pose_path: PosePath,
        settings: FollowerSettings,
        surroundings: Surroundings | None = None,
        velocity: Velocity = STILL,
    ) -> None:
        super().__init__(complex(pose_path.positions[-1]), float(pose_path.yaws[-1]), settings, surroundings, velocity)
        self._pose_path, self._leg = pose_path, 0
        self._furthest = 0.0
        self._rest: Rest | None = None  # at the path's end
        self._approaches = 1
        self.configure(settings, surroundings)

    @classmethod
    def at_the_end_of(
        cls, pose_path: PosePath, settings: FollowerSettings, surroundings: Surroundings | None
    ) -> PoseTracker:
        """For a robot that has driven the path, give or take a little."""
        follower = cls(pose_path, settings, surroundings)
        follower._go_on_from(len(pose_path.legs) - 1, pose_path.length)
        follower._has_joined = True
        return follower

    def configure(self, settings: FollowerSettings, surroundings: Surroundings | None) -> None:
        self._settings, self._surroundings = settings, surroundings
        self._corners = outermost_points(settings)
        self._reach = float(np.abs(self._corners).max())
        self._enter(self._leg)

    def take_over_from(self, previous: Controller) -> None:
        if not isinstance(previous, type(self)) or previous.has_ended:
            return
        pose_path = self._pose_path
        if previous.remaining - pose_path.length <= _MOST_SKIPPED and pose_path.is_the_rest_of(previous._pose_path):
            # Both sides of a cusp look alike from a pose, and only the follower knows which of them it is on.
            self._pose_path = previous._pose_path
            self._go_on_from(previous._leg, previous._station)
        elif previous._leg < len(pose_path.legs) and pose_path.agrees_with(previous._pose_path, previous._station):
            self._go_on_from(previous._leg, previous._station)

    def rejoin(self) -> None:
        super().rejoin()
        self._rest = None

    @property
    def is_finishing(self) -> bool:
        return self.phase is Phase.FOLLOWING and (self._rest is not None or self._approaches > 1)

    @property
    def remaining(self) -> float:
        return self._pose_path.length - self._station

    @property
    def is_lap(self) -> bool:
        away = np.abs(self._pose_path.positions - self._goal)
        return bool(away[0] <= NEARBY and away.max() > NEARBY + _LOOP * self._settings.min_turning_radius)

    def body_sweep(self, pose: Pose, distance: float) -> Sweep:
        if self.phase is not Phase.FOLLOWING:
            return Sweep.on_the_spot(pose, self._angle_to_goal(pose.yaw))
        pose_path, limits = self._pose_path, self._settings
        # On the spot, the corners go as far as the robot would drive, and at least as far as they need to stop.
        length = self._braking_distance + distance
        turn = limits.max_turn_rate * limits.period + limits.max_turn_rate**2 / (2 * limits.max_turn_acceleration)
        lever = min(self._reach, length / (turn + distance / self._reach))
        following = np.searchsorted(pose_path.stations, self._station, "right")
        stations = np.append(self._station, pose_path.stations[following : following + _MOST_STEPS_AHEAD])
        ahead = pose_path.poses_at(stations)
        driven = np.append(0, np.abs(np.diff(ahead.positions)).cumsum())
        travel = np.append(0, np.maximum(np.diff(driven), lever * np.abs(np.diff(ahead.yaws))).cumsum())
        samples = np.interp(np.linspace(0, min(length, travel[-1]), SWEEP_SAMPLES), travel, stations)
        positions, yaws = pose_path.poses_at(samples)
        fading = np.exp(-np.interp(samples, stations, driven) / (_FADING * self._settling_length))
        onward = Sweep(positions + (pose.position - positions[0]) * fading, yaws + wrapped(pose.yaw - yaws[0]) * fading)
        return self._after_braking(pose, onward)

    def _after_braking(self, pose: Pose, onward: Sweep) -> Sweep:
        """A new path may begin in the other gear, and the robot then rolls on before it comes back."""
        speed = self.velocity.linear.real
        if speed * self._profile.gear > 0 or not speed:
            return onward
        rest = pose.after(self.velocity, abs(speed) / (2 * self._settings.max_acceleration))
        return onward.led_by(rest).led_by(pose)

    def _go_on_from(self, leg: int, station: float) -> None:
        self._enter(leg)
        self._station = self._furthest = min(max(station, self._profile.begins), self._profile.ends)

    def _enter(self, leg: int) -> None:
        self._leg = leg
        self._profile = SpeedProfile(
            self._pose_path, self._pose_path.legs[leg], self._settings, self._surroundings, self._reach
        )

    def _advance(self, pose: Pose) -> None:
        if not self._has_joined:
            self._join(pose)
        if self._rest is None:
            self._move_along(pose)
        self.deviation = float(self._gaps(pose, *self._pose_path.pose_at(self._station)))
        if self.phase is not Phase.FOLLOWING or not self._has_driven_leg or self.velocity != STILL:
            return
        if self._leg + 1 < len(self._pose_path.legs):
            self._go_on_from(self._leg + 1, 0.0)
        else:
            self._finish(pose)

    def _finish(self, pose: Pose) -> None:
        """The robot stands until its mean pose shows that it is at the goal, short of it, or beside it."""
        rest = self._rest = self._rest or Rest()
        rest.add(pose, self._settings.period)
        if self._can_finish(rest.pose):
            self.phase = Phase.TURNING_AT_GOAL
        elif rest.is_certain:
            self._move_along(rest.pose)
            is_short = self.remaining > _WORTH_AN_APPROACH * self._settings.arrival_distance
            if is_short and self._approaches < _APPROACHES:
                self._rest, self._approaches = None, self._approaches + 1
            else:
                self.phase, self.stopped_at = Phase.MISSED_GOAL, rest.pose

    def _join(self, pose: Pose) -> None:
        """Where the path first passes the body. The nearest place may be a lap's end, or a later leg."""
        self._has_joined, pose_path, most = True, self._pose_path, self._settings.max_deviation
        if self._station and self._gaps(pose, *pose_path.pose_at(self._station)) <= min(NEARBY, most):
            return
        count = (
            len(pose_path.stations) if self._may_skip else np.searchsorted(pose_path.stations, self._station, "right")
        )
        gaps = self._gaps(pose, pose_path.positions[:count, None], pose_path.yaws[:count, None])
        first = int((gaps <= max(gaps.min(), min(gaps.min() + NEARBY, most))).argmax())
        nearest = first + int((np.diff(gaps[first:], append=math.inf) >= 0).argmax())
        station = float(pose_path.stations[max(nearest - 1, 0)])  # the robot may be just short of that pose
        self._go_on_from(pose_path.leg_at(station), station)

    def _move_along(self, pose: Pose) -> None:
        """The station moves as the robot has, along the path's tangent and within the leg.

        It may go back a little, or each pose that noise puts ahead would end the leg that much sooner.
        """
        station, profile = self._station, self._profile
        last = min(station + END_OF_LEG, profile.ends)
        drives, turns = self._pose_path.rates(max(last - END_OF_LEG, profile.begins), last)
        planned = self._pose_path.pose_at(station)
        ahead = drives * planned.offset_to(pose.position).real + LEVER**2 * turns * wrapped(pose.yaw - planned.yaw)
        self._station = min(max(station + ahead, profile.begins, self._furthest - NEARBY), profile.ends)
        self._furthest = max(self._furthest, self._station)

    def _gaps(self, pose: Pose, positions: complex | np.ndarray, yaws: float | Floats) -> Floats:
        turned = cmath.rect(1, pose.yaw) - np.exp(1j * yaws)
        return np.abs(pose.position - positions + turned * self._corners).max(axis=-1)

    @property
    def _has_driven_leg(self) -> bool:
        is_beyond_a_car = self._settings.min_turning_radius > 0 and not self._profile.gear
        return is_beyond_a_car or self._profile.ends - self._station <= END_OF_LEG

    def _face_goal(self, pose: Pose) -> Velocity:
        return STILL if self._settings.min_turning_radius else super()._face_goal(pose)

    @property
    def _settling_length(self) -> float:
        return settling_length(self._settings, self._reach, abs(self.velocity.linear))

    @property
    def _wanted_rate(self) -> float:
        """Of the station: the profile's, but slow enough to close with the leg's end and not pass it."""
        profile, station = self._profile, self._station
        return min(profile.rate_at(station), (profile.ends - station + CREEP) / (self._settings.response_time / 2))

    @property
    def _present_rate(self) -> float:
        return math.hypot(abs(self.velocity.linear), LEVER * self.velocity.turn)

    def _pursue(self, pose: Pose) -> Velocity:
        if self._has_driven_leg:
            return STILL
        limits, profile, station = self._settings, self._profile, self._station
        rate, present = self._wanted_rate, self._present_rate
        middle, spread = station + present * limits.period / 2, max(present * profile.steering_time / 2, END_OF_LEG)
        drives, turns = self._pose_path.rates(
            max(min(middle - spread, profile.ends - spread), profile.begins), min(middle + spread, profile.ends)
        )
        if not profile.gear:
            return STILL if self.velocity.linear else Velocity(turn=rate * turns)
        correction = closing_curvature(self._pose_path.pose_at(station), pose, profile.gear, self._settling_length)
        return self._along_arc(rate * drives, turns / drives + correction)

    def _along_arc(self, speed: float, curvature: float) -> Velocity:
        """The speed gives way to the curvature, since a robot that turns too late leaves the path."""
        limits, present = self._settings, self.velocity
        if limits.min_turning_radius:
            curvature = towards(0, curvature, 1 / limits.min_turning_radius).real
        bend = abs(curvature) + 1e-12
        turning = abs(present.turn) + limits.max_turn_acceleration * limits.period
        lateral = limits.max_lateral_acceleration or math.inf
        most = min(limits.max_speed, min(limits.max_turn_rate, turning) / bend, math.sqrt(lateral / bend))
        speed = math.copysign(max(min(abs(speed), most), min(limits.min_speed, limits.max_speed)), speed)
        speed = towards(present.linear.real, speed, limits.max_acceleration * limits.period).real
        return Velocity(complex(speed), towards(0, speed * curvature, limits.max_turn_rate).real)

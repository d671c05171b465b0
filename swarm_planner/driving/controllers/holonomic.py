"""The control laws for a robot that slides. Its place and its yaw are each put right by themselves."""

from __future__ import annotations

import cmath

from swarm_planner.driving.controllers.controller import Phase
from swarm_planner.driving.controllers.pose_tracker import END_OF_LEG, PoseTracker
from swarm_planner.driving.controllers.trajectory_tracker import END_OF_PATH, MOST_LEAD, TrajectoryTracker
from swarm_planner.driving.limits import towards
from swarm_planner.driving.motion import STILL, Pose, Sweep, Velocity, wrapped
from swarm_planner.driving.pose_path import LEVER, PosePath
from swarm_planner.driving.progress import NEARBY
from swarm_planner.driving.settings import FollowerSettings

_MOST_HASTE = 1.25  # times the schedule's own pace, for a robot that is late
_SHARE_FOR_ERRORS = 0.5  # of the top speed, at which an error is put right at most


def _command(limits: FollowerSettings, pose: Pose, planned: Pose, along: complex, turn: float) -> Velocity:
    """The plan's own motion, which is given in the map's frame, and what closes with the planned pose."""
    seconds = limits.response_time / 2
    closing = towards(0, (planned.position - pose.position) / seconds, _SHARE_FOR_ERRORS * limits.max_speed)
    turn = towards(0, turn + wrapped(planned.yaw - pose.yaw) / seconds, limits.max_turn_rate).real
    linear = towards(0, along + closing, limits.max_speed)
    return Velocity(linear * cmath.rect(1, -pose.yaw - turn * limits.period / 2), turn)


class HolonomicPoseTracker(PoseTracker):
    """For a path with no times, which it drives as fast as its own limits allow."""

    def _tangent(self, first: float, last: float) -> tuple[complex, float]:
        """Between two stations: the move in the map's frame and the turn, for each metre of station."""
        before, after = self._pose_path.pose_at(first), self._pose_path.pose_at(last)
        span = max(last - first, 1e-12)
        return (after.position - before.position) / span, (after.yaw - before.yaw) / span

    def _move_along(self, pose: Pose) -> None:
        profile, planned = self._profile, self._pose_path.pose_at(self._station)
        last = min(self._station + END_OF_LEG, profile.ends)
        moves, turns = self._tangent(max(last - END_OF_LEG, profile.begins), last)
        ahead = ((pose.position - planned.position) * moves.conjugate()).real
        ahead += LEVER**2 * turns * wrapped(pose.yaw - planned.yaw)
        self._station = min(max(self._station + ahead, profile.begins, self._furthest - NEARBY), profile.ends)
        self._furthest = max(self._furthest, self._station)

    def _after_braking(self, pose: Pose, onward: Sweep) -> Sweep:
        """A new path may set out any other way."""
        rest = pose.after(self.velocity, abs(self.velocity.linear) / (2 * self._settings.max_acceleration))
        is_on_its_way = abs(onward.positions - rest.position).min() <= self._settings.tracking_tolerance
        return onward if is_on_its_way else onward.led_by(rest).led_by(pose)

    def _pursue(self, pose: Pose) -> Velocity:
        if self._has_driven_leg:
            return STILL
        limits, profile, station = self._settings, self._profile, self._station
        # The turn must keep in step with the travel, so both speed up together.
        reachable = max(self._present_rate, limits.min_speed) + limits.max_acceleration * limits.period
        rate = min(self._wanted_rate, reachable)
        last = min(station + max(rate * limits.period, END_OF_LEG), profile.ends)
        moves, turns = self._tangent(station, last)
        return _command(limits, pose, self._pose_path.pose_at(station), rate * moves, rate * turns)


class HolonomicTrajectoryTracker(TrajectoryTracker):
    def _is_at_end(self, pose: Pose) -> bool:
        schedule = self._reference
        left = schedule.driven[-1] - schedule.driven_by(self._station)
        is_slow = abs(self.velocity.linear) <= 2 * self._settings.max_acceleration * self._settings.period
        return self._station >= schedule.end - MOST_LEAD and left <= END_OF_PATH and is_slow

    def _finish(self, pose: Pose) -> None:
        """It slides straight to a goal that it has missed."""
        if self._can_finish(pose):
            self.phase = Phase.TURNING_AT_GOAL
            return
        poses = self._reference.poses[[-1, -1]]
        poses[0, :2] = pose.xy
        last_bit = PosePath(poses[:, :2], poses[:, 2], slides=True)
        self._last_bit = HolonomicPoseTracker(last_bit, self._settings, self._surroundings)

    def _drive(self, pose: Pose) -> Velocity:
        """It hurries along the schedule while it is late, and never runs ahead of it."""
        limits, here = self._settings, self._station
        haste = min(1 + (self.now - here) / limits.response_time, _MOST_HASTE)
        planned, following = self._reference.pose_at(here), self._reference.pose_at(here + haste * limits.period)
        along, turn = following.position - planned.position, following.yaw - planned.yaw
        # A robot that has been held up cannot be at the schedule's speed at once, and must turn in step with its own.
        reachable = max(abs(self.velocity.linear), limits.min_speed) + limits.max_acceleration * limits.period
        share = min(min(reachable, limits.max_speed) * limits.period / abs(along), 1.0) if along else 1.0
        return _command(limits, pose, planned, share * along / limits.period, share * turn / limits.period)

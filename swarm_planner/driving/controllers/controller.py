"""What the control laws share: the phases of a trip, the goal, and keeping commands within the limits."""

from __future__ import annotations

import abc
import enum
import math
from typing import TYPE_CHECKING

from swarm_planner.driving.controllers.lookahead import closing_rate
from swarm_planner.driving.limits import above_dead_band, within_directional_limits, within_reach
from swarm_planner.driving.motion import STILL, Pose, Sweep, Velocity, wrapped
from swarm_planner.driving.settings import FollowerSettings

if TYPE_CHECKING:
    from swarm_planner.driving.room import Surroundings

SWEEP_SAMPLES = 32  # poses of the stop zone. More follow a bend more closely, and slow each period
_PARKED_RADIANS_PER_METRE = 2.0  # of slack in yaw that goes with slack in position


class Phase(enum.Enum):
    FOLLOWING = "following"
    TURNING_AT_GOAL = "turning_at_goal"
    ARRIVED = "arrived"
    STRAYED = "strayed"
    MISSED_GOAL = "missed_goal"


class Controller(abc.ABC):
    """Follows one path. Call `command` once a period.

    `velocity` is the last command: give that of the previous path's follower, and this one takes over smoothly.
    """

    def __init__(
        self,
        goal: complex,
        goal_yaw: float | None,
        settings: FollowerSettings,
        surroundings: Surroundings | None,
        velocity: Velocity,
    ) -> None:
        self.velocity = velocity
        self.phase = Phase.FOLLOWING
        self.deviation = 0.0
        self.stopped_at: Pose | None = None
        """Where the robot strayed, or where it stands beside the goal that it has missed."""
        self.now = 0.0
        """The time, which only a timed path heeds."""
        self._goal, self._goal_yaw = goal, goal_yaw
        self._settings, self._surroundings = settings, surroundings
        self._station = 0.0
        self._has_joined = False
        self._may_skip = True  # whether it may join beyond `_station`

    @abc.abstractmethod
    def configure(self, settings: FollowerSettings, surroundings: Surroundings | None) -> None:
        """Take new limits or a new map, and keep the place on the path."""

    @abc.abstractmethod
    def take_over_from(self, previous: Controller) -> None:
        """A path that is sent again, or has changed only ahead of the robot, keeps the robot's place on it."""

    @property
    @abc.abstractmethod
    def remaining(self) -> float:
        """How far there is still to go, in metres."""

    @property
    @abc.abstractmethod
    def is_lap(self) -> bool:
        """Whether the path comes back to where it began."""

    @abc.abstractmethod
    def body_sweep(self, pose: Pose, distance: float) -> Sweep:
        """The poses that the robot will pass, as it closes with the path, for a braking distance and more."""

    @abc.abstractmethod
    def _advance(self, pose: Pose) -> None:
        """Find the place on the path and the deviation, and see whether that is the path's end."""

    @abc.abstractmethod
    def _pursue(self, pose: Pose) -> Velocity:
        """The control law."""

    def rejoin(self) -> None:
        """The robot may have been put anywhere. It goes on from there, if that skips nothing."""
        if self._has_joined and not self.has_ended:
            self.phase, self._has_joined, self._may_skip = Phase.FOLLOWING, False, False

    @property
    def has_ended(self) -> bool:
        return self.phase not in (Phase.FOLLOWING, Phase.TURNING_AT_GOAL)

    @property
    def is_finishing(self) -> bool:
        """Whether it has driven its path, and has yet to tell whether that met the goal."""
        return False

    def shares_goal_with(self, other: Controller) -> bool:
        limits = self._settings
        faces_alike = other._goal_yaw is None or abs(self._angle_to_goal(other._goal_yaw)) <= limits.arrival_angle
        return faces_alike and abs(self._goal - other._goal) <= limits.arrival_distance

    def is_parked(self, pose: Pose, slack: float) -> bool:
        """Whether a robot that has reached the goal is still there, give or take `slack` metres of localisation."""
        limits = self._settings
        angle = 0.0 if self.phase is Phase.TURNING_AT_GOAL else abs(self._angle_to_goal(pose.yaw))
        is_facing = angle <= limits.arrival_angle + slack * _PARKED_RADIANS_PER_METRE
        return is_facing and abs(self._goal - pose.position) <= limits.arrival_distance + slack

    def command(self, pose: Pose) -> Velocity:
        """What to drive at for the next period. Once the trip has ended, it is always zero."""
        if self.has_ended:
            return STILL
        self._advance(pose)
        if self.deviation > self._settings.max_deviation:
            self.phase, self.stopped_at = Phase.STRAYED, pose
        if self.has_ended:
            self.velocity = STILL
            return STILL

        wanted = self._pursue(pose) if self.phase is Phase.FOLLOWING else self._face_goal(pose)
        wanted = within_directional_limits(self._within_speed_limits(wanted, pose), self._settings)
        self.velocity = within_reach(self.velocity, above_dead_band(wanted, self._settings), self._settings)
        if self.phase is Phase.TURNING_AT_GOAL and wanted == self.velocity == STILL:
            self.phase = Phase.ARRIVED
        return self.velocity

    def _within_speed_limits(self, wanted: Velocity, pose: Pose) -> Velocity:
        """The same arc, driven slowly enough for the zones ahead."""
        if not wanted.linear or self._surroundings is None or self._surroundings.speed_limits is None:
            return wanted
        speed, ahead = abs(self.velocity.linear), self.body_sweep(pose, self._braking_distance).led_by(pose).positions
        share = min(self._surroundings.speed_limits.allowed(ahead, speed, self._settings) / abs(wanted.linear), 1.0)
        return Velocity(share * wanted.linear, share * wanted.turn)

    @property
    def _braking_distance(self) -> float:
        # Never from the present speed alone, or the stop zone would shrink and let the robot creep on.
        limits = self._settings
        speed = max(limits.max_speed, abs(self.velocity.linear))
        return speed * limits.period + speed**2 / (2 * limits.max_acceleration)

    def _can_finish(self, pose: Pose) -> bool:
        """Only a new plan can move the robot sideways, or turn a car. Other robots may still trim their heading."""
        limits = self._settings
        can_face = not limits.min_turning_radius or abs(self._angle_to_goal(pose.yaw)) <= limits.arrival_angle
        return can_face and abs(self._goal - pose.position) <= limits.arrival_distance

    def _angle_to_goal(self, yaw: float) -> float:
        return 0.0 if self._goal_yaw is None else wrapped(self._goal_yaw - yaw)

    def _face_goal(self, pose: Pose) -> Velocity:
        angle = self._angle_to_goal(pose.yaw)
        return STILL if abs(angle) <= self._settings.arrival_angle else Velocity(turn=self._turn_through(angle))

    def _turn_through(self, angle: float) -> float:
        # Pure pursuit's arc turns through twice the bearing on the way to its aim.
        limits = self._settings
        rate = closing_rate(abs(angle), limits.response_time / 2, limits.max_turn_acceleration, limits.max_turn_rate)
        return math.copysign(rate, angle)

"""The control law: pure pursuit, with a lookahead that shrinks in bends and tight places.

R. C. Coulter, Implementation of the Pure Pursuit Path Tracking Algorithm, CMU-RI-TR-92-01, 1992.
"""

from __future__ import annotations

import cmath
import enum
import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from swarm_planner.driving.motion import STILL, Points, Pose, Velocity, wrapped
from swarm_planner.driving.pace import Pace, closing_rate
from swarm_planner.driving.progress import NEARBY, advanced, joining_station
from swarm_planner.driving.settings import HOLONOMIC, FollowerSettings
from swarm_planner.driving.track import Track

if TYPE_CHECKING:
    from swarm_planner.driving.room import Surroundings

_FACING_AWAY = math.pi / 3
_SHARE_FOR_DRIFT = 0.25  # of the tolerance, in one time constant of a turn; a turn lasts about four
_SWEEP_SAMPLES = 32
_LAST_STRETCH = 0.75  # a robot this far round a new lap has the whole of it still to drive
_PARKED_RADIANS_PER_METRE = 2.0


class Phase(enum.Enum):
    FOLLOWING = "following"
    TURNING_AT_GOAL = "turning_at_goal"
    ARRIVED = "arrived"
    STRAYED = "strayed"


class Follower:
    """Follows one path. Call `command` once a period.

    `velocity` is the last command: give that of the previous path's follower, and this one takes over smoothly.
    """

    def __init__(
        self,
        points: ArrayLike,
        goal_yaw: float | None,
        settings: FollowerSettings,
        surroundings: Surroundings | None = None,
        velocity: Velocity = STILL,
    ) -> None:
        self.velocity = velocity
        self.phase = Phase.FOLLOWING
        self.deviation = 0.0
        self._path, self._goal_yaw = Track(points), goal_yaw
        self._settings, self._surroundings = settings, surroundings
        self._pace = Pace(self._path, settings, surroundings)
        self._station = 0.0
        self._has_joined = False
        self._may_skip = True  # whether it may join beyond `_station`
        self._is_before_lap = False  # on a lap's last stretch, on the way to its start

    def configure(self, settings: FollowerSettings, surroundings: Surroundings | None) -> None:
        """Take new limits or a new map, and keep the place on the path."""
        place = self._pace.on_path(self._station)
        self._settings, self._surroundings = settings, surroundings
        self._pace = Pace(self._path, settings, surroundings)
        self._station = self._pace.on_track(place)

    def take_over_from(self, previous: Follower) -> None:
        """A path that is sent again, or has changed only ahead of the robot, keeps the robot's place on it."""
        place = previous._pace.on_path(previous._station)
        if not previous.has_ended and self._path.agrees_with(previous._path, place):
            self._station, self._is_before_lap = self._pace.on_track(place), previous._is_before_lap and self.is_lap

    def rejoin(self) -> None:
        """The robot may have been put anywhere. It goes on from there, if that skips nothing."""
        if self._has_joined and not self.has_ended:
            self.phase, self._has_joined, self._may_skip = Phase.FOLLOWING, False, False

    @property
    def track(self) -> Track:
        return self._pace.track

    @property
    def remaining(self) -> float:
        return self.track.length * (1 + self._is_before_lap) - self._station

    @property
    def has_ended(self) -> bool:
        return self.phase in (Phase.ARRIVED, Phase.STRAYED)

    @property
    def is_lap(self) -> bool:
        """Whether the path comes back to where it began."""
        gap = abs(self._path.end - self._path.point_at(0))
        return gap <= NEARBY and self._path.length > gap + NEARBY

    def shares_goal_with(self, other: Follower) -> bool:
        limits = self._settings
        faces_alike = other._goal_yaw is None or abs(self._angle_to_goal(other._goal_yaw)) <= limits.arrival_angle
        return faces_alike and abs(self._path.end - other._path.end) <= limits.arrival_distance

    def is_parked(self, pose: Pose, slack: float) -> bool:
        """Whether a robot that has reached the goal is still there, give or take `slack` metres of localisation."""
        limits = self._settings
        angle = 0.0 if self.phase is Phase.TURNING_AT_GOAL else abs(self._angle_to_goal(pose.yaw))
        is_facing = angle <= limits.arrival_angle + slack * _PARKED_RADIANS_PER_METRE
        return is_facing and abs(self._path.end - pose.position) <= limits.arrival_distance + slack

    def command(self, pose: Pose) -> Velocity:
        """What to drive at for the next period. After arriving or straying, it is always zero."""
        if self.has_ended:
            return STILL
        self._advance(pose.position)
        if self.deviation > self._settings.max_deviation:
            self.phase, self.velocity = Phase.STRAYED, STILL
            return STILL
        if max(self.remaining, abs(self.track.end - pose.position)) <= self._settings.arrival_distance:
            self.phase = Phase.TURNING_AT_GOAL

        wanted = self._pursue(pose) if self.phase is Phase.FOLLOWING else self._face_goal(pose)
        self.velocity = self._within_reach(self._above_dead_band(wanted))
        if self.phase is Phase.TURNING_AT_GOAL and wanted == self.velocity == STILL:
            self.phase = Phase.ARRIVED
        return self.velocity

    def sweep(self, pose: Pose, distance: float) -> Points:
        """Where the robot's centre will be, as it closes with the track, for a braking distance and more."""
        if self.phase is Phase.TURNING_AT_GOAL:
            return np.full(2, pose.position)
        limits = self._settings
        # Never the present speed alone, or the zone would shrink and let the robot creep on.
        speed = max(limits.max_speed, abs(self.velocity.linear))
        braking = speed * limits.period + speed**2 / (2 * limits.max_acceleration)
        distances = np.linspace(0, braking + distance, _SWEEP_SAMPLES)
        ahead = np.interp(self._station + distances, self.track.stations, self.track.vertices)
        return ahead + (pose.position - ahead[0]) * np.exp(-distances / self._lookahead)

    @property
    def _lookahead(self) -> float:
        return max(self._pace.lookahead_at(self._station), self.deviation)

    def _advance(self, position: complex) -> None:
        if not self._has_joined:
            self._join(position)
        if self._is_before_lap and self.track.length - self._station <= self._settings.arrival_distance:
            self._station, self._is_before_lap = 0.0, False
        lookahead = self._pace.lookahead_at(self._station)
        self._station, self.deviation = advanced(self.track, self._station, position, lookahead)

    def _join(self, position: complex) -> None:
        self._has_joined = True
        track, max_deviation = self.track, self._settings.max_deviation
        if self._station and abs(track.point_at(self._station) - position) <= min(NEARBY, max_deviation):
            return
        last = math.inf if self._may_skip or self._is_before_lap else self._station
        self._station = joining_station(track, position, max_deviation, self._surroundings, last)
        comes_to_start = self.is_lap and self._station > _LAST_STRETCH * track.length
        self._is_before_lap = comes_to_start and (self._may_skip or self._is_before_lap)

    def _pursue(self, pose: Pose) -> Velocity:
        limits, lookahead = self._settings, self._lookahead
        aim = pose.offset_to(self.track.point_at(self._station + lookahead))
        speed = closing_rate(min(lookahead, abs(aim)), limits.response_time, limits.max_acceleration, limits.max_speed)
        bearing = cmath.phase(aim)
        if limits.drive == HOLONOMIC:
            return Velocity(cmath.rect(speed, bearing))
        turn = self._turn_through(bearing)
        allowed = self._speed_while_turning(bearing, turn)
        return Velocity(complex(min(speed, allowed) if allowed >= limits.min_speed else 0), turn)

    def _speed_while_turning(self, bearing: float, turn: float) -> float:
        """The speed at which the robot drifts sideways by no more than the tolerance before it faces its aim."""
        if abs(bearing) > _FACING_AWAY:
            return 0.0
        if turn == 0:
            return math.inf
        seconds = bearing / turn + abs(turn - self.velocity.turn) / self._settings.max_turn_acceleration
        tolerance = _SHARE_FOR_DRIFT * max(self._pace.tolerance_at(self._station), self.deviation)
        return tolerance / (abs(math.sin(bearing)) * seconds)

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

    def _above_dead_band(self, wanted: Velocity) -> Velocity:
        limits = self._settings
        if wanted.linear:
            return wanted._replace(linear=_at_least(wanted.linear, min(limits.min_speed, limits.max_speed)))
        return Velocity(turn=_at_least(wanted.turn, min(limits.min_turn_rate, limits.max_turn_rate)).real)

    def _within_reach(self, wanted: Velocity) -> Velocity:
        limits = self._settings
        return Velocity(
            _towards(self.velocity.linear, wanted.linear, limits.max_acceleration * limits.period),
            _towards(self.velocity.turn, wanted.turn, limits.max_turn_acceleration * limits.period).real,
        )


def _at_least(rate: complex, least: float) -> complex:
    return rate * (least / abs(rate)) if 0 < abs(rate) < least else rate


def _towards(present: complex, wanted: complex, step: float) -> complex:
    change = wanted - present
    return wanted if abs(change) <= step else present + change * (step / abs(change))

"""The control law for a path of positions: pure pursuit, with a lookahead that shrinks in bends and tight places.

R. C. Coulter, Implementation of the Pure Pursuit Path Tracking Algorithm, CMU-RI-TR-92-01, 1992.
"""

from __future__ import annotations

import cmath
import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from swarm_planner.driving.controllers.controller import SWEEP_SAMPLES, Controller, Phase
from swarm_planner.driving.controllers.lookahead import LookaheadProfile, closing_rate
from swarm_planner.driving.motion import STILL, Points, Pose, Sweep, Velocity
from swarm_planner.driving.polyline import Polyline
from swarm_planner.driving.progress import NEARBY, advanced, joining_station
from swarm_planner.driving.settings import FollowerSettings

if TYPE_CHECKING:
    from swarm_planner.driving.room import Surroundings

_FACING_AWAY = math.pi / 3  # in radians off its aim, at which it turns on the spot. More drives wider arcs
_SHARE_FOR_DRIFT = 0.25  # of the tolerance, in one time constant of a turn; a turn lasts about four
_LAST_STRETCH = 0.75  # a robot this far round a new lap has the whole of it still to drive


class PurePursuit(Controller):
    """Drives forwards, and turns on the spot wherever it faces away from the path."""

    def __init__(
        self,
        points: ArrayLike,
        goal_yaw: float | None,
        settings: FollowerSettings,
        surroundings: Surroundings | None = None,
        velocity: Velocity = STILL,
    ) -> None:
        self._path = Polyline(points)
        super().__init__(self._path.end, goal_yaw, settings, surroundings, velocity)
        self._profile = LookaheadProfile(self._path, settings, surroundings)
        self._is_before_lap = False  # on a lap's last stretch, on the way to its start

    def configure(self, settings: FollowerSettings, surroundings: Surroundings | None) -> None:
        place = self._profile.on_path(self._station)
        self._settings, self._surroundings = settings, surroundings
        self._profile = LookaheadProfile(self._path, settings, surroundings)
        self._station = self._profile.on_track(place)

    def take_over_from(self, previous: Controller) -> None:
        if not isinstance(previous, PurePursuit):
            return
        place = previous._profile.on_path(previous._station)
        if not previous.has_ended and self._path.agrees_with(previous._path, place):
            self._station, self._is_before_lap = self._profile.on_track(place), previous._is_before_lap and self.is_lap

    @property
    def track(self) -> Polyline:
        return self._profile.track

    @property
    def remaining(self) -> float:
        return self.track.length * (1 + self._is_before_lap) - self._station

    @property
    def is_lap(self) -> bool:
        gap = abs(self._path.end - self._path.point_at(0))
        return gap <= NEARBY and self._path.length > gap + NEARBY

    def sweep(self, pose: Pose, distance: float) -> Points:
        """Where the robot's centre will be, as it closes with the track, for a braking distance and more."""
        if self.phase is Phase.TURNING_AT_GOAL:
            return np.full(2, pose.position)
        distances = np.linspace(0, self._braking_distance + distance, SWEEP_SAMPLES)
        ahead = np.interp(self._station + distances, self.track.stations, self.track.vertices)
        return ahead + (pose.position - ahead[0]) * np.exp(-distances / self._lookahead)

    def body_sweep(self, pose: Pose, distance: float) -> Sweep:
        if self.phase is Phase.TURNING_AT_GOAL:
            return Sweep.on_the_spot(pose, self._angle_to_goal(pose.yaw))
        positions = self.sweep(pose, distance)
        if self._settings.is_holonomic:
            return Sweep(positions, np.full(len(positions), pose.yaw))
        on_track = self._station + np.linspace(0, self._braking_distance + distance, SWEEP_SAMPLES)
        on_track = np.minimum(on_track, self.track.length)
        to_aims = np.interp(on_track + self._lookahead, self.track.stations, self.track.vertices) - positions
        moves = (on_track < self.track.length - self._settings.arrival_distance) | (np.arange(SWEEP_SAMPLES) == 0)
        yaws = np.unwrap(np.append(pose.yaw, np.angle(to_aims[moves])))
        return Sweep(np.append(pose.position, positions), np.pad(yaws, (0, len(moves) - moves.sum()), mode="edge"))

    @property
    def _lookahead(self) -> float:
        return max(self._profile.lookahead_at(self._station), self.deviation)

    def _advance(self, pose: Pose) -> None:
        position = pose.position
        if not self._has_joined:
            self._join(position)
        if self._is_before_lap and self.track.length - self._station <= self._settings.arrival_distance:
            self._station, self._is_before_lap = 0.0, False
        lookahead = self._profile.lookahead_at(self._station)
        self._station, self.deviation = advanced(self.track, self._station, position, lookahead)
        if max(self.remaining, abs(self.track.end - position)) <= self._settings.arrival_distance:
            self.phase = Phase.TURNING_AT_GOAL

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
        if limits.is_holonomic:
            return Velocity(cmath.rect(speed, bearing))
        turn = self._turn_through(bearing)
        allowed = self._speed_while_turning(bearing, turn)
        if limits.max_lateral_acceleration and turn:
            allowed = min(allowed, max(limits.max_lateral_acceleration / abs(turn), limits.min_speed * (allowed > 0)))
        return Velocity(complex(min(speed, allowed) if allowed >= limits.min_speed else 0), turn)

    def _speed_while_turning(self, bearing: float, turn: float) -> float:
        """The speed at which the robot drifts sideways by no more than the tolerance before it faces its aim."""
        if abs(bearing) > _FACING_AWAY:
            return 0.0
        if turn == 0:
            return math.inf
        seconds = bearing / turn + abs(turn - self.velocity.turn) / self._settings.max_turn_acceleration
        tolerance = _SHARE_FOR_DRIFT * max(self._profile.tolerance_at(self._station), self.deviation)
        return tolerance / (abs(math.sin(bearing)) * seconds)

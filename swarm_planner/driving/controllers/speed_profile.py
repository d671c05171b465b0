"""How fast each place on one leg of a path may be passed, in metres of station a second."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.driving.controllers.lookahead import share_of_top_speed
from swarm_planner.driving.limits import share_of_speed_toward
from swarm_planner.driving.motion import Sweep
from swarm_planner.driving.pose_path import LEVER, PosePath
from swarm_planner.driving.settings import FollowerSettings

if TYPE_CHECKING:
    from swarm_planner.driving.room import Surroundings

_SHARE_OF_TURNING = 0.9  # of the top rate of turn. The rest of each limit is left for putting errors right
_SHARE_OF_STEERING = 0.7  # of the limit on changing that rate. More is faster through an S-bend, and less exact
_SHARE_OF_BRAKES = 0.5  # more stops later, and overshoots if the base lags
_SHARE_OF_TOLERANCE = 0.25  # that a change of curvature may take
_TRIAL_SHARES = np.geomspace(0.02, 1, 24)  # of a place's top rate, of which the most that can be steered is taken


class SpeedProfile:
    """The robot slows in bends, where the curvature changes, in tight places, and for the leg's end."""

    def __init__(
        self, pose_path: PosePath, leg: slice, limits: FollowerSettings, surroundings: Surroundings | None, reach: float
    ) -> None:
        self._pose_path, self._first = pose_path, leg.start
        stations, yaws = pose_path.stations[leg], pose_path.yaws[leg]
        self.begins, self.ends = float(stations[0]), float(stations[-1])
        self.gear = float(np.sign(pose_path.odometer[leg][-1] - pose_path.odometer[leg][0]))
        """1 forwards, -1 in reverse, 0 on the spot."""
        steering = _SHARE_OF_STEERING * limits.max_turn_acceleration
        # A change in the rate of turn that is spread evenly about its place puts the yaw out by steering * time² / 8.
        yaw_tolerance = _SHARE_OF_TOLERANCE * limits.tracking_tolerance / reach
        self.steering_time = max(math.sqrt(8 * yaw_tolerance / steering), limits.period)
        """The seconds over which a sudden change of curvature is spread."""

        steps = np.maximum(np.diff(stations), 1e-12)
        drives, turns = (np.abs(np.diff(values)) / steps + 1e-9 for values in (pose_path.odometer[leg], yaws))
        moves = pose_path.steps[leg.start : leg.stop - 1]
        top_speeds = limits.max_speed * share_of_speed_toward(moves.real, moves.imag, limits)
        top = np.minimum(top_speeds / drives, _SHARE_OF_TURNING * limits.max_turn_rate / turns)
        if limits.max_lateral_acceleration:
            top = np.minimum(top, np.sqrt(_SHARE_OF_TURNING * limits.max_lateral_acceleration / (drives * turns)))
        rates = _at_poses(top)
        if limits.slides:  # a bend takes some of its acceleration, whichever way it faces
            radii = (steps[:-1] + steps[1:]) / 2 / (pose_path.bends[leg.start : leg.stop - 2] + 1e-12)
            grip = _SHARE_OF_BRAKES * min(limits.max_acceleration, limits.max_lateral_acceleration or math.inf)
            rates[1:-1] = np.minimum(rates[1:-1], np.sqrt(grip * radii))
        if surroundings is not None:
            room = surroundings.room_at(Sweep(pose_path.positions[leg], yaws), limits.slow_clearance)
            free = np.minimum(limits.max_speed / drives, limits.max_turn_rate / turns)
            rates = np.minimum(rates, _at_poses(free) * share_of_top_speed(room, limits))
        rates = _slow_enough_to_steer(rates, stations, yaws, steering, self.steering_time)

        braking = _SHARE_OF_BRAKES * np.minimum(limits.max_acceleration / drives, limits.max_turn_acceleration / turns)
        shed = np.append(0, (2 * braking * steps).cumsum())  # of the squared rate, from the leg's start
        self._squares = np.minimum.accumulate((np.append(rates[:-1], 0) ** 2 + shed)[::-1])[::-1] - shed

    def rate_at(self, station: float) -> float:
        return math.sqrt(max(self._pose_path.sample(self._squares, station, self._first).real, 0.0))


def _at_poses(of_steps: Floats) -> Floats:
    padded = np.pad(of_steps, 1, mode="edge")
    return np.minimum(padded[:-1], padded[1:])


def _slow_enough_to_steer(rates: Floats, stations: Floats, yaws: Floats, steering: float, seconds: float) -> Floats:
    """The most of each rate at which the turns in the `seconds` before and after differ by what steering can do."""
    slopes = np.diff(yaws)[[0, -1]] / np.maximum(np.diff(stations)[[0, -1]], LEVER * 1e-9)
    far = rates.max() * seconds  # a leg is entered with the wheels already turned
    along = np.r_[stations[0] - far, stations, stations[-1] + far]
    turned = np.r_[yaws[0] - far * slopes[0], yaws, yaws[-1] + far * slopes[1]]
    allowed, can_steer = rates * _TRIAL_SHARES[0], np.ones(len(rates), np.bool_)
    for share in _TRIAL_SHARES[1:]:
        before, after = (np.interp(stations + way * share * rates * seconds, along, turned) for way in (-1, 1))
        can_steer &= np.abs(before - 2 * yaws + after) <= steering * seconds**2
        allowed[can_steer] = share * rates[can_steer]
    return allowed

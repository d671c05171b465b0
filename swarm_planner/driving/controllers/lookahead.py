"""How far ahead to aim at each place on a track. Speed follows from that: a near aim is slow and exact."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.driving.polyline import Polyline
from swarm_planner.driving.settings import FollowerSettings
from swarm_planner.driving.smoothing import smoothed

if TYPE_CHECKING:
    from swarm_planner.driving.room import Surroundings

_SHARE_OF_ROOM = 0.4  # that tracking error may take
_LEAST_TOLERANCE = 1e-4  # in metres, where there is no room at all
_SMOOTHING = 1.25  # how many tolerances a rough path may be moved by
_LEAST_SHARE_OF_SPEED = 0.1  # a straight stretch with no room at all is still driven
_LOOKAHEAD_SLOPE = 0.5  # the most that it changes in a metre of path. Less slows sooner for a bend
_TOLERANCE_SLOPE = 0.1  # the same for the tolerance, ahead of a tight place


class LookaheadProfile:
    """Tight places lower the tolerance; bends and tight places shorten the lookahead. `track` is the path to aim at."""

    def __init__(self, path: Polyline, settings: FollowerSettings, surroundings: Surroundings | None) -> None:
        room = _room_at_vertices(path, settings, surroundings)
        track, self._path_stations, shifts = smoothed(path, _SMOOTHING * _tolerances(room, path, settings))
        if track is not path:
            room = _room_at_vertices(track, settings, surroundings)
        longest = _lookahead_for(settings.max_speed, settings) * share_of_top_speed(room, settings)
        if settings.max_lateral_acceleration:
            longest = np.minimum(
                longest, _lookahead_for(_cornering_speeds(track, settings.max_lateral_acceleration), settings)
            )

        self.track = track
        self._tolerances = _tolerances(room, track, settings, shifts)
        self._lookaheads = _tapered(np.minimum(longest, _for_bends(track, self._tolerances)), track, _LOOKAHEAD_SLOPE)

    def on_path(self, station: float) -> float:
        """A station of the track, as one of the path."""
        return self.track.sample(self._path_stations, station).real

    def on_track(self, path_station: float) -> float:
        return float(np.interp(path_station, self._path_stations, self.track.stations))

    def tolerance_at(self, station: float) -> float:
        return self.track.sample(self._tolerances, station).real

    def lookahead_at(self, station: float) -> float:
        return self.track.sample(self._lookaheads, station).real


def closing_rate(gap: float, seconds: float, acceleration: float, top_rate: float) -> float:
    """The rate that would close a gap in so many seconds, held to where half the brakes can stop within it."""
    return min(gap / seconds, math.sqrt(acceleration * gap), top_rate)


def share_of_top_speed(room: Floats, settings: FollowerSettings) -> Floats:
    if not settings.slow_clearance:
        return np.ones(len(room))
    return np.clip(room / settings.slow_clearance, _LEAST_SHARE_OF_SPEED, 1)


def _lookahead_for(speed: Floats | float, settings: FollowerSettings) -> Floats:
    return speed * np.maximum(settings.response_time, speed / settings.max_acceleration)


def _cornering_speeds(track: Polyline, lateral_acceleration: float) -> Floats:
    curvatures = (np.abs(track.turns) + 1e-12) * 2 / (track.stations[2:] - track.stations[:-2])
    return np.pad(np.sqrt(lateral_acceleration / curvatures), 1, constant_values=math.inf)


def _room_at_vertices(track: Polyline, settings: FollowerSettings, surroundings: Surroundings | None) -> Floats:
    if surroundings is None:
        return np.full(len(track.vertices), math.inf)
    plenty = max(settings.slow_clearance, settings.tracking_tolerance / _SHARE_OF_ROOM)
    room = np.pad(surroundings.room(track.points, plenty), 1, mode="edge")
    return np.minimum(room[:-1], room[1:])


def _tolerances(room: Floats, track: Polyline, settings: FollowerSettings, shifts: Floats | float = 0.0) -> Floats:
    """Where smoothing has shifted the track, up to half of the tolerance is spent already."""
    most = settings.tracking_tolerance
    unspent = np.clip(1.5 * most - shifts, most / 2, most)
    return _tapered(np.clip(_SHARE_OF_ROOM * room, _LEAST_TOLERANCE, unspent), track, _TOLERANCE_SLOPE)


def _for_bends(track: Polyline, tolerances: Floats) -> Floats:
    """Aiming ahead cuts a bend by up to half the lookahead times the angle turned within it."""
    angles = np.abs(track.turns) + 1e-12
    spacings = (track.stations[2:] - track.stations[:-2]) / 2
    allowed = 2 * tolerances[1:-1]
    at_a_corner, on_an_arc, at_a_reversal = allowed / angles, np.sqrt(allowed * spacings / angles), allowed / math.pi
    return np.pad(np.clip(on_an_arc, at_a_reversal / 2, at_a_corner), 1, constant_values=math.inf)


def _tapered(values: Floats, track: Polyline, slope: float) -> Floats:
    """Lower values until they change no faster than the slope, so that the robot is ready for what comes."""
    ramp = slope * track.stations
    from_behind = np.minimum.accumulate(values - ramp) + ramp
    from_ahead = np.minimum.accumulate((values + ramp)[::-1])[::-1] - ramp
    return np.minimum(from_behind, from_ahead)

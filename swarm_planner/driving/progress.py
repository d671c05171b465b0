"""How far along its track the robot has come: where it joins, and how that place moves on."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from swarm_planner.driving.polyline import Polyline

if TYPE_CHECKING:
    from swarm_planner.driving.room import Surroundings

NEARBY = 0.3
"""Metres within which localisation, or a planner's grid, may be all that tells two places apart."""


def joining_station(
    track: Polyline, position: complex, max_deviation: float, surroundings: Surroundings | None, last: float = math.inf
) -> float:
    """Where the track first passes the robot, up to `last`. The nearest place may be a lap's end, or the next lane."""
    nearest = track.nearest(position, last=last)
    gap = abs(track.point_at(nearest) - position)
    first = min(track.first_pass(position, within=max(gap, min(gap + NEARBY, max_deviation))), nearest)
    if surroundings is not None and not _can_reach(surroundings, position, track.point_at(first)):
        return nearest
    return first


def advanced(track: Polyline, station: float, position: complex, lookahead: float) -> tuple[float, float]:
    """The next station and the deviation. It never goes back or skips ahead, so a track may cross or retrace itself."""
    aim = min(station + lookahead, track.length)
    if abs(track.point_at(aim) - position) < lookahead / 4 and aim < track.length:
        station = aim  # the track turns back on itself here
    left = track.point_at(station)
    moved = abs(position - left)
    reached = track.nearest(position, station, station + 2 * moved)
    deviation = abs(position - track.point_at(reached))
    if reached - station > NEARBY:  # a leap, which must not cut off a bend
        passed = track.vertices[(track.stations > station) & (track.stations < reached)]
        along = ((passed - left) / (position - left)).real.clip(0, 1)
        deviation = np.abs(left + along * (position - left) - passed).max(initial=deviation)
    return reached, float(deviation)


def _can_reach(surroundings: Surroundings, start: complex, end: complex) -> bool:
    """Whether the straight way is clear, or no tighter than its ends."""
    points = np.array([(point.real, point.imag) for point in (start, start, end, end)])
    at_start, between, at_end = surroundings.room(points, NEARBY)
    return bool(between > 0 or between >= min(at_start, at_end) - 1e-9)

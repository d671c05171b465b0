"""Where a timed path has the robot at each moment."""

from __future__ import annotations

import numpy as np

from swarm_planner.arrays import Flags, Floats
from swarm_planner.driving.motion import Points, Pose, bends_of
from swarm_planner.planning.motion.limits import SHARP_CORNER

_ON_THE_SPOT = 1e-7  # in metres: a shorter step does not drive
_INSTANT = 1e-6  # in seconds: the least that a step takes
_MOST_DRIFT = 0.3  # the sine of a step's angle to the body's axis


class ReferenceTrajectory:
    """Poses, each x, y, yaw, and their rising times. Speed changes evenly with time within a step."""

    def __init__(self, poses: Floats, times: Floats, slides: bool = False) -> None:
        """For a robot that `slides` the yaws are always the body's, and the odometer never falls."""
        if len(poses) == 1:
            poses, times = poses.repeat(2, axis=0), np.append(times, times + _INSTANT)
        self.times = times
        self.start, self.end = float(times[0]), float(times[-1])
        self._positions = poses[:, 0] + 1j * poses[:, 1]
        moves = np.diff(self._positions)
        self._yaws = np.unwrap(poses[:, 2]) if slides else _body_yaws(moves, np.unwrap(poses[:, 2]))
        self.poses = np.column_stack([poses[:, :2], self._yaws])
        gears = 1.0 if slides else _along(moves, self._yaws).real
        lengths = np.where(np.abs(moves) > _ON_THE_SPOT, np.copysign(np.abs(moves), gears), 0)
        corners = slides & (bends_of(moves * (lengths != 0)) > SHARP_CORNER)
        self._stations = np.append(0.0, lengths.cumsum())
        self.driven: Floats = np.append(0.0, np.abs(lengths).cumsum())
        """Up to each pose, in either gear."""
        self._entry_shares = _entry_shares(lengths, np.diff(times).clip(_INSTANT), corners)

    def at(self, times: Floats | list[float]) -> tuple[Points, Floats, Floats]:
        """Positions, yaws that never wrap, and an odometer's readings, which fall in reverse."""
        steps = np.arange(len(self.times))
        place = np.interp(times, self.times, steps)
        step = np.minimum(place.astype(int), len(steps) - 2)
        elapsed, entry = place - step, self._entry_shares[step]
        place = step + elapsed * (2 * entry + (1 - 2 * entry) * elapsed)
        positions, yaws, stations = self._positions, self._yaws, self._stations
        return np.interp(place, steps, positions), np.interp(place, steps, yaws), np.interp(place, steps, stations)

    def pose_at(self, time: float) -> Pose:
        positions, yaws, _ = self.at([time])
        return Pose(positions.item(), yaws.item())

    def next_stop(self, time: float) -> tuple[float, float]:
        """When the robot next comes to a cusp or to the end, and in which gear."""
        steps = np.flatnonzero(np.diff(self._stations))
        gears, ends = np.sign(np.diff(self._stations))[steps], self.times[steps + 1]
        stops = np.flatnonzero((np.diff(gears, append=0) != 0) & (ends > time))
        return (float(ends[stops[0]]), float(gears[stops[0]])) if len(stops) else (self.end, 0.0)

    def driven_by(self, time: float) -> float:
        step = min(int(np.searchsorted(self.times, time, "right")), len(self.times)) - 1
        return float(self.driven[step] + abs(self.at([time])[2][0] - self._stations[step]))

    def bend_about(self, driven: float, spread: float) -> float:
        """The radians turned for each metre driven, from `spread` metres before a place to as far after it."""
        middle = min(max(driven, 0.0), self.driven[-1])
        first, last = max(middle - spread, 0.0), min(middle + spread, self.driven[-1])
        before, after = np.interp([first, last], self.driven, self._yaws)
        return float((after - before) / max(last - first, _ON_THE_SPOT))


def is_schedule(times: Floats, now: float) -> bool:
    """Whether a path's stamps say when to be there. Other paths have one stamp for all, or those of a recording."""
    return len(times) > 1 and bool((np.diff(times) > 0).all()) and times[-1] > now


def _along(moves: Points, yaws: Floats) -> Points:
    return moves * np.exp(-0.5j * (yaws[:-1] + yaws[1:]))


def _body_yaws(moves: Points, yaws: Floats) -> Floats:
    """The poses' own, unless the steps do not run along them, as where they were left out: then the steps'."""
    drives = np.abs(moves) > _ON_THE_SPOT
    if (np.abs(_along(moves, yaws).imag) <= _MOST_DRIFT * np.abs(moves))[drives].all():
        return yaws
    return np.interp(np.arange(len(yaws)), np.flatnonzero(drives) + 0.5, np.unwrap(np.angle(moves[drives])))


def _entry_shares(lengths: Floats, seconds: Floats, corners: Flags) -> Floats:
    """For each step, its first speed over the sum of its first and last. A Path has no speeds, so they are inferred."""
    means = lengths / seconds
    between = (means[:-1] * seconds[1:] + means[1:] * seconds[:-1]) / (seconds[:-1] + seconds[1:])
    lasts = np.append(np.where((means[:-1] * means[1:] > 0) & ~corners, between, 0.0), 0.0)
    firsts = np.append(2 * means[0] - lasts[0], lasts[:-1])
    return np.divide(firsts, firsts + lasts, out=np.full(len(means), 0.5), where=firsts + lasts != 0).clip(0, 1)

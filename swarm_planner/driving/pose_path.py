"""A path of the body's poses, measured along its length and cut into legs at cusps and turns on the spot."""

from __future__ import annotations

import bisect
import itertools

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.driving.motion import Points, Pose, Sweep, bends_of
from swarm_planner.planning.motion.limits import SHARP_CORNER

LEVER = 0.1
"""The metres that a radian counts for in a station, so that a turn on the spot has a length too."""
_LONGEST_STEP = 0.05  # in metres. Speeds are known at the poses, so longer steps blur them
_SHORTEST_STEP = 1e-6  # in metres: a shorter one repeats a pose
_SIDEWAYS_SHARE = 0.1  # of a step that may lie across the body, as other planners' paths do
_SIDEWAYS_ROUNDING = 0.005  # in metres, by which any one step may pass that
_SHIFT = 0.05  # in metres and radians, by which a newer transform may move the same path
_ROUNDING = 1e-4  # in metres and radians


class PosePath:
    """Between poses the robot moves evenly in x, y and yaw. Repeated poses are dropped, and long steps split.

    A robot that `slides` has no gears, and stops at the path's sharp corners.
    """

    def __init__(self, points: Floats, yaws: Floats, slides: bool = False) -> None:
        given = Sweep(points[:, 0] + 1j * points[:, 1], np.unwrap(yaws))
        kept = np.flatnonzero(np.append(True, _step_lengths(given) > _SHORTEST_STEP))
        kept = kept if len(kept) > 1 else kept.repeat(2)
        given = Sweep(given.positions[kept], given.yaws[kept])
        self.positions, self.yaws = poses = given.split(_step_lengths(given) / _LONGEST_STEP)
        self.stations: Floats = np.append(0.0, _step_lengths(poses).cumsum())
        self.length = float(self.stations[-1])
        self._stations = self.stations.tolist()  # single look-ups are several times faster in a list

        self.steps = steps = _seen_from_the_body(poses)
        """Each as forward + leftward j."""
        gears = (1.0 if slides else np.sign(steps.real)) * (np.abs(steps) > _SHORTEST_STEP)
        self.bends: Floats = bends_of(np.diff(self.positions) * gears) if slides else np.zeros(len(steps) - 1)
        """For a robot that slides, the angles between the steps."""
        self.odometer: Floats = np.append(0.0, (gears * np.abs(steps)).cumsum())
        """Metres driven, which count down in reverse."""
        self._odometer_and_yaws = self.odometer + 1j * self.yaws  # one look-up for both
        spins = np.sign(np.diff(self.yaws)) * (gears == 0)
        stops = (np.diff(gears) != 0) | (np.diff(spins) != 0) | (self.bends > SHARP_CORNER)
        ends = [0, *(np.flatnonzero(stops) + 1).tolist(), len(gears)]
        self.legs = [slice(first, last + 1) for first, last in itertools.pairwise(ends)]
        """The poses of each stretch in one gear, or of one turn on the spot. The robot stops between them."""

        sideways, along = np.abs(_seen_from_the_body(given).imag), np.abs(np.diff(given.positions))
        excess = sideways - _SIDEWAYS_SHARE * along
        self.runs_along_the_body = bool(excess.max() <= _SIDEWAYS_ROUNDING and excess.sum() <= _SHORTEST_STEP)
        """Whether the yaws can be the body's. Many planners leave them at zero, or give only the goal's."""

    @property
    def reverses(self) -> bool:
        return bool((np.diff(self.odometer) < 0).any())

    def turn_beyond(self, min_turning_radius: float) -> float:
        """The most radians by which any stretch turns further than this radius lets it."""
        excess = np.append(0, np.abs(np.diff(self.yaws)) - np.abs(np.diff(self.odometer)) / min_turning_radius).cumsum()
        return float((excess - np.minimum.accumulate(excess)).max())

    def leg_at(self, station: float) -> int:
        """The one that goes on from there."""
        return bisect.bisect_right(self.legs, station, key=lambda leg: self._stations[leg.start]) - 1

    def sample(self, values: Floats | Points, station: float, first: int = 0) -> complex:
        """Interpolate between values given at the poses from `first` on."""
        last = first + len(values) - 1
        index = bisect.bisect_right(self._stations, station, first + 1, last) - 1
        begins, ends = self._stations[index : index + 2]
        share = min(max((station - begins) / (ends - begins), 0.0), 1.0) if ends > begins else 0.0
        before, after = values.item(index - first), values.item(index - first + 1)
        return before + share * (after - before)

    def pose_at(self, station: float) -> Pose:
        return Pose(self.sample(self.positions, station), self.sample(self.yaws, station).real)

    def poses_at(self, stations: Floats) -> Sweep:
        return Sweep(np.interp(stations, self.stations, self.positions), np.interp(stations, self.stations, self.yaws))

    def rates(self, first: float, last: float) -> tuple[float, float]:
        """Between two stations: the metres driven, and the radians turned, for each metre of station."""
        span = max(last - first, 1e-12)
        change = (self.sample(self._odometer_and_yaws, last) - self.sample(self._odometer_and_yaws, first)) / span
        return change.real, change.imag

    def agrees_with(self, other: PosePath, up_to: float) -> bool:
        """Whether the two are the same as far as a station, but for the shift that a newer transform gives."""
        stations = np.append(other.stations[other.stations < up_to], up_to)
        gap = _furthest_apart(self.poses_at(stations), other.poses_at(stations))
        return up_to <= self.length + _SHORTEST_STEP and gap <= _SHIFT

    def is_the_rest_of(self, other: PosePath) -> bool:
        """Whether this is the other from some place on, as a replan that goes on along it gives."""
        skipped = other.length - self.length
        theirs = other.poses_at(self.stations + skipped)
        return skipped >= -_ROUNDING and _furthest_apart(Sweep(self.positions, self.yaws), theirs) <= _ROUNDING


def _furthest_apart(ours: Sweep, theirs: Sweep) -> float:
    gaps = np.abs(ours.positions - theirs.positions), np.abs(np.exp(1j * ours.yaws) - np.exp(1j * theirs.yaws))
    return float(np.max(gaps))


def _step_lengths(poses: Sweep) -> Floats:
    return np.hypot(np.abs(np.diff(poses.positions)), LEVER * np.diff(poses.yaws))


def _seen_from_the_body(poses: Sweep) -> Points:
    """Each step as forward + leftward j."""
    return np.diff(poses.positions) * np.exp(-0.5j * (poses.yaws[1:] + poses.yaws[:-1]))

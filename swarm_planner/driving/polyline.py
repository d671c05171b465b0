"""A polyline measured along its length. A station is a distance from its start."""

from __future__ import annotations

import bisect
import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.world import checks

MAX_LENGTH = 50_000.0  # in metres, which bounds a path's memory
_LONGEST_SEGMENT = 0.1  # in metres. Room and lookahead are known at the vertices, so longer ones blur them
_SHORTEST_SEGMENT = 1e-7  # in metres: a shorter one has no direction
_JITTER = 0.03  # how far a recorded path may wander back without having turned round
_SHIFT = 0.05  # in metres, by which a newer transform may move the same path
_ROUNDING = 1e-12  # in metres


class Polyline:
    """Repeated points are dropped and long segments split. A track of one point has one segment of no length."""

    def __init__(self, points: ArrayLike) -> None:
        self.vertices = _split(_without_repeats(checked_path(points)))
        self.stations: Floats = np.concatenate([[0.0], np.abs(np.diff(self.vertices)).cumsum()])
        self.length = float(self.stations[-1])
        self.end = complex(self.vertices[-1])
        self._stations = self.stations.tolist()  # single look-ups are several times faster in a list

    @property
    def points(self) -> Floats:
        return np.column_stack([self.vertices.real, self.vertices.imag])

    @property
    def turns(self) -> Floats:
        """The angle turned at each vertex but the ends, anticlockwise."""
        segments = np.diff(self.vertices)
        return np.angle(segments[1:] * segments[:-1].conj())

    def sample(self, values: NDArray, station: float) -> complex:
        """Interpolate between values given at the vertices."""
        index = self._segment_at(station)
        begins, ends = self._stations[index : index + 2]
        share = min((station - begins) / (ends - begins), 1.0) if ends > begins else 0.0
        return values.item(index) + share * (values.item(index + 1) - values.item(index))

    def point_at(self, station: float) -> complex:
        return self.sample(self.vertices, station)

    def nearest(self, point: complex, first: float = 0.0, last: float = math.inf) -> float:
        """The station from `first` to `last` that is nearest to a point; the earliest, if several are."""
        feet, distances = self._feet(point, first, last)
        return float(feet[(distances <= distances.min() + _ROUNDING).argmax()])

    def first_pass(self, point: complex, within: float) -> float:
        """The station nearest to a point, from when the track first comes within reach until it draws away again."""
        feet, distances = self._feet(point, 0.0, math.inf)
        begins = (distances <= within + _ROUNDING).argmax()
        feet, distances = feet[begins:], distances[begins:]
        has_left = np.abs(self.vertices[begins + 1 :] - point) > np.minimum.accumulate(distances) + _JITTER
        ends = has_left.argmax() + 1 if has_left.any() else len(feet)
        return float(feet[distances[:ends].argmin()])

    def agrees_with(self, other: Polyline, up_to: float) -> bool:
        """Whether the two are the same as far as a station, but for the shift that a newer transform gives."""
        count = other._segment_at(up_to) + 1
        gaps = np.abs(np.interp(other.stations[:count], self.stations, self.vertices) - other.vertices[:count])
        return up_to <= self.length and bool(gaps.max() <= _SHIFT)

    def _feet(self, point: complex, first: float, last: float) -> tuple[Floats, Floats]:
        """For each segment between two stations, its station nearest to a point, and how near that is."""
        stretch = slice(self._segment_at(first), self._segment_at(last) + 2)
        vertices, stations = self.vertices[stretch], self.stations[stretch]
        directions = np.exp(1j * np.angle(vertices[1:] - vertices[:-1]))
        offsets = (point - vertices[:-1]) / directions
        feet = np.minimum(np.maximum(stations[:-1] + offsets.real, stations[:-1]), stations[1:])
        feet = np.minimum(np.maximum(feet, first), last)
        return feet, np.abs(offsets - (feet - stations[:-1]))

    def _segment_at(self, station: float) -> int:
        return min(bisect.bisect_right(self._stations, station), len(self._stations) - 1) - 1


def checked_path(points: ArrayLike) -> Floats:
    rows = checks.point_rows("a path", points)
    if np.abs(rows).max() > checks.MAX_COORDINATE:
        raise InputError(f"a path must stay within {checks.MAX_COORDINATE:g} m of the origin")
    if (length := np.hypot(*np.diff(rows, axis=0).T).sum()) > MAX_LENGTH:
        raise InputError(f"a path of {length:,.0f} m is past the limit of {MAX_LENGTH:,.0f} m")
    return rows


def _without_repeats(points: Floats) -> NDArray[np.complex128]:
    vertices = points[:, 0] + 1j * points[:, 1]
    vertices = vertices[np.abs(np.diff(vertices, prepend=np.inf)) > _SHORTEST_SEGMENT]
    return vertices if len(vertices) > 1 else vertices.repeat(2)


def _split(vertices: NDArray[np.complex128]) -> NDArray[np.complex128]:
    lengths = np.abs(np.diff(vertices))
    pieces = np.concatenate([[0], np.maximum(np.ceil(lengths / _LONGEST_SEGMENT), 1).cumsum()])
    return np.interp(np.arange(pieces[-1] + 1), pieces, vertices)

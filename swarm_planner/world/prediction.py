"""From a tracker's sightings of circles to where they will be: a straight line through each one's recent past.

A circle moves if its fitted speed is high, or is low but well over its standard error. A sighting that is far from its
id's line goes to the line that does lead there, or begins a new one. So swapped ids, new ids and single outliers lose
no velocity.
"""

from __future__ import annotations

import dataclasses
import math
import operator
from collections import deque
from collections.abc import Hashable, Mapping
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.world.tracks import MovingCircle

MAX_TRACKED = 500
STANDING_SLACK = 0.1
MEMORY_SECONDS = 1.5  # a circle that goes unseen for longer has no known velocity
_WINDOW_SECONDS, _LEAST_SIGHTINGS, _MOST_SIGHTINGS = 0.85, 3, 200
_GATE, _SWERVE, _TOP_SPEED = 0.3, 1.0, 10.0  # a sighting may be this far off, and so much more for each second unseen
_DOUBT = 0.0025  # (noise / a usual speed)², in s²: it damps a velocity that rests on a few hundredths of a second
_CREEPING, _SURELY_MOVING, _STANDARD_ERRORS = 0.05, 0.3, 3.0
_PIECE_ENDS = np.array([0.0, 0.08, 0.25, 0.55, 1.0])  # as shares of the horizon: what is near needs the closest fit
_NO_ID = object()


class Sighting(NamedTuple):
    time: float
    position: complex


class Trail:
    """One circle's recent sightings, and the least-squares line through them."""

    def __init__(self, first: Sighting) -> None:
        self._sightings = deque([first], _MOST_SIGHTINGS)
        self.time, self.position, self.velocity, self.is_moving = first.time, first.position, 0j, False
        self.stand: complex | None = None
        """Where a circle stands whose sightings jitter. It is kept while the line ends within STANDING_SLACK."""

    @property
    def is_settled(self) -> bool:
        return len(self._sightings) >= _LEAST_SIGHTINGS

    def position_at(self, time: float) -> complex:
        return self.position + self.velocity * (time - self.time)

    def surprise(self, sighting: Sighting) -> float:
        """How far a sighting is from the line, where 1 is the furthest that it could be and be this circle's."""
        unseen = abs(sighting.time - self.time)
        gate = _GATE + (_SWERVE if self.is_settled else _TOP_SPEED) * unseen
        return abs(sighting.position - self.position_at(sighting.time)) / gate

    def add(self, sighting: Sighting) -> None:
        """One that is no newer than the last is passed over."""
        if sighting.time <= self.time:
            return
        kept = self._sightings
        kept.append(sighting)
        while len(kept) > _LEAST_SIGHTINGS and kept[1].time < sighting.time - _WINDOW_SECONDS:
            kept.popleft()
        count = len(kept)
        middle, centre = sum(time for time, _ in kept) / count, sum(position for _, position in kept) / count
        offsets = [(time - middle, position - centre) for time, position in kept]
        spread = sum(time**2 for time, _ in offsets) + _DOUBT
        self.velocity = sum(time * position for time, position in offsets) / spread
        self.time, self.position = sighting.time, centre + self.velocity * (sighting.time - middle)
        scatter = sum(abs(position - self.velocity * time) ** 2 for time, position in offsets) / max(count - 2, 1)
        noise = _STANDARD_ERRORS * math.sqrt(scatter / spread)
        self.is_moving = abs(self.velocity) > min(max(noise, _CREEPING), _SURELY_MOVING)
        if self.is_moving or all(position == sighting.position for _, position in kept):
            self.stand = None
        elif self.stand is None or abs(self.position - self.stand) > STANDING_SLACK:
            self.stand = centre if abs(self.position - centre) <= STANDING_SLACK else self.position


class Tracker:
    """An id is believed while its circle is where its trail leads. If not, the trail that does lead there takes it."""

    def __init__(self) -> None:
        self._trails: dict[Hashable, Trail] = {}
        self._lost: list[Trail] = []  # whose ids have gone to other circles

    def trail_of(self, key: Hashable) -> Trail | None:
        return self._trails.get(key)

    def see(self, frame: Mapping[Hashable, Sighting]) -> None:
        """Take the sightings that came together, by id."""
        self._forget_before(min((time for time, _ in frame.values()), default=-math.inf) - MEMORY_SECONDS)
        doubtful: dict[Hashable, Sighting] = {}
        for key, sighting in frame.items():
            trail = self._trails.get(key)
            if trail is not None and trail.is_settled and trail.surprise(sighting) <= 1:
                trail.add(sighting)
            elif trail is not None or len(self._trails) + len(doubtful) < MAX_TRACKED:
                doubtful[key] = sighting
        if doubtful:
            self._match(doubtful)

    def _match(self, doubtful: dict[Hashable, Sighting]) -> None:
        """Each takes the settled trail that leads to it and has no such sighting yet, else its id's, else a new one."""
        own = {key: self._trails.pop(key) for key in doubtful if key in self._trails}
        spare: dict[Trail, Hashable] = dict.fromkeys([*self._lost, *own.values()], _NO_ID)
        spare |= {trail: key for key, trail in self._trails.items()}
        for key, sighting in doubtful.items():
            settled = (trail for trail in spare if trail.is_settled and trail.time < sighting.time)
            choices = min(settled, key=operator.methodcaller("surprise", sighting), default=None), own.get(key)
            trail = next((each for each in choices if each and each in spare and each.surprise(sighting) <= 1), None)
            if trail is not None:
                self._trails.pop(spare.pop(trail), None)
                trail.add(sighting)
            self._trails[key] = trail or Trail(sighting)
        self._lost = [trail for trail, key in spare.items() if key is _NO_ID][-MAX_TRACKED:]

    def _forget_before(self, time: float) -> None:
        self._trails = {key: trail for key, trail in self._trails.items() if trail.time >= time}
        self._lost = [trail for trail in self._lost if trail.time >= time]


@dataclasses.dataclass(frozen=True, eq=False)
class Forecast:
    """Circles that keep their velocities. Each has a row in every array, and its position is that at `time`."""

    time: float = 0.0
    positions: Floats = dataclasses.field(default_factory=lambda: np.empty((0, 2)))
    velocities: Floats = dataclasses.field(default_factory=lambda: np.empty((0, 2)))
    radii: Floats = dataclasses.field(default_factory=lambda: np.empty(0))

    @classmethod
    def of(cls, time: float, circles: list[tuple[Trail, float]]) -> Forecast:
        """From trails and their radii."""
        pairs = np.array([(trail.position_at(time), trail.velocity) for trail, _ in circles], complex).reshape(-1, 2)
        positions, velocities = np.stack([pairs.real.T, pairs.imag.T], axis=-1)
        return cls(time, positions, velocities, np.array([radius for _, radius in circles]))

    def __len__(self) -> int:
        return len(self.radii)

    def same_as(self, other: Forecast) -> bool:
        return self.time == other.time and np.array_equal(self.positions, other.positions)

    def positions_at(self, times: Floats) -> Floats:
        """Circles x times x 2."""
        return self.positions[:, None] + self.velocities[:, None] * (times - self.time)[:, None]

    def moving_circles(self, start: float, horizon: float, growth: float) -> list[MovingCircle]:
        """For a plan that begins at `start`. A planner's circle has one radius, so a growing one is several in turn."""
        times = horizon * (_PIECE_ENDS if growth else _PIECE_ENDS[[0, -1]])
        return [
            MovingCircle(radius + growth * times[end], np.column_stack([times, track])[end - 1 : end + 1])
            for radius, track in zip(self.radii.tolist(), self.positions_at(start + times), strict=True)
            for end in range(1, len(times))
        ]

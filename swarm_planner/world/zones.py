"""Zones: polygons with a rule of the road."""

from __future__ import annotations

import dataclasses
import math
import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.world.checks import LEAST_SPEED, MAX_COORDINATE

MAX_ZONES = 1000
MAX_CORNERS = 500  # of one zone
MAX_CORNERS_IN_ALL = 20_000
RULES = ("one_way", "max_speed", "cost", "keep_out")
_LEAST_COST, _MOST_COST = 1e-3, 1e3


@dataclasses.dataclass(frozen=True)
class Zone:
    """A polygon with one or more rules. Zones may overlap, and then all their rules hold."""

    polygon: Any
    """Its corners in order, each x and y in metres."""
    _: dataclasses.KW_ONLY
    one_way: float | None = None
    """The direction of its traffic, in radians. The robot's origin never moves against that, but may cross it."""
    max_speed: float | None = None
    """In m/s, wherever the robot's origin is in the zone."""
    cost: float | None = None
    """Multiplies the price of a metre."""
    keep_out: bool = False
    """Whether the whole robot stays out, as from a wall."""
    name: str = ""
    """What refusals and warnings call it. Without one, it goes by its number."""

    def __post_init__(self) -> None:
        try:
            checked = self._checked()
        except InputError as error:
            raise InputError(f"zone {self.name!r}: {error}" if self.name else str(error)) from None
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @property
    def corners(self) -> Floats:
        """The polygon as an N x 2 array."""
        return np.array(self.polygon)

    def rules_in_words(self) -> list[str]:
        """For a label. A direction is better shown by an arrow."""
        speed, cost = f"{self.max_speed or 0:g} m/s", f"cost x {self.cost or 0:g}"
        return [
            words for words, holds in ((speed, self.max_speed), (cost, self.cost), ("keep out", self.keep_out)) if holds
        ]

    def _checked(self) -> dict[str, Any]:
        if not isinstance(self.name, str):
            raise InputError(f"name must be text, not {self.name!r}")
        if not isinstance(self.keep_out, bool | np.bool_):
            raise InputError(f"keep_out must be true or false, not {self.keep_out!r}")
        if not self.keep_out and self.one_way is self.max_speed is self.cost is None:
            raise InputError(f"a zone needs a rule: {', '.join(RULES)}")
        return {
            "polygon": tuple(map(tuple, _simple_polygon(self.polygon).tolist())),
            "one_way": _number("one_way", self.one_way, -MAX_COORDINATE, MAX_COORDINATE),
            "max_speed": _number("max_speed", self.max_speed, LEAST_SPEED, MAX_COORDINATE),
            "cost": _number("cost", self.cost, _LEAST_COST, _MOST_COST),
            "keep_out": bool(self.keep_out),
        }


def zone_name(zones: tuple[Zone, ...], index: int) -> str:
    return f"zone {zones[index].name!r}" if zones[index].name else f"zone {index + 1}"


def checked_zones(given: Iterable[Zone]) -> tuple[Zone, ...]:
    if isinstance(given, Zone) or not isinstance(given, Iterable):
        raise InputError("zones must be a list of Zone")
    zones = tuple(given)
    refuse_too_many_zones(len(zones))
    for number, zone in enumerate(zones, 1):
        if not isinstance(zone, Zone):
            raise InputError(f"zone {number} must be a Zone, not {type(zone).__name__}")
    refuse_too_many_zones(len(zones), sum(len(zone.polygon) for zone in zones))
    return zones


def refuse_too_many_zones(zones: int, corners: int = 0) -> None:
    if zones > MAX_ZONES:
        raise InputError(f"{zones:,} zones are past the limit of {MAX_ZONES:,}")
    if corners > MAX_CORNERS_IN_ALL:
        raise InputError(f"the zones' {corners:,} corners are past the limit of {MAX_CORNERS_IN_ALL:,}")


def _number(name: str, given: Any, least: float, most: float) -> float | None:
    if given is None:
        return None
    if isinstance(given, bool) or not isinstance(given, numbers.Real) or not math.isfinite(given):
        raise InputError(f"{name} must be a finite number, not {given!r}")
    if not least <= float(given) <= most:
        hint = "; for a place that is closed, use keep_out" if name != "one_way" else ""
        raise InputError(f"{name} must be from {least:g} to {most:g}, not {given!r}{hint}")
    return float(given)


def _simple_polygon(given: Any) -> Floats:
    """A corner that is given twice in a row, or again at the end, counts once."""
    try:
        corners = np.array(given, np.float64)
    except (TypeError, ValueError, OverflowError):
        corners = np.array([[math.nan]])
    if corners.size and (corners.ndim != 2 or corners.shape[1] != 2 or not (np.abs(corners) <= MAX_COORDINATE).all()):
        raise InputError("a zone's polygon must be rows of finite x, y")
    corners = corners.reshape(-1, 2)
    corners = corners[(corners != np.roll(corners, -1, axis=0)).any(axis=1)]
    if len(corners) < 3:
        raise InputError(f"a zone's polygon needs at least 3 corners, and has {len(corners)}")
    if len(corners) > MAX_CORNERS:
        raise InputError(f"a zone's {len(corners):,} corners are past the limit of {MAX_CORNERS}")
    points = (corners - corners[0]) @ np.array([1, 1j])
    if (edge := _edge_that_meets_another(points)) is not None:
        x, y = corners[edge]
        raise InputError(f"a zone's polygon crosses itself on the edge from ({x:g}, {y:g}); give the corners in order")
    if (points.conj() * np.roll(points, -1)).imag.sum() == 0:
        raise InputError("a zone's polygon has no area")
    return corners


def _edge_that_meets_another(points: np.ndarray) -> int | None:
    edges = np.roll(points, -1) - points
    sides = np.sign((edges.conj()[:, None] * (points - points[:, None])).imag)  # of each corner, to each edge
    straddles = sides * np.roll(sides, -1, axis=1) <= 0
    is_in_line = (sides == 0) & (np.roll(sides, -1, axis=1) == 0)
    apart = np.abs(np.arange(len(points)) - np.arange(len(points))[:, None])
    meets = straddles & straddles.T & ~is_in_line & (apart > 1) & (apart < len(points) - 1)
    return int(meets.any(axis=1).argmax()) if meets.any() else None

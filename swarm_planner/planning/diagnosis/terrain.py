"""A prepared world as a question of width: where the robot is narrow enough to pass, and how much room is elsewhere."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Flags, Floats, Singles
from swarm_planner.collision.body import Body
from swarm_planner.collision.checker import FIELD_ROUNDING, segment_clearances
from swarm_planner.collision.field import clearance_field
from swarm_planner.planning.prepared.world import PreparedWorld

_FIRST_REACH = 8  # in cells, of the first window round a point. Each next one reaches twice as far
_REACH_TO_SPARE = 4.0  # in cells, of a field that is only to say where the robot fits
_COSTMAP_REACH = 2.0  # in metres: the most that a costmap is taken to be inflated for
_MOST_SIGHT_LINES = 2000  # to try from an end. More see further along a slot, and take a microsecond each

Window = tuple[slice, slice]


class Terrain(NamedTuple):
    """The robot may pass a cell's centre where `clearance` is at least `least`."""

    clearance: Singles
    least: float
    distances: Singles  # with `offset` added: from each centre to what cannot be entered at all, negative inside that
    offset: float
    half_width: float  # the disc's radius, or half a footprint's least width

    def distance_at(self, column: int, row: int) -> float:
        return self.distances.item(row, column) + self.offset

    def passable_within(self, point: Floats, reach: float) -> Floats:
        window = window_round(point, reach)
        centres = centres_of(self.clearance[window] >= self.least, window)
        return np.array(centres[np.hypot(*(centres - point).T) <= reach])

    def passable_near(self, point: Floats) -> Iterator[Floats]:
        """The centres that the robot may pass, nearest first, in ever wider rings."""
        inner, reach = -1.0, float(_FIRST_REACH)
        while inner < math.hypot(*self.clearance.shape):
            centres = self.passable_within(point, reach)
            distances = np.hypot(*(centres - point).T)
            if (is_in_ring := distances > inner).any():
                yield centres[is_in_ring][distances[is_in_ring].argsort(kind="stable")]
            inner, reach = reach, 2 * reach


def terrain_of(prepared: PreparedWorld) -> Terrain:
    checker, world = prepared.checker, prepared.world
    if prepared.footprint is not None:
        outline = prepared.body.checker
        distances, half_width = _with_the_border(outline.distances), _least_width(outline.body) / 2 + outline.padding
        if not world.inflated:
            return Terrain(distances, half_width, distances, 0.0, half_width)
        clearance = np.minimum(distances - np.float32(half_width), checker.field.clearance)
        return Terrain(clearance, 0.0, distances, 0.0, half_width)
    clearance, radius = checker.field.clearance, checker.circle_radius
    if not world.inflated:
        return Terrain(clearance, 0.0, clearance, radius, radius)
    solid, reach = prepared.solid.obstacles, max(_COSTMAP_REACH / world.resolution, radius + _REACH_TO_SPARE)
    return Terrain(clearance, 0.0, clearance_field(solid.blocked(), 0.0, solid.circles, 0.0, reach), 0.0, radius)


def foothold(prepared: PreparedWorld, terrain: Terrain, point: Floats) -> Floats | None:
    """The passable centre that stands for an end: the nearest that no wall hides from it, or else just the nearest."""
    nearest, tried = None, 0
    for ring in terrain.passable_near(point):
        centres = np.ascontiguousarray(ring[: _MOST_SIGHT_LINES - tried])
        nearest, tried = centres[0] if nearest is None else nearest, tried + len(centres)
        in_sight = segment_clearances(prepared.solid, np.tile(point, (len(centres), 1)), centres, FIELD_ROUNDING) >= 0
        if in_sight.any():
            return np.array(centres[in_sight.argmax()])
        if tried == _MOST_SIGHT_LINES:
            break
    return nearest


def passable_with_unknown(prepared: PreparedWorld, terrain: Terrain) -> Flags:
    world, half_width = prepared.world, terrain.half_width
    from_squares = prepared.checker.square_radius if world.inflated else half_width
    circles = prepared.checker.obstacles.circles
    clearance = clearance_field(world.blocked(allow_unknown=True), from_squares, circles, half_width, 1.0)
    return clearance >= 0


def window_round(point: Floats, reach: float) -> Window:
    x, y = point.tolist()
    return np.s_[max(int(y - reach), 0) : int(y + reach) + 1, max(int(x - reach), 0) : int(x + reach) + 1]


def centres_of(chosen: Flags, window: Window) -> Floats:
    """The x and y of the chosen cells of a window."""
    return np.argwhere(chosen)[:, ::-1] + (window[1].start + 0.5, window[0].start + 0.5)


def _with_the_border(distances: Singles) -> Singles:
    """A footprint must stay on the map, so to it the border is a wall."""
    from_rows, from_columns = (
        np.minimum(centres, centres[::-1])
        for centres in (np.arange(0.5, side, dtype=np.float32) for side in distances.shape)
    )
    bounded = np.minimum(distances, from_columns)
    return np.minimum(bounded, from_rows[:, None], out=bounded)


def _least_width(body: Body) -> float:
    """No narrower gap can be passed. A concave body may wind through one, so it is given its largest disc's width."""
    corners = body.corners @ (1, 1j)
    edges = np.roll(corners, -1) - corners
    # For each edge, how far inward of it each corner is.
    inward = ((corners - corners[:, None]) * (edges / np.abs(edges)).conj()[:, None]).imag
    return float(inward.max(axis=1).min() if inward.min() > -FIELD_ROUNDING else 2 * body.discs[0, 2])

"""SDF's boxes, round solids and planes, seen from above."""

from __future__ import annotations

import math
from xml.etree.ElementTree import Element

import numpy as np

from swarm_planner.arrays import Flags, Floats
from swarm_planner.errors import InputError
from swarm_planner.formats.sdf import document
from swarm_planner.formats.sdf.shapes import NO_TRIANGLES, Band, Cover, Grid
from swarm_planner.world.frame import Frame
from swarm_planner.world.raster import GRAZE, THINNEST, cells_under

DEFAULT_SIZES = {
    "box": {"size": 1.0},
    "capsule": {"radius": 0.5, "length": 1.0},
    "cone": {"radius": 1.0, "length": 1.0},
    "cylinder": {"radius": 1.0, "length": 1.0},
    "ellipsoid": {"radii": 1.0},
    "sphere": {"radius": 1.0},
}
SOLIDS = tuple(DEFAULT_SIZES)
_UPRIGHT = 1e-5  # radians; saved worlds carry this much noise
_CUBE = 2 * np.indices((2, 2, 2)).reshape(3, -1).T - 1
_SQUARE = np.array([[(-1, -1), (1, -1), (1, 1)], [(-1, -1), (1, 1), (-1, 1)]])
_RIM = [(math.cos(angle), math.sin(angle)) for angle in np.linspace(0, math.tau, 129)]
_DISC = np.array([[(0, 0), _RIM[corner], _RIM[corner + 1]] for corner in range(128)])


def solid_of(name: str, solid: Element, pose: Floats, scale: Floats) -> Box | Circle:
    """Exact for spheres, boxes and whatever is round and upright. For the rest, the box around it."""
    half_size = half_size_of(solid, scale)
    is_round = solid.tag != "box" and half_size[0] == half_size[1]
    if solid.tag == "sphere" or (is_round and _is_upright(pose[:3, 2])):
        return Circle(name, pose[:3, 3], half_size[0], half_size[2], flat_topped=solid.tag == "cylinder")
    return Box(name, pose[:3, 3], (pose[:3, :3] * half_size).T)


class Box:
    """A box in any attitude: its centre, plus or minus each of its half edges. All of its outline counts."""

    def __init__(self, name: str, centre: Floats, half_edges: Floats) -> None:
        self.name, self._centre, self._half_edges = name, centre, half_edges
        half_height = np.abs(half_edges[:, 2]).sum()
        self.bottom, self.top = centre[2] - half_height, centre[2] + half_height

    def extent(self, band: Band) -> Floats:
        return self._centre[:2] + _CUBE @ self._half_edges[:, :2]

    def cover(self, band: Band, grid: Grid) -> Cover:
        axes = Frame(grid.frame.resolution, (0.0, 0.0, grid.frame.origin[2]))
        centre, half_edges = grid.frame.to_cells(self._centre[:2]), axes.to_cells(self._half_edges[:, :2])
        window, across, up = cells_under(centre, np.abs(half_edges).sum(axis=0), grid.shape)
        inside = np.ones((len(up), len(across)), np.bool_)
        for run, rise in half_edges:
            if min(abs(run), abs(rise)) > GRAZE / 10:  # the window has seen to upright edges
                inside &= _within_slab(np.array([rise, -run]) / np.hypot(run, rise), half_edges, across, up)
        return Cover(window, inside)

    def level_faces(self, band: Band, tolerance: float) -> Floats:
        if not band.low < self.top < band.high:
            return NO_TRIANGLES
        edges = self._half_edges[np.argsort(np.abs(self._half_edges[:, 2]))]
        if 2 * np.abs(edges[:2, 2]).sum() > tolerance:
            return NO_TRIANGLES
        return self._centre + edges[2] * np.sign(edges[2, 2]) + _SQUARE @ edges[:2]


class Circle:
    """A sphere, or what is round and upright."""

    def __init__(self, name: str, centre: Floats, radius: float, half_height: float, flat_topped: bool) -> None:
        self.name, self.centre, self.radius, self._flat_topped = name, centre[:2], radius, flat_topped
        self.bottom, self.top = centre[2] - half_height, centre[2] + half_height

    def extent(self, band: Band) -> Floats:
        return self.centre + np.array([[-self.radius], [self.radius]])

    def cover(self, band: Band, grid: Grid) -> Cover:
        radius = self.radius / grid.frame.resolution
        window, across, up = cells_under(grid.frame.to_cells(self.centre), np.full(2, radius), grid.shape)
        gaps_across, gaps_up = (np.maximum(np.abs(offsets) - 0.5, 0) for offsets in (across, up))
        return Cover(window, gaps_across**2 < max(radius, THINNEST) ** 2 - gaps_up**2)

    def level_faces(self, band: Band, tolerance: float) -> Floats:
        if not (self._flat_topped and band.low < self.top < band.high):
            return NO_TRIANGLES
        return np.insert(self.centre + self.radius * _DISC, 2, self.top, axis=2)


class Plane:
    """To Gazebo a plane has no end, whatever its size, and all that lies behind it is solid."""

    def __init__(self, name: str, plane: Element, pose: Floats) -> None:
        stated = document.numbers(plane, "normal", 3) if document.text_of(plane, "normal") else [0, 0, 1]
        if not any(stated):
            raise InputError("<normal> must not be zero")
        self.name, self._point, self._normal = name, pose[:3, 3], pose[:3, :3] @ stated / math.hypot(*stated)
        self.faces_up = self._normal[2] > math.sqrt(0.5)
        self.is_level = _is_upright(self._normal)
        has_size = not self.is_level and document.text_of(plane, "size")
        self._reach = max(_sizes(plane, "size", 2)) / 2 if has_size else 0.5
        self.bottom = self._point[2] if self.is_level and not self.faces_up else -math.inf
        self.top = self._point[2] if self.is_level and self.faces_up else math.inf

    def extent(self, band: Band) -> Floats:
        return self._point[:2] + np.outer([-self._reach, self._reach], [-self._normal[1], self._normal[0]])

    def cover(self, band: Band, grid: Grid) -> Cover:
        origin, across, up = grid.frame.to_metres([(0, 0), (1, 0), (0, 1)])
        per_column, per_row = np.array([across - origin, up - origin]) @ self._normal[:2]
        # How far in front of the plane a cell's hindmost corner is.
        at_origin = (origin - self._point[:2]) @ self._normal[:2] + min(per_column, 0) + min(per_row, 0)
        at_origin += min((height - self._point[2]) * self._normal[2] for height in band) + GRAZE * grid.frame.resolution
        rows, columns = np.indices(grid.shape, sparse=True)
        return Cover(np.s_[:, :], columns * per_column < -at_origin - rows * per_row)

    def level_faces(self, band: Band, tolerance: float) -> Floats:
        return NO_TRIANGLES


def _within_slab(normal: Floats, half_edges: Floats, across: Floats, up: Floats) -> Flags:
    """The cells that this direction does not separate from the box."""
    reach = max(np.abs(half_edges @ normal).sum(), THINNEST) + np.abs(normal).sum() / 2 - GRAZE
    return (normal[0] * across < reach - normal[1] * up) & (normal[0] * across > -reach - normal[1] * up)


def _is_upright(direction: Floats) -> bool:
    return math.hypot(direction[0], direction[1]) <= _UPRIGHT * abs(direction[2])


def half_size_of(solid: Element, scale: Floats) -> Floats:
    """Resized as Gazebo Classic does it: what is round stays round."""
    if solid.tag == "box":
        return scale * _sizes(solid, "size", 3) / 2
    if solid.tag == "ellipsoid":
        return scale * _sizes(solid, "radii", 3)
    (radius,) = _sizes(solid, "radius", 1)
    if solid.tag == "sphere":
        return np.full(3, radius * scale.max())
    (length,) = _sizes(solid, "length", 1)
    radius *= scale[:2].max()
    return np.array([radius, radius, length * scale[2] / 2 + (radius if solid.tag == "capsule" else 0)])


def _sizes(solid: Element, tag: str, count: int) -> list[float]:
    defaults = DEFAULT_SIZES.get(solid.tag, {})
    may_be_misplaced = solid.attrib or (solid.text or "").strip() or any(each.tag not in defaults for each in solid)
    if solid.find(tag) is None and not may_be_misplaced:
        return [defaults[tag]] * count
    sizes = document.numbers(solid, tag, count)
    if min(sizes) < 0:
        raise InputError(f"<{tag}> must not be negative, but has {min(sizes)}")
    return sizes

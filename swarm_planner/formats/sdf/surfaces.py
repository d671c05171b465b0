"""SDF's meshes and polylines: triangles, of which only what lies between two heights counts."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
import scipy

from swarm_planner.arrays import Floats, Singles
from swarm_planner.errors import InputError
from swarm_planner.formats import fields
from swarm_planner.formats.sdf import document
from swarm_planner.formats.sdf.meshes import polygons, read_mesh
from swarm_planner.formats.sdf.options import SdfSettings
from swarm_planner.formats.sdf.shapes import NO_POINTS, NO_TRIANGLES, Band, Cover, Grid, Window
from swarm_planner.formats.sdf.triangles import above, below, count_layers, draw_triangles

CONVEX_HULL = "convex_hull"
MAX_TRIANGLES_HELD = 10_000_000  # in all the files of a world
MAX_TRIANGLES_PLACED = 50_000_000  # counting each use of a file
_TRIANGLES_AT_ONCE = 100_000
_log = logging.getLogger("swarm_planner")


class Surface:
    """Triangles in their place. They are moved a batch at a time, so that every use of a mesh shares one copy."""

    def __init__(self, name: str, triangles: Singles | Floats, transform: Floats) -> None:
        self.name, self._transform = name, transform
        self._triangles = triangles[:, ::-1] if np.linalg.det(transform[:3, :3]) < 0 else triangles  # a mirror image
        ranges = [(each[:, :, 2].min(), each[:, :, 2].max()) for each in self._batches()]
        self.bottom, self.top = np.min(ranges), np.max(ranges)
        self._extents: dict[Band, Floats] = {}

    def extent(self, band: Band) -> Floats:
        if band not in self._extents:
            points = (each[:, :, :2].reshape(-1, 2) for each in self._between(band))
            boxes = [(x, y) for each in points for x in _ends(each[:, 0]) for y in _ends(each[:, 1])]
            self._extents[band] = np.array(boxes) if boxes else NO_POINTS
        return self._extents[band]

    def cover(self, band: Band, grid: Grid) -> Cover:
        window, corner, shape = window_around(self.extent(band), grid)
        covered = np.zeros(shape, np.bool_)
        for triangles in self._between(band) if covered.size else ():
            draw_triangles(in_cells(triangles, grid, corner), covered)
        return Cover(window, covered)

    def cores(self, band: Band, grid: Grid, outline: Cover) -> Cover | None:
        """The cells within its outline that are inside a closed solid, as in a pillar taller than the robot."""
        if self.bottom > band.low or self.top < band.high or not outline.cells.size:
            return None  # an end of it is in the band, and has been drawn
        enclosed = scipy.ndimage.binary_fill_holes(outline.cells) & ~outline.cells
        if not enclosed.any():
            return None
        corner = np.array([outline.window[1].start, outline.window[0].start])
        overhead, underfoot = np.zeros((2, *enclosed.shape), np.int32)
        for batch in self._batches():
            triangles = in_cells(batch, grid, corner)
            count_layers(above(triangles, sum(band) / 2), overhead)
            count_layers(below(triangles, sum(band) / 2), underfoot)
        # Over a room, a roof's upper face and its lower one cancel. Over a solid, only its own top is left.
        return Cover(outline.window, enclosed & (overhead > 0) & (underfoot < 0))

    def level_faces(self, band: Band, tolerance: float) -> Floats:
        faces = [NO_TRIANGLES]
        for triangles in self._batches() if band.meets(self) else ():
            lows, highs = np.minimum.reduce(triangles.T[2]), np.maximum.reduce(triangles.T[2])
            faces.append(triangles[(highs - lows <= tolerance) & (lows > band.low) & (highs < band.high)])
        return np.vstack(faces)

    def _between(self, band: Band) -> Iterator[Floats]:
        for batch in self._batches():
            triangles = batch if self.bottom > band.low else above(batch, band.low)
            triangles = triangles if self.top < band.high else below(triangles, band.high)
            if len(triangles):
                yield triangles

    def _batches(self) -> Iterator[Floats]:
        for start in range(0, len(self._triangles), _TRIANGLES_AT_ONCE):
            corners = self._triangles[start : start + _TRIANGLES_AT_ONCE].reshape(-1, 3)
            yield (corners @ self._transform[:3, :3].T + self._transform[:3, 3]).reshape(-1, 3, 3)


class _Choice(NamedTuple):
    file: Path
    submesh: str
    centred: bool
    is_hull: bool


def optimization_of(mesh: Element) -> str:
    """What Gazebo collides with in place of the mesh; empty for the mesh itself."""
    method = mesh.get("optimization", "").strip().lower()
    hulls = (mesh.findtext("convex_decomposition/max_convex_hulls") or "").strip()
    return CONVEX_HULL if method == "convex_decomposition" and hulls == "1" else method


class Surfaces:
    """Makes a world's surfaces, within limits. It reads each file once."""

    def __init__(self, settings: SdfSettings) -> None:
        self._settings = settings
        self._files: dict[Path, dict[str, list[Singles]] | InputError] = {}  # the parts of each, by their names
        self._chosen: dict[_Choice, Singles] = {}
        self._held = self._placed = 0

    def problem_with(self, file: Path) -> str | None:
        """Reads the file, and says why if it cannot."""
        if file not in self._files:
            try:
                parts = read_mesh(file, self._settings.keep_root_rotation)
            except InputError as error:
                self._files[file] = InputError(str(error))  # without the traceback, which holds the file's contents
            else:
                self._files[file] = by_name = dict[str, list[Singles]]()
                for part in parts:
                    by_name.setdefault(part.name, []).append(part.triangles)
                self._count(held=sum(len(each.triangles) for each in parts))
        return str(self._files[file]) if isinstance(self._files[file], InputError) else None

    def mesh(self, name: str, mesh: Element, file: Path, pose: Floats, scale: Floats) -> Surface:
        """Harmonic heeds a <submesh> only in making a hull."""
        is_hull = optimization_of(mesh) == CONVEX_HULL
        submesh = None if self._settings.whole_meshes and not is_hull else mesh.find("submesh")
        wanted = "" if submesh is None else document.text_of(submesh, "name")
        centred = submesh is not None and fields.boolean("<center>", document.text_of(submesh, "center") or "false")
        if (choice := _Choice(file, wanted, centred, is_hull)) not in self._chosen:
            triangles = self._submesh(choice)
            self._chosen[choice] = polygons.convex_hull(triangles) if is_hull else triangles
        own_scale = document.numbers(mesh, "scale", 3) if document.text_of(mesh, "scale") else 1
        return self._surface(name, self._chosen[choice], pose * [*scale * own_scale, 1])

    def polylines(self, name: str, polylines: list[Element], pose: Floats, scale: Floats) -> Surface:
        """The outlines of one geometry make one solid, as high as the first says."""
        outlines = [_points(polyline) for polyline in polylines]
        if min(map(len, outlines)) < 3:
            raise InputError("a <polyline> needs three points or more")
        (height,) = document.numbers(polylines[0], "height", 1) if document.text_of(polylines[0], "height") else [1]
        triangles = polygons.extruded(outlines, height)
        if not len(triangles):
            raise InputError("a <polyline> must enclose some area")
        self._count(held=2 * len(triangles))  # in double precision
        return self._surface(name, triangles, pose * [*scale, 1])

    def _submesh(self, choice: _Choice) -> Singles:
        """A name that the file does not have means all of it, as in Gazebo."""
        file, wanted, centred, is_hull = choice
        parts = self._files[file]
        assert not isinstance(parts, InputError)
        named = parts.get(wanted, []) if wanted else []
        if centred:
            named = [each - (each.min(axis=(0, 1)) + each.max(axis=(0, 1))) / 2 for each in named]
        if named and not is_hull and (centred or len(parts) > 1):
            warning = "%s: only the submesh %s counts, as in Gazebo Classic. For Harmonic, give --whole-meshes"
            _log.warning(warning, file, wanted)
        chosen = named or [each for namesakes in parts.values() for each in namesakes]
        return chosen[0] if len(chosen) == 1 else np.vstack(chosen)

    def _surface(self, name: str, triangles: Singles | Floats, transform: Floats) -> Surface:
        self._count(placed=len(triangles))
        return Surface(name, triangles, transform)

    def _count(self, held: int = 0, placed: int = 0) -> None:
        self._held, self._placed = self._held + held, self._placed + placed
        if self._held > MAX_TRIANGLES_HELD:
            raise InputError(f"the triangles in the world's files are past the limit of {MAX_TRIANGLES_HELD:,}")
        if self._placed > MAX_TRIANGLES_PLACED:
            raise InputError(f"the triangles placed in the world are past the limit of {MAX_TRIANGLES_PLACED:,}")


def window_around(points: Floats, grid: Grid) -> tuple[Window, Floats, tuple[int, int]]:
    """The cells around these points, with one to spare; the first one's column and row; and how many there are."""
    cells = grid.frame.to_cells(points) if len(points) else np.full((1, 2), -2.0)
    ends = np.clip([np.floor(cells.min(axis=0)) - 1, np.floor(cells.max(axis=0)) + 2], 0, grid.shape[::-1])
    (left, bottom), (right, top) = ends.astype(int).tolist()
    return np.s_[bottom:top, left:right], ends[0], (top - bottom, right - left)


def in_cells(triangles: Floats, grid: Grid, corner: Floats) -> Floats:
    """With x and y in cells from a window's corner."""
    return np.dstack([grid.frame.to_cells(triangles[:, :, :2]) - corner, triangles[:, :, 2]])


def _ends(values: Floats) -> tuple[float, float]:
    return values.min(), values.max()


def _points(polyline: Element) -> Floats:
    return np.array([document.numbers_in(each.text or "", "point", 2) for each in polyline.findall("point")])

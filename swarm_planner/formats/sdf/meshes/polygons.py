"""Triangles for polygons, and for hulls."""

from __future__ import annotations

import itertools

import numpy as np
import scipy
from numpy.typing import NDArray

from swarm_planner.arrays import Floats, Integers, Singles
from swarm_planner.errors import InputError
from swarm_planner.formats.sdf.meshes.parts import refuse_too_many_triangles

_MAX_CORNERS = 10_000


def fans(corners: NDArray[np.integer], counts: Integers) -> NDArray[np.integer]:
    """Faces that fan out from each polygon's first corner. `counts` says how many of the corners each polygon has."""
    if counts.sum() != len(corners) or (counts < 0).any():
        raise InputError(f"has polygons of {counts.sum():,} corners in all, and lists {len(corners):,}")
    sizes = np.maximum(counts - 2, 0)
    refuse_too_many_triangles(sizes.sum())
    firsts = np.repeat(np.cumsum(counts) - counts, sizes)
    seconds = firsts + 1 + ranks_within(sizes)
    return np.column_stack([corners[firsts], corners[seconds], corners[seconds + 1]])


def ranks_within(sizes: Integers) -> Integers:
    """0, 1, 2 and so on within each of these groups: sizes of 2 and 3 give 0 1 0 1 2."""
    return np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)


def filled(rings: list[Floats], across: int = 0, up: int = 1) -> Floats:
    """Triangles that fill flat outlines of any shape, anticlockwise in these two axes. A ring in a ring is a hole."""
    starts, ends = np.vstack(rings), np.vstack([np.roll(ring, -1, axis=0) for ring in rings])
    if len(starts) > _MAX_CORNERS:
        raise InputError(f"has an outline of {len(starts):,} points, past the limit of {_MAX_CORNERS:,}")
    lows, highs = np.sort([starts[:, up], ends[:, up]], axis=0)
    triangles, count = [np.empty((0, 3, starts.shape[1]))], 0
    # Between the levels of two corners, the inside is a row of trapezoids.
    for low, high in itertools.pairwise(np.unique(starts[:, up])):
        crossing = (lows <= low) & (highs >= high)
        start, step = starts[crossing], ends[crossing] - starts[crossing]
        bottom, top = (start + step * ((level - start[:, up]) / step[:, up])[:, None] for level in (low, high))
        order = np.argsort(bottom[:, across] + top[:, across])
        left, right = order[::2], order[1::2]
        triangles.append(np.stack([bottom[left], bottom[right], top[right]], axis=1))
        triangles.append(np.stack([bottom[left], top[right], top[left]], axis=1))
        count += len(order)
        refuse_too_many_triangles(count)
    return np.vstack(triangles)


def extruded(outlines: list[Floats], height: float) -> Floats:
    """The triangles of prisms that stand on these outlines, facing outwards."""
    bottom = filled([np.pad(outline, ((0, 0), (0, 1))) for outline in outlines])
    refuse_too_many_triangles(8 * len(bottom))
    corners = np.hstack([bottom, np.add(bottom, (0, 0, height))])
    faces = [(2, 1, 0), (3, 4, 5), (0, 1, 4), (0, 4, 3), (1, 2, 5), (1, 5, 4), (2, 0, 3), (2, 3, 5)]
    return corners[:, faces].reshape(-1, 3, 3)


def convex_hull(triangles: Singles) -> Singles:
    """Its triangles, facing outward."""
    points = np.unique(triangles.reshape(-1, 3), axis=0).astype(np.float64)
    if len(points) < 4:
        return triangles
    hull = scipy.spatial.ConvexHull(points - points.mean(axis=0), qhull_options="QJ")  # which copes with a flat mesh
    faces = points[hull.simplices]
    normals = np.cross(faces[:, 1] - faces[:, 0], faces[:, 2] - faces[:, 0])
    faces_inward = (normals * hull.equations[:, :3]).sum(axis=1) < 0
    return np.where(faces_inward[:, None, None], faces[:, ::-1], faces).astype(np.float32)

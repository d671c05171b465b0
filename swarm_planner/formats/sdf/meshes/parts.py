"""What every mesh format comes down to: named parts, placed by a tree of nodes, within limits."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from swarm_planner.arrays import Floats, Singles
from swarm_planner.errors import InputError

MAX_MESH_BYTES = 256_000_000
MAX_TRIANGLES = 4_000_000
_MAX_NODES = 200_000  # counting each use of one

NodeT = TypeVar("NodeT")


class Part(NamedTuple):
    """What SDF calls a submesh. Gazebo's physics holds meshes in single precision too."""

    name: str
    triangles: Singles  # triangle, corner, x y z


class Indexed(NamedTuple):
    vertices: Floats
    faces: NDArray[np.integer]  # rows of three vertex numbers

    def triangles(self, transform: Floats | None = None) -> Singles:
        if len(self.faces) and not 0 <= self.faces.min() <= self.faces.max() < len(self.vertices):
            raise InputError("has a face with a vertex that does not exist")
        vertices, faces = self
        if faces.size < len(vertices):  # thousands of parts may share all the vertices of a file
            vertices, faces = vertices[faces.ravel()], np.arange(faces.size).reshape(-1, 3)
        if transform is not None:
            vertices = vertices @ transform[:3, :3].T + transform[:3, 3]
            faces = faces[:, ::-1] if np.linalg.det(transform[:3, :3]) < 0 else faces
        return vertices.astype(np.float32, copy=False)[faces]


class Node(NamedTuple):
    name: str  # empty for its parent's
    transform: Floats
    geometries: list[Indexed]
    children: list


def flattened(roots: Iterable[NodeT], read_node: Callable[[NodeT], Node], scale: float = 1.0) -> list[Part]:
    """Each use of a geometry, in its place. All are counted first, since nodes can multiply one another."""
    uses, triangles = [], 0
    nodes = [(root, "", np.diag([scale, scale, scale, 1.0])) for root in roots]
    for source, parent_name, parent_transform in nodes:
        node = read_node(source)
        name, transform = node.name or parent_name, parent_transform @ node.transform
        uses += [(name, geometry, transform) for geometry in node.geometries]
        nodes += [(child, name, transform) for child in node.children]
        triangles += sum(len(geometry.faces) for geometry in node.geometries)
        refuse_too_many_triangles(triangles)
        if len(nodes) + len(uses) > _MAX_NODES:
            raise InputError(f"its nodes form a cycle, or are past the limit of {_MAX_NODES:,}")
    return [Part(name, geometry.triangles(transform)) for name, geometry, transform in uses]


def refuse_too_many_triangles(count: int) -> None:
    if count > MAX_TRIANGLES:
        raise InputError(f"its triangles are past the limit of {MAX_TRIANGLES:,}; collide with a simpler mesh")

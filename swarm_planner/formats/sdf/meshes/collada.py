"""COLLADA by Gazebo's rules, which no library follows: `up_axis` is ignored, and transforms have a fixed order.

Gazebo also loses some geometry: <polygons>, strips, fans, and every use of a geometry but the first. We keep it.
"""

from __future__ import annotations

import functools
import math
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray
from transforms3d.axangles import axangle2mat

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.formats.sdf import document
from swarm_planner.formats.sdf.meshes import polygons
from swarm_planner.formats.sdf.meshes.parts import (
    MAX_MESH_BYTES,
    Indexed,
    Node,
    Part,
    flattened,
    refuse_too_many_triangles,
)

_FACE_LISTS = ("triangles", "polylist", "polygons", "trifans", "tristrips")


def read_collada(path: Path) -> list[Part]:
    root = document.parse(path, MAX_MESH_BYTES)
    if root.tag != "collada":
        raise InputError(f"is not COLLADA: it opens with <{root.tag}>")
    refuse_too_many_triangles(sum(int(each.get("count", 0)) for each in root.iter() if each.tag in _FACE_LISTS))
    unit = root.find("asset/unit")
    metres = 1.0 if unit is None else float(unit.get("meter", 1))
    library = _Library(root)
    scene = library.target(root.find("scene/instance_visual_scene"), "url", "visual_scene")
    return flattened(scene.findall("node"), library.node, metres)


class _Library:
    """The file's elements by their ids. Each is read once, however often it is used."""

    def __init__(self, root: Element) -> None:
        named = [(each.tag, each.get("id") or each.get("sid"), each) for each in root.iter()]
        self._named = {(tag, name): each for tag, name, each in reversed(named) if name}
        self.node = functools.cache(self._read_node)
        self._geometry = functools.cache(self._read_geometry)
        self._positions = functools.cache(self._read_positions)

    def target(self, reference: Element | None, attribute: str, tag: str) -> Element:
        name = "" if reference is None else reference.get(attribute, "").removeprefix("#")
        if (tag, name) not in self._named:
            raise InputError(f"has no <{tag}>" + (f" with the id {name!r}" if name else ""))
        return self._named[tag, name]

    def _read_node(self, node: Element) -> Node:
        geometries = []
        for use in node.findall("instance_geometry"):
            geometries += self._geometry(self.target(use, "url", "geometry"))
        for use in node.findall("instance_controller"):
            geometries += self._skin_at_rest(self.target(use, "url", "controller"))
        borrowed = [self.target(use, "url", "node") for use in node.findall("instance_node")]
        return Node(node.get("name", ""), _transform_of(node), geometries, node.findall("node") + borrowed)

    def _skin_at_rest(self, controller: Element) -> list[Indexed]:
        geometry = self._geometry(self.target(controller.find("*[@source]"), "source", "geometry"))
        stated = controller.find("skin/bind_shape_matrix")
        bind = np.eye(4) if stated is None else _numbers(stated).reshape(4, 4)
        return [Indexed(vertices @ bind[:3, :3].T + bind[:3, 3], faces) for vertices, faces in geometry]

    def _read_geometry(self, geometry: Element) -> list[Indexed]:
        lists = [each for each in geometry.findall("mesh/*") if each.tag in _FACE_LISTS]
        return [self._read_faces(each) for each in lists if int(each.get("count", 1))]

    def _read_faces(self, faces: Element) -> Indexed:
        vertex = faces.find("input[@semantic='VERTEX']")
        position = self.target(vertex, "source", "vertices").find("input[@semantic='POSITION']")
        vertices = self._positions(self.target(position, "source", "source"))
        assert vertex is not None
        # A corner has a number for each input: its vertex, its normal, its place in a texture.
        stride = 1 + max(int(each.get("offset", 0)) for each in faces.findall("input"))
        offset = int(vertex.get("offset", 0))
        runs = [_numbers(each, np.int32).reshape(-1, stride)[:, offset] for each in faces.iter("p")]
        if not runs:
            raise InputError(f"has a <{faces.tag}> with no <p>")
        if faces.tag == "triangles":
            return Indexed(vertices, np.concatenate(runs).reshape(-1, 3))
        if faces.tag == "tristrips":
            return Indexed(vertices, np.vstack([np.column_stack([run[:-2], run[1:-1], run[2:]]) for run in runs]))
        stated = faces.find("vcount")
        counts = np.array([len(run) for run in runs]) if stated is None else _numbers(stated, np.int64)
        return Indexed(vertices, polygons.fans(np.concatenate(runs), counts))

    def _read_positions(self, source: Element) -> Floats:
        return _numbers(source.find("float_array")).reshape(-1, 3)


def _transform_of(node: Element) -> Floats:
    """The first matrix; or else the first translation, every rotation and the first scale, in that order."""
    if (matrix := node.find("matrix")) is not None:
        return _numbers(matrix).reshape(4, 4)
    transform = np.eye(4)
    if (translation := node.find("translate")) is not None:
        transform[:3, 3] = _numbers(translation)
    for *axis, degrees in map(_numbers, node.findall("rotate")):
        if any(axis):
            transform[:3, :3] = transform[:3, :3] @ axangle2mat(axis, math.radians(degrees))
    if (scale := node.find("scale")) is not None:
        transform[:3, :3] *= _numbers(scale)
    return transform


def _numbers(element: Element | None, kind: type = np.float64) -> NDArray[Any]:
    if element is None or not element.text or element.text.isspace():
        return np.empty(0, kind)
    try:
        return np.fromstring(element.text, kind, sep=" ")
    except (ValueError, DeprecationWarning) as error:
        raise InputError(f"has a <{element.tag}> that is not all numbers") from error

"""glTF and GLB files: their triangles' positions, and the tree of nodes that places them.

As in Gazebo, y is not turned up, and a .gltf file's only root node loses its rotation unless it is to be kept.
Compressed or sparse vertices, strips and fans are refused.
"""

from __future__ import annotations

import base64
import functools
import json
import logging
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
from numpy.typing import NDArray
from transforms3d.quaternions import quat2mat

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.files import admit_input, naming
from swarm_planner.formats.sdf.meshes.parts import (
    MAX_MESH_BYTES,
    Indexed,
    Node,
    Part,
    flattened,
    refuse_too_many_triangles,
)

_GLB_HEADER, _CHUNK_HEADER = 12, 8  # bytes
_TRIANGLES = 4  # a primitive's mode. The lower ones are points and lines, and the higher ones strips and fans
_POSITION_TYPES = {5126: "<f4"}  # by glTF's componentType
_INDEX_TYPES = {5121: "u1", 5123: "<u2", 5125: "<u4"}
_log = logging.getLogger("swarm_planner")


def read_gltf(path: Path, keep_root_rotation: bool = False) -> list[Part]:
    header, buffers = _header_and_buffers(path)
    roots = header["scenes"][header.get("scene", 0)].get("nodes", [])

    @functools.cache
    def read_mesh(number: int) -> list[Indexed]:
        primitives = header["meshes"][number]["primitives"]
        return [
            _read_primitive(header, buffers, each) for each in primitives if each.get("mode", _TRIANGLES) >= _TRIANGLES
        ]

    def read_node(number: int) -> Node:
        node = header["nodes"][number]
        transform = _transform_of(node)
        if roots == [number] and path.suffix.lower() == ".gltf" and not keep_root_rotation:
            transform = _unturned(transform, path)
        geometries = read_mesh(node["mesh"]) if "mesh" in node else []
        return Node(str(node.get("name", "")), transform, geometries, node.get("children", []))

    return flattened(roots, read_node)


def _header_and_buffers(path: Path) -> tuple[dict[str, Any], dict[str, bytes]]:
    text, buffers = path.read_bytes(), {}
    if text.startswith(b"glTF"):
        start = _GLB_HEADER + _CHUNK_HEADER
        end = start + int.from_bytes(text[_GLB_HEADER : _GLB_HEADER + 4], "little")
        text, buffers[""] = text[start:end], text[end + _CHUNK_HEADER :]
    header = json.loads(text)
    for extension in header.get("extensionsRequired", []):
        if "compression" in extension or "quantization" in extension:
            raise InputError(f"needs {extension}; export it without")
    for buffer in header.get("buffers", []):
        uri = buffer.setdefault("uri", "")
        if uri.startswith("data:"):
            buffers[uri] = base64.b64decode(uri.partition(",")[2])
        elif uri not in buffers:
            file = path.parent / unquote(uri)
            with naming(file):
                admit_input(file, MAX_MESH_BYTES - sum(map(len, buffers.values())))
                buffers[uri] = file.read_bytes()
    return header, buffers


def _read_primitive(header: dict[str, Any], buffers: dict[str, bytes], primitive: dict[str, Any]) -> Indexed:
    if primitive.get("mode", _TRIANGLES) != _TRIANGLES:
        raise InputError("has strips or fans of triangles; export plain triangles")
    vertices = _read_accessor(header, buffers, primitive["attributes"]["POSITION"], _POSITION_TYPES, 3)
    if "indices" in primitive:
        return Indexed(vertices, _read_accessor(header, buffers, primitive["indices"], _INDEX_TYPES, 1).reshape(-1, 3))
    return Indexed(vertices, np.arange(len(vertices)).reshape(-1, 3))


def _read_accessor(
    header: dict[str, Any], buffers: dict[str, bytes], number: int, types: dict[int, str], columns: int
) -> NDArray[Any]:
    """A view of its rows, which may lie between those of other accessors."""
    accessor = header["accessors"][number]
    if "sparse" in accessor or "bufferView" not in accessor or accessor["componentType"] not in types:
        raise InputError("has sparse or compressed vertices; export it without")
    refuse_too_many_triangles(accessor["count"] // 3)
    view, kind = header["bufferViews"][accessor["bufferView"]], np.dtype(types[accessor["componentType"]])
    buffer = memoryview(buffers[header["buffers"][view["buffer"]]["uri"]])
    stretch = buffer[view.get("byteOffset", 0) :][: view["byteLength"]]
    strides = view.get("byteStride") or columns * kind.itemsize, kind.itemsize
    return np.ndarray((accessor["count"], columns), kind, stretch, accessor.get("byteOffset", 0), strides)


def _transform_of(node: dict[str, Any]) -> Floats:
    if "matrix" in node:
        return np.array(node["matrix"], np.float64).reshape(4, 4).T
    transform = np.eye(4)
    transform[:3, :3] = quat2mat(np.roll(node.get("rotation", [0, 0, 0, 1]), 1)) * node.get("scale", 1)
    transform[:3, 3] = node.get("translation", 0)
    return transform


def _unturned(transform: Floats, path: Path) -> Floats:
    """Before gz-common 7.3.1, Gazebo drops the rotation of a .gltf file's only root node, though not a .glb file's."""
    unturned = transform.copy()
    unturned[:3, :3] = np.diag(np.linalg.norm(transform[:3, :3], axis=0))
    if not np.allclose(unturned, transform, atol=1e-6):
        _log.warning(
            "%s: the root node's rotation is ignored, as in Gazebo Harmonic. For gz-common 7.3.1 and later, give "
            "--keep-root-rotation. Every version keeps that of a .glb file",
            path,
        )
    return unturned

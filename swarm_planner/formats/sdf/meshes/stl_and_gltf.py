"""STL and glTF, decoded by trimesh. Triangles are counted first: for the limit, and so that none is lost."""

from __future__ import annotations

import io
import json
import logging
from pathlib import Path
from types import ModuleType
from typing import Any
from urllib.parse import unquote

import numpy as np
from transforms3d.quaternions import quat2mat

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.formats.files import admit_input, naming
from swarm_planner.formats.sdf.meshes.parts import (
    MAX_MESH_BYTES,
    Indexed,
    Node,
    Part,
    flattened,
    refuse_too_many_triangles,
)

_STL_HEADER, _STL_TRIANGLE = 84, 50  # bytes
_PLAIN_LOWER_CASE = bytes(range(128)).lower().replace(b"\r", b"\n") + b" " * 128  # a name may be in any encoding
_GLB_HEADER, _CHUNK_HEADER = 12, 8
_TRIANGLES, _STRIP, _FAN = 4, 5, 6  # glTF's modes; the lower ones are points and lines
_log = logging.getLogger("swarm_planner")


def read_stl(path: Path) -> list[Part]:
    with path.open("rb") as file:
        opening = file.read(_STL_HEADER + 10 * _STL_TRIANGLE)
    # Binary files may open with "solid" too.
    if b"\0" not in opening and b"solid" in opening.lower():
        text = path.read_bytes().translate(_PLAIN_LOWER_CASE)
        count = text.count(b"endfacet")
        refuse_too_many_triangles(count)
        loaded = _trimesh().exchange.stl.load_stl_ascii(io.BytesIO(text))
    else:
        count = int.from_bytes(opening[_STL_HEADER - 4 : _STL_HEADER], "little")
        size = _STL_HEADER + count * _STL_TRIANGLE
        if path.stat().st_size < size:
            raise InputError("is not STL, or is cut short")
        refuse_too_many_triangles(count)
        loaded = _trimesh().exchange.stl.load_stl_binary(io.BytesIO(path.read_bytes()[:size]))
    solids = loaded.get("geometry", {"": loaded}).values()
    if sum(len(solid["faces"]) for solid in solids) != count:
        raise InputError("is cut short, or has a facet that is not a triangle")
    return [Part("", Indexed(solid["vertices"], solid["faces"]).triangles()) for solid in solids]


def read_gltf(path: Path) -> list[Part]:
    header, buffers = _header_and_buffers(path)
    meshes = _decoded_meshes(header, buffers)
    roots = header["scenes"][header.get("scene", 0)].get("nodes", [])

    def read_node(number: int) -> Node:
        node = header["nodes"][number]
        transform = _transform_of(node)
        if roots == [number] and path.suffix.lower() == ".gltf":
            transform = _unturned(transform, path)
        geometries = meshes[node["mesh"]] if "mesh" in node else []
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
        if uri not in buffers and not uri.startswith("data:"):
            file = path.parent / unquote(uri)
            with naming(file):
                admit_input(file, MAX_MESH_BYTES - sum(map(len, buffers.values())))
                buffers[uri] = file.read_bytes()
    return header, buffers


def _decoded_meshes(header: dict[str, Any], buffers: dict[str, bytes]) -> list[list[Indexed]]:
    """trimesh is shown each primitive as a mesh of its own, with nothing but its positions and their order."""
    wanted: dict[str, tuple[int, dict[str, Any]]] = {}
    accessors = []

    def shown(number: int) -> int:
        accessor = header["accessors"][number]
        if "sparse" in accessor or "bufferView" not in accessor:
            raise InputError("has sparse or compressed vertices; export it without")
        accessors.append(accessor)
        return len(accessors) - 1

    corners = 0
    for number, mesh in enumerate(header.get("meshes", [])):
        for primitive in mesh["primitives"]:
            if (mode := primitive.get("mode", _TRIANGLES)) >= _TRIANGLES:
                bare = {"attributes": {"POSITION": shown(primitive["attributes"]["POSITION"])}}
                order = {"indices": shown(primitive["indices"])} if "indices" in primitive else {}
                wanted[f"primitive {len(wanted)}"] = number, bare | order
                corners += accessors[-1]["count"]
            if mode in (_STRIP, _FAN):
                raise InputError("has strips or fans of triangles; export plain triangles")
    refuse_too_many_triangles(corners // 3)
    bare_header: dict[str, Any] = {key: header[key] for key in ("asset", "buffers", "bufferViews") if key in header}
    bare_header["accessors"] = accessors
    bare_header["meshes"] = [{"name": name, "primitives": [bare]} for name, (_, bare) in wanted.items()]
    loaded = _trimesh().exchange.gltf.load_gltf(io.BytesIO(json.dumps(bare_header).encode()), buffers)["geometry"]
    meshes: list[list[Indexed]] = [[] for _ in header.get("meshes", [])]
    for name, (number, _) in wanted.items():
        meshes[number].append(Indexed(loaded[name]["vertices"], loaded[name]["faces"]))
    return meshes


def _transform_of(node: dict[str, Any]) -> Floats:
    if "matrix" in node:
        return np.array(node["matrix"], np.float64).reshape(4, 4).T
    transform = np.eye(4)
    transform[:3, :3] = quat2mat(np.roll(node.get("rotation", [0, 0, 0, 1]), 1)) * node.get("scale", 1)
    transform[:3, 3] = node.get("translation", 0)
    return transform


def _unturned(transform: Floats, path: Path) -> Floats:
    """Harmonic, up to gz-common 5.8, drops the rotation of a .gltf file's only root node, though not a .glb file's."""
    unturned = transform.copy()
    unturned[:3, :3] = np.diag(np.linalg.norm(transform[:3, :3], axis=0))
    if not np.allclose(unturned, transform, atol=1e-6):
        _log.warning("%s: the root node's rotation is ignored, as in Gazebo Harmonic; a .glb file keeps it", path)
    return unturned


def _trimesh() -> ModuleType:
    try:
        import trimesh
    except ImportError as error:
        raise InputError("needs a library for STL and glTF that is not installed: pip install trimesh") from error
    return trimesh

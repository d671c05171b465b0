"""Small mesh files, written with no code of the reader's. Triangles are arrays of triangle, corner, x y z."""

import base64
import json
import struct

import numpy as np

_SIDES = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]  # facing outwards


def block(low, high):
    corners = np.where(np.indices((2, 2, 2)).reshape(3, -1).T, high, low).astype(float)
    return corners[[face for a, b, c, d in _SIDES for face in ((a, b, c), (a, c, d))]]


def hut():
    """4 x 4 m about the origin, with a floor and a roof. Its doorway, 1 m wide and 2.1 m high, faces along x."""
    return np.vstack(
        [
            block((-2, -2, -0.1), (2, 2, 0)),
            block((-2, -2, 2.5), (2, 2, 2.6)),
            block((-2, -2, 0), (-1.8, 2, 2.5)),
            block((-2, -2, 0), (2, -1.8, 2.5)),
            block((-2, 1.8, 0), (2, 2, 2.5)),
            block((1.8, -2, 0), (2, -0.5, 2.5)),
            block((1.8, 0.5, 0), (2, 2, 2.5)),
            block((1.8, -0.5, 2.1), (2, 0.5, 2.5)),
        ]
    )


def _words(numbers):
    return " ".join(f"{each:.9g}" for each in np.ravel(numbers))


def _normals(triangles):
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    return normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-30)


def binary_stl(triangles):
    rows = np.zeros(len(triangles), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    rows["normal"], rows["corners"] = _normals(triangles), triangles
    return b"solid, though binary".ljust(80) + struct.pack("<I", len(rows)) + rows.tobytes()


def text_stl(triangles):
    facets = (
        f"facet normal {_words(normal)}\nouter loop\n"
        + "".join(f"vertex {_words(corner)}\n" for corner in triangle)
        + "endloop\nendfacet\n"
        for triangle, normal in zip(triangles, _normals(triangles), strict=True)
    )
    return f"solid part\n{''.join(facets)}endsolid part\n"


def obj(triangles, name="part"):
    vertices = "".join(f"v {_words(corner)}\n" for corner in triangles.reshape(-1, 3))
    faces = "".join(f"f {first} {first + 1} {first + 2}\n" for first in range(-3 * len(triangles), 0, 3))
    return f"mtllib absent.mtl\no {name}\n{vertices}{faces}"


def collada(triangles, nodes='<node name="part"><instance_geometry url="#shape"/></node>', asset=""):
    def source(name, rows):
        axes = "".join(f'<param name="{axis}" type="float"/>' for axis in "XYZ")
        return (
            f'<source id="{name}"><float_array id="{name}s" count="{rows.size}">{_words(rows)}</float_array>\n'
            f'<technique_common><accessor source="#{name}s" count="{rows.size // 3}" stride="3">{axes}</accessor>'
            "</technique_common></source>"
        )

    corners = np.arange(3 * len(triangles))
    return f"""<?xml version="1.0"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1"><asset>{asset}</asset>
<library_images><image id="paint"><init_from>absent.png</init_from></image></library_images>
<library_geometries><geometry id="shape"><mesh>
{source("position", triangles)}
{source("normal", _normals(triangles))}
<vertices id="corners"><input semantic="POSITION" source="#position"/></vertices>
<triangles count="{len(triangles)}"><input semantic="VERTEX" source="#corners" offset="0"/>
<input semantic="NORMAL" source="#normal" offset="1"/><p>{_words(np.column_stack([corners, corners // 3]))}</p>
</triangles></mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="scene">{nodes}</visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#scene"/></scene></COLLADA>
"""


def _gltf_header(triangles, nodes, **buffer):
    size, ends = 36 * len(triangles), {"min": triangles.min((0, 1)).tolist(), "max": triangles.max((0, 1)).tolist()}
    return {
        "asset": {"version": "2.0"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": nodes or [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3 * len(triangles), "type": "VEC3", **ends}],
        "bufferViews": [{"buffer": 0, "byteLength": size}],
        "buffers": [{"byteLength": size, **buffer}],
    }


def gltf(triangles, nodes=None, uri=None):
    embedded = "data:application/octet-stream;base64," + base64.b64encode(triangles.astype("<f4").tobytes()).decode()
    return json.dumps(_gltf_header(triangles, nodes, uri=uri or embedded), indent=1)


def glb(triangles, nodes=None):
    text, data = json.dumps(_gltf_header(triangles, nodes)).encode(), triangles.astype("<f4").tobytes()
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(data), b"BIN") + data
    return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks


WRITERS = {"a.dae": collada, "a.STL": binary_stl, "text.stl": text_stl, "a.obj": obj, "a.gltf": gltf, "a.glb": glb}

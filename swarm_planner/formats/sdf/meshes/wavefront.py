"""OBJ files. As in Gazebo, a wall's outline is not fanned across the doorway in it."""

from __future__ import annotations

from array import array
from collections import defaultdict
from pathlib import Path

import numpy as np

from swarm_planner.arrays import Floats, Integers
from swarm_planner.errors import InputError
from swarm_planner.formats.sdf.meshes import polygons
from swarm_planner.formats.sdf.meshes.parts import Indexed, Part, refuse_too_many_triangles


def read_obj(path: Path) -> list[Part]:
    coordinates, name = array("d"), ""
    groups: dict[str, tuple[array[int], array[int]]] = defaultdict(lambda: (array("q"), array("q")))
    with path.open(encoding="utf-8-sig", errors="replace") as lines:
        faces = (line.partition("#")[0] for line in lines if line.lstrip().startswith(("f ", "f\t")))
        refuse_too_many_triangles(sum(max(len(face.split()) - 3, 1) for face in faces))
        lines.seek(0)
        for number, line in enumerate(lines, 1):
            keyword, *words = line.partition("#")[0].split() or [""]
            try:
                if keyword == "v":
                    x, y, z = map(float, words[:3])
                    coordinates.extend((x, y, z))
                elif keyword == "f":
                    corners, counts = groups[name]
                    stated = [int(word.partition("/")[0]) for word in words]
                    corners.extend([each + len(coordinates) // 3 if each < 0 else each - 1 for each in stated])
                    counts.append(len(stated))
                elif keyword in ("o", "g"):
                    name = " ".join(words)
            except ValueError as error:
                raise InputError(f"line {number} is not a valid {'face' if keyword == 'f' else 'vertex'}") from error
    vertices = np.asarray(coordinates).reshape(-1, 3)
    return [_part(name, vertices, *map(np.asarray, lists)) for name, lists in groups.items()]


def _part(name: str, vertices: Floats, corners: Integers, counts: Integers) -> Part:
    fanned = Indexed(vertices, polygons.fans(corners, counts)).triangles()
    if counts.max() <= 3:
        return Part(name, fanned)
    # A fan that strays outside its polygon has triangles that face both ways.
    owners = np.repeat(np.arange(len(counts)), np.maximum(counts - 2, 0))
    normals = np.cross(fanned[:, 1] - fanned[:, 0], fanned[:, 2] - fanned[:, 0])
    facing = np.column_stack([np.bincount(owners, each, len(counts)) for each in normals.T])
    backwards = np.einsum("ij,ij->i", normals, facing[owners]) < -1e-4 * (facing**2).sum(axis=1)[owners]
    concave, ends = np.unique(owners[backwards]), np.cumsum(counts)
    pieces = [fanned[~np.isin(owners, concave)]]
    for each in concave:
        axis = int(np.abs(facing[each]).argmax())
        plane = [(axis + 1) % 3, (axis + 2) % 3][:: 1 if facing[each, axis] > 0 else -1]
        outline = vertices[corners[ends[each] - counts[each] : ends[each]]]
        pieces.append(polygons.filled([outline], *plane).astype(np.float32))
    return Part(name, np.vstack(pieces))

"""Mesh files as triangles in metres, taken as Gazebo takes them. Materials and textures are never opened."""

from __future__ import annotations

import logging
import warnings
from pathlib import Path

import numpy as np

from swarm_planner.errors import InputError
from swarm_planner.files import admit_input, naming
from swarm_planner.formats.sdf.meshes.collada import read_collada
from swarm_planner.formats.sdf.meshes.gltf import read_gltf
from swarm_planner.formats.sdf.meshes.parts import MAX_MESH_BYTES, Part
from swarm_planner.formats.sdf.meshes.stl import read_stl
from swarm_planner.formats.sdf.meshes.wavefront import read_obj
from swarm_planner.world.checks import MAX_COORDINATE

_READERS = {".dae": read_collada, ".obj": read_obj, **dict.fromkeys([".stl", ".stla", ".stlb"], read_stl)}
_GLTF = (".gltf", ".glb")
_LFS_POINTER = b"version https://git-lfs"
# What a damaged file raises in NumPy or json.
_SIGNS_OF_DAMAGE = (ArithmeticError, AssertionError, AttributeError, LookupError, RuntimeError, TypeError, ValueError)
_log = logging.getLogger("swarm_planner")


def read_mesh(path: Path, keep_root_rotation: bool = False) -> list[Part]:
    with naming(path):
        if (suffix := path.suffix.lower()) not in (*_READERS, *_GLTF):
            raise InputError("is not COLLADA, STL, OBJ or glTF; export it as one of those")
        admit_input(path, MAX_MESH_BYTES)
        with path.open("rb") as file:
            if file.read(len(_LFS_POINTER)) == _LFS_POINTER:
                raise InputError("is only Git's pointer to the mesh; run `git lfs pull`")
        try:
            with warnings.catch_warnings(), np.errstate(all="ignore"):
                # NumPy before 2.3 only warns, and stops short, at a word that is no number.
                warnings.filterwarnings("error", "string or file could not be read", DeprecationWarning)
                parts = read_gltf(path, keep_root_rotation) if suffix in _GLTF else _READERS[suffix](path)
        except InputError:
            raise
        except (*_SIGNS_OF_DAMAGE, DeprecationWarning) as error:
            raise InputError(f"is damaged ({type(error).__name__}: {str(error)[:100]})") from error
        parts = [part for part in parts if len(part.triangles)]
        if stray := {each.name for each in parts if _is_out_of_reach(each)}:
            _log.warning("%s: left out, being past %g m away: %s", path, MAX_COORDINATE, ", ".join(sorted(stray)))
            parts = [each for each in parts if not _is_out_of_reach(each)]
        if not parts:
            raise InputError("has no triangles")
        if not all(-MAX_COORDINATE <= each.triangles.min() <= each.triangles.max() <= MAX_COORDINATE for each in parts):
            raise InputError(f"has a vertex that is not finite and within {MAX_COORDINATE:g} of zero")
    return parts


def _is_out_of_reach(part: Part) -> bool:
    """Exporters leave such parts behind in files that are otherwise sound."""
    first = part.triangles[0, 0]
    return any(
        MAX_COORDINATE < abs(first[axis]) < np.inf and (part.triangles[:, :, axis] / first[axis] > 0.5).all()
        for axis in range(3)
    )

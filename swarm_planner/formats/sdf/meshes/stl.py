"""STL files, as text or binary. Triangles are counted first: for the limit, and so that none is lost."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from swarm_planner.arrays import Singles
from swarm_planner.errors import InputError
from swarm_planner.formats.sdf.meshes.parts import Part, refuse_too_many_triangles

_HEADER_BYTES = 84  # the last four hold the number of triangles
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attributes", "<u2")])
_SOLID_LINE = re.compile(rb"^[^a-z\n]*(?:end)?solid\b(?:(?!facet\s+normal).)*", re.MULTILINE)  # a name may be anything
_VERTEX = re.compile(rb"vertex((?:\s+\S+){3})")


def read_stl(path: Path) -> list[Part]:
    with path.open("rb") as file:
        opening = file.read(_HEADER_BYTES + 10 * _FACET.itemsize)
    is_text = b"\0" not in opening and b"solid" in opening.lower()  # binary files may open with "solid" too
    return [Part("", _from_text(path) if is_text else _from_binary(path, opening))]


def _from_binary(path: Path, opening: bytes) -> Singles:
    count = int.from_bytes(opening[_HEADER_BYTES - 4 : _HEADER_BYTES], "little")
    if path.stat().st_size < _HEADER_BYTES + count * _FACET.itemsize:
        raise InputError("is not STL, or is cut short")
    refuse_too_many_triangles(count)
    return np.fromfile(path, _FACET, count, offset=_HEADER_BYTES)["corners"].astype(np.float32)


def _from_text(path: Path) -> Singles:
    text = path.read_bytes().lower().replace(b"\r", b"\n")
    count = text.count(b"endfacet")
    refuse_too_many_triangles(count)
    is_whole = text.rfind(b"endsolid") > text.rfind(b"endfacet")
    numbers = np.fromstring(b"".join(_VERTEX.findall(_SOLID_LINE.sub(b"", text))), np.float32, sep=" ")
    if not is_whole or len(numbers) != 9 * count:
        raise InputError("is cut short, or has a facet that is not a triangle")
    return numbers.reshape(-1, 3, 3)

"""Our own JSON files: data alone, with a kind and a version. Infinity and NaN, which JSON lacks, are text."""

from __future__ import annotations

import json
import math
from typing import Any

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.files import PathLike, read_text

VERSION = 1
MAX_BYTES = 200_000_000  # a world of the most cells fits, even if they are noise


def document_text(kind: str, fields: dict[str, Any]) -> str:
    return json.dumps({"format": f"swarm_planner {kind}", "version": VERSION, **_plain(fields)}, allow_nan=False) + "\n"


def read_document(path: PathLike, kind: str) -> dict[str, Any]:
    """Its fields. Call it within `naming(path)`."""
    text = read_text(path, MAX_BYTES)
    try:
        fields = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"is not a saved {kind}, or is damaged: it is not valid JSON ({error})") from None
    if not isinstance(fields, dict) or fields.pop("format", None) != f"swarm_planner {kind}":
        raise InputError(f'is not a saved {kind}: its "format" is not "swarm_planner {kind}"')
    if (version := fields.pop("version", None)) != VERSION:
        raise InputError(f"has version {version!r}, and this swarm_planner reads version {VERSION}")
    return fields


def field_of(fields: Any, name: str, kind: Any) -> Any:
    """A field that must be there, and of this type or union of types."""
    if not isinstance(fields, dict) or name not in fields:
        raise InputError(f"{name} is missing")
    value = fields[name]
    if kind is float:
        return float(array_of(fields, name, ()))
    if not isinstance(value, kind):
        raise InputError(f"{name} must be of type {getattr(kind, '__name__', kind)}, not {type(value).__name__}")
    return value


def array_of(fields: Any, name: str, shape: tuple[int | None, ...]) -> Floats:
    """None in the shape stands for any length."""
    given = field_of(fields, name, object)
    try:
        array = np.array(math.nan if given is None else given, np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must hold numbers, in rows of one length") from None
    if array.shape == (0,) and len(shape) > 1:
        array = array.reshape(0, *(side or 0 for side in shape[1:]))
    fits = array.ndim == len(shape) and all(
        wanted in (None, side) for side, wanted in zip(array.shape, shape, strict=False)
    )
    if given is None or not fits:
        wanted = " x ".join("N" if side is None else str(side) for side in shape)
        raise InputError(f"{name} must be {f'an array of {wanted} numbers' if shape else 'a number'}")
    return array


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist() if np.isfinite(value).all() else _plain(value.tolist())
    if isinstance(value, dict):
        return {name: _plain(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value

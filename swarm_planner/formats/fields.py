"""The entries of a YAML file as checked values: keys in any letter case, and numbers quoted or not."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Collection, Mapping
from typing import Any

from swarm_planner.errors import InputError
from swarm_planner.formats.yaml_text import plain_value
from swarm_planner.own_code import OwnCode
from swarm_planner.settings import GroupT, describe, unknown_name

_TRUTHS = {"true": True, "yes": True, "on": True, "y": True, "false": False, "no": False, "off": False, "n": False}


def folded(key: str) -> str:
    """The spelling under which a key is known."""
    return key.strip().lower()


def entries(given: Any, required: Collection[str] = (), optional: Collection[str] = ()) -> dict[str, Any]:
    """A mapping's entries under lower-case keys, less the empty ones. A missing or misspelt key is an error."""
    known = [*required, *optional]
    if not isinstance(given, Mapping):
        raise InputError(f"expected `key: value` entries ({', '.join(known)}), not {reprlib.repr(given)}")
    found: dict[str, Any] = {}
    for spelling, value in given.items():
        key = folded(spelling)
        if key in found:
            raise InputError(f"{key} is given twice")
        if key not in known:
            raise unknown_name("key", spelling, known)
        found[key] = value
    for key in required:
        if found.get(key) is None:
            raise InputError(f"{key} has no value" if key in found else f"{key} is missing")
    return {key: value for key, value in found.items() if value is not None}


def of_version(document: Any, known: int) -> Any:
    """The document, unless it is of another version. Ask before `entries`: a later one may have other keys."""
    if document is None:
        raise InputError("is empty")
    for key, version in document.items() if isinstance(document, Mapping) else ():
        if folded(key) == "version" and number("version", version) != known:
            raise InputError(f"has format version {version}, and this release reads version {known}")
    return document


def number(name: str, given: Any) -> float:
    """A finite number; an int stays an int."""
    value = plain_value(given.strip().replace("\N{MINUS SIGN}", "-")) if isinstance(given, str) else given
    if type(value) not in (int, float) or not math.isfinite(value):
        hint = "; write decimals with a point" if isinstance(given, str) and "," in given else ""
        raise InputError(f"{name} must be a finite number, not {reprlib.repr(given)}{hint}")
    return value


def numbers(name: str, given: Any, parts: Collection[str]) -> tuple[float, ...]:
    """One number for each part, from a list in that order or a mapping with those keys."""
    if isinstance(given, Mapping):
        try:
            found = entries(given, parts)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        given = [found[part] for part in parts]
    if not isinstance(given, list) or len(given) != len(parts):
        raise InputError(f"{name} must be [{', '.join(parts)}], not {reprlib.repr(given)}")
    return tuple(float(number(f"{name}: {part}", value)) for part, value in zip(parts, given, strict=True))


def pose(name: str, given: Any) -> tuple[float, ...]:
    """x, y and perhaps a yaw."""
    if not isinstance(given, list | Mapping) or (isinstance(given, list) and len(given) not in (2, 3)):
        raise InputError(f"{name} must be [x, y] or [x, y, yaw], not {reprlib.repr(given)}")
    has_yaw = len(given) > 2 or (isinstance(given, Mapping) and "yaw" in map(folded, given))
    return numbers(name, given, ("x", "y", "yaw")[: 2 + has_yaw])


def boolean(name: str, given: Any) -> bool:
    """True or false, also as yes, no, on, off, 1 or 0."""
    value = _TRUTHS.get(given.strip().lower(), plain_value(given.strip())) if isinstance(given, str) else given
    if value not in (True, False):
        raise InputError(f"{name} must be true or false (or 1 or 0), not {reprlib.repr(given)}")
    return bool(value)


def text(name: str, given: Any) -> str:
    if isinstance(given, list | dict):
        raise InputError(f"{name} must be text, not {reprlib.repr(given)}")
    return str(given).strip()


def settings(defaults: GroupT, given: Any) -> GroupT:
    """The defaults, changed by a mapping from a file."""
    declared = {each.name: each for each in describe(type(defaults))}
    changes: dict[str, Any] = {}
    for name, value in entries(given, optional=declared).items():
        if declared[name].reader or isinstance(value, OwnCode):
            changes[name] = value
        elif declared[name].kind is str:
            changes[name] = text(name, value).lower() if declared[name].choices else text(name, value)
        else:
            changes[name] = boolean(name, value) if declared[name].kind is bool else number(name, value)
    return defaults.changed(changes)

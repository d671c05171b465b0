"""What the parts of a study file have in common."""

from __future__ import annotations

import reprlib
from collections.abc import Collection, Iterator
from typing import Any

from swarm_planner.errors import InputError
from swarm_planner.files import naming
from swarm_planner.formats import fields
from swarm_planner.studies.study import Published

MAX_ENTRIES = 100
BUDGET_KEYS = ("population", "iterations", "max_evaluations")
INHERITED_KEYS = (*BUDGET_KEYS, "preset")  # given for the study, and changed by a problem


def read_published(given: Any, labels: list[str], figures: Collection[str]) -> Published:
    published, spellings = {}, {label.lower(): label for label in labels}
    with naming("published"):
        for key, entry in fields.entries(given, optional=spellings).items():
            with naming(key):
                values = fields.entries(entry, optional=figures)
                published[spellings[key]] = {name: fields.number(name, value) for name, value in values.items()}
    return published


def numbered(name: str, given: Any) -> Iterator[tuple[str, Any]]:
    """A list's entries, each with the words that say where it is. One entry needs no list."""
    listed = given if isinstance(given, list) else [given]
    if not 0 < len(listed) <= MAX_ENTRIES:
        raise InputError(f"{name} must list from 1 to {MAX_ENTRIES} entries, not {reprlib.repr(given)}")
    return ((f"{name}, entry {number}", entry) for number, entry in enumerate(listed, 1))


def refuse_repeat(labels: list[str]) -> None:
    seen = set()
    for label in labels:
        if label.lower() in seen:
            raise InputError(f"{label!r} is there twice; tell them apart with `label:`")
        seen.add(label.lower())


def picked(given: dict[str, Any], keys: Collection[str]) -> dict[str, Any]:
    return {key: value for key, value in given.items() if key in keys}

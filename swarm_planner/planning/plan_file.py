"""A plan's fields to and from a file. docs/formats.md has the layout."""

from __future__ import annotations

from typing import Any

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.documents import array_of, field_of
from swarm_planner.errors import InputError
from swarm_planner.world.checks import MAX_COORDINATE

_SCALARS = {
    **dict.fromkeys(("length", "clearance", "initial_cost", "cost", "seconds", "escape_length", "shortfall"), float),
    **dict.fromkeys(("timed_out", "squeezed", "continues"), bool),
    "evaluations": int,
    "algorithm": str,
}


def checked_fields(given: Any) -> dict[str, Any]:
    """The keywords of a Plan, from what a file held."""
    fields = {name: field_of(given, name, kind) for name, kind in _SCALARS.items()}
    fields["points"] = points = _finite(given, "points", (None, 2))
    if not len(points):
        raise InputError("points must hold at least one point")
    fields["control_points"] = _finite(given, "control_points", (None, 2))
    fields["history"] = array_of(given, "history", (None, 2))
    for name in ("yaws", "times", "speeds"):
        fields[name] = None if field_of(given, name, object) is None else _finite(given, name, (len(points),))
    if (fields["times"] is None) != (fields["speeds"] is None) or (
        fields["yaws"] is None and fields["times"] is not None
    ):
        raise InputError("times, speeds and yaws must all be there in a timed plan")
    if fields["times"] is not None and (np.diff(fields["times"]) <= 0).any():
        raise InputError("times must rise")
    frames = field_of(given, "populations", list)
    fields["populations"] = tuple(array_of({"populations": each}, "populations", (None, None, 2)) for each in frames)
    fields["fallbacks"] = tuple(map(str, field_of(given, "fallbacks", list)))
    return fields


def table_text(columns: dict[str, Floats]) -> str:
    rows = np.column_stack(list(columns.values())).tolist()
    return "".join(",".join(map(str, row)) + "\n" for row in [list(columns), *rows])


def _finite(given: Any, name: str, shape: tuple[int | None, ...]) -> Floats:
    array = array_of(given, name, shape)
    if not (np.abs(array) <= MAX_COORDINATE).all():
        raise InputError(f"{name} must be finite")
    return array

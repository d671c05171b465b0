"""A world file's moving circles: each a radius, and a track of rows of t, x, y."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Mapping
from typing import Any

from swarm_planner.errors import InputError
from swarm_planner.files import naming
from swarm_planner.formats import fields
from swarm_planner.world.tracks import MovingCircle, moving_circles
from swarm_planner.world.world import World

_FOR_EVER = (".inf", "+.inf", "inf", "infinity")


def read_moving(listed: Any) -> tuple[MovingCircle, ...]:
    if not isinstance(listed, list):
        raise InputError(f"moving must be a list of {{radius, track}}, not {reprlib.repr(listed)}")
    circles = tuple(moving_circles(_circle(number, entry) for number, entry in enumerate(listed, 1)))
    for circle in circles:
        circle.track.flags.writeable = False
    return circles


def moving_entries(world: World) -> dict[str, Any]:
    """The entry that `read_moving` reads back, if there is need of one."""
    listed = [{"radius": float(radius), "track": track.tolist()} for radius, track in world.moving]
    return {"moving": listed} if listed else {}


def refuse_moving(world: World, what: str) -> None:
    """For whatever would lose a world's moving circles without a word."""
    if world.moving:
        raise InputError(f"{world.name or 'the world'} has moving circles, which {what} cannot play")


def _circle(number: int, entry: Any) -> tuple[float, list[tuple[float, ...]]]:
    with naming(f"moving circle {number}"):
        found = fields.entries(entry, ["radius", "track"])
        if not isinstance(rows := found["track"], list):
            raise InputError(f"track must be a list of [t, x, y], not {reprlib.repr(rows)}")
        return fields.number("radius", found["radius"]), [_row(index, row) for index, row in enumerate(rows, 1)]


def _row(number: int, given: Any) -> tuple[float, ...]:
    name = f"row {number}"
    if isinstance(given, Mapping):
        with naming(name):
            found = fields.entries(given, ["t", "x", "y"])
        given = [found[part] for part in "txy"]
    if isinstance(given, list) and given and str(given[0]).strip().lower() in _FOR_EVER:
        return math.inf, *fields.numbers(name, [0, *given[1:]], "txy")[1:]
    return fields.numbers(name, given, "txy")

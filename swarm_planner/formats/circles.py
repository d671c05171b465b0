"""The circles file: bounds and exact circles."""

from __future__ import annotations

import re
import reprlib
from typing import Any

from swarm_planner.errors import InputError
from swarm_planner.files import PathLike
from swarm_planner.formats import fields
from swarm_planner.formats.problem import PROBLEM_KEYS, problem_entries, with_problem
from swarm_planner.formats.yaml_text import count_up_to, write_yaml
from swarm_planner.world.checks import MAX_CIRCLES
from swarm_planner.world.world import World

VERSION = 1
_CIRCLE = ("x", "y", "radius")
_WRITTEN_CIRCLE = re.compile(r"""\bradius["']? *:|\[[^][{,]*,[^][,]*,[^][,]*\]""", re.IGNORECASE)


def refuse_too_many_circles(text: str) -> None:
    """Counting them in the text takes a fraction of the time that parsing it would."""
    if count_up_to(MAX_CIRCLES + 1, _WRITTEN_CIRCLE, text) > MAX_CIRCLES:
        counted = "circles and the rows of its tracks" if "track:" in text else "circles"
        raise InputError(f"its {counted} are past the limit of {MAX_CIRCLES:,}")


def read_circles(document: Any) -> World:
    optional = ["version", "circles", "resolution", "speed_mask", *PROBLEM_KEYS]
    found = fields.entries(fields.of_version(document, VERSION), ["bounds"], optional)
    if not {"circles", "moving", "zones", "team"} & set(map(fields.folded, document)):
        raise InputError("circles is missing; write `circles: []` for an empty world")
    world = World.from_circles(
        circle_rows(found),
        fields.numbers("bounds", found["bounds"], ("xmin", "ymin", "xmax", "ymax")),
        fields.number("resolution", found["resolution"]) if "resolution" in found else None,
    )
    return with_problem(world, found)


def circle_rows(found: dict[str, Any]) -> list[tuple[float, ...]]:
    listed = found.get("circles", [])
    if not isinstance(listed, list):
        raise InputError(f"circles must be a list of {{x, y, radius}}, not {reprlib.repr(listed)}")
    return [fields.numbers(f"circle {index}", circle, _CIRCLE) for index, circle in enumerate(listed, 1)]


def write_circles(world: World, path: PathLike) -> None:
    if world.values is not None:
        raise InputError("a circles file cannot hold a grid")
    bounds = [float(f"{edge:.15g}") for edge in world.bounds]  # the far edges come from cells, with their rounding
    circles = [dict(zip(_CIRCLE, row, strict=True)) for row in world.circles.tolist()]
    obstacles = {"bounds": bounds, "resolution": world.resolution, "circles": circles}
    write_yaml(path, {"version": VERSION} | problem_entries(world) | obstacles)

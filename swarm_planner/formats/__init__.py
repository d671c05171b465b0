"""Files to worlds and back: map_server maps, circles and SDF."""

from __future__ import annotations

import dataclasses
import shlex
from pathlib import Path
from typing import Any

from swarm_planner.errors import InputError
from swarm_planner.files import PathLike, naming, read_text
from swarm_planner.formats.circles import read_circles, refuse_too_many_circles
from swarm_planner.formats.fields import folded
from swarm_planner.formats.map_server import read_map
from swarm_planner.formats.speed_mask import with_speed_mask
from swarm_planner.formats.yaml_text import MAX_YAML_BYTES, parse_yaml
from swarm_planner.formats.zones import zones_in_text
from swarm_planner.shipped import own_or_shipped
from swarm_planner.world.speed_mask import SpeedMask
from swarm_planner.world.world import World
from swarm_planner.world.zones import Zone

SDF_SUFFIXES = (".sdf", ".world")
_TEMPLATES = {".xacro": "xacro {}", ".erb": "erb {}", ".em": "empy {}", ".jinja": "Jinja on {}"}
_IMAGE_SUFFIXES = (".pgm", ".png", ".bmp", ".jpg", ".jpeg")


def load_world(path: PathLike) -> World:
    """Read a map_server YAML file, a circles YAML file or an SDF world. A shipped map is also found by its name."""
    file = find_world(path)
    with naming(file):
        if file.suffix.lower() in SDF_SUFFIXES:
            from swarm_planner.formats.sdf import read_sdf

            world = read_sdf(file)
        elif (suffix := file.suffix.lower()) in _TEMPLATES:
            command = _TEMPLATES[suffix].format(shlex.quote(str(file)))
            raise InputError(f"is a template; run {command} first, and save what that prints as an .sdf file")
        elif suffix in _IMAGE_SUFFIXES:
            raise InputError("an image has no scale; give the map's YAML file, which names it")
        else:
            text = read_text(file, MAX_YAML_BYTES)
            refuse_too_many_circles(text)
            document = parse_yaml(text)
            world = read_map(document, file) if _is_map(document) else read_circles(document)
            world = with_speed_mask(world, document, file.parent)
    return world if world.name else dataclasses.replace(world, name=file.stem)


def load_rules(path: PathLike) -> tuple[tuple[Zone, ...], SpeedMask | None]:
    """The zones and the speed mask of a world file, or of a file that has only `zones:`."""
    file = find_world(path)
    if file.suffix.lower() not in SDF_SUFFIXES:
        with naming(file):
            document = parse_yaml(text := read_text(file, MAX_YAML_BYTES))
            if not isinstance(document, dict) or set(map(folded, document)) <= {"zones"}:
                return zones_in_text(text), None
    world = load_world(file)
    return world.zones, None if world.speed_limits is None else SpeedMask(world.speed_limits, world.frame)


def find_world(path: PathLike) -> Path:
    return own_or_shipped(path, "maps", "map")


def _is_map(document: Any) -> bool:
    keys = set(map(folded, document)) if isinstance(document, dict) else set()
    if keys & {"image", "origin", "occupied_thresh"}:
        return True
    if keys & {"circles", "bounds"}:
        return False
    if document is None:
        raise InputError("is empty")
    raise InputError("is not a world: a map has `image: FILE`, and a circles file has `bounds:` and `circles:`")

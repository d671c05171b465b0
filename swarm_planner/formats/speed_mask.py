"""A world file's `speed_mask`: another map file, whose values are speed limits as Nav2's speed filter reads them."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from swarm_planner.errors import InputError
from swarm_planner.files import naming
from swarm_planner.formats import fields
from swarm_planner.formats.map_server import read_map
from swarm_planner.formats.problem import SuggestedRobot
from swarm_planner.formats.yaml_text import read_yaml
from swarm_planner.world.speed_mask import SpeedMask
from swarm_planner.world.world import World

_STOCK_BASE, _STOCK_MULTIPLIER = 100.0, -1.0  # in percent of the top speed, as in Nav2's own parameters


def with_speed_mask(world: World, document: Mapping[str, Any], folder: Path) -> World:
    """A file's name alone is in percent of the robot's top speed. With `base` and `multiplier` it is in m/s."""
    entry = next((value for key, value in document.items() if fields.folded(key) == "speed_mask"), None)
    if entry is None:
        return world
    with naming("speed_mask"):
        if isinstance(entry, Mapping):
            found = fields.entries(entry, ["map", "base", "multiplier"])
            base, multiplier = (fields.number(key, found[key]) for key in ("base", "multiplier"))
            mask = SpeedMask.of(_mask_in(folder / fields.text("map", found["map"])), base, multiplier)
        else:
            top_speed = world.robot.get("max_speed", SuggestedRobot().max_speed)
            grid = _mask_in(folder / fields.text("it", entry))
            mask = SpeedMask.of(grid, _STOCK_BASE, _STOCK_MULTIPLIER, top_speed)
        return world.with_speed_limits(mask.on(world))


def _mask_in(file: Path) -> World:
    document = read_yaml(file)
    with naming(file):
        if not isinstance(document, dict):
            raise InputError("must be a map's YAML file, which names its image")
        return read_map(document, file)

"""Nav2's map files: a YAML file beside an image. They are read as map_server has read them since Nav2 1.3.7."""

from __future__ import annotations

import difflib
import logging
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from swarm_planner.arrays import Bytes
from swarm_planner.errors import InputError
from swarm_planner.files import PathLike, naming, write_whole
from swarm_planner.formats import fields
from swarm_planner.formats.circles import circle_rows
from swarm_planner.formats.image import find_image, read_image
from swarm_planner.formats.moving import refuse_moving
from swarm_planner.formats.problem import PROBLEM_KEYS, SuggestedRobot, problem_entries, with_problem
from swarm_planner.formats.yaml_text import write_yaml
from swarm_planner.settings import SettingsGroup, setting, unknown_name
from swarm_planner.world.checks import cell_size
from swarm_planner.world.world import LETHAL, UNKNOWN, World
from swarm_planner.world.zones import RULES

_REQUIRED = ("image", "resolution", "origin", "negate", "occupied_thresh", "free_thresh")
_OPTIONAL = ("mode", "circles", *PROBLEM_KEYS)
_MODES = ("trinary", "scale", "raw")
_SAVED_GREYS = {0: 254, LETHAL: 0, UNKNOWN: 205}
_log = logging.getLogger("swarm_planner")


@dataclass(frozen=True)
class _Shading(SettingsGroup):
    """How grey levels become OccupancyGrid values. The defaults are what map_saver writes."""

    mode: str = setting("trinary", "What lies between the thresholds.", choices=_MODES)
    negate: bool = setting(False, "Whether white is occupied.")
    occupied_thresh: float = setting(0.65, "Darkness from which a cell is occupied.", minimum=0, maximum=1)
    free_thresh: float = setting(0.196, "Darkness up to which a cell is free.", minimum=0, maximum=1)

    def values_by_grey(self) -> NDArray[np.int8]:
        greys = np.arange(256)
        if self.mode == "raw":
            return np.where(greys <= LETHAL, greys, UNKNOWN).astype(np.int8)
        # Single precision, as in Nav2: it decides the greys that fall on a threshold.
        brightness = greys.astype(np.float32) / np.float32(255)
        occupancy = brightness if self.negate else np.float32(1) - brightness
        free, occupied = np.float32(self.free_thresh), np.float32(self.occupied_thresh)
        values = np.full(256, UNKNOWN, np.int8)
        if self.mode == "scale":
            between = (free < occupancy) & (occupancy < occupied)
            values[between] = np.floor((occupancy[between] - free) / (occupied - free) * 100 + 0.5)
        values[occupancy >= occupied] = LETHAL
        values[occupancy <= free] = 0
        return values


def read_map(document: dict[str, Any], path: Path) -> World:
    found = fields.entries(_without_foreign_keys(document), _REQUIRED, _OPTIONAL)
    shading = fields.settings(_Shading(), {key: found[key] for key in vars(_Shading()) if key in found})
    resolution = cell_size(fields.number("resolution", found["resolution"]))
    origin = fields.numbers("origin", found["origin"], ("x", "y", "yaw"))
    image = find_image(fields.text("image", found["image"]), path.parent)
    with naming(f"image {image}"):
        greys, see_through = read_image(image)
    values = shading.values_by_grey()[greys]
    if see_through is not None and shading.mode != "raw":
        values[see_through] = UNKNOWN
    world = World.from_grid(values[::-1], resolution, origin).with_circles(circle_rows(found))
    world = with_problem(world, found)
    _warn_of_traps(path, shading, greys, values)
    return world


def _without_foreign_keys(document: dict[str, Any]) -> dict[str, Any]:
    """Nav2 passes over the keys that other tools leave. Those that look like slips for ours stay, to be named."""
    present = set(map(fields.folded, document))
    absent = [key for key in (*_REQUIRED, "mode", "circles", "robot_radius") if key not in present]

    def is_ours(key: str, value: Any) -> bool:
        if key == "robot":  # other tools name or describe theirs under this key
            return any(difflib.get_close_matches(each, vars(SuggestedRobot()), cutoff=0.9) for each in _keys_in(value))
        if key.startswith("moving") or difflib.get_close_matches(key, ["moving"], cutoff=0.75):
            return not {"radius", "track"}.isdisjoint(_keys_in(value))
        if difflib.get_close_matches(key, ["zones"], cutoff=0.8):
            return _are_our_zones(value)
        if key != "speed_mask" and difflib.get_close_matches(key, ["speed_mask"], cutoff=0.9):
            raise unknown_name("key", key, ["speed_mask"])  # or the robot would drive with no limits
        if key in ("team", "teams"):  # other tools name a team of people under this key
            return isinstance(value, list) and not {"start", "goal"}.isdisjoint(_keys_in(value))
        meant = difflib.get_close_matches(key, absent, n=1, cutoff=0.75)
        return key in _REQUIRED + _OPTIONAL or (str(value).lower() in _MODES if meant == ["mode"] else bool(meant))

    return {key: value for key, value in document.items() if is_ours(fields.folded(key), value)}


def _are_our_zones(value: Any) -> bool:
    """Other tools keep rooms or stations under that key. Ours have a rule, or nothing that ours could not have."""
    keys = _keys_in(value) if isinstance(value, list) else []
    has_a_rule = any(difflib.get_close_matches(key, RULES, cutoff=0.75) for key in keys)
    return has_a_rule or ("polygon" in keys and set(keys) <= {"polygon", "name"})


def _keys_in(value: Any) -> list[str]:
    """Of a mapping, or of those in a list."""
    entries = value if isinstance(value, list) else [value]
    return [fields.folded(key) for each in entries if isinstance(each, dict) for key in each]


def _warn_of_traps(path: Path, shading: _Shading, greys: Bytes, values: NDArray[np.int8]) -> None:
    """These files are obeyed, as Nav2 obeys them, but hardly mean what they say."""
    if shading.mode != "raw" and shading.free_thresh > shading.occupied_thresh:
        _log.warning(f"{path}: free_thresh is above occupied_thresh, so what lies between them is read as free.")
    unknown_grey = _SAVED_GREYS[UNKNOWN]
    if shading.negate or shading.values_by_grey()[unknown_grey] != 0:
        return
    if count := np.count_nonzero(values[greys == unknown_grey] == 0):
        _log.warning(
            f"{path}: free_thresh {shading.free_thresh} reads grey {unknown_grey}, which map savers write for unknown "
            f"space, as free ({count:,} of the cells). Set free_thresh to {_Shading.free_thresh} to keep it unknown."
        )


def write_map(world: World, path: PathLike) -> None:
    """Write the YAML file and, beside it, a PGM image of the same name. Graded values are kept, in raw mode."""
    if world.values is None or len(world.circles) or world.inflated:
        raise InputError("a map file holds a plain grid, without circles or inflation")
    refuse_moving(world, "a map for Nav2")
    saved_greys = np.zeros(256, np.uint8)
    saved_greys[list(_SAVED_GREYS)] = list(_SAVED_GREYS.values())
    greys = saved_greys[world.values]
    shading = _Shading()
    if not np.array_equal(shading.values_by_grey()[greys], world.values):
        greys, shading = world.values.view(np.uint8), _Shading(mode="raw")
    image = written_image(path)
    placement = {"image": image.name, "resolution": world.resolution, "origin": list(world.origin)}
    with write_whole(image) as draft:
        Image.fromarray(greys[::-1]).save(draft, "PPM")
        write_yaml(path, placement | vars(shading) | {"negate": 0} | problem_entries(world))


def written_image(path: PathLike) -> Path:
    """The image that `write_map` puts beside this YAML file."""
    return Path(path).with_suffix(".pgm")

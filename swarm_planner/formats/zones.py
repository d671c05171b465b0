"""A world file's zones: each a polygon, its rules and perhaps a name."""

from __future__ import annotations

import dataclasses
import reprlib
from collections.abc import Mapping
from typing import Any

from swarm_planner.errors import InputError
from swarm_planner.files import naming
from swarm_planner.formats import fields
from swarm_planner.formats.yaml_text import MAX_YAML_BYTES, parse_yaml, yaml_text
from swarm_planner.world.zones import MAX_CORNERS, RULES, Zone, checked_zones, refuse_too_many_zones

_OTHER_WORDS_FOR_POLYGON = ("corners", "points")


def read_zones(listed: Any) -> tuple[Zone, ...]:
    if not isinstance(listed, list):
        raise InputError(f"zones must be a list of {{polygon, and a rule}}, not {reprlib.repr(listed)}")
    refuse_too_many_zones(len(listed))
    zones, corners = [], 0
    for number, entry in enumerate(listed, 1):
        zones.append(_zone(number, entry))
        refuse_too_many_zones(len(zones), corners := corners + len(zones[-1].polygon))
    return checked_zones(zones)


def zone_entries(zones: tuple[Zone, ...]) -> list[dict[str, Any]]:
    """What `read_zones` reads back."""
    listed = [dataclasses.asdict(zone) | {"polygon": zone.corners.tolist()} for zone in zones]
    return [{key: value for key, value in entry.items() if _is_set(value)} for entry in listed]


def zones_in_text(text: str) -> tuple[Zone, ...]:
    """YAML or JSON: a list of zones, alone or under `zones`. An empty text has none."""
    if len(text) > MAX_YAML_BYTES:
        raise InputError(f"the text is past the limit of {MAX_YAML_BYTES:,} characters")
    document = parse_yaml(text)
    if isinstance(document, Mapping):
        document = fields.entries(document, optional=["zones"]).get("zones")
    return () if document is None else read_zones(document)


def zones_as_text(zones: tuple[Zone, ...]) -> str:
    return yaml_text({"zones": zone_entries(zones)})


def _is_set(value: Any) -> bool:
    return not (value is None or value is False or value == "")


def _name_in(entry: Any) -> str:
    names = (
        [value for key, value in entry.items() if fields.folded(key) == "name"] if isinstance(entry, Mapping) else []
    )
    return fields.text("name", names[0]) if names and names[0] is not None else ""


def _zone(number: int, entry: Any) -> Zone:
    name = _name_in(entry)
    with naming(f"zone {name!r}" if name else f"zone {number}"):
        found = fields.entries(entry, optional=["polygon", *_OTHER_WORDS_FOR_POLYGON, "name", *RULES])
        polygons = [found[key] for key in ("polygon", *_OTHER_WORDS_FOR_POLYGON) if key in found]
        if len(polygons) != 1 or not isinstance(polygon := polygons[0], list):
            raise InputError("polygon must be given once, as a list of [x, y]")
        if len(polygon) > MAX_CORNERS + 1:
            raise InputError(f"its {len(polygon):,} corners are past the limit of {MAX_CORNERS}")
        corners = [fields.numbers(f"corner {index}", corner, "xy") for index, corner in enumerate(polygon, 1)]
        rules: dict[str, Any] = {
            rule: fields.number(rule, found[rule]) for rule in RULES if rule in found and rule != "keep_out"
        }
        zone = Zone(corners, **rules, keep_out=fields.boolean("keep_out", found.get("keep_out", False)))
    return dataclasses.replace(zone, name=name) if name else zone

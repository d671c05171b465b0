"""A request, whole, in a file of data alone: to be planned again elsewhere. docs/formats.md has the layout."""

from __future__ import annotations

import base64
import dataclasses
import math
import threading
import zlib
from typing import Any, NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.documents import array_of, document_text, field_of, read_document
from swarm_planner.errors import InputError
from swarm_planner.files import PathLike, naming
from swarm_planner.own_code import OwnCode
from swarm_planner.planning.plan import Plan
from swarm_planner.planning.planner import Planner
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.world import checks
from swarm_planner.world.tracks import moving_circles
from swarm_planner.world.world import World
from swarm_planner.world.zones import Zone

_QUICKEST_COMPRESSION = 1


class SavedRequest(NamedTuple):
    world: World  # a grid, as the node's always is
    keywords: dict[str, Any]  # of Planner
    poses: Floats
    seed: int
    previous: Plan | None = None
    moving: Any = None
    speed: float | None = None
    outcome: str = ""  # what came of it then: "path", or an error's code and message

    def planner(self) -> Planner:
        return Planner(self.world, **self.keywords)

    def plan_with(self, planner: Planner, cancel: threading.Event | None = None) -> Plan:
        return planner.plan_through(
            self.poses, self.seed, previous=self.previous, cancel=cancel, moving=self.moving, speed=self.speed
        )

    def text(self) -> str:
        moving = None if self.moving is None else [{"radius": radius, "track": track} for radius, track in self.moving]
        previous = None if self.previous is None else vars(dataclasses.replace(self.previous, populations=()))
        fields = {"outcome": self.outcome, "poses": self.poses, "seed": self.seed, "speed": self.speed}
        settings = {name: str(value) if isinstance(value, OwnCode) else value for name, value in self.keywords.items()}
        fields |= {"settings": settings, "moving": moving, "previous": previous}
        return document_text("request", {**fields, "world": _fields_of_world(self.world)})


def load_request(path: PathLike, **chosen: Any) -> SavedRequest:
    """`chosen` are settings in place of the file's, which are refused if they name anyone's own code."""
    with naming(path):
        fields = read_document(path, "request")
        keywords, previous = field_of(fields, "settings", dict), field_of(fields, "previous", dict | None)
        if str(chosen.get("algorithm", keywords.get("algorithm"))) != str(keywords.get("algorithm")):
            keywords["algorithm_settings"] = None  # they were another optimiser's
        keywords |= chosen
        PlannerSettings().changed({name: value for name, value in keywords.items() if name != "algorithm_settings"})
        with naming("previous"):
            previous = None if previous is None else Plan.from_fields(previous)
        with naming("world"):
            world = _world_of(field_of(fields, "world", dict))
        if (moving := field_of(fields, "moving", list | None)) is not None:
            moving = moving_circles(
                (field_of(each, "radius", float), array_of(each, "track", (None, 3))) for each in moving
            )
        return SavedRequest(
            world=world,
            keywords=keywords,
            poses=array_of(fields, "poses", (None, None)),
            seed=field_of(fields, "seed", int),
            previous=previous,
            moving=moving,
            speed=None if field_of(fields, "speed", object) is None else field_of(fields, "speed", float),
            outcome=field_of(fields, "outcome", str),
        )


def _fields_of_world(world: World) -> dict[str, Any]:
    rules: dict[str, Any] = {"zones": [dataclasses.asdict(zone) for zone in world.zones]} if world.zones else {}
    if world.speed_limits is not None:
        rules["speed_limits"] = _packed(world.speed_limits.astype("<f4"))
    return {
        "is_costmap": world.inflated,
        "resolution": world.resolution,
        "origin": world.origin,
        "rows": world.shape[0],
        "columns": world.shape[1],
        "circles": world.circles,
        "cells": _packed(np.asarray(world.values)),
        **rules,
    }


def _packed(table: np.ndarray) -> str:
    return base64.b64encode(zlib.compress(table.tobytes(), _QUICKEST_COMPRESSION)).decode()


def _unpacked(fields: dict[str, Any], name: str, kind: str, shape: tuple[int, int]) -> np.ndarray:
    packed, unpacker = field_of(fields, name, str), zlib.decompressobj()
    size = math.prod(shape) * np.dtype(kind).itemsize
    try:
        data = unpacker.decompress(base64.b64decode(packed, validate=True), size + 1)  # and never more
    except (ValueError, zlib.error) as error:
        raise InputError(f"{name} are damaged: {error}") from None
    if len(data) != size or not unpacker.eof:
        raise InputError(f"{name} are damaged: they are not {shape[0]} rows of {shape[1]}")
    return np.frombuffer(data, kind).reshape(shape)


def _zone_of(fields: Any) -> Zone:
    return Zone(**{each.name: field_of(fields, each.name, object) for each in dataclasses.fields(Zone)})


def _world_of(fields: dict[str, Any]) -> World:
    rows, columns = shape = field_of(fields, "rows", int), field_of(fields, "columns", int)
    if min(shape) < 1 or max(shape) > checks.MAX_CELLS:
        raise InputError(f"rows and columns must each be from 1 to {checks.MAX_CELLS:,}")
    checks.refuse_too_many_cells(columns, rows)
    cells = _unpacked(fields, "cells", "i1", shape)
    make = World.from_costmap if field_of(fields, "is_costmap", bool) else World.from_grid
    grid = make(cells, field_of(fields, "resolution", float), array_of(fields, "origin", (3,)))
    if "zones" in fields:
        grid = grid.with_zones(map(_zone_of, field_of(fields, "zones", list)))
    if "speed_limits" in fields:
        grid = grid.with_speed_limits(_unpacked(fields, "speed_limits", "<f4", shape))
    return grid.with_circles(array_of(fields, "circles", (None, 3)))

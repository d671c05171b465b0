"""The maps and trips that the benchmarks share: our own, and the public ones if SWARM_PLANNER_DATA names them.

That folder holds the maps and a `queries.json`, which gives for each name its `map` file and a list of `queries`. A
query has a `start`, a `goal`, and the `length`, `bending` and `clearance` of the paths from `navfn` and `theta_star`.
Those were recorded once from Nav2's own source, with inflation to 0.55 m at a scaling of 3 and unknown space blocked.

`pose_queries.json` has the same form, with yaws. A query has `smac`, with the `length`, `turning`, `cusps`,
`clearance`, `touches` and `time / pyastar2d` of Nav2 1.3.13's path for each robot. It also has `first release`, with
the travel times of a disc's default path.

The other data sets are `tpcap/`, `barn/barn_300.json` and `ucy/zara01.txt`. docs/performance.md credits them all.
"""

import json
import logging
import os
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from swarm_planner import World, load_world
from swarm_planner.shipped import shipped

RADIUS = 0.22
_INFLATION_RADIUS, _COST_SCALING = 0.55, 3.0  # Nav2's stock inflation layer
_TRIPS_ON_OUR_MAPS = 40


class Course(NamedTuple):
    name: str
    world: World
    trips: list  # each with a start and a goal; public ones also with NavFn's and Theta*'s recorded figures
    is_public: bool


def courses():
    for name in ("office", "warehouse", "pillars"):
        world = _as_grid(load_world(shipped(f"maps/{name}.yaml")))
        yield Course(f"our {name}", world, _random_trips(world), False)
    if folder := os.environ.get("SWARM_PLANNER_DATA"):
        logging.getLogger("swarm_planner").setLevel(logging.ERROR)  # some of these maps read unknown space as free
        for name, listed in json.loads(Path(folder, "queries.json").read_text()).items():
            yield Course(name, load_world(Path(folder, listed["map"])), listed["queries"], True)


def inflated_values(world):
    """The OccupancyGrid that Nav2's stock global costmap would publish."""
    room = ndimage.distance_transform_edt(~world.blocked(), world.resolution) - world.resolution / 2
    values = np.ceil(98 * np.exp(-_COST_SCALING * (room - RADIUS).clip(0))).astype(np.int8)
    values[room > _INFLATION_RADIUS], values[room < RADIUS], values[world.blocked()] = 0, 99, 100
    return values


def as_costmap(world):
    return World.from_costmap(inflated_values(world), world.resolution, world.origin)


def _as_grid(world):
    """The peers know no circles."""
    centres = world.frame.to_metres(np.indices(world.shape)[::-1].transpose(1, 2, 0) + 0.5)
    blocked = world.blocked()
    for x, y, radius in world.circles:
        blocked |= np.linalg.norm(centres - (x, y), axis=2) < radius
    return World.from_grid(blocked, world.resolution, world.origin)


def _random_trips(world):
    regions, _ = ndimage.label(ndimage.distance_transform_edt(~world.blocked()) > RADIUS / world.resolution + 2)
    cells = np.argwhere(regions == np.bincount(regions[regions > 0]).argmax())[:, ::-1]
    ends = world.frame.to_metres(np.random.default_rng(0).choice(cells, (_TRIPS_ON_OUR_MAPS, 2), replace=False) + 0.5)
    return [{"start": tuple(start), "goal": tuple(goal)} for start, goal in ends]

"""What stands at a place, in the words that `PlanningError.cause` uses."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.planning.diagnosis.terrain import centres_of, window_round
from swarm_planner.planning.prepared.world import PreparedWorld
from swarm_planner.world.cells import INSCRIBED, LETHAL, UNKNOWN
from swarm_planner.world.world import World
from swarm_planner.world.zone_cells import cells_under
from swarm_planner.world.zones import zone_name

WALL, UNKNOWN_SPACE, LETHAL_COST = "a wall", "unknown space", "a lethal cost"
INFLATION, BORDER, STEERING = "the costmap's inflation", "the map's edge", "the robot's own steering"


class Obstacle(NamedTuple):
    distance: float  # from the place that was asked about; negative inside a circle
    name: str
    nearest: Floats  # its point that is nearest to that place


def obstacles_near(prepared: PreparedWorld, point: Floats, reach: float) -> list[Obstacle]:
    """The nearest of each kind that is within reach, the nearest first. Each circle is a kind of its own."""
    found = [*_circles_near(prepared, point, reach)]
    for name, centres in cells_near(prepared, point, reach).items():
        found.append(_nearest_of(name, point.clip(centres - 0.5, centres + 0.5), point))
    if prepared.footprint is not None:
        (x, y), (width, height) = point, prepared.world.size
        found.append(_nearest_of(BORDER, np.array([(0, y), (width, y), (x, 0), (x, height)]), point))
    return sorted((each for each in found if each.distance <= reach), key=lambda each: each.distance)


def cells_near(prepared: PreparedWorld, point: Floats, reach: float) -> dict[str, Floats]:
    """The centres of the cells round a place that cannot be entered, by their kind."""
    world, window = prepared.world, window_round(point, reach + 1)
    found = dict(_keep_out_zones_near(world, point, reach + 1))
    if world.values is None:
        return found
    values = world.values[window]
    kinds = {LETHAL_COST: values == LETHAL} if world.inflated else {WALL: values >= world.occupied_threshold}
    if not prepared.allow_unknown:
        kinds[UNKNOWN_SPACE] = values == UNKNOWN
    return found | {name: centres_of(cells, window) for name, cells in kinds.items() if cells.any()}


def _keep_out_zones_near(world: World, point: Floats, reach: float) -> Iterator[tuple[str, Floats]]:
    rows, columns = (range(side)[part] for side, part in zip(world.shape, window_round(point, reach), strict=True))
    corner = np.array([columns.start, rows.start])
    for index, zone in enumerate(world.zones):
        if zone.keep_out:
            window, covered = cells_under(world.frame.to_cells(zone.corners) - corner, (len(rows), len(columns)))
            if covered.any():
                yield zone_name(world.zones, index), centres_of(covered, window.cells) + corner


def inscribed_near(prepared: PreparedWorld, point: Floats, reach: float) -> Floats:
    """The centres of a costmap's cells that the robot's origin may not enter, though they are not lethal."""
    world, window = prepared.world, window_round(point, reach)
    if not world.inflated or world.values is None:
        return np.empty((0, 2))
    return centres_of(world.values[window] == INSCRIBED, window)


def circle_name(index: int) -> str:
    return f"circle {index + 1}"


def _circles_near(prepared: PreparedWorld, point: Floats, reach: float) -> list[Obstacle]:
    circles = prepared.world.circles_in_cells()
    centres, radii = circles[:, :2], circles[:, 2]
    from_centres = np.hypot(*(point - centres).T)
    found = []
    for index in np.flatnonzero(from_centres - radii <= reach).tolist():
        share = radii[index] / from_centres[index] if from_centres[index] > radii[index] else 1.0
        nearest = centres[index] + share * (point - centres[index])
        found.append(Obstacle(float(from_centres[index] - radii[index]), circle_name(index), nearest))
    return found


def _nearest_of(name: str, places: Floats, point: Floats) -> Obstacle:
    distances = np.hypot(*(places - point).T)
    return Obstacle(float(distances.min()), name, places[distances.argmin()])

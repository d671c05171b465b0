"""What a Nav2 costmap holds besides obstacles: graded costs, drawn ones, and keepout zones that nothing inflated."""

from __future__ import annotations

import dataclasses
import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bytes, Flags, Singles
from swarm_planner.collision.field import clearance_field
from swarm_planner.planning.costs.length import NO_COSTS
from swarm_planner.planning.prepared.changes import Change
from swarm_planner.planning.prepared.drawn_costs import DRAWING_REACH, drawn_costs, inflation_over
from swarm_planner.planning.prepared.inflation import uninflated_lethal
from swarm_planner.planning.prepared.layer import Layer
from swarm_planner.world.cells import INSCRIBED, LETHAL
from swarm_planner.world.window import Window
from swarm_planner.world.world import World
from swarm_planner.world.zone_cells import zone_cells

_COST_AT_KEEPOUT = 255  # where the radius gives way; about four times the cost of a costmap's costliest cell
_COSTLY_BORDER = 0.1  # in metres. Less lets a controller's error take the robot off the costmap


class Costmap(NamedTuple):
    """For any other world, that world and no costs."""

    walls: World  # with the robot's radius round keepout zones, unless it is squeezed
    cell_costs: Layer = Layer(NO_COSTS)
    drawn_costs: Bytes = NO_COSTS
    has_keepout: bool = False

    @classmethod
    def of(cls, world: World, radius: float, squeezed: bool) -> Costmap:
        if not world.inflated or world.values is None:
            return cls(world)
        values = world.values
        costs, drawn = _costs_of(values.view(np.uint8)), drawn_costs(values.view(np.uint8), world.resolution)
        if drawn is not None:
            costs = inflation_over(drawn, costs)
        _price_the_border(costs, Window.whole(world.shape), world)
        # Nav2 applies its keepout filter after inflation, so those lethal cells come with no allowance for a robot.
        edges = uninflated_lethal(values) if radius else None
        reach = radius + math.sqrt(0.5)  # so that all of a cell outside it is clear
        if edges is not None and squeezed:
            distances = _distances_to(edges, reach)
            near = distances < reach
            costs[near] = np.interp(distances[near], (0, reach), (_COST_AT_KEEPOUT, INSCRIBED))
        elif edges is not None:
            world = _walled_off(world, _distances_to(edges, reach) < reach)
        if radius and (zones := zone_cells(world.zones, world.frame, world.shape).keep_out) is not None:
            world = _walled_off(world, _distances_to(zones, reach) < reach)  # ours never give way
        return cls(world, Layer(costs), NO_COSTS if drawn is None else drawn, edges is not None)

    def after(self, change: Change, world: World, radius: float) -> Costmap | None:
        """None if it has to be read whole, as drawings and keepout zones are."""
        if not world.inflated or world.values is None:
            return Costmap(world)
        has_zones = radius and any(zone.keep_out for zone in world.zones)
        if self.has_keepout or has_zones or self.drawn_costs.size or change.has_rolled:
            return None
        costs = self.cell_costs.next_version()
        for window in change.windows:
            seen = window.grown(2 * DRAWING_REACH, world.shape, multiple=2)
            values = seen.cut_from(world.values)
            if drawn_costs(values.view(np.uint8), world.resolution) is not None:
                return None
            if radius and uninflated_lethal(values) is not None:
                return None
            part = _costs_of(values.view(np.uint8))
            _price_the_border(part, seen, world)
            costs.write(seen.cells, part)
        return Costmap(world, costs)


def _distances_to(cells: Flags, reach: float) -> Singles:
    return clearance_field(cells, 0.0, np.empty((0, 3)), 0.0, reach + 1)


def _walled_off(world: World, cells: Flags) -> World:
    walls = np.where(cells & (world.values != LETHAL), np.int8(INSCRIBED), np.asarray(world.values))
    walls.flags.writeable = False
    return dataclasses.replace(world, values=walls)


def _costs_of(values: Bytes) -> Bytes:
    """Unknown is the costliest, as in NavFn. NumPy is five times as quick with a row as with a scalar."""
    return np.minimum(values, np.full(values.shape[1], INSCRIBED, np.uint8))


def _price_the_border(costs: Bytes, window: Window, world: World) -> None:
    """Nav2 does not inflate a costmap's edge, and no planner can serve a robot that has strayed over it."""
    (rows, columns), cells = world.shape, max(round(_COSTLY_BORDER / world.resolution), 1)
    if min(window.bottom, window.left, rows - window.top, columns - window.right) >= cells:
        return
    costs[: max(cells - window.bottom, 0)] = costs[max(rows - cells - window.bottom, 0) :] = INSCRIBED
    costs[:, : max(cells - window.left, 0)] = costs[:, max(columns - cells - window.left, 0) :] = INSCRIBED

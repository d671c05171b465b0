"""A user's prices and rules of the road, prepared for one robot in one world."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Flags, Floats, Singles
from swarm_planner.collision.obstacles import ObstacleIndex
from swarm_planner.planning.costs import road as kernels
from swarm_planner.planning.costs.cost_per_metre import Cost, prices_at
from swarm_planner.planning.costs.keep_side import NO_SIDES, Sides, sides_of
from swarm_planner.planning.costs.length import CostWeights
from swarm_planner.planning.costs.one_way import LONGEST_PIECE, NONE, OneWays, one_ways
from swarm_planner.planning.costs.price_table import PriceTable, price_table
from swarm_planner.planning.costs.road_calls import CURVES_LEEWAY, GATES_LEEWAY
from swarm_planner.planning.guide.grid.priced_astar import find_priced_guide
from swarm_planner.planning.prepared.ground import Ground, ground_of, stretched
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.world.world import World
from swarm_planner.world.zones import zone_name

_LEAST_BAND = 1.0  # in cells, beside a one-way zone, so that rounding a corner does not take a curve into it
_STEP_AMONG_CELLS = 1.5  # in cells, between looks at a price that may change from one cell to the next
_STEP_PER_STRIDE = 2.0  # the same for a price that is smooth enough for samples further apart
_STEP_FOR_SIDES = 4.0  # in cells
_JUST_UNDER = 1 - 1e-6  # a limit that is stored in single precision may have been rounded up
_TOUCHING_A_CELL = 1e-6  # in cells
_OF_THE_GROUND = ("grade_weight", "max_speed", "keep_side")  # the settings that it depends on
_MEMORY_WORDS = 256  # for the tables' addresses and shapes


class Breach(NamedTuple):
    place: Floats
    cause: str  # as `PlanningError.cause` has it


class Road:
    """The kernels get the address of its tables, which holds for as long as this object lives."""

    def __init__(
        self, world: World, settings: PlannerSettings, cost: Cost | None, obstacles: ObstacleIndex,
        half_width: float, earlier: Road | None = None,
    ) -> None:  # fmt: skip
        """All that an earlier road has in common with it is taken over."""
        self._world, self._settings, self.cost, self._obstacles = world, settings, cost, obstacles
        self._one_way_zones = [index for index, zone in enumerate(world.zones) if zone.one_way is not None]
        self._half_width, margin = half_width, settings.tracking_margin / world.resolution
        band = _LEAST_BAND + margin + min(settings.clearance_weight, 1) * half_width
        if earlier is not None and (earlier._world.frame, earlier._world.size) != (world.frame, world.size):
            earlier = None
        self._prices: PriceTable = earlier._prices if earlier and earlier.cost is cost else price_table(cost, world)
        self.ground: Ground = (
            earlier.ground if earlier and self._has_the_ground_of(earlier) else ground_of(world, settings, self._prices)
        )
        has_same_zones = earlier and (earlier._world.zones, earlier._tables.one_ways.band) == (world.zones, band)
        zones = earlier._tables.one_ways if earlier and has_same_zones else self._one_ways(band)
        sides = earlier._tables.sides if earlier and self._has_the_sides_of(earlier) else self._sides()
        ground = self.ground
        self._tables: kernels.RoadTables = kernels.RoadTables(
            ground.prices, ground.factors, 1 / ground.least, ground.slowness, zones, sides, ground.has_closed_places,
            self._step(settings),
        )  # fmt: skip
        self._memory = np.empty(_MEMORY_WORDS, np.int64)
        self._address = kernels.address_of_road(self._tables, self._memory)

    @property
    def has_hard_rules(self) -> bool:
        """Whether some step may be forbidden, and not just dear or slow."""
        return bool(self._one_way_zones) or self.ground.has_closed_places

    @property
    def least_price(self) -> float:
        """What the kernels' costs are to be multiplied by."""
        return float(self.ground.least)

    def on(self, weights: CostWeights) -> CostWeights:
        """The price takes the place of the 1 in a cell's cost, so the other terms shrink as the price is scaled."""
        return weights._replace(
            nearness=weights.nearness / self.least_price,
            bending=weights.bending / self.least_price,
            road=self._address,
            road_reader=kernels.road_reader(),
        )

    def first_breach(self, path: Floats, leeway: float = GATES_LEEWAY) -> Breach | None:
        """Where a path first goes the wrong way, or where the user's own price is infinite. The gate asks this."""
        points = np.ascontiguousarray(path[:, :2])
        zones = kernels.zones_driven_against(self._address, points, leeway)
        if (zones != NONE).any():
            step = int((zones != NONE).argmax())
            return Breach(points[step], zone_name(self._world.zones, self._one_way_zones[zones[step]]))
        steps = np.diff(points, axis=0)
        middles, steps = (
            each[np.abs(steps).sum(axis=1) > _TOUCHING_A_CELL] for each in (points[:-1] + steps / 2, steps)
        )
        if self.cost is None or not len(steps):
            return None
        is_closed = prices_at(self.cost, self._world, middles, np.arctan2(steps[:, 1], steps[:, 0])) == math.inf
        return Breach(middles[is_closed.argmax()], "an infinite cost_per_metre") if is_closed.any() else None

    def forbids(self, starts: Floats, ends: Floats, leeway: float = CURVES_LEEWAY) -> Flags:
        """Which of these straight steps a search would not take."""
        starts, ends = (np.array(each[..., :2], np.float64) for each in np.broadcast_arrays(starts, ends))
        return kernels.unlawful_steps(self._address, starts, ends, leeway)

    def allows(self, line: Floats) -> bool:
        return not self.forbids(line[:-1], line[1:]).any()

    find_guide = staticmethod(find_priced_guide)

    def top_speeds(self, path: Floats) -> Floats:
        """At each pose, in cells a second: the lowest limit in any cell that the steps before and after it touch."""
        if (tops := self.ground.top_speeds) is None:
            return np.full(len(path), math.inf)
        points = path[:, :2]
        starts, ends = np.vstack([points[:1], points]), np.vstack([points, points[-1:]])
        sides = (
            np.minimum(starts, ends) - _TOUCHING_A_CELL,
            (starts + ends) / 2,
            np.maximum(starts, ends) + _TOUCHING_A_CELL,
        )
        columns, rows = np.clip(sides, 0, np.subtract(tops.shape[::-1], 1)).astype(np.intp).transpose(2, 0, 1)
        by_step = tops[rows[:, None], columns].min(axis=(0, 1)).astype(np.float64)
        return np.asarray(np.minimum(by_step[:-1], by_step[1:]) * _JUST_UNDER)

    def surcharge_in_time(self, path: Floats) -> float:
        """What its prices add to a path's time, as the cells that the robot could drive meanwhile."""
        return kernels.surcharges_in_time(self._address, np.ascontiguousarray(path[:, :2]))

    def mean_prices(self) -> Singles:
        ground, prices = self.ground, np.ones(self._world.shape, np.float32)
        if ground.prices.prices.size:
            prices *= stretched(self._prices.prices.mean(axis=2), self._world.shape)
        for table in (ground.factors, ground.slowness):
            prices *= table if table.size else 1
        return prices

    def _has_the_ground_of(self, earlier: Road) -> bool:
        world, other = self._world, earlier._world
        if earlier._prices is not self._prices or other.zones != world.zones:
            return False
        if any(getattr(self._settings, name) != getattr(earlier._settings, name) for name in _OF_THE_GROUND):
            return False
        has_same_grades = other.values is world.values and other.occupied_threshold == world.occupied_threshold
        has_same_limits = other.speed_limits is world.speed_limits
        return has_same_limits and (has_same_grades or not self._settings.grade_weight)

    def _has_the_sides_of(self, earlier: Road) -> bool:
        is_same_robot = (earlier._settings.keep_side, earlier._half_width) == (
            self._settings.keep_side,
            self._half_width,
        )
        return is_same_robot and earlier._obstacles is self._obstacles

    def _sides(self) -> Sides:
        world, side = self._world, self._settings.keep_side
        return sides_of(self._obstacles, world.inflated, self._half_width, world.resolution, side) if side else NO_SIDES

    def _one_ways(self, band: float) -> OneWays:
        world, zones = self._world, [self._world.zones[index] for index in self._one_way_zones]
        directions = [(zone.one_way or 0.0) - world.origin[2] for zone in zones]
        return one_ways([world.frame.to_cells(zone.corners) for zone in zones], directions, world.shape, band)

    def _step(self, settings: PlannerSettings) -> float:
        ground, step = self.ground, _STEP_FOR_SIDES if settings.keep_side else LONGEST_PIECE
        if ground.factors.size or ground.slowness.size or ground.prices.prices.shape[2] == 1:
            return _STEP_AMONG_CELLS
        return float(min(step, _STEP_PER_STRIDE * ground.prices.stride) if ground.prices.prices.size else step)

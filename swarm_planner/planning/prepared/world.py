"""A world prepared for one robot, and shared by all the planners that differ only in other settings."""

from __future__ import annotations

import copy
import functools
from typing import TYPE_CHECKING

import numpy as np

from swarm_planner.arrays import Flags, Floats
from swarm_planner.collision.checker import NOT_TOUCHING, CollisionChecker, fits_at, least_distance
from swarm_planner.collision.field import DistanceField
from swarm_planner.collision.obstacles import index_obstacles
from swarm_planner.collision.sweep import least_outline_distance
from swarm_planner.errors import PlanningError
from swarm_planner.footprint import footprint_corners
from swarm_planner.planning.costs.cost_per_metre import Cost
from swarm_planner.planning.costs.length import CostWeights, cost_weights, preferred_clearance_of
from swarm_planner.planning.guide.grid.blocks import LEAST_REACH
from swarm_planner.planning.guide.grid.endpoints import Endpoints, escapes_from
from swarm_planner.planning.guide.grid.graph import SearchGraph
from swarm_planner.planning.guide.grid.slots import TIGHT, escapes_along_a_slot, joined
from swarm_planner.planning.guide.grid.zone_edges import escapes_across_an_edge
from swarm_planner.planning.prepared.body import PreparedBody
from swarm_planner.planning.prepared.changes import Change, change_between
from swarm_planner.planning.prepared.costmap import Costmap
from swarm_planner.planning.prepared.graph_layers import Passages, block_levels, block_levels_after
from swarm_planner.planning.prepared.obstacle_field import FieldRule, ObstacleField
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.world.cells import INSCRIBED
from swarm_planner.world.window import Window
from swarm_planner.world.world import World
from swarm_planner.world.zone_cells import zone_cells

if TYPE_CHECKING:
    from swarm_planner.planning.prepared.road import Road

_ROUNDING = 1e-9  # a gap exactly as wide as the robot stays open, whichever way the division rounded
_USEFUL_REACH_METRES = 1.4  # of clearance. Farther lets larger blocks form, and takes longer to prepare
_USEFUL_REACH_IN_PREFERRED = 3.0  # the same for a large robot, in its preferred clearances
_MOST_USEFUL_REACH = 56.0  # in cells: twice what the largest blocks need
_ESCAPE_TO_SPARE = 3.0  # in cells, beyond the robot's diameter: the longest way out. More finds odder ones, more slowly
_MIN_COSTMAP_ESCAPE = 16.0  # its inflation may be for a larger robot than `radius` says
_DEEPEST_IN_A_ZONE = 0.05  # in metres, or a cell if that is more: the centre may begin this far inside a keepout zone


class PreparedWorld:
    """The first step of the pipeline: the distance field, the collision checker on it, and the search's graph."""

    def __init__(
        self,
        world: World,
        robot_radius: float,
        allow_unknown: bool,
        footprint: str | None = None,
        squeezed: bool = False,
    ) -> None:
        """With a footprint the radius is 0: this is then the world as the robot's origin meets it."""
        self.world, self.robot_radius, self.allow_unknown, self.squeezed = world, robot_radius, allow_unknown, squeezed
        self._radius, self.footprint = robot_radius / world.resolution, footprint
        self._corners = None if footprint is None else footprint_corners(footprint) / world.resolution
        size = self._radius if self._corners is None else 2 * float(np.hypot(*self._corners.T).max())
        self.field_reach = _field_reach(preferred_clearance_of(size), world.resolution)
        self._costmap = Costmap.of(world, self._radius, squeezed)
        self._field = ObstacleField.of(self._costmap.walls.obstacles(allow_unknown), self._field_rule())
        if footprint is None:
            clearance = self._field.clearance.cells
            self._levels = block_levels(clearance, self._costmap)
            self._passages = Passages.of(clearance, preferred_clearance_of(self._radius))
        self._assemble()

    def _assemble(self) -> None:
        field, rule = self._field, self._field.rule
        # A hair inside the far edges, which are off a grid.
        width, height = (float(side - (0.0 if self.world.values is None else _ROUNDING)) for side in self.world.size)
        self.checker = CollisionChecker(
            DistanceField(field.clearance.cells, width, height), field.obstacles, rule.square_radius, rule.circle_radius
        )
        if self.footprint is None:
            passages = self._passages
            self.graph = SearchGraph(self.checker, self._levels.cells, passages.marked.cells, passages.wall_band)
        self.has_keepout, self.has_wider_walls = self._costmap.has_keepout, self._costmap.walls is not self.world
        self.road: Road | None = None
        # Made on first use. Before Python 3.12 a cached_property would wait for any other instance that compiles.
        self._body: PreparedBody | None = None
        self._relaxed: PreparedWorld | None = None
        self._solid: CollisionChecker | None = None
        self._solid_field: ObstacleField | None = None  # only for a footprint on a costmap

    def _field_rule(self) -> FieldRule:
        from_circles = max(self._radius - _ROUNDING, NOT_TOUCHING)
        return FieldRule(NOT_TOUCHING if self.world.inflated else from_circles, from_circles, self.field_reach)

    def with_world(self, world: World) -> PreparedWorld | None:
        """Just as a new one would be, for the cost of what differs. None if too little has stayed."""
        if (change := change_between(self.world, world, self._radius)) is None:
            return None
        other = copy.copy(self)
        other.world, costmap = world, self._costmap.after(change, world, self._radius)
        other._costmap = costmap or Costmap.of(world, self._radius, self.squeezed)
        walls = other._costmap.walls
        has_wider_walls = walls is not world or self.has_wider_walls
        if has_wider_walls and (change := change_between(self._costmap.walls, walls, self._radius)) is None:
            return None
        blocked_in = functools.partial(walls.blocked, self.allow_unknown)
        other._field = self._field.after(change, blocked_in, world.circles_in_cells())
        windows = self._field.reached_by(change)
        are_costs_local = costmap is not None and not change.has_rolled
        if self.footprint is None:
            other._update_graph(change, windows, are_costs_local)
        other._assemble()
        if self._solid_field is not None:
            other._solid_field = self._solid_field.after(change, other._solid_cells, world.circles_in_cells())
        if self._body is not None and are_costs_local:
            other.body.take_over_from(self._body, windows)
        return other

    def with_road(self, settings: PlannerSettings, cost: Cost | None, earlier: PreparedWorld | None) -> PreparedWorld:
        """With the prices and rules of its world and of this user. What an earlier one has made of them is kept."""
        world = self.world
        has_rules = any(zone.one_way is not None or zone.max_speed or zone.cost for zone in world.zones)
        if cost is None and world.speed_limits is None and not (has_rules or settings.has_prices):
            return self if self.road is None else self.on_road(None)
        from swarm_planner.planning.prepared.road import Road  # only those who have one wait for its kernels

        half_width = self._radius if self.footprint is None else self.body.half_width
        return self.on_road(
            Road(world, settings, cost, self.checker.obstacles, half_width, earlier.road if earlier else None)
        )

    def on_road(self, road: Road | None) -> PreparedWorld:
        other = copy.copy(self)
        other.road, other._relaxed = road, None
        if self.footprint is None:
            levels = self._levels.cells
            other.graph = self.graph._replace(levels=np.minimum(levels, road.ground.most_levels) if road else levels)
        return other

    def graph_of_origin(self) -> SearchGraph:
        """A footprint has no use for one, except to learn that the rules of the road bar even a point."""
        if self.footprint is None or self.road is None:
            return self.graph
        levels = np.minimum(
            block_levels(self._field.clearance.cells, self._costmap).cells, self.road.ground.most_levels
        )
        return SearchGraph(self.checker, levels, np.ones(levels.shape, np.bool_), 0.0)

    def _update_graph(self, change: Change, windows: list[Window], are_costs_local: bool) -> None:
        """Blocks are aligned with the grid, and its edges count as passages, so neither rolls with the ground."""
        clearance = self._field.clearance.cells
        if are_costs_local:
            self._levels = block_levels_after(self._levels, windows, clearance, self._costmap.cell_costs.cells)
        else:
            self._levels = block_levels(clearance, self._costmap)
        if change.has_rolled:
            self._passages = Passages.of(clearance, preferred_clearance_of(self._radius))
        else:
            self._passages = self._passages.after(change.windows, clearance, self._field.rule.square_radius)

    @property
    def body(self) -> PreparedBody:
        """What a request with headings needs besides."""
        if self._body is None:
            if self._corners is None:
                self._body = PreparedBody(self.checker)
            else:
                if self.world.inflated and self._solid_field is None:
                    self._solid_field = ObstacleField.of(self.solid.obstacles, FieldRule(0.0, 0.0, self.field_reach))
                solid = self._solid_field or self._field
                self._body = PreparedBody.with_footprint(self.checker, solid, self._corners, self.world.inflated)
        return self._body

    @property
    def relaxed(self) -> PreparedWorld | None:
        """The same world with the radius round keepout zones as a cost and not a wall; None if it has none."""
        if self._relaxed is None and self.has_keepout and not self.squeezed:
            squeezed = PreparedWorld(self.world, self.robot_radius, self.allow_unknown, None, squeezed=True)
            self._relaxed = squeezed.on_road(self.road)
        return self._relaxed

    def serves(self, robot_radius: float, settings: PlannerSettings) -> bool:
        prepared_for = self.robot_radius, self.footprint, self.allow_unknown, self.world.occupied_threshold
        return prepared_for == (robot_radius, settings.footprint, settings.allow_unknown, settings.occupied_threshold)

    def least_distance(self, path: Floats) -> float:
        """To the world's own blocked squares and circles: from a disc's centre, or from a footprint at these poses."""
        if self._corners is not None:
            return least_outline_distance(self.body.checker, path)
        checker = self.checker
        if self.has_wider_walls:
            checker = checker._replace(obstacles=self.world.obstacles(self.allow_unknown))
        return least_distance(checker, np.ascontiguousarray(path[:, :2]))

    def weights(self, settings: PlannerSettings) -> CostWeights:
        margin = settings.tracking_margin / self.world.resolution
        weights = cost_weights(
            self.checker, self._radius, self._costmap.cell_costs.cells, self._costmap.drawn_costs,
            settings.clearance_weight, settings.smoothness_weight, margin,
        )  # fmt: skip
        preferred = min(settings.preferred_clearance / self.world.resolution, self.field_reach)
        if preferred > weights.preferred_clearance:
            weights = weights._replace(preferred_clearance=preferred)
        return weights if self.road is None else self.road.on(weights)

    @property
    def deepest_in_a_zone(self) -> float:
        """How many cells inside a costmap's keepout zone or unknown space a disc's centre may begin."""
        return max(_DEEPEST_IN_A_ZONE / self.world.resolution, 1.0)

    def escapes(self, start: tuple[float, float]) -> Endpoints | None:
        """None for a clear start; otherwise where its short ways out lead."""
        if fits_at(self.checker, start):
            return None
        reach = max(
            2 * self.checker.circle_radius + _ESCAPE_TO_SPARE, _MIN_COSTMAP_ESCAPE if self.world.inflated else 0.0
        )
        if not fits_at(self.solid, start):
            return self._escapes_from_inside(np.array(start), reach)
        escapes = escapes_from(self.graph, self.solid, np.array(start), reach)
        if not (self.checker.field.clearance[escapes.nodes[:, 1], escapes.nodes[:, 0]] >= TIGHT).any():
            escapes = joined(escapes, escapes_along_a_slot(self.graph, self.solid, np.array(start), reach))
        if not len(escapes.nodes):
            raise PlanningError("start_blocked", "the robot does not fit at the start, and there is no short way out")
        return escapes

    def _escapes_from_inside(self, start: Floats, reach: float) -> Endpoints:
        if self.world.inflated and self.world.values is not None:
            values, depth = self.world.values.view(np.uint8), self.deepest_in_a_zone
            if len((escapes := escapes_across_an_edge(self.graph, self.solid, values, start, depth, reach)).nodes):
                return escapes
        raise PlanningError("start_blocked", "the start is inside an obstacle or unknown space")

    @property
    def solid(self) -> CollisionChecker:
        """The world as a point meets it, without a costmap's inflation. Its field is only a lower bound."""
        if self._solid is None:
            obstacles = self.checker.obstacles
            if self._solid_field is not None:
                obstacles = self._solid_field.obstacles
            elif self.world.inflated:
                obstacles = index_obstacles(self._solid_cells(Window.whole(self.world.shape)), obstacles.circles)
            self._solid = CollisionChecker(self.checker.field, obstacles, NOT_TOUCHING, NOT_TOUCHING)
        return self._solid

    def _solid_cells(self, window: Window) -> Flags:
        world = self.world
        is_inflation = np.asarray(world.values)[window.cells] == INSCRIBED
        if (keep_out := zone_cells(world.zones, world.frame, world.shape).keep_out) is not None:
            is_inflation &= ~keep_out[window.cells]
        return world.blocked(self.allow_unknown, window) & ~is_inflation


def _field_reach(preferred_clearance: float, resolution: float) -> float:
    """The field takes longer the farther it reaches, and past a point more clearance changes no cost."""
    useful = max(_USEFUL_REACH_METRES / resolution, _USEFUL_REACH_IN_PREFERRED * preferred_clearance)
    return max(LEAST_REACH, preferred_clearance, min(useful, _MOST_USEFUL_REACH))

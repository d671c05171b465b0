"""A world prepared for one robot, and shared by all the planners that differ only in other settings."""

from __future__ import annotations

import dataclasses
import math

import numpy as np
from numpy.typing import NDArray

from swarm_planner.arrays import Bytes, Floats
from swarm_planner.collision.checker import NOT_TOUCHING, CollisionChecker, fits_at, least_distance
from swarm_planner.collision.field import DistanceField, clearance_field
from swarm_planner.collision.obstacles import index_obstacles
from swarm_planner.collision.sweep import least_outline_distance
from swarm_planner.errors import PlanningError
from swarm_planner.footprint import footprint_corners
from swarm_planner.planning.costs.length import NO_COSTS, CostWeights, cost_weights, preferred_clearance_of
from swarm_planner.planning.guide.grid.blocks import LEAST_REACH
from swarm_planner.planning.guide.grid.endpoints import Endpoints, escapes_from
from swarm_planner.planning.guide.grid.graph import search_graph
from swarm_planner.planning.guide.grid.slots import TIGHT, escapes_along_a_slot, joined
from swarm_planner.planning.guide.grid.zone_edges import escapes_across_an_edge
from swarm_planner.planning.prepared.body import PreparedBody
from swarm_planner.planning.prepared.drawn_costs import drawn_costs, edges_of, inflation_over
from swarm_planner.planning.prepared.inflation import uninflated_lethal
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.world.cells import INSCRIBED, LETHAL
from swarm_planner.world.world import World

_ROUNDING = 1e-9  # a gap exactly as wide as the robot stays open, whichever way the division rounded
_USEFUL_REACH_METRES = 1.4  # of clearance. Farther lets larger blocks form, and takes longer to prepare
_USEFUL_REACH_IN_PREFERRED = 3.0  # the same for a large robot, in its preferred clearances
_MOST_USEFUL_REACH = 56.0  # in cells: twice what the largest blocks need
_COST_AT_KEEPOUT = 255  # where the radius gives way; about four times the cost of a costmap's costliest cell
_ESCAPE_TO_SPARE = 3.0  # in cells, beyond the robot's diameter: the longest way out. More finds odder ones, more slowly
_MIN_COSTMAP_ESCAPE = 16.0  # its inflation may be for a larger robot than `radius` says
_COSTLY_BORDER = 0.1  # in metres, of a costmap. Less lets a controller's error take the robot off it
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
        # Made on first use. Before Python 3.12 a cached_property would wait for any other instance that compiles.
        self._body: PreparedBody | None = None
        self._relaxed: PreparedWorld | None = None
        self._solid: CollisionChecker | None = None
        self._radius, self.footprint = robot_radius / world.resolution, footprint
        self._corners = None if footprint is None else footprint_corners(footprint) / world.resolution
        size = self._radius if self._corners is None else 2 * float(np.hypot(*self._corners.T).max())
        self.field_reach = _field_reach(preferred_clearance_of(size), world.resolution)
        self._cell_costs, self._drawn_costs, self.has_keepout = NO_COSTS, NO_COSTS, False
        if world.inflated and world.values is not None:
            # Unknown is the costliest, as in NavFn. NumPy is five times as quick with a row as with a scalar.
            self._cell_costs = np.minimum(world.values.view(np.uint8), np.full(world.shape[1], INSCRIBED, np.uint8))
            if (drawn := drawn_costs(world.values.view(np.uint8), world.resolution)) is not None:
                self._cell_costs, self._drawn_costs = inflation_over(drawn, self._cell_costs), drawn
            _price_the_border(self._cell_costs, max(round(_COSTLY_BORDER / world.resolution), 1))
            world = self._inflate_keepout(world, world.values)
        self.checker = _checker(world, self._radius, allow_unknown, self.field_reach)
        if footprint is None:
            cost_edges = edges_of(self._drawn_costs) if self._drawn_costs.size else None
            self.graph = search_graph(self.checker, self._cell_costs, preferred_clearance_of(self._radius), cost_edges)

    @property
    def body(self) -> PreparedBody:
        """What a request with headings needs besides."""
        if self._body is None:
            if self._corners is None:
                self._body = PreparedBody(self.checker)
            else:
                solid, is_costmap = self.solid.obstacles, self.world.inflated
                self._body = PreparedBody.with_footprint(
                    self.checker, solid, self._corners, is_costmap, self.field_reach
                )
        return self._body

    @property
    def relaxed(self) -> PreparedWorld | None:
        """The same world with the radius round keepout zones as a cost and not a wall; None if it has none."""
        if self._relaxed is None and self.has_keepout and not self.squeezed:
            self._relaxed = PreparedWorld(self.world, self.robot_radius, self.allow_unknown, None, squeezed=True)
        return self._relaxed

    def serves(self, robot_radius: float, settings: PlannerSettings) -> bool:
        prepared_for = self.robot_radius, self.footprint, self.allow_unknown, self.world.occupied_threshold
        return prepared_for == (robot_radius, settings.footprint, settings.allow_unknown, settings.occupied_threshold)

    def least_distance(self, path: Floats) -> float:
        """To the world's own blocked squares and circles: from a disc's centre, or from a footprint at these poses."""
        if self._corners is not None:
            return least_outline_distance(self.body.checker, path)
        checker = self.checker
        if self.has_keepout:
            checker = checker._replace(obstacles=self.world.obstacles(self.allow_unknown))
        return least_distance(checker, np.ascontiguousarray(path[:, :2]))

    def weights(self, settings: PlannerSettings) -> CostWeights:
        margin = settings.tracking_margin / self.world.resolution
        weights = cost_weights(
            self.checker, self._radius, self._cell_costs, self._drawn_costs,
            settings.clearance_weight, settings.smoothness_weight, margin,
        )  # fmt: skip
        preferred = min(settings.preferred_clearance / self.world.resolution, self.field_reach)
        return weights._replace(preferred_clearance=preferred) if preferred > weights.preferred_clearance else weights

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

    def _inflate_keepout(self, world: World, values: NDArray[np.int8]) -> World:
        """Nav2 applies its keepout filter after inflation, so those lethal cells come with no allowance for a robot."""
        if self._radius == 0 or (edges := uninflated_lethal(values)) is None:
            return world
        self.has_keepout, reach = True, self._radius + math.sqrt(0.5)  # so that all of a cell outside it is clear
        distances = clearance_field(edges, 0.0, np.empty((0, 3)), 0.0, reach + 1)
        near = distances < reach
        if not self.squeezed:
            return dataclasses.replace(world, values=np.where(near & (values != LETHAL), np.int8(INSCRIBED), values))
        self._cell_costs[near] = np.interp(distances[near], (0, reach), (_COST_AT_KEEPOUT, INSCRIBED))
        return world

    @property
    def solid(self) -> CollisionChecker:
        """The world as a point meets it, without a costmap's inflation. Its field is only a lower bound."""
        if self._solid is None:
            world, obstacles = self.world, self.checker.obstacles
            if world.inflated:
                solid = world.blocked(self.allow_unknown) & (world.values != INSCRIBED)
                obstacles = index_obstacles(solid, obstacles.circles)
            self._solid = CollisionChecker(self.checker.field, obstacles, NOT_TOUCHING, NOT_TOUCHING)
        return self._solid


def _price_the_border(cell_costs: Bytes, cells: int) -> None:
    """Nav2 does not inflate a costmap's edge, and no planner can serve a robot that has strayed over it."""
    cell_costs[:cells] = cell_costs[-cells:] = cell_costs[:, :cells] = cell_costs[:, -cells:] = INSCRIBED


def _field_reach(preferred_clearance: float, resolution: float) -> float:
    """The field takes longer the farther it reaches, and past a point more clearance changes no cost."""
    useful = max(_USEFUL_REACH_METRES / resolution, _USEFUL_REACH_IN_PREFERRED * preferred_clearance)
    return max(LEAST_REACH, preferred_clearance, min(useful, _MOST_USEFUL_REACH))


def _checker(world: World, radius: float, allow_unknown: bool, cap: float) -> CollisionChecker:
    obstacles, (rows, columns) = world.obstacles(allow_unknown), world.shape
    from_circles = max(radius - _ROUNDING, NOT_TOUCHING)
    from_squares = NOT_TOUCHING if world.inflated else from_circles
    blocked = obstacles.pyramid[: rows * columns].reshape(rows, columns)
    clearance = clearance_field(blocked, from_squares, obstacles.circles, from_circles, cap)
    # A hair inside the far edges, which are off a grid.
    width, height = (float(side - (0.0 if world.values is None else _ROUNDING)) for side in world.size)
    return CollisionChecker(DistanceField(clearance, width, height), obstacles, from_squares, from_circles)

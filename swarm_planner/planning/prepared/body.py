"""What a prepared world gains for a robot with a heading: its sweep check, and the map that guides its search."""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.body import DISC, body_of, contains, distances_to_outline
from swarm_planner.collision.checker import NOT_TOUCHING, CollisionChecker, segment_clearances
from swarm_planner.collision.moving import Outline
from swarm_planner.collision.sweep import SweepChecker, outline_distances
from swarm_planner.planning.costs.length import CostWeights
from swarm_planner.planning.costs.vehicle import Steering, Vehicle, priced
from swarm_planner.planning.guide.hybrid.heuristic import CoarseMap, coarse_map, coarse_map_after
from swarm_planner.planning.motion.kinematics import Kinematics
from swarm_planner.planning.prepared.obstacle_field import ObstacleField
from swarm_planner.world.window import Window

_COSTMAP_PADDING = 0.5  # in cells. Nav2 tests an outline as it rasterises it, which takes in cells this far from it
_LEAST_HALF_WIDTH = 2.0  # in cells, as the scale of a robot that is smaller. Less makes its search's steps tiny
_OUTLINE_MARGIN = 0.15  # in cells: overlap is charged from here down. With less, more of the optimiser's gains graze
_NEARNESS = 0.38  # of a disc's weight. A long body is near something for longer than a disc is, so it minds that less
_PREFERRED_CLEARANCE = 2.1  # in half widths. More keeps further off, on longer paths
_SIDES_IN_HALF_WIDTHS = 1.2  # how far out a body reaches that is not quite in line with a wall


class PreparedBody:
    def __init__(self, origin: CollisionChecker) -> None:
        """The disc that `origin` checks."""
        self.checker = SweepChecker(origin, True, DISC, origin.field.clearance, origin.obstacles, 0.0)
        self.outline = Outline(DISC.corners, origin.circle_radius)
        self._half_width, self._inscribed = origin.circle_radius, 0.0
        self._coarse: dict[tuple[float, ...], CoarseMap] = {}
        self._outdated: dict[tuple[float, ...], tuple[CoarseMap, list[Window]]] = {}

    @classmethod
    def with_footprint(
        cls, origin: CollisionChecker, solid: ObstacleField, corners: Floats, is_costmap: bool
    ) -> PreparedBody:
        """`solid` is what cannot be entered at all, which on a costmap is less than the origin keeps off."""
        prepared, body, at_origin = cls(origin), body_of(corners), np.zeros((1, 2))
        padding = _COSTMAP_PADDING if is_costmap else NOT_TOUCHING
        prepared.checker = SweepChecker(origin, is_costmap, body, solid.clearance.cells, solid.obstacles, padding)
        prepared.outline, prepared._half_width = Outline(body.corners, body.reach), float(body.discs[0, 2])
        holds_origin = contains(body.corners, at_origin)[0]
        prepared._inscribed = float(distances_to_outline(body.corners, at_origin)[0]) if holds_origin else -math.inf
        return prepared

    @property
    def half_width(self) -> float:
        return self._half_width

    @property
    def has_footprint(self) -> bool:
        return len(self.checker.body.corners) > 0

    def steering(self, kinematics: Kinematics) -> Steering:
        """With no prices yet."""
        half_width = max(self._half_width, _LEAST_HALF_WIDTH)
        return Steering(kinematics.min_radius, kinematics.reverses, kinematics.turns_on_the_spot, half_width)

    def vehicle(self, steering: Steering, disc_weights: CostWeights, smoothness: float, margin: float) -> Vehicle:
        """Priced for length. `smoothness` and the tracking `margin` are the user's."""
        weights, half_width = disc_weights, steering.half_width
        if self.has_footprint:
            weights = weights._replace(
                bending=smoothness * half_width**2,
                margin=_OUTLINE_MARGIN + margin,
                nearness=_NEARNESS * weights.nearness,
                preferred_clearance=_PREFERRED_CLEARANCE * half_width,
            )
        return Vehicle(self.checker, weights, priced(steering, smoothness))

    def clearances(self, poses: Floats, limit: float) -> Floats:
        """The robot's exact clearance at each pose, up to a limit."""
        if limit == 0:
            return np.zeros(len(poses))
        if self.has_footprint:
            return outline_distances(self.checker, poses, limit)
        points = np.ascontiguousarray(poses[:, :2])
        return segment_clearances(self.checker.origin, points, points, limit)

    def take_over_from(self, earlier: PreparedBody, windows: list[Window]) -> None:
        """The same body's, in a world whose field and costs differ only in these windows."""
        self._outdated = {key: (coarse, windows) for key, coarse in earlier._coarse.items()}

    def coarse_map(self, weights: CostWeights) -> CoarseMap:
        """Kept for the last weights that were asked for."""
        key = weights.nearness, weights.margin, weights.preferred_clearance, weights.drawn_price
        if (coarse := self._coarse.get(key)) is None:
            sides = _SIDES_IN_HALF_WIDTHS * self._half_width + self.checker.padding if self.has_footprint else 0.0
            distances = self.checker.distances
            if outdated := self._outdated.pop(key, None):
                coarse = coarse_map_after(*outdated, distances, weights, self._inscribed, sides)
            else:
                coarse = coarse_map(distances, weights, self._half_width, self._inscribed, sides)
            self._coarse = {key: coarse}
        return coarse

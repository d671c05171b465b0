"""What a prepared world gains for a robot with a heading: its sweep check, and the map that guides its search."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.body import DISC, body_of, contains, distances_to_outline
from swarm_planner.collision.checker import NOT_TOUCHING, segment_clearances
from swarm_planner.collision.field import clearance_field
from swarm_planner.collision.moving import Outline
from swarm_planner.collision.sweep import SweepChecker, least_outline_distance, outline_distances
from swarm_planner.planning.costs.length import CostWeights, preferred_clearance_of
from swarm_planner.planning.costs.limits import Limits
from swarm_planner.planning.costs.motion import Vehicle, steering_of
from swarm_planner.planning.hybrid.heuristic import CoarseMap, coarse_map
from swarm_planner.planning.settings import PlannerSettings

if TYPE_CHECKING:
    from swarm_planner.planning.prepared import PreparedWorld

# Nav2 tests an outline as it rasterises it, which takes in cells up to this far from the true one.
_COSTMAP_PADDING = 0.5
_LEAST_HALF_WIDTH = 2.0
_OUTLINE_MARGIN = 0.15
# A long body is near something for longer than a disc is, so it minds that less, and from farther off.
_NEARNESS, _PREFERRED_CLEARANCE = 0.38, 2.1
_SIDES_IN_HALF_WIDTHS = 1.2  # how far out a body reaches that is not quite in line with a wall
_NEARNESS_FOR_TIME = 3.0
_DISC_NEARNESS_FOR_TIME, _PREFERRED_IN_SLOW_CLEARANCES, _BENDING_FOR_TIME = 5.0, 1.2, 0.1


class PreparedBody:
    """A footprint in cells, or None for the prepared world's own disc."""

    def __init__(self, prepared: PreparedWorld, corners: Floats | None) -> None:
        self._prepared, origin = prepared, prepared.checker
        self._coarse: dict[tuple[float, ...], CoarseMap] = {}
        if corners is None:
            self.checker = SweepChecker(origin, True, DISC, origin.field.clearance, origin.obstacles, 0.0)
            self._half_width, self._inscribed = origin.circle_radius, 0.0
            self.outline = Outline(DISC.corners, origin.circle_radius)
            return
        body, inflated, solid = body_of(corners), prepared.world.inflated, prepared.solid.obstacles
        self._half_width, at_origin = float(body.discs[0, 2]), np.zeros((1, 2))
        holds_origin = contains(body.corners, at_origin)[0]
        self._inscribed = float(distances_to_outline(body.corners, at_origin)[0]) if holds_origin else -math.inf
        distances, (rows, columns) = origin.field.clearance, prepared.world.shape
        if inflated:
            blocked = solid.pyramid[: rows * columns].reshape(rows, columns)
            distances = clearance_field(blocked, 0.0, solid.circles, 0.0, prepared.field_reach)
        padding = _COSTMAP_PADDING if inflated else NOT_TOUCHING
        self.checker = SweepChecker(origin, inflated, body, distances, solid, padding)
        self.outline = Outline(body.corners, body.reach)

    def vehicle(self, settings: PlannerSettings, trip: float = math.inf) -> Vehicle:
        """`trip` is about how long the trip is, since on a short one the robot never reaches its top speed."""
        weights, half_width = self._prepared.weights(settings), max(self._half_width, _LEAST_HALF_WIDTH)
        if len(self.checker.body.corners):
            weights = weights._replace(
                bending=settings.smoothness_weight * half_width**2,
                margin=_OUTLINE_MARGIN + settings.tracking_margin / self._prepared.world.resolution,
                nearness=_NEARNESS * weights.nearness,
                preferred_clearance=_PREFERRED_CLEARANCE * half_width,
            )
        min_radius = settings.min_turning_radius / self._prepared.world.resolution
        steering = steering_of(min_radius, settings.allow_reverse, half_width, settings.smoothness_weight)
        if settings.objective == "time":  # the guide is priced in lengths, which are made to resemble times
            limits, steering = self.limits(settings), steering_of(min_radius, settings.allow_reverse, half_width, 0.1)
            speed = min(limits.speed, math.sqrt(limits.acceleration * (trip + 2 * half_width)))
            steering = steering._replace(
                turn_length=speed / limits.turn_rate, cusp=steering.cusp + speed**2 / limits.acceleration
            )
            weights = weights._replace(
                nearness=_NEARNESS_FOR_TIME if limits.slow_clearance else 0.0, bending=0.1 * half_width**2,
                preferred_clearance=1.5 * limits.slow_clearance + 1.0,
            )  # fmt: skip
        return Vehicle(self.checker, weights, steering)

    def weights_like_time(self, settings: PlannerSettings, trip: float) -> CostWeights:
        """For a disc's first curve: clear of where it would slow down, with bends as wide as top speed needs."""
        weights, limits = self._prepared.weights(settings), self.limits(settings)
        radius = min(max(limits.speed / limits.turn_rate, limits.speed**2 / limits.lateral_acceleration), trip)
        if limits.slow_clearance:
            preferred = max(_PREFERRED_IN_SLOW_CLEARANCES * limits.slow_clearance, preferred_clearance_of(0.0))
            weights = weights._replace(nearness=_DISC_NEARNESS_FOR_TIME, preferred_clearance=preferred)
        return weights._replace(bending=_BENDING_FOR_TIME * float(radius) ** 2)

    def limits(self, settings: PlannerSettings) -> Limits:
        cell, lateral = self._prepared.world.resolution, settings.max_lateral_acceleration or math.inf
        return Limits(
            settings.max_speed / cell, settings.max_acceleration / cell, settings.max_turn_rate, lateral / cell,
            settings.slow_clearance / cell,
        )  # fmt: skip

    def clearances(self, poses: Floats, limit: float) -> Floats:
        """The robot's exact clearance at each pose, up to a limit."""
        if limit == 0:
            return np.zeros(len(poses))
        if len(self.checker.body.corners):
            return outline_distances(self.checker, poses, limit)
        points = np.ascontiguousarray(poses[:, :2])
        return segment_clearances(self.checker.origin, points, points, limit)

    def coarse_map(self, weights: CostWeights) -> CoarseMap:
        """Kept for the last weights that were asked for."""
        key = weights.nearness, weights.margin, weights.preferred_clearance, weights.drawn_price
        if (coarse := self._coarse.get(key)) is None:
            sides = (
                _SIDES_IN_HALF_WIDTHS * self._half_width + self.checker.padding
                if len(self.checker.body.corners)
                else 0.0
            )
            coarse = coarse_map(self.checker.distances, weights, self._half_width, self._inscribed, sides)
            self._coarse = {key: coarse}
        return coarse

    def least_distance(self, poses: Floats) -> float:
        """From the outline to an obstacle, or for a disc from its centre."""
        if len(self.checker.body.corners):
            return least_outline_distance(self.checker, poses)
        return self._prepared.least_distance(np.ascontiguousarray(poses[:, :2]))

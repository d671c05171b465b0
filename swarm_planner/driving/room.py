"""How much room a robot has along a path."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.obstacles import ObstacleIndex, distance_to_obstacles, segment_from
from swarm_planner.compiled import kernel
from swarm_planner.driving.motion import Sweep
from swarm_planner.driving.settings import BodySettings
from swarm_planner.driving.speed_limits import SpeedLimits
from swarm_planner.footprint import footprint_text
from swarm_planner.world.outline import corners_of, inscribed_radius
from swarm_planner.world.world import LETHAL, World


class Surroundings:
    """A world as a robot meets it. With a footprint, `radius` is that of the inscribed disc about its origin."""

    def __init__(self, world: World, robot_radius: float, allow_unknown: bool = False, footprint: Any = None) -> None:
        self.corners = corners_of(footprint_text(footprint))
        if len(self.corners):
            robot_radius = inscribed_radius(self.corners)
            if world.inflated:  # an outline keeps off the lethal cells alone
                world = dataclasses.replace(world, inflated=False, occupied_threshold=LETHAL)
        self._world, top_speeds = world, world.top_speeds()
        self.speed_limits = None if top_speeds is None else SpeedLimits(top_speeds, world.frame)
        self._obstacles = world.obstacles(allow_unknown)
        self.radius = 0.0 if world.inflated else robot_radius  # a costmap's cells already allow for the robot

    @classmethod
    def of_body(cls, world: World, body: BodySettings, footprint: str | None = None) -> Surroundings:
        return cls(world.with_threshold(body.occupied_threshold), body.robot_radius, body.allow_unknown, footprint)

    def room(self, points: Floats, limit: float) -> Floats:
        """For each segment, the exact gap between the robot's rim and the nearest obstacle, up to `limit`."""
        return self._distances(points, limit + self.radius) - self.radius

    def room_at(self, poses: Sweep, limit: float) -> Floats:
        """At each pose, the exact gap from the robot's outline, up to `limit`. A footprint's is never negative."""
        ring, radius = (
            (np.append(self.corners, self.corners[0]), 0.0) if len(self.corners) else (np.zeros(2), self.radius)
        )
        placed = (poses.positions[:, None] + np.exp(1j * poses.yaws[:, None]) * ring).ravel()
        distances = self._distances(np.column_stack([placed.real, placed.imag]), limit + radius)
        edges = np.append(distances, 0.0).reshape(-1, len(ring))[:, :-1]  # the last leads on to the next pose
        return edges.min(axis=1) - radius

    def _distances(self, points: Floats, limit: float) -> Floats:
        cell = self._world.resolution
        return _distances(self._obstacles, self._world.frame.to_cells(points), limit / cell) * cell


def compile_kernels() -> None:
    """Compile, or load from the cache, before a control loop would have to wait for it."""
    Surroundings(World.from_grid([[0]], 1.0), 0.0).room(np.zeros((2, 2)), 1.0)


@kernel
def _distances(obstacles: ObstacleIndex, points: Floats, limit: float) -> Floats:
    distances = np.empty(len(points) - 1)
    for index in range(len(distances)):
        distances[index] = distance_to_obstacles(obstacles, segment_from(points, index), limit)
    return distances

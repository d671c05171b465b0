"""How much room a robot has along a path."""

from __future__ import annotations

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.obstacles import ObstacleIndex, distance_to_obstacles, segment_from
from swarm_planner.compiled import kernel
from swarm_planner.driving.settings import BodySettings
from swarm_planner.world.world import World


class Surroundings:
    """A world as a disc robot meets it."""

    def __init__(self, world: World, robot_radius: float, allow_unknown: bool = False) -> None:
        self._world = world
        self._obstacles = world.obstacles(allow_unknown)
        self.radius = 0.0 if world.inflated else robot_radius  # a costmap's cells already allow for the robot

    @classmethod
    def of_body(cls, world: World, body: BodySettings) -> Surroundings:
        return cls(world.with_threshold(body.occupied_threshold), body.robot_radius, body.allow_unknown)

    def room(self, points: Floats, limit: float) -> Floats:
        """For each segment, the exact gap between the robot's rim and the nearest obstacle, up to `limit`."""
        cell = self._world.resolution
        distances = _distances(self._obstacles, self._world.frame.to_cells(points), (limit + self.radius) / cell)
        return distances * cell - self.radius


def compile_kernels() -> None:
    """Compile, or load from the cache, before a control loop would have to wait for it."""
    Surroundings(World.from_grid([[0]], 1.0), 0.0).room(np.zeros((2, 2)), 1.0)


@kernel
def _distances(obstacles: ObstacleIndex, points: Floats, limit: float) -> Floats:
    distances = np.empty(len(points) - 1)
    for index in range(len(distances)):
        distances[index] = distance_to_obstacles(obstacles, segment_from(points, index), limit)
    return distances

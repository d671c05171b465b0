"""The fastest way for one robot to drive some poses."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.moving import Trajectory
from swarm_planner.planning.motion.speed_profile import fastest_trajectory, velocity_limit_curve
from swarm_planner.planning.motion.steering_rate import steerable_speeds
from swarm_planner.planning.prepared.robot import PreparedRobot

_CARS_ROOM_IN_MARGINS = 0.5  # a car at full lock cannot put an error right. More is faster, and strays further
_LEAST_ROOM_IN_MARGINS = 0.25  # so that a robot with next to no room still moves


class Driver(NamedTuple):
    robot: PreparedRobot
    turn_acceleration: float
    start_speed: float

    def fastest(self, poses: Floats, wanted: Floats | float = math.inf) -> Trajectory:
        """And nowhere faster than the `wanted` speeds."""
        tops, start_speed = np.minimum(self.top_speeds(poses), wanted), self.start_speed if len(poses) > 1 else 0.0
        return fastest_trajectory(self.robot.limits, poses, tops, start_speed)

    def top_speeds(self, poses: Floats) -> Floats:
        """At each pose, with no regard for speeding up and braking."""
        body, limits, margin = self.robot.body, self.robot.limits, self.robot.tracking_margin
        tops = velocity_limit_curve(limits, poses, body.clearances(poses, limits.slow_clearance))
        if self.robot.road is not None:
            tops = np.minimum(tops, self.robot.road.top_speeds(poses))
        if body.has_footprint and margin:
            most = body.outline.radius if self.robot.kinematics.turns_on_the_spot else _CARS_ROOM_IN_MARGINS * margin
            rooms = body.clearances(poses, most).clip(min=_LEAST_ROOM_IN_MARGINS * margin)
            tops = np.minimum(tops, steerable_speeds(poses, rooms, body.outline.radius, self.turn_acceleration))
        return tops

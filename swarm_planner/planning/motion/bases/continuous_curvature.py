"""A car whose steering takes some distance to turn, so that its curvature may not jump, except at a cusp.

It is searched for as a car of a slightly larger radius, which leaves room for the clothoids between its arcs.
"""

from __future__ import annotations

import copy
import math

from swarm_planner.arrays import Floats
from swarm_planner.planning.motion.bases import ackermann
from swarm_planner.planning.motion.kinematics import BaseSettings, Kinematics
from swarm_planner.planning.motion.route import can_be_steered
from swarm_planner.planning.motion.steering_rate import keeps_curvature_rate


class Base(ackermann.Base):
    finish = "clothoids"

    def __init__(self, settings: BaseSettings, resolution: float) -> None:
        super().__init__(settings, resolution)
        self.tightest_radius = self.min_radius
        self.curvature_rate = (settings.max_curvature_rate or math.inf) * resolution**2

    @staticmethod
    def suits(settings: BaseSettings) -> bool:
        return settings.max_curvature_rate is not None

    def can_drive(self, poses: Floats) -> bool:
        is_steerable = can_be_steered(poses, self.tightest_radius, self.reverses)
        return is_steerable and keeps_curvature_rate(poses, self.curvature_rate)

    def can_finish(self, poses: Floats) -> bool:
        return can_be_steered(poses, self.min_radius, self.reverses)

    def with_room_to_steer(self, room: float) -> Kinematics:
        """The radius grows with the distance from straight ahead to full lock, as a share of that radius."""
        wider, to_full_lock = copy.copy(self), 1 / (self.curvature_rate * self.tightest_radius**2)
        wider.min_radius = self.tightest_radius * math.sqrt(1 + room * to_full_lock)
        return wider

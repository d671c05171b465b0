"""The robot of some settings, in one prepared world and in cells, for a request in which headings count."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

from swarm_planner.planning.costs.objective import Objective
from swarm_planner.planning.costs.objectives import objective_named
from swarm_planner.planning.costs.vehicle import Vehicle
from swarm_planner.planning.motion.bases import base_for
from swarm_planner.planning.motion.kinematics import Kinematics
from swarm_planner.planning.motion.limits import MotionLimits
from swarm_planner.planning.prepared.body import PreparedBody
from swarm_planner.planning.prepared.world import PreparedWorld
from swarm_planner.planning.settings import PlannerSettings

if TYPE_CHECKING:
    from swarm_planner.planning.prepared.road import Road


class PreparedRobot(NamedTuple):
    body: PreparedBody
    kinematics: Kinematics
    limits: MotionLimits
    objective: Objective
    priced_for_length: Vehicle
    tracking_margin: float
    road: Road | None = None

    def vehicle(self, trip: float = math.inf) -> Vehicle:
        """As its guide is priced, on a trip of about this length."""
        return self.objective.for_the_guide(self.priced_for_length, self.limits, trip)


def prepared_robot(prepared: PreparedWorld, settings: PlannerSettings) -> PreparedRobot:
    cell, body = prepared.world.resolution, prepared.body
    kinematics, margin = base_for(settings)(settings, cell), settings.tracking_margin / cell
    limits = MotionLimits(
        speed=settings.max_speed / cell,
        acceleration=settings.max_acceleration / cell,
        turn_rate=settings.max_turn_rate,
        lateral_acceleration=(settings.max_lateral_acceleration or math.inf) / cell,
        slow_clearance=settings.slow_clearance / cell,
    )
    smoothness = settings.smoothness_weight / (prepared.road.least_price if prepared.road else 1.0)
    vehicle = body.vehicle(kinematics, prepared.weights(settings), smoothness, margin)
    return PreparedRobot(body, kinematics, limits, objective_named(settings.objective), vehicle, margin, prepared.road)

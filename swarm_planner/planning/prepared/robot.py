"""The robot of some settings, in one prepared world and in cells, for a request in which headings count."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

from swarm_planner.planning.costs.objective import Objective
from swarm_planner.planning.costs.objectives import objective_named
from swarm_planner.planning.costs.vehicle import Vehicle
from swarm_planner.planning.motion.bases import base_for
from swarm_planner.planning.motion.kinematics import USUAL_ROOM_TO_STEER, Kinematics
from swarm_planner.planning.motion.limits import MotionLimits
from swarm_planner.planning.prepared.body import PreparedBody
from swarm_planner.planning.prepared.world import PreparedWorld
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.robot import DEFAULT_SIDEWAYS_WEIGHT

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


def prepared_robot(
    prepared: PreparedWorld, settings: PlannerSettings, room_to_steer: float = USUAL_ROOM_TO_STEER
) -> PreparedRobot:
    cell, body, margin = prepared.world.resolution, prepared.body, settings.tracking_margin / prepared.world.resolution
    kinematics = base_for(settings)(settings, cell).with_room_to_steer(room_to_steer)
    sideways_speed = min(settings.max_sideways_speed or math.inf, settings.max_speed) if kinematics.slides else 0.0
    sideways_weight = (settings.sideways_weight or DEFAULT_SIDEWAYS_WEIGHT) if kinematics.slides else 0.0
    steering = body.steering(kinematics)._replace(
        reverse_weight=settings.reverse_weight or sideways_weight, sideways_weight=sideways_weight
    )
    limits = MotionLimits(
        speed=settings.max_speed / cell,
        acceleration=settings.max_acceleration / cell,
        turn_rate=settings.max_turn_rate,
        lateral_acceleration=(settings.max_lateral_acceleration or math.inf) / cell,
        slow_clearance=settings.slow_clearance / cell,
        reverse_speed=(settings.max_reverse_speed or math.inf) / cell,
        sideways_speed=sideways_speed / cell,
    )
    smoothness = settings.smoothness_weight / (prepared.road.least_price if prepared.road else 1.0)
    vehicle = body.vehicle(steering, prepared.weights(settings), smoothness, margin)
    return PreparedRobot(body, kinematics, limits, objective_named(settings.objective), vehicle, margin, prepared.road)

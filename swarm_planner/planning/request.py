"""What the two initialisations are given, and what they give back."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bytes, Floats
from swarm_planner.errors import PlanningError
from swarm_planner.planning.costs.length import CostWeights, polyline_cost
from swarm_planner.planning.optimize.job import OptimizerJob
from swarm_planner.planning.prepared import PreparedWorld
from swarm_planner.planning.search.endpoints import Endpoints
from swarm_planner.planning.settings import PlannerSettings


class Request(NamedTuple):
    prepared: PreparedWorld
    settings: PlannerSettings
    weights: CostWeights
    optimization: OptimizerJob | None
    poses: Floats  # the start, any poses between, and the goal
    escapes: Endpoints | None  # of a start that is too near an obstacle
    tolerance: float
    previous: Floats | None
    stop: Bytes

    def cost_of(self, points: Floats) -> float:
        return polyline_cost(self.prepared.checker.field, self.weights, points)

    def unreachable(self, pose: int) -> PlanningError:
        name = pose_name(pose, len(self.poses))
        within = f" or within {self.settings.goal_tolerance:g} m of it" if self.tolerance else ""
        return PlanningError("no_path", f"the robot cannot get to {name}{within}")


class Solution(NamedTuple):
    points: Floats  # certified; from the start, or from the end of its way out
    control_points: Floats
    history: Floats  # rows of evaluations and cost: the first before the metaheuristic, the last after it
    populations: list[Floats]


def standing_still(point: Floats) -> Solution:
    return Solution(point[None], point[None], np.zeros((1, 2)), [])


def pose_name(index: int, count: int) -> str:
    return "the start" if index == 0 else "the goal" if index == count - 1 else f"pose {index} on the way"

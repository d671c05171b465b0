"""What the two initialisations are given, and what they give back."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from swarm_planner.arrays import Bytes, Floats
from swarm_planner.errors import PlanningError
from swarm_planner.planning.costs.hysteresis import NO_HYSTERESIS, Hysteresis, hysteresis_around
from swarm_planner.planning.costs.length import CostWeights, polyline_cost
from swarm_planner.planning.optimize.job import OptimizerJob
from swarm_planner.planning.prepared import PreparedWorld
from swarm_planner.planning.search.endpoints import Endpoints
from swarm_planner.planning.settings import PlannerSettings

if TYPE_CHECKING:
    from swarm_planner.collision.moving import Tracks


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
    is_overdue: Callable[[], bool] = bool  # by default, never

    def hysteresis(self) -> Hysteresis:
        if self.previous is None:
            return NO_HYSTERESIS
        return hysteresis_around(self.prepared.checker.field, self.previous, self.settings.switch_margin)

    def cost_of(self, points: Floats) -> float:
        return polyline_cost(self.prepared.checker.field, self.weights, points)

    def give_up_if_overdue(self) -> None:
        """Between steps. A path of many legs or kilometres could otherwise take as long again to finish."""
        if self.is_overdue():
            raise PlanningError("timeout", "time is up")

    def unreachable(self, pose: int) -> PlanningError:
        name = pose_name(pose, len(self.poses))
        within = f" or within {self.settings.goal_tolerance:g} m of it" if self.tolerance else ""
        return PlanningError("no_path", f"the robot cannot get to {name}{within}")


class EarlierPath(NamedTuple):
    """Of the previous plan: what a replan needs in order to go on along it."""

    poses: Floats
    control_points: Floats
    clearance: float
    shortfall: float


class Motion(NamedTuple):
    """What a request says besides, where headings or time count."""

    yaws: Floats  # of the poses; NaN where free
    gear: float  # the direction in which the robot is travelling, or 0 if that is not known
    is_timed: bool
    speed: float  # at the start
    moving: Tracks | None
    previous_speeds: Floats | None
    earlier: EarlierPath | None = None


class Solution(NamedTuple):
    points: Floats  # certified; from the start, or from the end of its way out
    control_points: Floats
    history: Floats  # rows of evaluations and cost: the first before the metaheuristic, the last after it
    populations: list[Floats]
    yaws: Floats | None = None  # where headings count; the points then include the way out
    escape_length: float = 0.0
    times: Floats | None = None
    speeds: Floats | None = None
    costs_are_times: bool = False
    continues: bool = False  # along the previous path, on which it may then begin


def standing_still(point: Floats) -> Solution:
    return Solution(point[None], point[None], np.zeros((1, 2)), [])


def pose_name(index: int, count: int) -> str:
    return "the start" if index == 0 else "the goal" if index == count - 1 else f"pose {index} on the way"

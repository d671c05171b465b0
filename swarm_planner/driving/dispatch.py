"""Decides from a follower's status what the planner does next for one goal."""

from __future__ import annotations

import enum
import math

from swarm_planner.driving.motion import Pose
from swarm_planner.driving.status import DriveStatus, PathState, ShapeAndSteering
from swarm_planner.planning.motion.rejoining import is_a_small_correction
from swarm_planner.planning.plan import Plan
from swarm_planner.planning.settings import PlannerSettings

_CORRECTIONS = 2  # for one goal. A pose that wanders by more than the follower's tolerance would ask for them for ever
_BETWEEN_STRAYS = 1.0  # in metres. A robot that strays again sooner has a fault that no path mends
_LEAST_RADIUS = 0.3  # in metres. A robot that could turn on the spot may still find a shunt cheaper


class Order(enum.Enum):
    NOTHING = enum.auto()
    REPLAN = enum.auto()
    START_AFRESH = enum.auto()
    """Plan from where the robot is, with no regard for the last path."""
    CLOSE_THE_GAP = enum.auto()
    """The same, but only a plan that `closes_the_gap` is to be driven. Without one the goal is missed."""
    GOAL_REACHED = enum.auto()
    GOAL_MISSED = enum.auto()


class Dispatcher:
    def __init__(self) -> None:
        self._corrections = 0
        self._strayed_at: Pose | None = None
        self._waiting_robot: ShapeAndSteering | None = None

    def order_for(self, status: DriveStatus) -> Order:
        """Call it once for each status of the latest path."""
        was_waiting = self._waiting_robot
        self._waiting_robot = status.robot if status.state is PathState.UNSUITABLE else None
        if status.state is PathState.ARRIVED:
            return Order.GOAL_REACHED
        if status.state is PathState.MISSED_GOAL:
            self._corrections += 1
            return Order.CLOSE_THE_GAP if self._corrections <= _CORRECTIONS else Order.GOAL_MISSED
        if status.state is PathState.STRAYED and status.stopped_at is not None:
            before, self._strayed_at = self._strayed_at, status.stopped_at
            is_first_here = before is None or abs(status.stopped_at.position - before.position) > _BETWEEN_STRAYS
            return Order.START_AFRESH if is_first_here else Order.NOTHING
        return Order.REPLAN if self._waiting_robot not in (None, was_waiting) else Order.NOTHING

    def may_plan(self, planner: PlannerSettings) -> bool:
        """Not while the follower has been told of a new shape, such as a load's, and the planner has not."""
        return self._waiting_robot is None or self._waiting_robot.can_drive_plans_of(planner)


def closes_the_gap(plan: Plan, min_turning_radius: float) -> bool:
    gap = math.dist(plan.points[0], plan.points[-1])
    return is_a_small_correction(plan.length, gap, max(min_turning_radius, _LEAST_RADIUS))

"""Which control law drives a path."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from swarm_planner.arrays import Floats
from swarm_planner.driving.controllers.car_trajectory_tracker import CarTrajectoryTracker
from swarm_planner.driving.controllers.controller import Controller
from swarm_planner.driving.controllers.pose_tracker import PoseTracker
from swarm_planner.driving.controllers.pure_pursuit import PurePursuit
from swarm_planner.driving.controllers.trajectory_tracker import TrajectoryTracker
from swarm_planner.driving.polyline import checked_path
from swarm_planner.driving.pose_path import PosePath
from swarm_planner.driving.settings import FollowerSettings
from swarm_planner.driving.timed.reference import ReferenceTrajectory
from swarm_planner.errors import InputError
from swarm_planner.world import checks

if TYPE_CHECKING:
    from swarm_planner.driving.room import Surroundings

_SHORTFALL = 0.1  # radians by which a car may fail to make a turn; other planners round their yaws


def controller_for(
    points: ArrayLike,
    goal_yaw: float | None,
    yaws: ArrayLike | None,
    settings: FollowerSettings,
    surroundings: Surroundings | None,
    times: Floats | None = None,
) -> Controller:
    """Poses are followed where the robot's heading matters and the yaws are its body's; otherwise positions are.

    With `times` and yaws, the schedule is. A path that this robot cannot drive is an InputError.
    """
    if times is not None and yaws is not None:
        schedule = ReferenceTrajectory(np.column_stack([checked_path(points), yaws]), times)
        _refuse_if_beyond(PosePath(schedule.poses[:, :2], schedule.poses[:, 2]), settings)
        return (CarTrajectoryTracker if settings.min_turning_radius else TrajectoryTracker)(
            schedule, settings, surroundings
        )
    if yaws is not None and settings.heading_matters:
        points = checked_path(points)
        pose_path = PosePath(points, np.array(checks.finite_numbers("a path's yaws", yaws, len(points))))
        # Yaws that were never filled in look like reversing, on a path that happens to run against them.
        may_be_blank = pose_path.reverses and not settings.allow_reverse and not np.ptp(pose_path.yaws)
        if pose_path.runs_along_the_body and not may_be_blank and (pose_path.length or settings.min_turning_radius):
            _refuse_if_beyond(pose_path, settings)
            return PoseTracker(pose_path, settings, surroundings)
    if settings.min_turning_radius:
        raise InputError("a robot with a min_turning_radius needs a path whose poses have the body's yaw")
    return PurePursuit(points, goal_yaw, settings, surroundings)


def _refuse_if_beyond(pose_path: PosePath, settings: FollowerSettings) -> None:
    if pose_path.reverses and not settings.allow_reverse:
        raise InputError("the path reverses, and allow_reverse is not set")
    if (radius := settings.min_turning_radius) and pose_path.turn_beyond(radius) > _SHORTFALL:
        raise InputError(f"the path turns more tightly than the min_turning_radius of {radius:g} m")

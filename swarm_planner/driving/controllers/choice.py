"""Which control law drives a path."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from swarm_planner.arrays import Floats
from swarm_planner.driving.controllers.car_trajectory_tracker import CarTrajectoryTracker
from swarm_planner.driving.controllers.controller import Controller
from swarm_planner.driving.controllers.holonomic import HolonomicPoseTracker, HolonomicTrajectoryTracker
from swarm_planner.driving.controllers.pose_tracker import PoseTracker
from swarm_planner.driving.controllers.pure_pursuit import PurePursuit
from swarm_planner.driving.controllers.trajectory_tracker import TrajectoryTracker
from swarm_planner.driving.motion import wrapped
from swarm_planner.driving.polyline import checked_path
from swarm_planner.driving.pose_path import PosePath
from swarm_planner.driving.settings import FollowerSettings
from swarm_planner.driving.timed.reference import ReferenceTrajectory
from swarm_planner.errors import InputError
from swarm_planner.world import checks

if TYPE_CHECKING:
    from swarm_planner.driving.room import Surroundings

_SHORTFALL = 0.1  # radians by which a car may fail to make a turn; other planners round their yaws
_SAME_YAW = 0.5  # radians from pose to pose, and from the robot to the first, within which yaws may be the body's


def controller_for(
    points: ArrayLike,
    goal_yaw: float | None,
    yaws: ArrayLike | None,
    settings: FollowerSettings,
    surroundings: Surroundings | None,
    times: Floats | None = None,
    robot_yaw: float | None = None,
) -> Controller:
    """Poses are followed where the robot's heading matters and the yaws are its body's; otherwise positions are.

    With `times` and yaws, the schedule is. A path that this robot cannot drive is an InputError. A holonomic robot
    tells by its present yaw, if that is known, whether the yaws are meant for its body.
    """
    if yaws is not None and settings.slides and (tracker := _sliding(points, yaws, times, robot_yaw)):
        return tracker(settings, surroundings)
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


def _sliding(
    points: ArrayLike, yaws: ArrayLike, times: Floats | None, robot_yaw: float | None
) -> Callable[[FollowerSettings, Surroundings | None], Controller] | None:
    """None if the yaws jump or begin far from the robot's, as where a planner has left them blank."""
    points = checked_path(points)
    yaws = np.unwrap(checks.finite_numbers("a path's yaws", yaws, len(points)))
    is_elsewhere = robot_yaw is not None and abs(wrapped(yaws[0] - robot_yaw)) > _SAME_YAW
    if (is_elsewhere and times is None) or np.abs(np.diff(yaws)).max(initial=0.0) > _SAME_YAW:
        return None
    if times is None:
        return functools.partial(HolonomicPoseTracker, PosePath(points, yaws, slides=True))
    schedule = ReferenceTrajectory(np.column_stack([points, yaws]), times, slides=True)
    return functools.partial(HolonomicTrajectoryTracker, schedule)


def _refuse_if_beyond(pose_path: PosePath, settings: FollowerSettings) -> None:
    if pose_path.reverses and not settings.allow_reverse:
        raise InputError("the path reverses, and allow_reverse is not set")
    if (radius := settings.min_turning_radius) and pose_path.turn_beyond(radius) > _SHORTFALL:
        raise InputError(f"the path turns more tightly than the min_turning_radius of {radius:g} m")

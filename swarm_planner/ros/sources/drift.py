"""Notices a robot that has left its path of poses by more than a follower is sure to put right."""

from __future__ import annotations

import numpy as np

from swarm_planner.driving.motion import Pose
from swarm_planner.planning.motion.progress import place_on, without_waits
from swarm_planner.planning.motion.rejoining import ASTRAY
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.ros.planner.requests import PlannedPath

_BETWEEN_REPLANS = 0.5  # in metres. A robot that follows no path at all must be left to stray, and stop


class DriftWatch:
    """A car whose heading jumps at full lock swings wide long before it has strayed."""

    def __init__(self) -> None:
        self._drifted_at: complex | None = None

    def has_drifted(self, pose: Pose, route: PlannedPath, settings: PlannerSettings) -> bool:
        if not (settings.heading_matters and settings.max_tracking_error) or route.plan.yaws is None:
            return False
        if self._drifted_at is not None and abs(pose.position - self._drifted_at) < _BETWEEN_REPLANS:
            return False
        poses, within = without_waits(route.plan.poses), ASTRAY * settings.max_tracking_error
        if len(poses) < 2 or place_on(poses, np.array([*pose.xy, pose.yaw]), route.robot_radius, within, 0.0):
            return False
        self._drifted_at = pose.position
        return True

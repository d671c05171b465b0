"""What a follower tells the planner of its path, so that the two agree on when a trip is over."""

from __future__ import annotations

import enum
from typing import NamedTuple

import numpy as np

from swarm_planner.driving.motion import Pose
from swarm_planner.driving.settings import FollowerSettings
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.robot import DIFFERENTIAL, HOLONOMIC
from swarm_planner.world.outline import corners_of, depths_in

_ROUNDING = 1e-3  # in metres, of a footprint that is written out twice


class PathState(enum.Enum):
    NO_PATH = "no_path"
    UNDER_WAY = "under_way"
    """Also while it waits, as for an obstacle or a pose."""
    ARRIVED = "arrived"
    MISSED_GOAL = "missed_goal"
    STRAYED = "strayed"
    UNSUITABLE = "unsuitable"
    """The path is not for a robot of this shape and steering."""


class ShapeAndSteering(NamedTuple):
    footprint: str | None
    min_turning_radius: float
    allow_reverse: bool
    drive: str = DIFFERENTIAL

    @classmethod
    def of(cls, settings: FollowerSettings | PlannerSettings) -> ShapeAndSteering:
        return cls(settings.footprint, settings.min_turning_radius, settings.allow_reverse, settings.drive)

    def can_drive_plans_of(self, planner: PlannerSettings) -> bool:
        is_holonomic = self.drive == HOLONOMIC
        if self.min_turning_radius > planner.min_turning_radius or (planner.is_holonomic and not is_holonomic):
            return False
        if planner.allow_reverse and not (self.allow_reverse or is_holonomic):
            return False
        if self.footprint is None:
            return True
        corners = corners_of(self.footprint)
        if planner.footprint is None:
            return bool(np.abs(corners).max() <= planner.radius_or(None) + _ROUNDING)
        return bool(depths_in(corners_of(planner.footprint), corners).min() >= -_ROUNDING)


class DriveStatus(NamedTuple):
    state: PathState
    robot: ShapeAndSteering
    stopped_at: Pose | None = None
    """Of a robot that has strayed or missed its goal."""

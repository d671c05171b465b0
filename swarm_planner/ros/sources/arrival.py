"""Tells from the robot's pose alone that it has reached its goal, for a follower that does not say so itself."""

from __future__ import annotations

import math
import time

import numpy as np

from swarm_planner.driving.motion import Pose, wrapped
from swarm_planner.driving.progress import NEARBY
from swarm_planner.driving.stall import travel
from swarm_planner.planning.motion.progress import place_on, rest_from, travel_of, without_waits
from swarm_planner.planning.plan import Plan
from swarm_planner.ros.planner.settings import RequestSettings

POLL_SECONDS = 0.1
_REST_METRES, _REST_SECONDS = 0.02, 1.0
_LEVER = 0.5  # the metres that a radian counts for, in telling where on a path with yaws the robot is


class ArrivalWatch:
    """The goal is reached once the robot has driven its path to the end, and has then rested or been taken away."""

    def __init__(self) -> None:
        self._plan: Plan | None = None
        self._ahead = np.empty((0, 3))
        self._rests_at: Pose | None = None
        self._since = 0.0

    def has_reached(self, pose: Pose, plan: Plan, settings: RequestSettings) -> bool:
        """Call it at least every POLL_SECONDS, with the latest plan for the goal."""
        if plan is not self._plan:
            self._take(plan, settings.reached_distance)
        if not self._is_at_end(pose, plan, settings):
            is_far = math.dist(pose.xy, plan.points[-1]) > settings.reached_distance + NEARBY
            return self._rests_at is not None and is_far
        if self._rests_at is None or travel(self._rests_at, pose) > _REST_METRES:
            self._rests_at, self._since = pose, time.monotonic()
        return time.monotonic() - self._since >= _REST_SECONDS

    def _take(self, plan: Plan, within: float) -> None:
        self._plan, self._ahead = plan, without_waits(plan.poses)
        if self._rests_at and math.dist(self._rests_at.xy, plan.points[0]) < within < plan.length / 2:
            self._rests_at = None  # the trip goes on from here, as when a blocked goal has come free

    def _is_at_end(self, pose: Pose, plan: Plan, settings: RequestSettings) -> bool:
        """By what is left of the path too: the goal may be just behind a wall, or a whole manoeuvre away."""
        within, lever = settings.reached_distance, 0.0 if plan.yaws is None else _LEVER
        if len(self._ahead) > 1:
            reach = max(within, NEARBY) + lever * settings.reached_angle
            if place := place_on(self._ahead, np.array([*pose.xy, pose.yaw]), lever, reach, within):
                self._ahead = rest_from(self._ahead, place._replace(share=0.0))
        is_facing = plan.yaws is None or abs(wrapped(pose.yaw - plan.yaws[-1])) <= settings.reached_angle
        is_driven = travel_of(self._ahead[1:], 0.0).sum() <= 2 * within
        return bool(is_facing and is_driven and math.dist(pose.xy, plan.points[-1]) < within)

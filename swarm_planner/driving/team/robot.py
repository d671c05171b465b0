"""What a coordinator knows of one robot."""

from __future__ import annotations

import enum
import math

import numpy as np

from swarm_planner.arrays import Floats, Integers
from swarm_planner.collision.pairs import last_poses_near
from swarm_planner.driving.team.bodies import outline_of
from swarm_planner.driving.team.itinerary import Itinerary, TimedPath
from swarm_planner.planning.planner import Planner

_NEAR_IN_MARGINS = 0.85  # two robots this near share a place. It is under 1, so that those that pass as planned do not
_LEAST_NEAR = 0.02  # in metres, for a team that was planned with no margins


class Standing(enum.Enum):
    """How far the team relies on a robot."""

    TRUSTED = enum.auto()
    HALTING = enum.auto()
    """It has been told to stop, and may be anywhere on what it had been released to until it is seen at rest."""
    ON_TRIAL = enum.auto()
    """It has stalled. The others plan round it until it has driven a short way."""


class TeamRobot:
    def __init__(self, name: str, planner: Planner) -> None:
        self.name, self.planner = name, planner
        self.outline = outline_of(planner.settings.footprint, planner.robot_radius)
        self.standing = Standing.TRUSTED
        self.goal: tuple[float, ...] | None = None
        self.needs_a_plan = False
        self.refusal = ""
        """Why it has no way to its goal, if it has none."""
        self.itinerary = self.standing_at(np.zeros(3))
        self.pose: Floats | None = None
        self.seen_at = self.progressed_at = self.sent_at = -math.inf
        self.due_at = math.inf
        """When it was first expected at its next pose. Sending its path again does not put that off."""
        self.has_stalled = False
        self.rest: tuple[Floats, float] | None = None
        """While it halts: the pose that it has stayed near, and since when."""

    def standing_at(self, pose: Floats) -> Itinerary:
        return Itinerary.standing(pose, self.planner.settings, self.outline.radius)

    def release(self, last: int, now: float, epoch: float) -> TimedPath:
        path = self.itinerary.release(last, now, epoch)
        self.due_at = min(self.due_at, max(self.itinerary.next_due, now))
        return path

    def last_near(
        self, poses: Floats, other: TeamRobot, other_poses: Floats, before: Integers | None = None
    ) -> Integers:
        """For each of some poses, the last of the other's that shares its place, or -1. Only those `before` count."""
        margins = self.planner.settings.tracking_margin + other.planner.settings.tracking_margin
        before = np.full(len(poses), len(other_poses)) if before is None else before
        near = max(_NEAR_IN_MARGINS * margins, _LEAST_NEAR)
        return last_poses_near(self.outline, poses, other.outline, other_poses, before, near)

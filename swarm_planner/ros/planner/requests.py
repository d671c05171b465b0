"""What a request source asks for, and the two things that it can get back."""

from __future__ import annotations

import time
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError, PlanningError
from swarm_planner.planning.plan import Plan
from swarm_planner.ros.common.frames import FrameError
from swarm_planner.ros.messages.poses import Stamped
from swarm_planner.ros.planner.departure import Departure
from swarm_planner.world.world import World


@dataclass(frozen=True)
class PathRequest:
    start: Stamped | None
    """None for wherever the robot is."""
    goals: list[Stamped]
    changes: dict[str, Any] = field(default_factory=dict)
    """Planner settings that differ from the parameters."""
    frames_required: bool = False
    """Whether a pose that names no frame is an error, as it is to Nav2, or is on the map."""
    patient: bool = False
    """Whether to wait while the planner is first compiled, for want of a way to say "not yet"."""
    asked_at: float | None = field(default_factory=time.monotonic)
    """Since when somebody has waited for the answer. None if nobody does."""


@dataclass(frozen=True)
class PlannedPath:
    plan: Plan
    frame: str
    final_yaw: float
    world: World
    robot_radius: float
    departure: Departure | None = None
    """Of a timed plan."""

    @property
    def times(self) -> Floats | None:
        """When the robot is to be at each pose, by the node's clock."""
        return None if self.departure is None or self.plan.times is None else self.departure.time + self.plan.times

    @property
    def poses(self) -> Floats:
        """Rows of x, y, yaw: the body's, or for a plain disc along the path, and at the end as the goal asked."""
        if self.plan.yaws is not None:
            return self.plan.poses
        return np.column_stack([self.plan.points, np.append(self.plan.headings[:-1], self.final_yaw)])


@dataclass(frozen=True)
class Failure:
    """`code` is a PlanningError's, or one of the node's own, which docs/ros.md lists."""

    code: str
    message: str
    findings: dict[str, Any] = field(default_factory=dict)
    """A PlanningError's."""

    @classmethod
    def of(cls, error: Exception) -> Failure:
        if isinstance(error, PlanningError):
            return cls(error.code, error.message, error.findings)
        if isinstance(error, InputError):
            return cls("tf_error" if isinstance(error, FrameError) else "invalid_request", str(error))
        return cls("internal_error", repr(error))


Outcome = PlannedPath | Failure
CANCELLED = Failure("cancelled", "the request was cancelled")
PREEMPTED = Failure("preempted", "another request took this one's place")
INACTIVE = Failure("inactive", "the node is not active")

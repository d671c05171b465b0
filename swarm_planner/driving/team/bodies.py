"""The simulated robots of a team, which bump into walls and into each other."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.moving import Outline
from swarm_planner.collision.pairs import gap_between
from swarm_planner.driving.motion import STILL, Pose, Velocity
from swarm_planner.driving.room import Surroundings
from swarm_planner.driving.settings import FollowerSettings
from swarm_planner.driving.simulator import Simulator
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.settings import describe
from swarm_planner.world.outline import corners_of
from swarm_planner.world.tracks import MovingCircle
from swarm_planner.world.world import World


class Body(NamedTuple):
    surroundings: Surroundings
    limits: FollowerSettings
    radius: float  # the disc's, or that of the circle round the footprint
    max_curvature_rate: float | None


def body_of(world: World, keywords: Mapping[str, Any], limits: FollowerSettings | None = None) -> Body:
    """The robot is as these settings of a planner have it, and otherwise as the `limits` do."""
    settings = PlannerSettings(**{"occupied_threshold": world.occupied_threshold, **keywords})
    shared = {
        each.name: getattr(settings, each.name) for each in describe(FollowerSettings) if hasattr(settings, each.name)
    }
    radius = (
        float(np.abs(corners_of(settings.footprint)).max())
        if settings.footprint
        else settings.radius_or(world.robot_radius)
    )
    seen = world.with_threshold(settings.occupied_threshold)
    surroundings = Surroundings(seen, radius, settings.allow_unknown, settings.footprint)
    return Body(surroundings, (limits or FollowerSettings()).changed(shared), radius, settings.max_curvature_rate)


def outline_of(footprint: str | None, radius: float) -> Outline:
    corners = corners_of(footprint)
    return Outline(np.column_stack([corners.real, corners.imag]), float(radius))


class TeamSimulator:
    """Two robots that touch both count a contact, and pass on."""

    def __init__(
        self, bodies: Sequence[Body], starts: Sequence[Sequence[float]], moving: Sequence[MovingCircle] = ()
    ) -> None:
        self.robots = [
            Simulator(
                body.surroundings,
                Pose(complex(x, y), yaw),
                body.limits.drive,
                body.limits.min_turning_radius,
                moving,
                body.max_curvature_rate,
            )
            for body, (x, y, yaw) in zip(bodies, starts, strict=True)
        ]
        self.least_gap = math.inf
        """Between any two robots, at the steps so far."""
        self._outlines = [outline_of(body.limits.footprint, body.radius) for body in bodies]

    @property
    def poses(self) -> Floats:
        return np.array([(*robot.pose.xy, robot.pose.yaw) for robot in self.robots])

    def step(self, velocities: Sequence[Velocity], seconds: float) -> None:
        for robot, velocity in zip(self.robots, velocities, strict=True):
            if velocity == STILL and robot.crowd is None:  # as most of a team is, for much of the time
                robot.velocity, robot.time = STILL, robot.time + seconds
            else:
                robot.step(velocity, seconds)
        for (one, outline), (other, other_outline) in itertools.combinations(
            zip(self.robots, self._outlines, strict=True), 2
        ):
            gap = abs(one.pose.position - other.pose.position) - outline.radius - other_outline.radius
            if gap <= max(self.least_gap, 0.0):
                poses = (*one.pose.xy, float(one.pose.yaw)), (*other.pose.xy, float(other.pose.yaw))
                gap = gap_between(outline, poses[0], other_outline, poses[1], math.inf)
                self.least_gap = min(self.least_gap, gap)
                one.contacts, other.contacts = one.contacts + (gap <= 0), other.contacts + (gap <= 0)

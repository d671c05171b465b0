"""Drive a path in the built-in simulator, from start to end."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.driving.controllers.choice import controller_for
from swarm_planner.driving.controllers.controller import Controller, Phase
from swarm_planner.driving.motion import Pose
from swarm_planner.driving.room import Surroundings
from swarm_planner.driving.settings import FollowerSettings
from swarm_planner.driving.simulator import Simulator
from swarm_planner.world.tracks import MovingCircle

_PATIENCE = 1000.0  # seconds without a millimetre of progress; the slowest half turn takes a third of it


@dataclass(frozen=True, eq=False)
class Trip:
    outcome: str
    """One of arrived, contact, strayed, missed_goal and stuck."""
    poses: Floats = field(repr=False)
    """Rows of x, y, yaw, one a period."""
    seconds: float
    tracking_error: float
    """The furthest that the robot was from the path; of a path of poses, that any corner was from its place."""
    clearance: float
    """The least gap between the robot's rim and an obstacle."""

    @property
    def times(self) -> Floats:
        return np.linspace(0, self.seconds, len(self.poses))

    @property
    def arrived(self) -> bool:
        return self.outcome == Phase.ARRIVED.value


def drive(
    surroundings: Surroundings,
    points: Floats,
    start_yaw: float,
    goal_yaw: float | None,
    settings: FollowerSettings,
    yaws: Floats | None = None,
    times: Floats | None = None,
    moving: Sequence[MovingCircle] = (),
    max_curvature_rate: float | None = None,
) -> Trip:
    """Follow the path from its first point, until arrival or the first mishap. `yaws` are the body's, at the points.

    With `times` the path is a schedule. It and the moving circles begin at time 0. `max_curvature_rate` is what
    the simulated car's steering can do.
    """
    follower = controller_for(points, goal_yaw, yaws, settings, surroundings, times, start_yaw)
    start = Pose(complex(*points[0]), start_yaw)
    robot = Simulator(surroundings, start, settings.drive, settings.min_turning_radius, moving, max_curvature_rate)
    poses, tracking_error = [robot.pose], 0.0
    remaining, idle = follower.remaining, 0.0
    while not (outcome := _outcome(follower, robot, idle)):
        follower.now = robot.time
        robot.step(follower.command(robot.pose), settings.period)
        poses.append(robot.pose)
        tracking_error = max(tracking_error, follower.deviation)
        idle += settings.period
        if follower.remaining < remaining - 0.001:
            remaining, idle = follower.remaining, 0.0
    rows = np.array([(*pose.xy, pose.yaw) for pose in poses])
    clearance = min(robot.clearance, robot.crowd_clearance)
    return Trip(outcome, rows, (len(poses) - 1) * settings.period, tracking_error, clearance)


def _outcome(follower: Controller, robot: Simulator, idle: float) -> str:
    if robot.contacts:
        return "contact"
    if follower.has_ended:
        return follower.phase.value
    return "stuck" if idle > _PATIENCE else ""

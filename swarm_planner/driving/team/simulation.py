"""A team in the built-in simulator: each robot has its own follower, and the coordinator sends them their paths."""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections.abc import Sequence

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.driving.motion import Pose, Velocity
from swarm_planner.driving.senses import Halt
from swarm_planner.driving.settings import FollowerSettings, SafetySettings
from swarm_planner.driving.supervisor import Supervisor
from swarm_planner.driving.team.bodies import Body, TeamSimulator, body_of
from swarm_planner.driving.team.coordinator import Coordinator
from swarm_planner.driving.team.itinerary import TimedPath

_COORDINATOR_PERIOD = 0.1  # in seconds
_PATIENCE = 30.0  # seconds in which no robot gets any further, after which a run is over
_SETTLING = 1.0  # seconds for the followers to finish, once all have arrived


class Mishaps:
    """What goes wrong in a run: by default, nothing."""

    def sensed(self, robot: int, pose: Floats, now: float) -> Floats:
        """What a robot takes its pose to be."""
        return pose

    def driven(self, robot: int, velocity: Velocity, now: float) -> Velocity:
        """What its wheels make of a command."""
        return velocity

    def is_cut_off(self, robot: int, now: float) -> bool:
        """Whether messages between it and the coordinator are lost."""
        return False


@dataclasses.dataclass(frozen=True, eq=False)
class TeamTrip:
    outcomes: list[str]
    """For each robot: contact, or its last state, such as arrived, no_path or stalled."""
    arrivals: list[float]
    """When each last came to its goal; infinite if it is not there."""
    times: Floats = dataclasses.field(repr=False)
    poses: Floats = dataclasses.field(repr=False)
    """For each time and robot: x, y, yaw."""
    least_gap: float
    """Between any two robots."""
    replans: int
    """After the first plan."""


def drive_team(
    coordinator: Coordinator,
    starts: Sequence[Sequence[float]],
    limits: FollowerSettings,
    mishaps: Mishaps | None = None,
) -> TeamTrip:
    """From these poses to the goals that the coordinator has, until all have arrived or nothing moves any more."""
    bodies = [body_of(robot.planner.world, vars(robot.planner.settings), limits) for robot in coordinator.robots]
    mishaps = mishaps or Mishaps()
    team = TeamSimulator(bodies, starts, coordinator.robots[0].planner.world.moving)
    followers = [_follower_of(body) for body in bodies]
    poses, arrivals = [team.poses], [math.inf] * len(bodies)
    steps_between_looks = max(round(_COORDINATOR_PERIOD / limits.period), 1)
    for step in itertools.count():
        now = step * limits.period
        sensed = [mishaps.sensed(robot, pose, now) for robot, pose in enumerate(poses[-1])]
        if step % steps_between_looks == 0:
            for robot, path in _coordinate(coordinator, sensed, mishaps, now).items():
                _hand_over(path, followers[robot])
            states = [coordinator.state_of(robot, now)[0] for robot in range(len(bodies))]
            arrivals = [
                min(arrival, now) if state == "arrived" else math.inf
                for arrival, state in zip(arrivals, states, strict=True)
            ]
            last_progress = max(0.0, *(robot.progressed_at for robot in coordinator.robots))
            ends_at = min(max(arrivals) + _SETTLING, last_progress + _PATIENCE)
            if now > ends_at and not _has_long_waits(coordinator, states):
                break
        for follower, (x, y, yaw) in zip(followers, sensed, strict=True):
            follower.poses.add(Pose(complex(x, y), float(yaw)), now)
        team.step(
            [mishaps.driven(robot, each.decide(now).velocity, now) for robot, each in enumerate(followers)],
            limits.period,
        )
        poses.append(team.poses)
    outcomes = ["contact" if robot.contacts else state for robot, state in zip(team.robots, states, strict=True)]
    times = np.linspace(0, (len(poses) - 1) * limits.period, len(poses))
    return TeamTrip(outcomes, arrivals, times, np.array(poses), team.least_gap, max(coordinator.replans - 1, 0))


def _has_long_waits(coordinator: Coordinator, states: list[str]) -> bool:
    """Among moving circles a robot may have to stand for a long time, and still be on its way."""
    return bool(coordinator.robots[0].planner.world.moving) and "under_way" in states


def _follower_of(body: Body) -> Supervisor:
    follower = Supervisor(body.limits, SafetySettings(), body.radius)
    follower.configure(body.limits, SafetySettings(), body.radius, body.surroundings)
    return follower


def _coordinate(coordinator: Coordinator, sensed: list[Floats], mishaps: Mishaps, now: float) -> dict[int, TimedPath]:
    """Planning takes no simulated time."""
    for robot, pose in enumerate(sensed):
        if not mishaps.is_cut_off(robot, now):
            coordinator.see(robot, pose, now)
    if (replan := coordinator.replan_due(now)) is not None:
        coordinator.adopt(replan, replan.solve(), now)
    return {robot: path for robot, path in coordinator.paths_due(now).items() if not mishaps.is_cut_off(robot, now)}


def _hand_over(path: TimedPath, follower: Supervisor) -> None:
    if len(path.poses):
        follower.follow(path.poses[:, :2], float(path.poses[-1, 2]), path.poses[:, 2], path.times)
    else:
        follower.drop_path(Halt("empty_path", "the path is empty"))

"""A team in the built-in simulator: each robot has its own follower, and the coordinator sends them their paths."""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.pairs import gap_between
from swarm_planner.driving.motion import STILL, Pose, Velocity
from swarm_planner.driving.room import Surroundings
from swarm_planner.driving.senses import Halt
from swarm_planner.driving.settings import FollowerSettings, SafetySettings
from swarm_planner.driving.simulator import Simulator
from swarm_planner.driving.supervisor import Supervisor
from swarm_planner.driving.team.coordinator import Coordinator
from swarm_planner.driving.team.itinerary import TimedPath
from swarm_planner.driving.team.robot import outline_of
from swarm_planner.settings import describe
from swarm_planner.world.tracks import MovingCircle

_COORDINATOR_PERIOD = 0.1  # in seconds
_PATIENCE = 30.0  # seconds in which no robot gets any further, after which a run is over
_SETTLING = 1.0  # seconds for the followers to finish, once all have arrived


class Body(NamedTuple):
    surroundings: Surroundings
    limits: FollowerSettings
    radius: float  # the disc's, or that of the circle round the footprint


class TeamSimulator:
    """Robots that bump into walls and into each other. Two that touch both count a contact, and pass on."""

    def __init__(self, bodies: Sequence[Body], starts: Sequence[Sequence[float]], moving: Sequence[MovingCircle] = ()) -> None:
        self.robots = [
            Simulator(body.surroundings, Pose(complex(x, y), yaw), body.limits.drive, body.limits.min_turning_radius, moving)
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
        for (one, outline), (other, other_outline) in itertools.combinations(zip(self.robots, self._outlines, strict=True), 2):
            gap = abs(one.pose.position - other.pose.position) - outline.radius - other_outline.radius
            if gap <= max(self.least_gap, 0.0):
                poses = (*one.pose.xy, float(one.pose.yaw)), (*other.pose.xy, float(other.pose.yaw))
                gap = gap_between(outline, poses[0], other_outline, poses[1], math.inf)
                self.least_gap = min(self.least_gap, gap)
                one.contacts, other.contacts = one.contacts + (gap <= 0), other.contacts + (gap <= 0)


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


def bodies_of(coordinator: Coordinator, limits: FollowerSettings) -> list[Body]:
    """Each robot is as its planner has it, and otherwise as these settings do."""
    bodies = list[Body]()
    for planner in (robot.planner for robot in coordinator.robots):
        settings, world = planner.settings, planner.world.with_threshold(planner.settings.occupied_threshold)
        shared = {each.name: getattr(settings, each.name) for each in describe(FollowerSettings) if hasattr(settings, each.name)}
        surroundings = Surroundings(world, planner.robot_radius, settings.allow_unknown, settings.footprint)
        bodies.append(Body(surroundings, limits.changed(shared), planner.robot_radius))
    return bodies


def drive_team(
    coordinator: Coordinator, starts: Sequence[Sequence[float]], limits: FollowerSettings, mishaps: Mishaps | None = None
) -> TeamTrip:
    """From these poses to the goals that the coordinator has, until all have arrived or nothing moves any more."""
    bodies, mishaps = bodies_of(coordinator, limits), mishaps or Mishaps()
    team, followers = TeamSimulator(bodies, starts, coordinator.robots[0].planner.world.moving), list(map(_follower_of, bodies))
    poses, arrivals, every = [team.poses], [math.inf] * len(bodies), max(round(_COORDINATOR_PERIOD / limits.period), 1)
    for step in itertools.count():
        now = step * limits.period
        sensed = [mishaps.sensed(robot, pose, now) for robot, pose in enumerate(poses[-1])]
        if step % every == 0:
            for robot, path in _coordinate(coordinator, sensed, mishaps, now).items():
                _hand_over(path, followers[robot])
            states = [coordinator.state_of(robot, now)[0] for robot in range(len(bodies))]
            arrivals = [min(arrival, now) if state == "arrived" else math.inf for arrival, state in zip(arrivals, states, strict=True)]
            last_progress = max(0.0, *(robot.progressed_at for robot in coordinator.robots))
            if now > min(max(arrivals) + _SETTLING, last_progress + _PATIENCE) and not _has_long_waits(coordinator, states):
                break
        for follower, (x, y, yaw) in zip(followers, sensed, strict=True):
            follower.poses.add(Pose(complex(x, y), float(yaw)), now)
        team.step([mishaps.driven(robot, each.decide(now).velocity, now) for robot, each in enumerate(followers)], limits.period)
        poses.append(team.poses)
    outcomes = ["contact" if robot.contacts else state for robot, state in zip(team.robots, states, strict=True)]
    times = np.arange(len(poses)) * limits.period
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

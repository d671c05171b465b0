"""The follower's Supervisor, on a robot and a clock that a test moves."""

import cmath

import numpy as np

from swarm_planner.driving.motion import Pose
from swarm_planner.driving.senses import Scan
from swarm_planner.driving.settings import FollowerSettings, SafetySettings
from swarm_planner.driving.supervisor import Supervisor

PERIOD, RADIUS = 0.05, 0.29


class Robot:
    """`base` turns a command into what the wheels do."""

    def __init__(self, limits=None, base=lambda command: command, **safety):
        self.supervisor = Supervisor(limits or FollowerSettings(), SafetySettings(**safety), RADIUS)
        self.now, self.pose, self.base, self.returns = 600.0, Pose(0j, 0.0), base, None
        self.noise, self._chance = 0.0, np.random.default_rng(0)
        self.trail = []

    def configure(self, limits):
        self.supervisor.configure(limits, SafetySettings(), RADIUS, None)

    def sense(self):
        x, y, yaw = self._chance.normal(0, self.noise, 3)
        self.supervisor.poses.add(Pose(self.pose.position + complex(x, y), self.pose.yaw + yaw), self.now)
        if self.returns is not None:
            seen = (self.returns - self.pose.position) * cmath.rect(1, -self.pose.yaw)
            self.supervisor.scan = Scan(self.now, self.now, seen, 1.0)

    def act(self):
        decision = self.supervisor.decide(self.now)
        self.pose = self.pose.after(self.base(decision.velocity), PERIOD)
        self.trail.append((*self.pose.xy, self.pose.yaw))
        self.now += PERIOD
        return decision

    def run(self, seconds=60.0):
        """Until it stands still, and return the state."""
        for _ in range(round(seconds / PERIOD)):
            self.sense()
            if (state := self.act().state) not in ("following", "turning_at_goal"):
                break
        return state

    def drive(self, points, goal_yaw=None, seconds=60.0):
        self.supervisor.follow(points, goal_yaw)
        return self.run(seconds)

    def drive_poses(self, poses, seconds=60.0):
        self.supervisor.follow(poses[:, :2], poses[-1, 2], poses[:, 2])
        return self.run(seconds)

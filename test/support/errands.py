"""One robot under the real planner and follower, in lockstep, and what a test asks of its trips."""

import math

import numpy as np

from support.closed_loop import CELL, RADIUS, clearance_along
from support.lockstep import TICK, Lockstep
from support.motion import steps_of
from support.ros import wait_for
from support.ros_planner import grid
from swarm_planner.driving.motion import Pose
from swarm_planner.driving.settings import TRACKING_MARGIN

_MOVING = ("following", "turning_at_goal")
_AT_REST_SECONDS = 2.0


def as_parameters(robot):
    return {name: str(np.array(value).tolist()) if name == "footprint" else value for name, value in robot.items()}


class Errands:
    def __init__(self, ros, values, robot, **parameters):
        self.robot, self.values, self.trail, self.clearance = robot, values, [], math.inf
        options = {"robot_radius": RADIUS, "tracking_margin": TRACKING_MARGIN, "seed": 0, **as_parameters(robot)}
        self.nodes, self._maps = Lockstep(ros, grid(values, CELL), **options | parameters), 0
        self.nodes.status("")
        self.nodes.now += TICK

    @property
    def pose(self):
        return np.array([*self.nodes.pose.xy, self.nodes.pose.yaw])

    @property
    def state(self):
        return self.nodes.status("follower: drive").partition(":")[0]

    @property
    def goal_status(self):
        return self.nodes.status("swarm_planner: goal_pose").partition(":")[0]

    @property
    def driven(self):
        return float(abs(steps_of(np.array(self.trail))[0]).sum())

    def begin(self, start, goal):
        self.put(start)
        self.run(0.5, is_held=True)
        self.trail, self.clearance = [self.pose], math.inf
        self.nodes.send_goal(*goal)
        self.run(2 * TICK)
        # The two nodes find each other by the wall's clock, which lockstep outruns.
        wait_for(lambda: self.state != "no_path" or self.run(TICK), "the follower's first path")

    def put(self, pose):
        """As when its localisation jumps, or it is carried."""
        self.nodes.pose = Pose(complex(*pose[:2]), pose[2])
        self.trail = [self.pose]

    def shift(self, x, y):
        self.put(self.pose + np.array([x, y, 0]))

    def send_map(self, values=None):
        """Without `values`, one that differs only in a wall's cell."""
        self.values, self._maps = self.values if values is None else values, self._maps + 1
        changed = self.values.copy()
        changed[0, 0] = 99 + self._maps % 2
        self.nodes.send_map(grid(changed, CELL))

    def run(self, seconds, is_held=False):
        first = len(self.trail) - 1
        for _ in range(round(seconds / TICK)):
            self.nodes.tick({}, is_held)
            self.trail.append(self.pose)
        self.clearance = min(self.clearance, clearance_along(self.values, np.array(self.trail[first:]), self.robot))

    def finish(self, with_maps=False, seconds=120):
        """Until the goal is done with, or the follower has stood for some reason a while. Returns its state."""
        stood = 0.0
        for _ in range(seconds):
            self.run(1.0)
            stood = 0.0 if self.state in _MOVING else stood + 1.0
            if stood and (self.goal_status != "accepted" or stood >= _AT_REST_SECONDS):
                break
            if with_maps:
                self.send_map()
        return self.state

    def assert_at(self, goal, within=0.02):
        assert (self.state, self.goal_status) == ("arrived", "reached")
        assert math.dist(self.pose[:2], goal[:2]) <= within
        assert abs(math.remainder(self.pose[2] - goal[2], math.tau)) <= within + 0.01

    def assert_stands(self, seconds=2.0):
        before = self.pose
        self.run(seconds)
        assert self.pose.tolist() == before.tolist()

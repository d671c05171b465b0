"""The planner, the follower's supervisor and the dispatcher between them, on a noisy robot and without ROS.

A plan takes effect `LATENCY` after the pose that it was made from.
"""

import numpy as np

from support.geometry import Checker
from support.motion import CAR, CART, FORKLIFT, MECANUM_CART, REVERSING_CAR, bodies, steps_of, swept_clearance
from swarm_planner import Planner, PlanningError, World
from swarm_planner.driving.dispatch import Dispatcher, Order, closes_the_gap
from swarm_planner.driving.motion import STILL, Pose
from swarm_planner.driving.room import Surroundings
from swarm_planner.driving.senses import Halt
from swarm_planner.driving.settings import TRACKING_MARGIN, FollowerSettings, SafetySettings
from swarm_planner.driving.supervisor import Supervisor
from swarm_planner.driving.timed.reference import is_schedule

RADIUS, CELL, SIZE, PERIOD, LATENCY = 0.25, 0.05, 10.0, 0.05, 0.1
KINDS = {
    "disc": {},
    "reversing disc": {"allow_reverse": True},
    "cart": CART,
    "reversing cart": {**CART, "allow_reverse": True},
    "car": CAR,
    "reversing car": REVERSING_CAR,
}
FINER_KINDS = {
    "holonomic disc": {"drive": "holonomic"},
    "mecanum cart": {**MECANUM_CART, "max_sideways_speed": 0.3, "max_reverse_speed": 0.2},
    "slowly reversing cart": {**CART, "allow_reverse": True, "max_reverse_speed": 0.2, "reverse_weight": 2.0},
    "forklift": FORKLIFT,
    "forward forklift": {**CAR, "max_curvature_rate": 2.5},
}


def follower_of(robot):
    """Weights and the steering's rate are for the planner alone."""
    return FollowerSettings(**{name: value for name, value in robot.items() if name in vars(FollowerSettings())})


def yard(chance, crates=5):
    """The cells of a walled square with crates in it."""
    cells = round(SIZE / CELL)
    values = np.pad(np.zeros((cells - 4, cells - 4), np.int8), 2, constant_values=100)
    for left, bottom, width, height in chance.integers((10, 10, 6, 6), (cells - 30, cells - 30, 30, 30), (crates, 4)):
        values[bottom : bottom + height, left : left + width] = 100
    return values


def clearance_along(values, poses, robot):
    """Of the robot's rim, by the tests' own geometry."""
    checker = Checker(values == 100, CELL)
    if "footprint" not in robot:
        return checker.clearance(poses[:, :2]) - RADIUS
    sampled = checker.distance_to_shapes(bodies(poses, robot["footprint"]))
    return sampled if sampled > CELL or len(poses) == 1 else swept_clearance(checker, poses, robot["footprint"])


def free_pose(chance, values, robot, room=0.15, near=None, within=SIZE):
    """With that room round the robot."""
    while True:
        centre = (SIZE / 2, SIZE / 2) if near is None else near[:2]
        pose = np.append(centre + chance.uniform(-within, within, 2), chance.uniform(-np.pi, np.pi))
        if (abs(pose[:2] - SIZE / 2) < SIZE / 2 - 0.3).all() and clearance_along(values, pose[None], robot) > room:
            return pose


class ClosedLoop:
    """`noise` is the standard deviation of each reported x, y and yaw. Without `dispatches` no status is heard."""

    def __init__(self, values, robot, start, timed=False, noise=0.0, seed=0, dispatches=True):
        self.pose, self.now, self.velocity = Pose(complex(*start[:2]), start[2]), 0.0, STILL
        self.trail, self.plans, self.state = [tuple(start)], [], "no_path"
        self.goal = self.outcome = None
        self._robot, self._noise, self._seed, self._dispatches = robot, noise, seed, dispatches
        self._settings = {"robot_radius": RADIUS, "tracking_margin": TRACKING_MARGIN, "objective": "length"}
        self._settings |= {"objective": "time"} if timed else {}
        self._chance, self._previous, self._coming, self._heard = np.random.default_rng(seed), None, [], None
        self._error = self._chance.normal(0, noise, 3)
        self._supervisor = Supervisor(follower_of(robot), SafetySettings(), RADIUS)
        self.set_map(values)

    @property
    def driven(self):
        return float(abs(steps_of(np.array(self.trail))[0]).sum())

    def set_map(self, values):
        """Cells, or a whole World."""
        self._world = values if isinstance(values, World) else World.from_grid(values, CELL)
        self.values = self._world.values
        self.configure()

    def configure(self, **limits):
        """Both the planner and the follower."""
        self._robot = self._robot | limits
        follower = follower_of(self._robot)
        self._planner = Planner(self._world, **self._robot, **self._settings)
        surroundings = Surroundings(self._world, RADIUS, footprint=follower.footprint)
        self._supervisor.configure(follower, SafetySettings(), RADIUS, surroundings)
        self.replan()

    def send_goal(self, goal):
        self.goal, self.outcome, self._dispatcher = tuple(goal), None, Dispatcher()
        self.replan()

    def replan(self):
        if self.goal is not None:
            self._publish(self._plan(self._sensed(), self._previous))

    def step(self):
        while self._coming and self._coming[0][0] <= self.now + 1e-9:
            self._deliver(*self._coming.pop(0)[1:])
        self._supervisor.poses.add(self._sensed(), self.now)
        decision = self._supervisor.decide(self.now)
        self.velocity, self.state = self._steered(decision.velocity), decision.state
        self.pose, self.now = self.pose.after(self.velocity, PERIOD), self.now + PERIOD
        self._error = self._chance.normal(0, self._noise, 3)
        self.trail.append((*self.pose.xy, self.pose.yaw))
        self._dispatch()

    def run(self, replan_every=np.inf, seconds=240.0):
        """Until the goal is done with, or the robot has stood for a reason for three seconds."""
        ends, next_replan, moved_at = self.now + seconds, self.now + replan_every, self.now
        while self.goal is not None and self.now < min(ends, moved_at + 3):
            if self.now >= next_replan - 1e-9:
                next_replan += replan_every
                self.replan()
            self.step()
            moved_at = self.now if self.state in ("following", "turning_at_goal") else moved_at
        return self.outcome or self.state

    def _steered(self, wanted):
        """A steering that takes some distance to turn, and turns freely while the car stands."""
        rate, speed, present = self._robot.get("max_curvature_rate"), wanted.linear.real, self.velocity
        if rate is None or speed * present.linear.real <= 0:
            return wanted
        curvature, most = present.turn / present.linear.real, rate * abs(speed) * PERIOD
        return wanted._replace(turn=speed * np.clip(wanted.turn / speed, curvature - most, curvature + most))

    def _sensed(self):
        x, y, yaw = self._error
        return Pose(self.pose.position + complex(x, y), self.pose.yaw + yaw)

    def _plan(self, start, previous):
        is_timed = self._settings["objective"] == "time"
        size = 3 if is_timed or self._planner.settings.heading_matters else 2
        speed = abs(self.velocity.linear) if self._planner.settings.is_holonomic else self.velocity.linear.real
        try:
            start, seed = (*start.xy, start.yaw)[:size], self._seed + len(self.plans)
            return self._planner.plan(
                start, self.goal[:size], seed, previous=previous, speed=speed if is_timed else None
            )
        except PlanningError:
            return None

    def _publish(self, plan):
        if plan is not None:
            self._previous = plan
            self.plans.append(plan)
        self._coming.append((self.now + LATENCY, plan, self.now, self.goal[2]))

    def _deliver(self, plan, planned_at, goal_yaw):
        self._heard = None
        if plan is None:
            self._supervisor.drop_path(Halt("empty_path", "the path is empty"))
            return
        times = None if plan.times is None or not is_schedule(planned_at + plan.times, self.now) else plan.times
        self._supervisor.follow(plan.points, goal_yaw, plan.yaws, None if times is None else planned_at + times)

    def _dispatch(self):
        status = self._supervisor.status
        if self.goal is None or status == self._heard or (self._coming and self.state != "arrived"):
            return
        self._heard, order = status, self._dispatcher.order_for(status)
        if order is Order.CLOSE_THE_GAP and self._dispatches:
            plan = self._plan(status.stopped_at, None)
            if plan is not None and closes_the_gap(plan, self._planner.settings.min_turning_radius):
                self._publish(plan)
                return
        if order in (Order.GOAL_REACHED, Order.GOAL_MISSED, Order.CLOSE_THE_GAP):
            self.outcome = "arrived" if order is Order.GOAL_REACHED else "missed_goal"
            self.goal, self._previous, self._coming = None, None, []
        elif order is not Order.NOTHING and self._dispatches:
            self._previous = None if order is Order.START_AFRESH else self._previous
            self.replan()

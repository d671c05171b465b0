"""The real planner and follower on a clock that moves on only when both are idle, so a busy machine changes nothing.

This process is the robot and the tracker. Whatever the nodes make of one tick's messages, a plan included, takes effect
a whole tick later.
"""

import contextlib
import functools
import os
import time

import numpy as np
import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseStamped, Twist
from nav_msgs.msg import OccupancyGrid, Odometry, Path
from rcl_interfaces.srv import GetParameters
from rosgraph_msgs.msg import Clock
from visualization_msgs.msg import Marker, MarkerArray

from support.ros import PATIENCE, wait_for
from support.ros_planner import LATCHED, cylinder, pose, with_covariance
from support.ros_time import stamp_at
from swarm_planner.driving.motion import STILL, Pose, Velocity

TICK = 0.1
_NUDGE_SECONDS = 0.3  # the follower stops the robot if the clock stands for a second


class Lockstep:
    def __init__(self, ros, map_message, **parameters):
        self.now, self.plans = 1000 + TICK / 2, 0  # half way between two firings of the follower's timer
        self.pose, self.velocity, self._goal = Pose(0j, 0.0), STILL, None
        self.noise, self.chance = 0.0, np.random.default_rng(0)  # of each reported x, y and yaw
        self._ros, self._statuses, self._diagnostics = ros, {}, None
        options = {"use_sim_time": True, "odom_topic": "odom", "control_rate": 1 / TICK, **parameters}
        options["environment"] = {"ROS_PYTHON_CHECK_FIELDS": "0"}
        unheard, no_map = ("-r", "/diagnostics:=/unheard"), ("-r", "map:=no_map", "-r", "obstacles:=no_obstacles")
        nodes = ros.start("planner_node", *unheard, **options), ros.start("follower_node", *unheard, *no_map, **options)
        for each in nodes:
            each.wait_for_log("Ready")
        self._planner, self._follower = (each.popen.pid for each in nodes)
        node = rclpy.create_node("robot", context=ros.node.context)  # which nothing spins
        topics = {"/clock": Clock, "odom": Odometry, "obstacles": MarkerArray, "goal_pose": PoseStamped}
        self._publishers = {topic: node.create_publisher(kind, topic, 10) for topic, kind in topics.items()}
        self._publishers["map"] = node.create_publisher(OccupancyGrid, "map", LATCHED)
        self._commands = node.create_subscription(Twist, "cmd_vel", lambda _: None, 1)
        self._paths = node.create_subscription(Path, "plan", lambda _: None, 100)
        for topic, publisher in self._publishers.items():
            least = 2 if topic in ("/clock", "odom") else 1
            wait_for(lambda publisher=publisher, least=least: publisher.get_subscription_count() >= least, topic)
        wait_for(lambda: ros.node.count_subscribers("plan") > 1 and self._newest_command(), "discovery")
        self._send_clock(self.now)
        self._echo = node.create_client(GetParameters, "swarm_planner/get_parameters")
        wait_for(self._echo.service_is_ready, "the planner's parameters")
        self._node = node
        self.send_map(map_message)

    def send_map(self, message):
        self._send(map=message)

    def set_parameters(self, node_name, **values):
        assert self._ros.set_parameters(node_name, **values) == []
        self._send()

    def status(self, name):
        """The newest diagnostic message of that name. They are heard from the first call on."""
        if self._diagnostics is None:
            self._diagnostics = self._node.create_subscription(DiagnosticArray, "/unheard", lambda _: None, 1000)
            self._wait(lambda: self._hear() and len({name.split(":")[0] for name in self._statuses}) == 2)
        self._hear()
        return self._statuses.get(name, "")

    def _hear(self):
        while taken := self._diagnostics.handle.take_message(DiagnosticArray, False):
            self._statuses |= {status.name: status.message for status in taken[0].status}
        return True

    def place(self, x, y, yaw):
        """Put the robot there, long enough later for the last circles to be forgotten. It has nowhere to go."""
        self.send_goal(x, y, yaw)
        self.now, self.pose, self.velocity = self.now + 5, Pose(complex(x, y), yaw), STILL

    def send_goal(self, *goal):
        """It goes out with the next tick."""
        self._goal = pose(*goal)

    def tick(self, circles, is_held=False):
        """Report the robot and the circles, each x, y, radius by its id, and then drive for a tick."""
        self._newest_command()  # one that was sent between ticks
        self._send_clock(self.now)
        command, _ = self._wait(self._newest_command)
        odometry = with_covariance(Odometry, pose(*self.chance.normal((*self.pose.xy, self.pose.yaw), self.noise)))
        self.velocity = STILL if is_held else Velocity(complex(command.linear.x), command.angular.z)
        odometry.twist.twist.linear.x = self.velocity.linear.real
        markers = [Marker(action=Marker.DELETEALL), *(cylinder(*circle, id=key) for key, circle in circles.items())]
        for message in (odometry, *markers):
            message.header.stamp = stamp_at(self.now)
        self._send(odom=odometry, obstacles=MarkerArray(markers=markers))
        if self._goal is not None:
            self._send(goal_pose=self._goal)
            self._goal = None
        while self._paths.handle.take_message(Path, True) is not None:
            self.plans += 1
        self.pose, self.now = self.pose.after(self.velocity, TICK), self.now + TICK

    def _newest_command(self):
        return self._commands.handle.take_message(Twist, False)

    def _send(self, **messages):
        """And wait until the planner has answered a later call with its workers asleep, and any plan is taken in."""
        before, has_worked = _workers(self._planner), False
        for topic, message in messages.items():
            self._publishers[topic].publish(message)
        while self._call_planner() and (before != _workers(self._planner) or "R" in before):
            self._wait(lambda: "R" not in _workers(self._planner))
            before, has_worked = _workers(self._planner), True
        if has_worked:
            self._call_planner()
            self._wait(lambda: _state_of(f"/proc/{self._follower}") != "R")

    def _call_planner(self):
        self._echo.handle.send_request(GetParameters.Request())
        return self._wait(lambda: self._echo.handle.take_response(GetParameters.Response)[1])

    def _wait(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not (value := condition()):
            assert time.monotonic() < deadline, "the nodes never came to rest"
            time.sleep(0.003)
            if time.monotonic() > self._clock_sent + _NUDGE_SECONDS:
                self._send_clock(self._clock + 1e-6)
        return value

    def _send_clock(self, moment):
        self._publishers["/clock"].publish(Clock(clock=stamp_at(moment)))
        self._clock, self._clock_sent = moment, time.monotonic()


def _workers(pid):
    """Of each thread that is neither the executor's nor the middleware's: "R" if runnable, else how long it has run."""
    found = []
    for thread in set(os.listdir(f"/proc/{pid}/task")) - {str(pid)}:
        with contextlib.suppress(OSError):  # it has just ended
            if not _is_middleware(folder := f"/proc/{pid}/task/{thread}"):
                found.append("R" if _state_of(folder) == "R" else _read(f"{folder}/schedstat"))
    return sorted(found)


@functools.cache
def _is_middleware(folder):
    return _read(f"{folder}/comm").startswith("dds.")


def _state_of(folder):
    return _read(f"{folder}/stat").rpartition(") ")[2][0]


def _read(file):
    with open(file, "rb", buffering=0) as opened:
        return opened.read(100).decode()

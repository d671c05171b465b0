"""The real follower node, on a robot that the test plays."""

import math
import threading
import time

import pytest
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Header

from support.driving import odometry_at, path_through
from support.ros import wait_for
from support.ros_time import stamp_at

AHEAD = path_through((0, 0), (5, 0))


class Bench:
    """A follower, fed with whatever `odometry` and `scan` hold: a message, or a function that makes one."""

    def __init__(self, ros, kind=Twist, **parameters):
        self.ros, self.odometry, self.scan = ros, odometry_at(0, 0), None
        self.commands = ros.listen("cmd_vel", kind)
        self._outputs = [ros.node.create_publisher(*each, 1) for each in ((Odometry, "odom"), (LaserScan, "scan"))]
        ros.node.create_timer(0.02, self._feed)
        self.process = ros.start("follower_node", **{"odom_topic": "odom", "stall_timeout": 0.0, **parameters})
        self.process.wait_for_log("Ready")

    def _feed(self):
        for publisher, message in zip(self._outputs, (self.odometry, self.scan), strict=True):
            if message is not None:
                publisher.publish(message() if callable(message) else message)

    def set_off(self):
        """From a standstill, so that its speed shows that it has this path and no other is still on its way."""
        self.odometry = odometry_at(0, 0)
        self.ros.publish("plan", path_through())
        self.assert_stopped("empty_path")

        def drives():
            if "strayed" in self.ros.status("follower: drive").message:  # the path overtook the odometry
                self.ros.publish("plan", AHEAD)
            return self.is_at_speed(0.5)

        self.ros.publish("plan", AHEAD)
        wait_for(drives, "top speed")

    def is_at_speed(self, speed):
        count = len(self.commands)
        wait_for(lambda: len(self.commands) > count, "a command")
        return self.commands[-1].linear.x == pytest.approx(speed)

    def assert_stopped(self, why):
        self.ros.status("follower: drive", why)
        wait_for(lambda: self.commands[-3:] == [Twist()] * 3, "zeros")

    def assert_drives_on(self):
        self.ros.status("follower: drive", "following")
        wait_for(lambda: self.is_at_speed(0.5), "top speed")


class Wheels:
    """Moves a bench's robot by one period for each command. Its pose is as old as that command, however late it is."""

    def __init__(self, bench, x=0.0, y=0.0, least_speed=0.0, least_turn=0.0):
        self.poses, self._least = [(x, y, 0.0)], (least_speed, least_turn)
        self._lock, self._as_of = threading.Lock(), time.time()
        bench.odometry = self._odometry
        bench.ros.node.create_subscription(Twist, "cmd_vel", self._obey, 1)  # a queue would lag on a busy machine
        count = len(bench.commands)
        wait_for(lambda: len(bench.commands) > count + 5, "the pose to be heard")

    def shift(self, forward=0.0, leftward=0.0, turn=0.0):
        with self._lock:
            x, y, yaw = self.poses[-1]
            cos, sin = math.cos(yaw), math.sin(yaw)
            self.poses.append((x + forward * cos - leftward * sin, y + forward * sin + leftward * cos, yaw + turn))

    def _odometry(self):
        stamp, odometry = stamp_at(self._as_of), odometry_at(*self.poses[-1])
        odometry.header.stamp = stamp
        return odometry

    def _obey(self, command, info):
        rates = zip((command.linear.x, command.angular.z), self._least, strict=True)
        forward, turn = (0.05 * rate * (abs(rate) >= least) for rate, least in rates)
        self.shift(forward, turn=turn)
        self._as_of = info["source_timestamp"] / 1e9 + 0.05


def scan_with(distance, bearing=0, frame="base_link"):
    ranges = [math.inf] * 360
    ranges[bearing], ranges[200], ranges[201] = distance, math.nan, 0.0
    header = Header(frame_id=frame)
    return LaserScan(header=header, angle_increment=math.radians(1), range_min=0.05, range_max=9.0, ranges=ranges)

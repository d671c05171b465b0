"""Transforms between frames, and where the robot is: from TF, or from an odometry topic."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from builtin_interfaces.msg import Time as TimeMessage
from nav_msgs.msg import Odometry
from rclpy.duration import Duration
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.time import Time

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.ros.messages.poses import PlanarPose, Stamped, flatten, frame_of, read_matrix, read_stamped
from swarm_planner.settings import SettingsGroup, setting

LATEST = TimeMessage()
_ANY_PUBLISHER = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)


class FrameError(InputError):
    """A pose cannot be had in the frame that it is wanted in."""


@dataclass(frozen=True)
class PoseSettings(SettingsGroup):
    robot_base_frame: str = setting("base_link", "The robot's frame in TF.")
    odom_topic: str = setting("", "An Odometry topic to take the robot's pose from. Empty: take it from TF.")


class Frames:
    """TF where tf2_ros is installed. Without it, a frame resolves only to itself."""

    def __init__(self, node: Node) -> None:
        try:
            import tf2_ros
        except ImportError:
            node.get_logger().warning(
                "tf2_ros is not installed: poses must be in the map's frame, and the robot's must come from odom_topic"
            )
            self._buffer = None
        else:
            self._buffer = tf2_ros.Buffer()
            self._listener = tf2_ros.TransformListener(self._buffer, node)
            self._failure = tf2_ros.TransformException

    def lookup(self, source: str, target: str, stamp: TimeMessage = LATEST, wait: float = 0.0) -> Stamped:
        """The pose of one frame in another. Never `wait` on the executor's thread, which is what feeds TF."""
        if source == target:
            return Stamped(np.eye(4), target, stamp)
        problem = f"cannot transform from frame {source!r} to {target!r}"
        if self._buffer is None:
            raise FrameError(f"{problem}: tf2_ros is not installed")
        try:
            found = self._buffer.lookup_transform(target, source, Time.from_msg(stamp), Duration(seconds=wait))
            matrix = read_matrix("its", found.transform.translation, found.transform.rotation)
        except (self._failure, ValueError) as error:
            raise FrameError(f"{problem}: {str(error).strip()}") from error
        return Stamped(matrix, target, found.header.stamp)

    def express(self, pose: Stamped, target: str, wait: float = 0.0) -> Floats:
        """A pose's matrix in the target frame, as of the pose's own stamp."""
        return self.lookup(pose.frame, target, pose.stamp, wait).matrix @ pose.matrix


class RobotPose:
    def __init__(self, node: Node, frames: Frames, settings: PoseSettings) -> None:
        self._clock = node.get_clock()
        self._frames = frames
        self._settings = settings
        self.has_source = bool(settings.odom_topic)
        """Whether an odometry topic is named, or TF has ever given a pose."""
        self._odometry: tuple[Odometry, Time] | None = None
        if settings.odom_topic:
            node.create_subscription(Odometry, settings.odom_topic, self._keep, _ANY_PUBLISHER)

    def latest(self, frame: str, wait: float = 0.0) -> tuple[PlanarPose, float]:
        """The robot's last known pose in a frame and its age in seconds, or an InputError that says why there is none.

        A pose ages from its stamp, and odometry without one from its arrival. A static transform does not age.
        """
        if not self._settings.odom_topic:
            found = self._frames.lookup(self._settings.robot_base_frame, frame, LATEST, wait)
            self.has_source = True
            return flatten(found.matrix), self._age(found.stamp)
        if self._odometry is None:
            raise FrameError(f"no odometry has arrived on {self._settings.odom_topic!r}")
        message, arrival = self._odometry
        pose = read_stamped("odometry", message.header, message.pose.pose)
        link = self._frames.lookup(frame_of(message.header) or frame, frame, LATEST, wait)
        age = max(self._age(link.stamp), self._age(message.header.stamp), self._seconds_since(arrival))
        return flatten(link.matrix @ pose.matrix), age

    def _keep(self, message: Odometry) -> None:
        self._odometry = message, self._clock.now()

    def _age(self, stamp: TimeMessage) -> float:
        return 0.0 if stamp == LATEST else self._seconds_since(Time.from_msg(stamp))

    def _seconds_since(self, moment: Time) -> float:
        return float(self._clock.now().nanoseconds - moment.nanoseconds) / 1e9

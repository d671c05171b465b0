"""Transforms between frames, and where the robot is: from TF, or from an odometry topic."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from builtin_interfaces.msg import Time as TimeMessage
from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.time import Time

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.ros.common.clock import POSTDATING_SECONDS, clock_watch, seconds, steady_timer
from swarm_planner.ros.common.diagnostics import OK, WARN, Diagnostics
from swarm_planner.ros.common.on_demand import OnDemand
from swarm_planner.ros.messages.poses import PlanarPose, Stamped, flatten, frame_of, read_matrix, read_stamped
from swarm_planner.settings import SettingsGroup, setting

LATEST = TimeMessage()
_OLD_POSE_SECONDS, _SPEED_SECONDS = 2.0, 0.1
_POLL_SECONDS = 0.005
_TRANSFORMS_QOS = QoSProfile(depth=1000)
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
            self._buffer: Any = None
        else:
            self._buffer = _jump_proof(tf2_ros.Buffer(), node)
            self._listener = tf2_ros.TransformListener(self._buffer, node, qos=_TRANSFORMS_QOS)
            self._transforms = OnDemand(self._listener.tf_sub)
            clock_watch(node).on_poll.append(self._transforms.catch_up)  # so that no request meets a long queue
            self._failure = tf2_ros.TransformException

    def lookup(self, source: str, target: str, stamp: TimeMessage = LATEST, wait: float = 0.0) -> Stamped:
        """The pose of one frame in another. Never `wait` on the executor's thread, which feeds static transforms."""
        if source == target:
            return Stamped(np.eye(4), target, stamp)
        problem = f"cannot transform from frame {source!r} to {target!r}"
        if self._buffer is None:
            raise FrameError(f"{problem}: tf2_ros is not installed")
        try:
            found = self._transform(source, target, Time.from_msg(stamp), time.monotonic() + wait)
            matrix = read_matrix("its", found.transform.translation, found.transform.rotation)
        except (self._failure, ValueError) as error:
            raise FrameError(f"{problem}: {str(error).strip()}") from error
        return Stamped(matrix, target, found.header.stamp)

    def express(self, pose: Stamped, target: str, wait: float = 0.0) -> Floats:
        """A pose's matrix in the target frame, as of the pose's own stamp."""
        return self.lookup(pose.frame, target, pose.stamp, wait).matrix @ pose.matrix

    def _transform(self, source: str, target: str, moment: Time, deadline: float) -> Any:
        while True:
            self._transforms.catch_up()
            try:
                return self._buffer.lookup_transform(target, source, moment)
            except self._failure:
                if time.monotonic() >= deadline:
                    raise
            time.sleep(_POLL_SECONDS)


def _jump_proof(buffer: Any, node: Node) -> Any:
    """One transform from before a jump back in time would stay the latest, and shut out all that follow."""
    clock, set_transform, set_static = clock_watch(node), buffer.set_transform, buffer.set_transform_static
    statics: dict[str, tuple[Any, str]] = {}

    def set_unless_outdated(transform: Any, authority: str) -> None:
        if not clock.is_from_before_jump(transform.header.stamp):
            set_transform(transform, authority)

    def set_and_remember(transform: Any, authority: str) -> None:
        statics[transform.child_frame_id] = transform, authority
        set_static(transform, authority)

    def clear_all_but_statics() -> None:
        """Lyrical's tf2 clears static transforms too, and their publishers never send them again."""
        buffer.clear()
        for transform, authority in statics.values():
            set_static(transform, authority)

    buffer.set_transform, buffer.set_transform_static = set_unless_outdated, set_and_remember
    clock.on_jump.append(clear_all_but_statics)
    return buffer


class RobotPose:
    def __init__(self, node: Node, frames: Frames, settings: PoseSettings) -> None:
        self._node, self._clock = node, clock_watch(node)
        self._clock.on_jump.append(self._forget)
        self._frames = frames
        self._settings = settings
        self.base_frame = settings.robot_base_frame
        self.has_source = bool(settings.odom_topic)
        """Whether an odometry topic is named, or TF has ever given a pose."""
        self._odometry: tuple[Odometry, float] | None = None
        self._first_seen = LATEST, 0.0  # the newest pose's stamp, and when that was new
        if settings.odom_topic:
            node.create_subscription(Odometry, settings.odom_topic, self._keep, _ANY_PUBLISHER)

    def latest(self, frame: str, wait: float = 0.0) -> tuple[PlanarPose, float]:
        """The robot's last known pose in a frame and its age in seconds, or an InputError that says why there is none.

        A pose ages from its stamp, and odometry without one from its arrival. A static transform does not age.
        A pose that is dated a little ahead ages from when it was new; further ahead, its age is negative.
        """
        if not self._settings.odom_topic:
            found = self._frames.lookup(self.base_frame, frame, LATEST, wait)
            self.has_source = True
            return flatten(found.matrix), self._pose_age(found.stamp)
        if self._odometry is None:
            raise FrameError(f"no odometry has arrived on {self._settings.odom_topic!r}")
        message, arrival = self._odometry
        pose = read_stamped("odometry", message.header, message.pose.pose)
        link = self._frames.lookup(frame_of(message.header) or frame, frame, LATEST, wait)
        age = self._pose_age(message.header.stamp)
        oldest = max(age, self._age(link.stamp), self._clock.now() - arrival)
        return flatten(link.matrix @ pose.matrix), age if age < 0 else oldest

    def velocity(self, frame: str) -> complex:
        """Forward + leftward j, in m/s: the odometry's own, or else from TF's last poses; 0 if it cannot be had."""
        if odometry := self._odometry:
            linear = odometry[0].twist.twist.linear
            return complex(*np.nan_to_num([linear.x, linear.y]))
        try:
            last = self._frames.lookup(self.base_frame, frame)
            earlier = Time(seconds=max(seconds(last.stamp) - _SPEED_SECONDS, 0.0)).to_msg()
            before = self._frames.lookup(self.base_frame, frame, earlier)
        except FrameError:
            return 0j
        return complex(*(last.matrix[:3, 3] - before.matrix[:3, 3]) @ last.matrix[:3, :2]) / _SPEED_SECONDS

    def report_age(self, diagnostics: Diagnostics, frame: Callable[[], str]) -> None:
        """From now on, warn of a pose that has stopped coming. It is for a node that goes on using such a pose."""

        def report() -> None:
            if not frame():
                return
            try:
                _, age = self.latest(frame())
            except InputError:
                return
            if abs(age) > _OLD_POSE_SECONDS:
                problem = f"the robot's pose is dated over {_OLD_POSE_SECONDS:g} s from now: it is frozen, or the"
                diagnostics.report("pose", WARN, f"{problem} clocks or use_sim_time differ")
            else:
                diagnostics.report("pose", OK, "fresh")

        steady_timer(self._node, 1.0, report)

    def _keep(self, message: Odometry) -> None:
        if not self._clock.is_from_before_jump(message.header.stamp):
            self._odometry = message, self._clock.now()

    def _forget(self) -> None:
        self._odometry, self._first_seen = None, (LATEST, 0.0)

    def _pose_age(self, stamp: TimeMessage) -> float:
        if stamp != self._first_seen[0]:
            self._first_seen = stamp, self._clock.now()
        age = self._age(stamp)
        if stamp == LATEST or age < -POSTDATING_SECONDS:
            return age
        return max(age, self._clock.now() - self._first_seen[1])

    def _age(self, stamp: TimeMessage) -> float:
        return 0.0 if stamp == LATEST else self._clock.now() - seconds(stamp)

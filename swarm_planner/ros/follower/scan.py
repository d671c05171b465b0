"""The follower's watch on a laser scan."""

from __future__ import annotations

import math

import numpy as np
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.time import Time
from sensor_msgs.msg import LaserScan

from swarm_planner.driving.stop_zone import Points, Returns
from swarm_planner.errors import InputError
from swarm_planner.ros.common.frames import Frames
from swarm_planner.ros.messages.interfaces import Interface
from swarm_planner.ros.messages.poses import frame_of

SCAN = Interface(
    "in",
    "scan",
    LaserScan,
    "Optional. A return in the stop zone stops the robot; so does silence, once a scan has come.",
    QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT),
)


class ScanWatch:
    def __init__(self, node: Node, frames: Frames, robot_frame: str) -> None:
        self._clock = node.get_clock()
        self._frames = frames
        self._robot_frame = robot_frame
        self._latest: tuple[Returns | str, Time] | None = None
        SCAN.subscribe(node, self._keep)

    def returns(self, timeout: float, required: bool) -> Returns | None:
        """The latest returns; None for a robot without a laser; an InputError if the laser cannot be trusted."""
        if self._latest is None:
            if required:
                raise InputError("none has arrived")
            return None
        returns, arrival = self._latest
        if abs(self._clock.now().nanoseconds - arrival.nanoseconds) > timeout * 1e9:
            raise InputError(f"none has arrived for {timeout:g} s")
        if isinstance(returns, str):
            raise InputError(returns)
        return returns

    def _keep(self, scan: LaserScan) -> None:
        try:
            self._latest = Returns(self._in_robot_frame(scan)), self._clock.now()
        except InputError as error:
            self._latest = str(error), self._clock.now()

    def _in_robot_frame(self, scan: LaserScan) -> Points:
        points = _in_laser_frame(scan)
        mount = self._frames.lookup(frame_of(scan.header) or self._robot_frame, self._robot_frame).matrix
        x_axis, y_axis, _, origin = mount[0] + 1j * mount[1]  # whole axes, since a laser may hang upside down
        return origin + points.real * x_axis + points.imag * y_axis


def _in_laser_frame(scan: LaserScan) -> Points:
    """As REP 117 has it: -inf is too near to measure, +inf is nothing there, and NaN or out of range is no reading."""
    ranges = np.array(scan.ranges, np.float64)
    if not math.isfinite(scan.angle_min + scan.angle_increment) or not 0 <= scan.range_min < scan.range_max:
        raise InputError("its angles must be finite, and range_min must be from 0 to below range_max")
    if np.isnan(ranges).all():
        raise InputError("it holds no reading")
    too_near = np.isneginf(ranges)
    seen = too_near | (np.isfinite(ranges) & (ranges > 0) & (ranges >= scan.range_min) & (ranges <= scan.range_max))
    angles = scan.angle_min + scan.angle_increment * np.flatnonzero(seen)
    return np.where(too_near, 0.0, ranges)[seen] * np.exp(1j * angles)

"""A LaserScan, as returns in the robot's frame."""

from __future__ import annotations

import math

import numpy as np
from rclpy.qos import QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import LaserScan

from swarm_planner.driving.motion import Points
from swarm_planner.driving.senses import Scan
from swarm_planner.errors import InputError
from swarm_planner.ros.common.clock import seconds
from swarm_planner.ros.common.frames import Frames
from swarm_planner.ros.messages.interfaces import Interface
from swarm_planner.ros.messages.poses import frame_of

SCAN = Interface(
    "in",
    "scan",
    LaserScan,
    "Optional. A return in the stop zone stops the robot; so does a blind or silent laser, once a scan has come.",
    QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT),
)
_LEAST_RANGE = 0.01


def read_scan(message: LaserScan, frames: Frames, robot_frame: str, now: float, inf_is_valid: bool = True) -> Scan:
    """A scan with no stamp is as old as its arrival."""
    stamp = seconds(message.header.stamp) or now
    try:
        points, valid_share = _in_laser_frame(message, inf_is_valid)
        mount = frames.lookup(frame_of(message.header) or robot_frame, robot_frame).matrix
    except InputError as error:
        return Scan(stamp, now, fault=str(error))
    x_axis, y_axis, _, origin = mount[0] + 1j * mount[1]  # whole axes, since a laser may hang upside down
    return Scan(stamp, now, origin + points.real * x_axis + points.imag * y_axis, valid_share)


def _in_laser_frame(scan: LaserScan, inf_is_valid: bool) -> tuple[Points, float]:
    """As REP 117 has it: -inf is too near to measure, +inf is nothing there, and NaN or under the minimum no reading.

    Many drivers write the maximum, or more, for nothing there. Some write any of those for no reading as well.
    """
    ranges = np.array(scan.ranges, np.float64)
    if not math.isfinite(scan.angle_min + scan.angle_increment) or not 0 <= scan.range_min < scan.range_max:
        raise InputError("its angles must be finite, and range_min must be from 0 to below range_max")
    if len(ranges) > 1 and scan.angle_increment == 0:
        raise InputError("its beams all point one way: angle_increment is 0")
    too_near, is_valid = np.isneginf(ranges), (ranges > 0) & (ranges >= scan.range_min)
    seen = too_near | (is_valid & np.isfinite(ranges) & (ranges <= scan.range_max))
    angles = scan.angle_min + scan.angle_increment * np.flatnonzero(seen)
    points = np.where(too_near, max(scan.range_min, _LEAST_RANGE), ranges)[seen] * np.exp(1j * angles)
    is_reading = is_valid if inf_is_valid else is_valid & (ranges < scan.range_max)
    return points, float(is_reading.sum() / max(len(ranges), 1))

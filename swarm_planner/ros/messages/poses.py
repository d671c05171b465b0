"""Poses, between messages and numbers. What is read is checked, and what is written is a real float."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import Point, Pose, Quaternion
from std_msgs.msg import Header
from transforms3d.euler import euler2quat, mat2euler
from transforms3d.quaternions import quat2mat

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError


class PlanarPose(NamedTuple):
    x: float
    y: float
    yaw: float


@dataclass(frozen=True, eq=False)
class Stamped:
    """A checked pose in space, as a 4 x 4 matrix, with the frame and the moment in which it holds."""

    matrix: Floats
    frame: str
    stamp: Time

    def or_in(self, frame: str) -> Stamped:
        """The same pose, taken to be in this frame if it names none."""
        return Stamped(self.matrix, self.frame or frame, self.stamp)


def read_stamped(name: str, header: Header, pose: Pose) -> Stamped:
    """`name` is for the InputError that a NaN or an infinity gives."""
    return Stamped(read_matrix(name, pose.position, pose.orientation), frame_of(header), header.stamp)


def stamped_pose(x: float, y: float, yaw: float, frame: str, stamp: Time) -> Stamped:
    return read_stamped("pose", Header(frame_id=frame, stamp=stamp), pose_message(x, y, yaw))


def frame_of(header: Header) -> str:
    return str(header.frame_id).lstrip("/")


def read_matrix(name: str, position: Any, orientation: Quaternion) -> Floats:
    """A quaternion of any length is normalised, and one of all zeros means no rotation."""
    matrix = np.eye(4)
    matrix[:3, 3] = _finite_fields(f"{name} position", position, "xyz")
    quaternion = np.array(_finite_fields(f"{name} orientation", orientation, "wxyz"))
    matrix[:3, :3] = quat2mat(quaternion / (np.abs(quaternion).max() or 1.0))
    return matrix


def flatten(matrix: Floats) -> PlanarPose:
    """The pose as seen from above."""
    return PlanarPose(float(matrix[0, 3]), float(matrix[1, 3]), float(mat2euler(matrix)[2]))


def pose_message(x: float, y: float, yaw: float = 0.0) -> Pose:
    # An int or a float32 in a float64 field would be corrupted in silence.
    w, _, _, z = euler2quat(0.0, 0.0, yaw).tolist()
    return Pose(position=Point(x=float(x), y=float(y)), orientation=Quaternion(z=z, w=w))


def _finite_fields(name: str, message: Any, fields: str) -> list[float]:
    values = [getattr(message, field) for field in fields]
    for field, value in zip(fields, values, strict=True):
        if not math.isfinite(value):
            raise InputError(f"{name}.{field} must be finite, not {value}")
    return values

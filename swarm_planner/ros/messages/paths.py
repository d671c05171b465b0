"""nav_msgs/Path, to and from rows of x, y, yaw. Filling one pose by pose would take longer than planning it."""

from __future__ import annotations

import itertools
import struct
from collections.abc import Iterator

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import Point, Pose, PoseStamped, Quaternion
from nav_msgs.msg import Path
from numpy.typing import NDArray
from std_msgs.msg import Header

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError

NO_POSES = np.empty((0, 3))
_LITTLE_ENDIAN_CDR = b"\x00\x01\x00\x00"
_ROUNDING = 1e-6


def path_bytes(header: Header, poses: Floats, times: Floats | None = None) -> bytes:
    """The Path as it goes on the wire, which `Publisher.publish` takes in place of a message.

    CDR aligns each number to its own size. Every pose ends on a multiple of eight, so all but the first pad alike.
    """
    frame = header.frame_id.encode() + b"\0"
    packed_header = struct.pack("<iII", header.stamp.sec, header.stamp.nanosec, len(frame)) + frame
    opening = _padded(packed_header, 4) + struct.pack("<I", len(poses))
    if not len(poses):
        return _LITTLE_ENDIAN_CDR + opening
    pose_header = np.frombuffer(_padded(packed_header, 8), np.uint8)
    records = np.empty(len(poses), [("header", np.uint8, pose_header.shape), ("pose", "<f8", (7,))])
    records["header"], records["pose"] = pose_header, _position_and_quaternion(poses)
    if times is not None:
        records["header"][:, :8] = _stamps(times).view(np.uint8)
    first_header = records["header"][0].tobytes()[: len(packed_header)]
    return _LITTLE_ENDIAN_CDR + _padded(opening + first_header, 8) + records.tobytes()[len(pose_header) :]


def path_message(header: Header, poses: Floats, times: Floats | None = None) -> Path:
    """The Path as a message, for services and actions, which take no bytes. It is for sending, not for editing."""
    path = Path(header=header)
    path._poses = _PosesOnDemand(header, poses, None if times is None else _stamps(times))
    return path


class _PosesOnDemand:
    """Poses that exist only while they are sent. An action keeps its results, and the collector would walk them all."""

    def __init__(self, header: Header, poses: Floats, stamps: NDArray[np.int32] | None) -> None:
        self._header, self._poses, self._stamps = header, poses, stamps

    def __len__(self) -> int:
        return len(self._poses)

    def __getitem__(self, index: int) -> PoseStamped:
        stamps = None if self._stamps is None else self._stamps[[index]]
        return next(iter(_PosesOnDemand(self._header, self._poses[[index]], stamps)))

    def __iter__(self) -> Iterator[PoseStamped]:
        # The generated constructors build and discard a default for every field, so this fills the slots directly.
        blank = object.__new__
        for row, header in zip(_position_and_quaternion(self._poses).tolist(), self._headers(), strict=False):
            stamped, pose, point, quaternion = blank(PoseStamped), blank(Pose), blank(Point), blank(Quaternion)
            point._x, point._y, point._z, quaternion._x, quaternion._y, quaternion._z, quaternion._w = row
            pose._position, pose._orientation = point, quaternion
            stamped._header, stamped._pose = header, pose
            yield stamped

    def _headers(self) -> Iterator[Header]:
        if self._stamps is None:
            return itertools.repeat(self._header)
        stamps = (Time(sec=sec, nanosec=nanosec) for sec, nanosec in self._stamps.tolist())
        return (Header(stamp=stamp, frame_id=self._header.frame_id) for stamp in stamps)


def with_poses_between(poses: Floats, spacing: float) -> Floats:
    """The same motion, which is even in x, y and yaw from each pose to the next, in steps no longer than `spacing`."""
    steps = np.diff(poses, axis=0)
    steps[:, 2] = np.angle(np.exp(1j * steps[:, 2]))
    pieces = np.ceil(np.hypot(steps[:, 0], steps[:, 1]) / spacing - _ROUNDING).clip(1).astype(int)
    step = np.arange(len(steps)).repeat(pieces)
    piece = np.arange(len(step)) - (pieces.cumsum() - pieces)[step]
    return np.vstack([poses[step] + (piece / pieces[step])[:, None] * steps[step], poses[-1:]])


def read_path(message: Path) -> Floats:
    """Rows of x, y, yaw; an InputError if any is not finite. A quaternion of all zeros is a yaw of zero."""
    fields = [(each.pose.position, each.pose.orientation) for each in message.poses]
    rows = np.array([(at.x, at.y, turn.x, turn.y, turn.z, turn.w) for at, turn in fields]).reshape(-1, 6)
    bad = np.flatnonzero(~(np.abs(rows) < 1e100).all(axis=1))
    if len(bad):
        raise InputError(f"pose {bad[0]} of the path is not finite")
    x, y, z, w = rows[:, 2:].T
    return np.column_stack([rows[:, :2], np.arctan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z)])


def read_times(message: Path) -> Floats:
    """Each pose's stamp, in seconds."""
    return np.array([each.header.stamp.sec + each.header.stamp.nanosec / 1e9 for each in message.poses], np.float64)


def _stamps(times: Floats) -> NDArray[np.int32]:
    """Rows of seconds and nanoseconds. They rise by a microsecond at least, which a float of today's date can hold."""
    steps = np.arange(len(times))
    microseconds = np.maximum.accumulate(np.round(times.clip(0) * 1e6).astype(np.int64) - steps) + steps
    return np.column_stack([microseconds // 10**6, microseconds % 10**6 * 1000]).astype("<i4")


def _position_and_quaternion(poses: Floats) -> Floats:
    rows = np.zeros((len(poses), 7))
    rows[:, :2] = poses[:, :2]
    rows[:, 5], rows[:, 6] = np.sin(poses[:, 2] / 2), np.cos(poses[:, 2] / 2)
    return rows


def _padded(data: bytes, alignment: int) -> bytes:
    return data + bytes(-len(data) % alignment)

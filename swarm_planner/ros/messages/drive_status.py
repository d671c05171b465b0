"""A follower's status as a diagnostic_msgs/DiagnosticStatus, which needs no interface package of our own."""

from __future__ import annotations

from builtin_interfaces.msg import Time
from diagnostic_msgs.msg import DiagnosticStatus, KeyValue
from rclpy.qos import QoSProfile

from swarm_planner.driving.motion import Pose
from swarm_planner.driving.status import DriveStatus, PathState, ShapeAndSteering
from swarm_planner.errors import InputError
from swarm_planner.footprint import footprint_text
from swarm_planner.robot import DIFFERENTIAL
from swarm_planner.world import checks

EVERY_CHANGE = QoSProfile(depth=20)


def path_id(stamp: Time) -> str:
    """A path is known by its header's stamp."""
    return f"{stamp.sec}.{stamp.nanosec:09d}"


def status_message(path: str, status: DriveStatus) -> DiagnosticStatus:
    values = {
        "path": path,
        "footprint": status.robot.footprint or "",
        "min_turning_radius": repr(status.robot.min_turning_radius),
        "allow_reverse": str(status.robot.allow_reverse).lower(),
        "drive": status.robot.drive,
    }
    if (pose := status.stopped_at) is not None:
        values["stopped_at"] = " ".join(repr(float(number)) for number in (*pose.xy, pose.yaw))
    pairs = [KeyValue(key=key, value=value) for key, value in values.items()]
    return DiagnosticStatus(message=status.state.value, values=pairs)


def read_status(message: DiagnosticStatus) -> tuple[str, DriveStatus]:
    """Which path it speaks of, and what it says; or an InputError."""
    values = {pair.key: pair.value for pair in message.values}
    try:
        state = PathState(message.message)
        robot = ShapeAndSteering(
            footprint_text(values.get("footprint") or None),
            float(values.get("min_turning_radius", 0)),
            values.get("allow_reverse") == "true",
            values.get("drive", DIFFERENTIAL),
        )
        stopped_at = None
        if state in (PathState.STRAYED, PathState.MISSED_GOAL):
            x, y, yaw = checks.coordinates("stopped_at", list(map(float, values["stopped_at"].split())), 3)
            stopped_at = Pose(complex(x, y), yaw)
        return values["path"], DriveStatus(state, robot, stopped_at)
    except KeyError as error:
        raise InputError(f"it has no value for {error}") from None
    except ValueError as error:
        raise InputError(str(error)) from None

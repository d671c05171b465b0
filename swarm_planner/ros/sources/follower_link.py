"""Hears what a follower says of the paths that were published for one goal."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable

from diagnostic_msgs.msg import DiagnosticStatus
from rclpy.node import Node

from swarm_planner.driving.status import DriveStatus, PathState
from swarm_planner.errors import InputError
from swarm_planner.ros.common.diagnostics import Diagnostics
from swarm_planner.ros.messages.drive_status import EVERY_CHANGE, read_status
from swarm_planner.ros.messages.interfaces import Interface

DRIVE_STATUS = Interface(
    "in", "drive_status", DiagnosticStatus, "Optional. What has become of the path, from the follower.", EVERY_CHANGE
)
_REMEMBERED_PATHS = 100


class FollowerLink:
    def __init__(self, node: Node, diagnostics: Diagnostics, on_status: Callable[[DriveStatus], None]) -> None:
        self._node, self._diagnostics, self._on_status = node, diagnostics, on_status
        self._paths: deque[str] = deque(maxlen=_REMEMBERED_PATHS)
        self._has_answered = False
        DRIVE_STATUS.subscribe(node, self._receive)

    @property
    def has_follower(self) -> bool:
        """Whether one has taken this goal's path, and is still there to say how it ends."""
        return self._has_answered and self._node.count_publishers(DRIVE_STATUS.name) > 0

    def begin_trip(self) -> None:
        self._paths.clear()
        self._has_answered = False

    def add_path(self, path_id: str) -> None:
        self._paths.append(path_id)

    def _receive(self, message: DiagnosticStatus) -> None:
        try:
            path_id, status = read_status(message)
        except InputError as error:
            self._diagnostics.refuse(DRIVE_STATUS.name, error)
            return
        self._has_answered = path_id in self._paths
        # An arrival stands, even if a newer path is on its way. All else will be said again of that one.
        if self._has_answered and (path_id == self._paths[-1] or status.state is PathState.ARRIVED):
            self._on_status(status)

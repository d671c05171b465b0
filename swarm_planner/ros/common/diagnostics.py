"""What a node says of itself, on /diagnostics and in its log."""

from __future__ import annotations

import threading

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.node import Node
from rclpy.qos import QoSProfile

from swarm_planner.ros.common.clock import steady_timer
from swarm_planner.ros.messages.interfaces import Interface

OK, WARN, ERROR = DiagnosticStatus.OK, DiagnosticStatus.WARN, DiagnosticStatus.ERROR
DIAGNOSTICS = Interface(
    "out",
    "/diagnostics",
    DiagnosticArray,
    "Each status when it changes, and all of them every second.",
    QoSProfile(depth=50),
)


class Diagnostics:
    """The latest status of each subject, named "NODE: SUBJECT". Any thread may report."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._publisher = DIAGNOSTICS.publisher(node)
        self._statuses: dict[str, DiagnosticStatus] = {}
        self._lock = threading.Lock()
        steady_timer(node, 1.0, self._repeat)

    def report(self, subject: str, level: bytes, message: str, **values: object) -> None:
        """Show a status. A new warning or error is logged too."""
        if self.show(subject, level, message, **values) and level != OK:
            self._node.get_logger().warning(f"{subject}: {message}")

    def show(self, subject: str, level: bytes, message: str, **values: object) -> bool:
        """Publish a status unless it is the same as the last. Returns whether its message is new."""
        status = DiagnosticStatus(
            level=level,
            name=f"{self._node.get_name()}: {subject}",
            message=message,
            hardware_id=self._node.get_fully_qualified_name(),
            values=[KeyValue(key=key, value=_as_text(value)) for key, value in values.items()],
        )
        with self._lock:
            last, self._statuses[subject] = self._statuses.get(subject), status
            if status != last:
                self._publish([status])
        return last is None or last.message != message

    def refuse(self, topic: str, error: Exception) -> None:
        """Say why a message was not used. The status stands until the topic's next report."""
        self.report(topic, ERROR, f"refused: {error}")

    def _repeat(self) -> None:
        with self._lock:
            if self._statuses:
                self._publish(list(self._statuses.values()))

    def _publish(self, statuses: list[DiagnosticStatus]) -> None:
        array = DiagnosticArray(status=statuses)
        array.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(array)


def _as_text(value: object) -> str:
    if isinstance(value, tuple):
        return " ".join(f"{each:.3f}" for each in value)  # a place, which may be far from the origin
    return f"{value:.6g}" if isinstance(value, float) else str(value)

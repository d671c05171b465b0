"""A node's topics and services are declared once, as values. The node and the manual's tables both read them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

from rclpy.node import Node
from rclpy.publisher import Publisher
from rclpy.qos import DurabilityPolicy, QoSProfile

from swarm_planner.ros.messages.subscriptions import TolerantSubscription

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
NEWEST = QoSProfile(depth=1)
# A service keeps 10 requests by default, and the callers of any more in a burst are never answered.
BURST = QoSProfile(depth=100)


@dataclass(frozen=True)
class Interface:
    role: Literal["in", "out", "service", "action"]
    name: str
    kind: Any
    """The message or service class; or its name, such as "nav2_msgs/ComputePathToPose", if it may not be installed."""
    description: str
    qos: QoSProfile | None = None
    """A topic's quality of service; NEWEST unless given."""

    def of(self, robot: str) -> Interface:
        """In the namespace of one robot of a team, for a name that begins with NAME."""
        return replace(self, name=self.name.replace("NAME", robot, 1))

    def publisher(self, node: Node) -> Publisher:
        return node.create_publisher(self.kind, self.name, self.qos or NEWEST)

    def subscribe(self, node: Node, callback: Callable[[Any], None], eager: bool = False) -> TolerantSubscription:
        return TolerantSubscription(node, self.kind, self.name, callback, self.qos or NEWEST, eager)

    def serve(self, node: Node, callback: Callable[[Any, Any], Any], **options: Any) -> None:
        node.create_service(self.kind, self.name, callback, **options)

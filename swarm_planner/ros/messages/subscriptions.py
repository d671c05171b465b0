"""Hearing a topic whatever quality of service its publishers have. ROS matches no pair that disagrees."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.subscription import Subscription

_REMEMBERED = 2000
_DISCOVERY_NANOSECONDS = 10 * 10**9
_TELLS_WHEN_SENT = hasattr(Subscription, "CallbackType")  # Humble's rclpy does not, so there one may be heard twice


class TolerantSubscription:
    """Subscribes as asked, and again with less demanded if a publisher turns up that offers less.

    Only a transient-local subscription gets what was latched, and only a volatile one matches a plain publisher.
    `eager` makes the second at once, so as not to miss a plain publisher's first message.
    """

    def __init__(
        self, node: Node, kind: Any, topic: str, callback: Callable[[Any], None], qos: QoSProfile, eager: bool = False
    ) -> None:
        self._node, self._kind, self._topic, self._callback = node, kind, topic, callback
        self._weaker = _weaker_than(qos)
        self._heard: dict[int, QoSProfile] = {}  # when each recent message was sent, and who heard it first
        self._subscribe(qos)
        if eager:
            self._weaken(self._newest)

    def hear_from_now_on(self, latched: QoSProfile) -> None:
        """A plain subscription loses what is sent before the publisher has discovered it. A latched copy makes up."""
        began = time.time_ns()

        def receive_if_missed(message: Any, info: dict[str, Any]) -> None:
            sent, now = info["source_timestamp"], time.time_ns()
            # Bounded on both sides, since the publisher's computer may keep another time.
            if max(began, now - _DISCOVERY_NANOSECONDS, *self._heard) < sent <= now and self._is_news(sent, latched):
                self._callback(message)

        if _TELLS_WHEN_SENT:
            receive: Any = receive_if_missed
            subscription: Any = self._node.create_subscription(self._kind, self._topic, receive, latched)
            for handler in subscription.event_handlers:
                handler.callback = lambda _: None  # a publisher that latches nothing is no fault

    def _subscribe(self, qos: QoSProfile) -> None:
        def receive_once(message: Any, info: dict[str, Any]) -> None:
            if self._is_news(info["source_timestamp"], qos):
                self._callback(message)

        receive: Any = receive_once if _TELLS_WHEN_SENT else self._callback
        subscription: Any = self._node.create_subscription(self._kind, self._topic, receive, qos)
        self._newest = subscription
        for handler in subscription.event_handlers:
            if "INCOMPATIBLE_QOS" in handler.event_type.name and self._weaker:
                handler.callback = lambda _: self._weaken(subscription)

    def _weaken(self, unmatched: Subscription) -> None:
        if unmatched is self._newest:
            self._subscribe(self._weaker.pop(0))

    def _is_news(self, sent: int, hearer: QoSProfile) -> bool:
        """A publisher that offers much matches every subscription, and a late copy would undo what came after it."""
        if len(self._heard) > _REMEMBERED:
            del self._heard[next(iter(self._heard))]
        return not sent or self._heard.setdefault(sent, hearer) is hearer


def _weaker_than(qos: QoSProfile) -> list[QoSProfile]:
    plain, best_effort = QoSProfile(depth=qos.depth), QoSProfile(depth=qos.depth)
    best_effort.reliability = ReliabilityPolicy.BEST_EFFORT
    if qos.durability == DurabilityPolicy.TRANSIENT_LOCAL:
        return [plain, best_effort]
    return [] if qos.reliability == ReliabilityPolicy.BEST_EFFORT else [best_effort]

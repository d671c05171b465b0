"""Subscriptions that wake nobody. For each message rclpy's executor takes ten times as long as reading it does."""

from __future__ import annotations

import threading
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.subscription import Subscription


class _NeverExecuted(ReentrantCallbackGroup):
    def can_execute(self, entity: Any) -> bool:
        return False


class OnDemand:
    """Takes a subscription away from the executor. Its messages wait in its queue, where the newest win."""

    def __init__(self, subscription: Subscription) -> None:
        self.subscription, self._lock = subscription, threading.RLock()
        # In Fast DDS an unread message also ends each wait for the subscription's events, so the executor would spin.
        events: Any = subscription.event_handlers
        for entity in (subscription, *events):
            entity.callback_group = _NeverExecuted()

    def catch_up(self) -> None:
        """Call the callback, on this thread, for what is waiting."""
        subscription: Any = self.subscription
        with self._lock, subscription.handle:
            for _ in range(subscription.qos_profile.depth):
                if (taken := subscription.handle.take_message(subscription.msg_type, subscription.raw)) is None:
                    return
                subscription.callback(taken[0])

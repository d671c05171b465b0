"""Notices when a node's clock jumps back, as when a simulation is reset or a bag loops, or stands still."""

from __future__ import annotations

import functools
from collections.abc import Callable

from builtin_interfaces.msg import Time as TimeMessage
from rclpy.clock import Clock, ClockType, JumpThreshold
from rclpy.duration import Duration
from rclpy.node import Node
from rclpy.timer import Timer

_LEAST_JUMP_SECONDS = 0.1
_POLL_SECONDS = 0.1
_POLLS_UNTIL_STOPPED = 10  # counted and not timed, since a busy executor reads no `/clock` either
POSTDATING_SECONDS = 2.0  # AMCL dates its transforms a second ahead


def steady_timer(node: Node, period: float, callback: Callable[[], None]) -> Timer:
    """A timer that runs even when simulated time does not."""
    return node.create_timer(period, callback, clock=Clock(clock_type=ClockType.STEADY_TIME))


def seconds(stamp: TimeMessage) -> float:
    return float(stamp.sec + stamp.nanosec / 1e9)


class ClockWatch:
    """Get a node's from `clock_watch`. Callbacks run on the executor's thread, in the order of their adding."""

    def __init__(self, node: Node) -> None:
        self.on_jump: list[Callable[[], None]] = []
        self.while_stopped: list[Callable[[], None]] = []
        self._node, self._clock = node, node.get_clock()
        self._last_seen, self._jumped_from, self._polls_unchanged = self.now(), 0.0, 0
        # Simulated time announces its jumps. The system's clock does not, and is polled.
        backwards = JumpThreshold(min_forward=None, min_backward=Duration(seconds=-_LEAST_JUMP_SECONDS))
        self._handle = self._clock.create_jump_callback(
            backwards, pre_callback=self._look, post_callback=lambda _: self._look()
        )
        steady_timer(node, _POLL_SECONDS, self._poll)

    def now(self) -> float:
        return float(self._clock.now().nanoseconds) / 1e9

    def is_from_before_jump(self, stamp: TimeMessage) -> bool:
        """Whether a message was still on its way when time jumped back."""
        return self.now() < seconds(stamp) - POSTDATING_SECONDS <= self._jumped_from

    def _look(self) -> None:
        before, self._last_seen = self._last_seen, self.now()
        if self._last_seen <= before - _LEAST_JUMP_SECONDS:
            self._jumped_from = before
            self._node.get_logger().warning(
                f"Time jumped back by {before - self._last_seen:.1f} s: forgetting all that was kept by time"
            )
            for callback in self.on_jump:
                callback()

    def _poll(self) -> None:
        before = self._last_seen
        self._look()
        self._polls_unchanged = self._polls_unchanged + 1 if self._last_seen == before else 0
        if self._polls_unchanged >= _POLLS_UNTIL_STOPPED:
            for callback in self.while_stopped:
                callback()


@functools.cache
def clock_watch(node: Node) -> ClockWatch:
    """The one watch that all of a node's parts share."""
    return ClockWatch(node)

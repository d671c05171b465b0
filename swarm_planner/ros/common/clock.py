"""Notices when a node's clock jumps back, as when a simulation is reset or a bag loops, or stands still."""

from __future__ import annotations

import contextlib
import functools
import math
import time
from collections.abc import Callable

from builtin_interfaces.msg import Time as TimeMessage
from rclpy.clock import Clock, ClockType, JumpThreshold
from rclpy.duration import Duration
from rclpy.exceptions import InvalidHandle
from rclpy.node import Node
from rclpy.time_source import CLOCK_TOPIC
from rclpy.timer import Timer

from swarm_planner.ros.common.on_demand import OnDemand

_LEAST_JUMP_SECONDS = 0.1
_POLL_SECONDS = 0.1
# For a node that works only when asked. Each poll wakes the executor, and leaves less of TF for a request to read.
_ALERT_POLL_SECONDS = 0.34
_DOZING_POLL_SECONDS = 1.0
_ALERT_SECONDS = 5.0  # after a request. Nav2 asks every second or few for as long as it navigates
_STOPPED_SECONDS = 0.95  # of polls, counted and not timed, since a busy executor reads no `/clock` either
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
        self.on_poll: list[Callable[[], None]] = []
        self._node, self._clock = node, node.get_clock()
        self._ticks: OnDemand | None = None
        self._last_seen, self._jumped_from, self._unchanged_seconds = self.now(), 0.0, 0.0
        # Simulated time announces its jumps. The system's clock does not, and is polled.
        backwards = JumpThreshold(min_forward=None, min_backward=Duration(seconds=-_LEAST_JUMP_SECONDS))
        self._handle = self._clock.create_jump_callback(
            backwards, pre_callback=self._look, post_callback=lambda _: self._look()
        )
        self._timer, self._period = steady_timer(node, _POLL_SECONDS, self._poll), _POLL_SECONDS
        self._dozes_at = math.inf

    def now(self) -> float:
        return float(self._clock.now().nanoseconds) / 1e9

    def read_on_demand(self) -> None:
        """For a node with no timer on simulated time: `/clock` no longer wakes it, and is read when it is awake."""
        self._find_ticks()
        self.on_poll.append(self._find_ticks)  # use_sim_time may be set at any time

    def stay_alert(self) -> None:
        """For a node that works only when asked. It polls seldom, and after a while without this call more so."""
        self._dozes_at = time.monotonic() + _ALERT_SECONDS
        self._poll_every(_ALERT_POLL_SECONDS)

    def catch_up(self) -> None:
        if self._ticks is not None:
            with contextlib.suppress(InvalidHandle):  # or unset
                self._ticks.catch_up()

    def is_from_before_jump(self, stamp: TimeMessage) -> bool:
        """Whether a message was still on its way when time jumped back."""
        return self.now() < seconds(stamp) - POSTDATING_SECONDS <= self._jumped_from

    def _find_ticks(self) -> None:
        subscription = next((each for each in self._node.subscriptions if each.topic == CLOCK_TOPIC), None)
        if subscription is None:
            self._ticks = None
        elif self._ticks is None or self._ticks.subscription is not subscription:
            self._ticks = OnDemand(subscription)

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
        self._unchanged_seconds = self._unchanged_seconds + self._period if self._last_seen == before else 0.0
        is_stopped = self._unchanged_seconds >= _STOPPED_SECONDS
        if time.monotonic() >= self._dozes_at:
            self._poll_every(_DOZING_POLL_SECONDS)
        for callback in self.on_poll + (self.while_stopped if is_stopped else []):
            callback()

    def _poll_every(self, period: float) -> None:
        if period != self._period:
            self._period, self._timer.timer_period_ns = period, round(1e9 * period)
            self._timer.reset()


@functools.cache
def clock_watch(node: Node) -> ClockWatch:
    """The one watch that all of a node's parts share."""
    return ClockWatch(node)

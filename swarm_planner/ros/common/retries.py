"""Messages come in any order, so some must wait: for the map that names their frame, or for TF to reach their stamp."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable
from typing import Generic, TypeVar

from rclpy.node import Node
from rclpy.timer import Timer

from swarm_planner.errors import InputError
from swarm_planner.ros.common.clock import steady_timer
from swarm_planner.ros.common.frames import FrameError

ItemT = TypeVar("ItemT")
_RETRY_SECONDS = 0.05
_TF_PATIENCE_SECONDS = 1.0


def retry_timer(node: Node, callback: Callable[[], None]) -> Timer:
    """A quick timer that is idle until `reset`, and runs even when simulated time does not."""
    timer = steady_timer(node, _RETRY_SECONDS, callback)
    timer.cancel()
    return timer


class Backlog(Generic[ItemT]):
    """Hands items to `place`, in order, with the map's frame. Past `room` of them waiting, the oldest is lost."""

    def __init__(
        self,
        node: Node,
        map_frame: Callable[[], str],
        place: Callable[[ItemT, str], None],
        refuse: Callable[[InputError], None],
        room: int = 1,
    ) -> None:
        self._map_frame, self._place, self._refuse = map_frame, place, refuse
        self._waiting: deque[tuple[ItemT, float]] = deque(maxlen=room)
        self._timer = retry_timer(node, self.drain)

    @property
    def is_full(self) -> bool:
        return len(self._waiting) == self._waiting.maxlen

    def add(self, item: ItemT) -> None:
        self._waiting.append((item, time.monotonic() + _TF_PATIENCE_SECONDS))
        self.drain()
        if self._waiting and self._timer.is_canceled():
            self._timer.reset()

    def clear(self) -> None:
        self._waiting.clear()

    def drain(self) -> None:
        while self._waiting:
            item, deadline = self._waiting[0]
            if not (frame := self._map_frame()):
                return
            try:
                self._place(item, frame)
            except InputError as error:
                if isinstance(error, FrameError) and time.monotonic() < deadline:
                    return
                self._refuse(error)
            self._waiting.popleft()
        self._timer.cancel()

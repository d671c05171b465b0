"""The circles that the `obstacles` topic has left standing, in the map's frame."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from visualization_msgs.msg import MarkerArray

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.ros.common.diagnostics import OK, WARN, Diagnostics
from swarm_planner.ros.common.frames import Frames
from swarm_planner.ros.common.retries import Backlog, retry_timer
from swarm_planner.ros.messages.interfaces import Interface
from swarm_planner.ros.messages.markers import Removal, Solid, read_markers
from swarm_planner.world.checks import MAX_CIRCLES, circle_rows

_DEPTH = 100
OBSTACLES = Interface(
    "in",
    "obstacles",
    MarkerArray,
    "Cylinders and spheres to keep clear of, from a latched publisher or a plain one.",
    QoSProfile(depth=_DEPTH),
)


class _Entry(NamedTuple):
    circles: Floats
    expiry: float


_Table = dict[tuple[str, int], _Entry]


class MarkerObstacles:
    """Markers add up, replace each other and expire by namespace and id. An array is taken whole or not at all."""

    def __init__(self, node: Node, frames: Frames, diagnostics: Diagnostics, on_change: Callable[[str], None]) -> None:
        self.circles = circle_rows([])
        self._frame = ""
        self._backlog = Backlog(node, lambda: self._frame, self._apply, self._refuse, room=_DEPTH)
        self._clock, self._frames, self._diagnostics, self._on_change = node.get_clock(), frames, diagnostics, on_change
        self._table: _Table = {}
        self._next_expiry = math.inf
        self._expiry_timer = retry_timer(node, self._expire)
        # Only a transient-local subscription gets what was latched, and only a volatile one matches a plain publisher.
        OBSTACLES.subscribe(node, self._receive)
        latched = QoSProfile(depth=_DEPTH, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        subscription: Any = node.create_subscription(MarkerArray, OBSTACLES.name, self._receive, latched)
        for handler in subscription.event_handlers:
            handler.callback = lambda _: None  # one of the two not matching is no cause for a warning

    def move_to(self, frame: str) -> None:
        """Take the map's frame. Circles that were placed on a map in another frame do not carry over."""
        former, self._frame = self._frame, frame
        if self._table:
            self._keep({})
            self._diagnostics.report(OBSTACLES.name, WARN, f"dropped: the map moved from frame {former!r} to {frame!r}")
        self._backlog.drain()

    def _receive(self, message: MarkerArray) -> None:
        try:
            edits = read_markers(message)
        except InputError as error:
            self._refuse(error)
            return
        if self._backlog.is_full:
            self._refuse(InputError(f"{_DEPTH} arrays are waiting for a map or a transform, so the oldest is dropped"))
        self._backlog.add(edits)

    def _apply(self, edits: list[Solid | Removal], frame: str) -> None:
        table, added, now = dict(self._table), set(), self._now()
        for edit in edits:
            if isinstance(edit, Removal):
                _remove(table, edit)
                continue
            circles = edit.shadows(self._frames.express(edit.pose.or_in(frame), frame))
            if edit.key in added and edit.key in table:  # an id used twice in one array must not hide an obstacle
                circles = np.vstack([table[edit.key].circles, circles])
            table[edit.key] = _Entry(circles, now + edit.lifetime)
            added.add(edit.key)
        self._keep(table)

    def _keep(self, table: _Table) -> None:
        if len(table) > MAX_CIRCLES:
            raise InputError(f"{len(table):,} markers are past the limit of {MAX_CIRCLES:,}")
        circles = circle_rows(np.vstack([np.empty((0, 3)), *(entry.circles for entry in table.values())]))
        self._table = table
        self._next_expiry = min((entry.expiry for entry in table.values()), default=math.inf)
        if self._next_expiry == math.inf:
            self._expiry_timer.cancel()
        elif self._expiry_timer.is_canceled():
            self._expiry_timer.reset()
        self._diagnostics.report(OBSTACLES.name, OK, "accepted", circles=len(circles))
        if not np.array_equal(circles, self.circles):
            self.circles = circles
            self._on_change(self._frame)

    def _expire(self) -> None:
        if (now := self._now()) >= self._next_expiry:
            self._keep({key: entry for key, entry in self._table.items() if entry.expiry > now})

    def _refuse(self, error: InputError) -> None:
        self._diagnostics.refuse(OBSTACLES.name, error)

    def _now(self) -> float:
        return float(self._clock.now().nanoseconds) / 1e9


def _remove(table: _Table, removal: Removal) -> None:
    if removal.id is not None:
        table.pop((removal.namespace, removal.id), None)
        return
    for key in [key for key in table if removal.namespace in ("", key[0])]:
        del table[key]

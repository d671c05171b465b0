"""A start or a goal that comes on a topic."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

from geometry_msgs.msg import PoseStamped
from rclpy.node import Node

from swarm_planner.errors import InputError
from swarm_planner.ros.common.diagnostics import OK, Diagnostics
from swarm_planner.ros.common.frames import LATEST
from swarm_planner.ros.common.retries import Backlog
from swarm_planner.ros.messages.interfaces import Interface
from swarm_planner.ros.messages.poses import Stamped, read_stamped
from swarm_planner.ros.planner.handler import Inputs
from swarm_planner.ros.planner.requests import INACTIVE


class PoseTopic:
    """The last good pose on a topic, fixed to the map as of its stamp: it does not move with the frame it came in."""

    def __init__(
        self, node: Node, topic: Interface, inputs: Inputs, diagnostics: Diagnostics, on_change: Callable[[], None]
    ) -> None:
        self.pose: Stamped | None = None
        self.is_open = True
        self._name, self._frames, self._diagnostics, self._on_change = (
            topic.name,
            inputs.frames,
            diagnostics,
            on_change,
        )
        self._refuse = functools.partial(diagnostics.refuse, topic.name)
        self._backlog = Backlog(node, inputs.live_world.frame, self._place, self._refuse)
        topic.subscribe(node, self._receive)

    def close(self) -> None:
        self.pose, self.is_open = None, False
        self._backlog.clear()

    def _receive(self, message: Any) -> None:
        pose = message.pose if isinstance(message, PoseStamped) else message.pose.pose
        try:
            if not self.is_open:
                raise InputError(INACTIVE.message)
            self._backlog.add(read_stamped(self._name, message.header, pose))
        except InputError as error:
            self._refuse(error)

    def _place(self, pose: Stamped, frame: str) -> None:
        self.pose = Stamped(self._frames.express(pose.or_in(frame), frame), frame, LATEST)
        self._diagnostics.report(self._name, OK, "accepted")
        self._on_change()

"""What the ways of asking for a path have in common."""

from __future__ import annotations

from rclpy.node import Node

from swarm_planner.ros.planner.handler import Inputs
from swarm_planner.ros.planner.reporter import Reporter
from swarm_planner.ros.planner.requests import INACTIVE
from swarm_planner.ros.planner.worker import Worker


class RequestSource:
    """Each has a worker of its own, so that a slow request to one does not hold up the others."""

    def __init__(self, node: Node, inputs: Inputs, reporter: Reporter, room: int = 1) -> None:
        self._inputs, self._reporter = inputs, reporter
        self._worker = Worker(node, room)
        self._is_active = False

    def activate(self) -> None:
        self._is_active = True

    def deactivate(self) -> None:
        self._is_active = False
        self._worker.stop_all(INACTIVE)

    def replan(self) -> None:
        """The parameters or the code have changed."""

    def take_world(self) -> None:
        """The cells or the standing circles have changed."""

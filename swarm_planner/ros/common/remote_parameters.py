"""Reading another node's parameters without waiting for it."""

from __future__ import annotations

from collections.abc import Callable

from rcl_interfaces.srv import GetParameters
from rclpy.node import Node
from rclpy.task import Future


class RemoteParameters:
    def __init__(self, node: Node, other_node: str) -> None:
        self._client = node.create_client(GetParameters, f"{other_node}/get_parameters")
        self._pending: Future | None = None

    def read_text(self, name: str, take: Callable[[str], None]) -> bool:
        """Whether that node is there to be asked. `take` later gets the value, or "" if it has no such text."""
        if not self._client.service_is_ready():
            return False
        if self._pending is not None and not self._pending.done():
            self._client.remove_pending_request(self._pending)

        def hear(answer: Future) -> None:
            take(next((value.string_value for value in answer.result().values), ""))

        self._pending = self._client.call_async(GetParameters.Request(names=[name]))
        self._pending.add_done_callback(hear)
        return True

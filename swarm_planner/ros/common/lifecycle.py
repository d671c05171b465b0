"""A lifecycle node that survives a transition that its state does not allow."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

from lifecycle_msgs.srv import ChangeState
from rclpy.action.server import RCLError
from rclpy.lifecycle import LifecycleNode


class SturdyLifecycleNode(LifecycleNode):
    """rclpy's own lets the error of an invalid transition escape from `spin`, which ends the process."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        for service in self.services:
            if service.srv_type is ChangeState:
                service.callback = functools.partial(self._change_or_refuse, service.callback)

    def _change_or_refuse(self, change: Callable[[Any, Any], Any], request: Any, response: Any) -> Any:
        try:
            return change(request, response)
        except RCLError:
            self.get_logger().warning(f"Refusing transition {request.transition.id}: this state does not allow it")
            response.success = False
            return response

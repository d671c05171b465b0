"""Holds the names of our actions, from the launch process, for as long as the planner does not.

bt_navigator aborts the whole bring-up if an action of its trees has no server within a second, and an include cannot
lengthen that: Nav2's own parameter file has the last word. This server is there before any of Nav2's nodes start.
"""

from __future__ import annotations

import threading
from typing import Any

import rclpy
from rclpy.action import ActionServer, GoalResponse
from rclpy.executors import SingleThreadedExecutor

from swarm_planner.ros.common.nav2 import action_types, has_error_codes

_POLL_SECONDS = 0.1
_HANDOVER_SECONDS = 2.0  # for bt_navigator, too, to discover the planner


class Placeholder:
    """It rejects every goal, so that the trees fall back at once."""

    def __init__(self, namespace: str, prefix: str) -> None:
        self._context = rclpy.Context()
        self._context.init(args=[])
        self._node = rclpy.create_node(
            "swarm_planner_placeholder", context=self._context, namespace=namespace, start_parameter_services=False
        )
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self._node)
        self._actions = {prefix + name: kind for name, kind in action_types().items()}
        self._servers: list[ActionServer] = []
        self._hold()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closing.set()
        self._thread.join()

    def _watch(self) -> None:
        # Humble's trees would take a rejection for "no path", so there a goal is met with silence.
        can_reject = all(map(has_error_codes, self._actions.values()))
        while not self._closing.wait(_POLL_SECONDS):
            if not self._planner_is_up():
                self._hold()
                if can_reject:
                    self._executor.spin_once(0)
            elif self._servers:
                self._closing.wait(_HANDOVER_SECONDS)
                self._release()
        self._release()
        self._executor.shutdown()
        self._node.destroy_node()
        self._context.try_shutdown()

    def _planner_is_up(self) -> bool:
        own = 1 if self._servers else 0
        return all(self._node.count_publishers(f"{name}/_action/status") > own for name in self._actions)

    def _hold(self) -> None:
        if not self._servers:
            self._servers = [
                ActionServer(self._node, kind, name, lambda _: None, goal_callback=self._reject)
                for name, kind in self._actions.items()
            ]

    def _release(self) -> None:
        while self._servers:
            self._servers.pop().destroy()

    def _reject(self, _: Any) -> GoalResponse:
        self._node.get_logger().warning("Rejecting a goal: swarm_planner is not running", throttle_duration_sec=10)
        return GoalResponse.REJECT

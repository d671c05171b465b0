"""Gives the planner the goal of a launch file. `goal_pose` is not latched, and the planner may compile for a minute."""

from __future__ import annotations

import dataclasses
import sys

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseStamped
from rclpy.node import Node

from swarm_planner.ros.common.diagnostics import DIAGNOSTICS
from swarm_planner.ros.common.parameters import Parameters
from swarm_planner.ros.common.running import run_node
from swarm_planner.ros.messages.poses import pose_message
from swarm_planner.settings import SettingsGroup, setting

_TOPIC = "goal_pose"


@dataclasses.dataclass(frozen=True)
class GoalSettings(SettingsGroup):
    x: float = setting(0.0, "In the map's frame, in metres.")
    y: float = setting(0.0, "In the map's frame, in metres.")
    yaw: float = setting(0.0, "In radians.")


class GoalSender(Node):
    """Repeats the goal until the planner's diagnostics show that it has one."""

    def __init__(self) -> None:
        super().__init__("goal_sender")
        goal = Parameters(self).declare(GoalSettings(), read_only=True).value
        message = PoseStamped(pose=pose_message(goal.x, goal.y, goal.yaw))
        publisher = self.create_publisher(PoseStamped, _TOPIC, 1)
        self._timer = self.create_timer(1.0, lambda: publisher.publish(message))
        DIAGNOSTICS.subscribe(self, self._stop_if_heard)

    def _stop_if_heard(self, message: DiagnosticArray) -> None:
        if any(status.name.endswith(f": {_TOPIC}") for status in message.status):
            self._timer.cancel()


if __name__ == "__main__":
    sys.exit(run_node(GoalSender))

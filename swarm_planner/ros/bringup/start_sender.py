"""Puts the robot of Nav2's loopback simulator on the map. It has no pose, and no laser, until it is given one."""

from __future__ import annotations

import sys

from geometry_msgs.msg import PoseWithCovarianceStamped
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import LaserScan

from swarm_planner.ros.bringup.goal_sender import GoalSettings
from swarm_planner.ros.common.parameters import Parameters
from swarm_planner.ros.common.running import run_node
from swarm_planner.ros.messages.poses import pose_message

PLACED = "The robot stands on the map"


class StartSender(Node):
    """Repeats the start until the first scan shows that the simulator has it."""

    def __init__(self) -> None:
        super().__init__("start_sender")
        start = Parameters(self).declare(GoalSettings(), read_only=True).value
        message = PoseWithCovarianceStamped()
        message.header.frame_id, message.pose.pose = "map", pose_message(start.x, start.y, start.yaw)
        publisher = self.create_publisher(PoseWithCovarianceStamped, "initialpose", 1)
        self._timer = self.create_timer(1.0, lambda: publisher.publish(message))
        self._scans = self.create_subscription(LaserScan, "scan", self._stop, qos_profile_sensor_data)

    def _stop(self, _: LaserScan) -> None:
        self._timer.cancel()
        self.destroy_subscription(self._scans)
        self.get_logger().info(PLACED)


if __name__ == "__main__":
    sys.exit(run_node(StartSender))

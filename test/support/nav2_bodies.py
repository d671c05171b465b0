"""Nav2 with a robot that is more than a disc."""

import math
import time

import numpy as np
import yaml
from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Path
from rclpy.action import ActionClient

from support.real_nav2 import OURS, Navigation, for_both_costmaps
from support.ros import COMPILING_PATIENCE, result_of, values_of, wait_for
from support.ros_planner import points_of, pose, yaws_of
from swarm_planner.shipped import shipped

_STEERED_LAUNCH = """
from launch import LaunchDescription
from launch.actions import IncludeLaunchDescription
from launch_ros.actions import SetRemap

def generate_launch_description():
    return LaunchDescription([SetRemap("loopback_simulator:cmd_vel", "steered"), IncludeLaunchDescription({!r})])
"""


class ShapedNavigation(Navigation):
    """Only the costmaps are told the footprint. `settings` are our node's. NavFn never stands in."""

    def __init__(self, ros, world_file, start, footprint, changes, **settings):
        file = ros.folder / "planner.yaml"
        file.write_text(yaml.safe_dump({"/**": {"ros__parameters": settings}}))
        changes = changes | for_both_costmaps(footprint=str(np.array(footprint).tolist()))
        patient = {"server_timeout": 4000, "answer_timeout": 10_000}
        super().__init__(ros, OURS, world_file, start, changes, fallback=False, planner_params_file=file, **patient)
        from nav2_msgs.action import ComputePathToPose

        self._ask = ActionClient(ros.node, ComputePathToPose, "swarm_planner/compute_path_to_pose")
        self._question = ComputePathToPose.Goal

    def wait_for_planner(self, starts=1):
        """And until it has the footprint, and the kernels for one."""
        super().wait_for_planner(starts)
        wait_for(lambda: "radius" in values_of(self.ros.status("swarm_planner: footprint")), "the footprint")
        wait_for(lambda: len(self.plan(self.pose, self.pose)) or time.sleep(1), "a first path", COMPILING_PATIENCE)

    def plan(self, start, goal):
        """Our node's path, as rows of x, y, yaw; none if it failed."""
        wait_for(self._ask.server_is_ready, "our action")
        question = self._question(start=pose(*start), goal=pose(*goal), use_start=True)
        handle = result_of(self._ask.send_goal_async(question))
        path = result_of(handle.get_result_async(), COMPILING_PATIENCE).result.path
        return np.column_stack([points_of(path), yaws_of(path)])

    def is_valid(self, poses):
        """planner_server checks from the pose nearest the robot, so the robot's own is put first."""
        from nav2_msgs.srv import IsPathValid

        whole = Path(poses=[pose(*each) for each in (self.pose, *poses)])
        return self.ros.call("is_path_valid", IsPathValid, path=whole).is_valid


class CarNavigation(ShapedNavigation):
    """Nav2's simulator obeys any twist. Here it hears only those that a car can drive: none sharper than `lock`."""

    def __init__(self, ros, *arguments, lock, **settings):
        self.lock = lock
        self.launch_file = ros.folder / "steered.launch.py"
        self.launch_file.write_text(_STEERED_LAUNCH.format(str(shipped("launch/nav2_sim.launch.py"))))
        super().__init__(ros, *arguments, **settings)

    def wait_until_up(self, planner_too=True):
        super().wait_until_up(planner_too)
        node = self.ros.node
        (simulator,) = wait_for(lambda: node.get_subscriptions_info_by_topic("steered"), "the simulator")
        kind = TwistStamped if simulator.topic_type.endswith("Stamped") else Twist
        wheels = node.create_publisher(kind, "steered", 1)

        def steer(message):
            twist = getattr(message, "twist", message)
            twist.angular.z = math.copysign(min(abs(twist.angular.z), abs(twist.linear.x) / self.lock), twist.angular.z)
            wheels.publish(message)

        node.create_subscription(kind, "cmd_vel", steer, 1)
        return self

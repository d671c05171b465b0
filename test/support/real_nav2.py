"""Nav2's own servers and loopback simulator, started by nav2_sim.launch.py, and a user who sends the robot about."""

import copy
import math
import re
import time
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
import yaml
from action_msgs.msg import GoalStatus, GoalStatusArray
from geometry_msgs.msg import PoseWithCovarianceStamped
from rclpy.action import ActionClient
from rclpy.qos import QoSProfile
from rclpy.time import Time

from support.ros import COMPILING_PATIENCE, result_of, wait_for
from support.ros_launch import launch
from support.ros_planner import pose, with_covariance
from swarm_planner.formats.map_server import write_map
from swarm_planner.ros.common.nav2 import ACTION_NAMES

OURS, NAVFN = "swarm_planner", "navfn"
TRIP_PATIENCE = 240.0
PURE_PURSUIT = {
    "controller_server.FollowPath": {
        "plugin": "nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController",
        "desired_linear_vel": 0.5,
        "transform_tolerance": 1.0,
    }
}
MPPI = {"controller_server.controller_frequency": 20.0}  # the stock controller, which refuses a lower rate
_FOR_A_BUSY_COMPUTER = {
    # The simulator traces its laser in Python, and at the stock range and resolution that takes a whole core.
    "loopback_simulator.scan_range_max": 2.0,
    "loopback_simulator.scan_angle_increment": 0.2094,
    "loopback_simulator.scan_publish_dur": 0.5,
    "loopback_simulator.update_duration": 0.1,
    "controller_server.controller_frequency": 10.0,
    "controller_server.costmap_update_timeout": 2.0,
    "controller_server.progress_checker.movement_time_allowance": 30.0,
    "local_costmap.update_frequency": 2.0,
    "local_costmap.publish_frequency": 1.0,
    "local_costmap.transform_tolerance": 5.0,
    "bt_navigator.bt_loop_duration": 100,
    "bt_navigator.default_server_timeout": 1000,
}


def why_no_nav2():
    """What this machine lacks, or None."""
    for module in ("ros2launch", "tf2_ros", "nav2_msgs", "nav2_loopback_sim"):
        if find_spec(module) is None:
            return f"Nav2 is not installed: there is no {module}"
    from ament_index_python.packages import get_packages_with_prefixes

    return None if "nav2_bringup" in get_packages_with_prefixes() else "Nav2 is not installed: there is no nav2_bringup"


def for_both_costmaps(**parameters):
    """Changes to Nav2's parameters that describe the robot, such as its footprint."""
    return {f"{kind}_costmap.{name}": value for kind in ("local", "global") for name, value in parameters.items()}


def nav2_parameters(changes):
    """The installed defaults, changed. A key is a node's name and a parameter's, with dots between the parts."""
    from ament_index_python.packages import get_package_share_directory

    nodes = yaml.safe_load(Path(get_package_share_directory("nav2_bringup"), "params/nav2_params.yaml").read_text())
    for key, value in changes.items():
        node, *groups, name = key.split(".")
        section = nodes[node].get(node, nodes[node])["ros__parameters"]
        for group in groups:
            section = section.setdefault(group, {})
        section[name] = copy.deepcopy(value)
    return nodes


@dataclass
class Trip:
    arrived: bool
    """Nav2 said so, and the robot stands within its goal checker's reach."""
    code: int
    recoveries: int
    seconds: float
    poses: np.ndarray
    """Rows of x, y, yaw: where the robot was."""
    paths: dict
    """How many came from us, and how many from planner_server."""

    @property
    def length(self):
        return float(np.hypot(*np.diff(self.poses[:, :2], axis=0).T).sum())


class Navigation:
    """`changes` are to Nav2's parameters, and `arguments` go to the launch. Call `wait_until_up` before the rest."""

    launch_file = "nav2_sim.launch.py"

    def __init__(self, ros, planner, world_file, start, changes=PURE_PURSUIT, gates=None, **arguments):
        if reason := why_no_nav2():
            pytest.skip(reason)
        import tf2_ros
        from nav2_msgs.action import NavigateThroughPoses, NavigateToPose

        self.ros, self.planner = ros, planner
        params_file = ros.folder / "nav2_params.yaml"
        params_file.write_text(yaml.safe_dump(nav2_parameters(_FOR_A_BUSY_COMPUTER | changes)))
        arguments |= {"map": world_file, "start": " ".join(map(str, start)), "params_file": params_file}
        executables = gates and {"planner_node": gates.command}
        self.process = launch(
            ros, self.launch_file, executables=executables, use_swarm_planner=planner == OURS, **arguments
        )
        self._to_pose = ActionClient(ros.node, NavigateToPose, "navigate_to_pose"), NavigateToPose.Goal
        self._through = (
            ActionClient(ros.node, NavigateThroughPoses, "navigate_through_poses"),
            NavigateThroughPoses.Goal,
        )
        self._frames = tf2_ros.Buffer()
        self._listener = tf2_ros.TransformListener(self._frames, ros.node)
        self._served = {OURS: set(), NAVFN: set()}
        prefixes = ("", "planner_server/") if arguments.get("stock_names") else ("swarm_planner/", "")
        self._our_status = f"{prefixes[0]}compute_path_through_poses/_action/status"
        for server, prefix in zip(self._served, prefixes, strict=True):
            for action in ACTION_NAMES.values():
                self._count_paths(self._served[server], f"{prefix}{action}/_action/status")

    def wait_until_up(self, planner_too=True):
        def is_up():
            log = self.process.log
            assert self.process.alive and not re.search("Aborting bringup|process has died", log), log
            return re.search(r"manager_navigation]: .*Managed nodes are active", log) or time.sleep(0.2)

        wait_for(is_up, "Nav2's bring-up", COMPILING_PATIENCE)
        if planner_too and self.planner == OURS:
            self.wait_for_planner()
        return self

    def wait_for_planner(self, starts=1):
        """Until our node has got ready that many times, has the costmap, and is the only server of its actions."""
        wait_for(
            lambda: self.process.log.count("[swarm_planner]: Ready") >= starts or time.sleep(0.2),
            "our planner",
            COMPILING_PATIENCE,
        )
        self.ros.status("swarm_planner: map", "accepted")
        wait_for(lambda: self.ros.node.count_publishers(self._our_status) == 1 or time.sleep(0.2), "the handover", 90)

    @property
    def pose(self):
        transform = self._frames.lookup_transform("map", "base_link", Time()).transform
        turn = transform.rotation
        return transform.translation.x, transform.translation.y, 2 * math.atan2(turn.z, turn.w)

    def paths_from(self, planner):
        return len(self._served[planner])

    def place(self, x, y, yaw=0.0):
        """The costmaps forget what the laser saw from the last place."""
        self.ros.publish("initialpose", with_covariance(PoseWithCovarianceStamped, pose(x, y, yaw)))
        wait_for(lambda: math.dist(self.pose[:2], (x, y)) < 0.05 or time.sleep(0.05), "the robot to be placed")
        time.sleep(1)  # for the other listeners of TF
        for costmap in ("local_costmap", "global_costmap"):
            self.clear(costmap)
        time.sleep(2)  # until they have been drawn and published again

    def clear(self, costmap):
        from nav2_msgs.srv import ClearEntireCostmap

        self.ros.call(f"{costmap}/clear_entirely_{costmap}", ClearEntireCostmap)

    def cancel(self):
        """The trip that is under way."""
        result_of(self._handle.cancel_goal_async())

    def change_map(self, world):
        """The costmaps get it through their static layer. The simulated laser goes on seeing the first map."""
        from nav2_msgs.srv import LoadMap

        write_map(world, self.ros.folder / "changed.yaml")
        answer = self.ros.call("map_server/load_map", LoadMap, map_url=str(self.ros.folder / "changed.yaml"))
        assert answer.result == answer.RESULT_SUCCESS

    def drive(self, *goals, meanwhile=lambda: None, behavior_tree=""):
        """To a pose, or through several. `meanwhile` is called once the goal is accepted."""
        if len(goals) == 1:
            client, request = self._to_pose[0], self._to_pose[1](pose=pose(*goals[0]))
        else:
            client, request = self._through[0], self._through[1]()
            poses = [pose(*goal) for goal in goals]
            setattr(*((request, "poses") if isinstance(request.poses, list) else (request.poses, "goals")), poses)
        request.behavior_tree = behavior_tree
        before = {planner: self.paths_from(planner) for planner in self._served}
        track, recoveries, began = [self.pose], [0], time.monotonic()
        tracker = self.ros.node.create_timer(0.2, lambda: track.append(self.pose))
        wait_for(client.server_is_ready, "bt_navigator")
        sent = client.send_goal_async(request, lambda news: recoveries.append(news.feedback.number_of_recoveries))
        handle = self._handle = result_of(sent)
        assert handle.accepted
        ending = handle.get_result_async()
        try:
            meanwhile()
            end = wait_for(lambda: ending.result() or time.sleep(0.1), "the trip to end", TRIP_PATIENCE)
        finally:
            tracker.cancel()
            if not ending.done():
                self.cancel()
        return Trip(
            arrived=end.status == GoalStatus.STATUS_SUCCEEDED and math.dist(self.pose[:2], goals[-1][:2]) < 0.35,
            code=end.result.error_code,
            recoveries=max(recoveries),
            seconds=time.monotonic() - began,
            poses=np.array([*track, self.pose]),
            paths={planner: self.paths_from(planner) - count for planner, count in before.items()},
        )

    def _count_paths(self, served, topic):
        def note(news):
            goals = (goal for goal in news.status_list if goal.status == GoalStatus.STATUS_SUCCEEDED)
            served.update(bytes(goal.goal_info.goal_id.uuid) for goal in goals)

        self.ros.node.create_subscription(GoalStatusArray, topic, note, QoSProfile(depth=5))

"""The planner when a simulation is reset or a bag loops, and when the robot's pose freezes."""

import numpy as np
import pytest
from nav_msgs.msg import Odometry
from support.nav2_stack import Stack
from support.ros_planner import PlannerClient, free_cells, pose, with_covariance
from support.ros_time import SimulatedTime, dated

GOAL = (3.7, 2.0)


def starts_at(*start):
    return lambda points: len(points) and np.allclose(points[[0, -1]], [start, GOAL])


def test_odometry_from_before_the_jump_is_no_start(ros):
    clock, planner = SimulatedTime(ros, 600), PlannerClient(ros, use_sim_time=True, odom_topic="odom")
    ros.stream("odom", dated(with_covariance(Odometry, pose(3, 3)), 597))
    planner.send_map(free_cells())
    planner.send_goal(*GOAL)
    planner.path(starts_at(3, 3))
    planner.status("pose", "frozen")
    clock.set(0)
    planner.empty_path()
    ros.stream("odom", dated(with_covariance(Odometry, pose(1, 1)), clock.now()))
    planner.path(starts_at(1, 1))


def test_tf_from_before_the_jump_is_forgotten_by_both_nodes(ros):
    pytest.importorskip("tf2_ros")
    from support.ros_tf import Broadcast

    clock = SimulatedTime(ros, 600)
    broadcast = Broadcast(ros, ("map", "odom", 0.0, 0.0), ("odom", "base_link", 3.0, 3.0), now=clock.now)
    ros.start("follower_node", use_sim_time=True, accept_latched_plan=True, stall_timeout=0.0)
    planner = PlannerClient(ros, use_sim_time=True)
    planner.send_map(free_cells())
    planner.send_goal(*GOAL)
    planner.path(starts_at(3, 3))
    ros.status("follower: drive", "following")
    broadcast.links = []
    ros.status("follower: drive", "stale_pose")
    clock.set(0)
    planner.empty_path()
    broadcast.links = ("map", "odom", 0.0, 0.0), ("odom", "base_link", 1.0, 1.0)
    planner.path(starts_at(1, 1))
    ros.status("follower: drive", "following")


def test_a_costmaps_patches_count_again_after_the_jump(ros):
    stack = Stack(ros, use_sim_time=True)
    stack.set_clock(600)
    stack.send_costmap(free_cells(), second=600)
    stack.set_clock(1)
    stack.send_patch(20, 0, np.full((40, 1), 100, np.int8), second=1)
    assert stack.failure((0.3, 2.0), GOAL)[0] == 208

"""Poses and circles in other frames, and the robot's own pose, on the real tf2_ros where it is installed."""

import math
import os
import sys
from importlib.util import find_spec

import pytest
from geometry_msgs.msg import TransformStamped
from support.geometry import Checker
from support.nav2_stack import Stack
from support.ros import wait_for
from support.ros_planner import LATCHED, PlannerClient, cylinder, free_cells, points_of, pose, yaws_of

needs_tf = pytest.mark.skipif(not find_spec("tf2_ros"), reason="tf2_ros is not installed")


def send_transform(ros, parent, child, x, y, yaw=0.0, second=None):
    """Static unless it has a time."""
    from tf2_msgs.msg import TFMessage

    placed = pose(x, y, yaw, parent)
    link = TransformStamped(header=placed.header, child_frame_id=child)
    link.header.stamp.sec = second or 0
    link.transform.translation.x, link.transform.translation.y = float(x), float(y)
    link.transform.rotation = placed.pose.orientation
    topic, qos = ("/tf_static", LATCHED) if second is None else ("/tf", 100)
    ros.publish(topic, TFMessage(transforms=[link]), qos)


@needs_tf
def test_the_start_comes_from_tf_and_a_goal_is_placed_as_of_its_stamp(ros):
    stack = Stack(ros, costmap_timeout=0.0)
    stack.send_costmap(free_cells())
    assert stack.failure(None, (3, 3))[0] == 202
    stack.set(transform_tolerance=20.0)
    send_transform(ros, "map", "odom", 2, 0, math.pi / 2)
    send_transform(ros, "odom", "base_link", 1, 1, second=10)
    send_transform(ros, "odom", "base_link", 2, 1, second=20)
    ahead = pose(1, 0, frame="base_link")
    ahead.header.stamp.sec = 15
    stack.ask((1, 1), ahead)  # it waits for both transforms
    path = stack.ask(None, ahead).path
    assert points_of(path)[[0, -1]].ravel() == pytest.approx([1, 2, 1, 2.5])
    assert yaws_of(path)[-1] == pytest.approx(math.pi / 2)
    stack.set(transform_tolerance=0.0)
    ahead.header.stamp.sec = 25
    code, message = stack.failure(None, ahead)
    assert code == 202
    assert "extrapolation" in message


@needs_tf
def test_odometry_circles_and_a_standing_goal_in_another_frame_land_on_the_map(ros):
    planner = PlannerClient(ros, odom_topic="odom")
    send_transform(ros, "map", "odom", 4, 0, math.pi / 2)
    planner.stream_odometry(2, 3.7, frame="odom")
    planner.send_map(free_cells())
    planner.send_goal(3, 3)
    planner.path_to(3, 3)  # so the transform has arrived
    planner.send_circles(cylinder(2, 3, 0.4, frame="odom"))
    planner.wait_for_value("obstacles", "circles", 1)
    planner.send_goal(2, 0.3, frame="odom")
    points = points_of(planner.path_to(3.7, 2))
    assert points[0] == pytest.approx([0.3, 2])
    assert Checker(circles=[(1, 2, 0.4)]).is_clear(points)


def test_the_start_comes_from_odometry_and_a_costmap_ages_in_simulated_time(ros):
    stack = Stack(ros, odom_topic="odom", use_sim_time=True, map_wait=0.0)
    stack.set_clock(100)
    stack.send_costmap(free_cells())
    assert "no odometry" in stack.failure(None, (3, 3))[1]
    stack.set_clock(104)
    stack.stream_odometry(1, 2)
    wait_for(lambda: stack.ask(None, (3, 3)).path.poses, "the odometry to arrive")
    path = stack.ask(None, (3, 3)).path
    assert points_of(path)[0].tolist() == [1, 2]
    assert path.header.stamp.sec == 104
    stack.set_clock(106)
    assert stack.failure(None, (3, 3))[0] == 207


def test_without_tf2_ros_and_map_msgs_it_warns_once_and_plans_in_the_maps_frame(ros):
    for package in ("tf2_ros", "map_msgs"):
        (ros.folder / f"{package}.py").write_text("raise ImportError")
    hidden = {"PYTHONPATH": os.pathsep.join([str(ros.folder), *sys.path])}
    planner = PlannerClient(ros, costmap_topic="map", environment=hidden)
    planner.send_map(free_cells())
    planner.status("map", "accepted")
    assert len(planner.get_plan((1, 1), (2, 2)))
    assert [planner.process.log.count(f"{name} is not installed") for name in ("tf2_ros", "map_msgs")] == [1, 1]
    assert not len(planner.get_plan((1, 1), (2, 2, 0, "odom")))
    planner.status("plan", "tf2_ros is not installed")

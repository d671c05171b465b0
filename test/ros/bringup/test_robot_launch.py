"""robot.launch.py on the real launch_ros and tf2_ros. The built-in simulator is the robot."""

import math
import os
import re
import signal

import numpy as np
import pytest
import yaml
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from sensor_msgs.msg import LaserScan
from support.driving import goal_at, pose_in
from support.follower_bench import scan_with
from support.ros import wait_for
from support.ros_launch import launch

from swarm_planner.driving.settings import FollowerSettings
from swarm_planner.ros import follower_node, planner_node
from swarm_planner.settings import describe
from swarm_planner.shipped import shipped

CAUTIOUS = yaml.safe_load(shipped("config/robot.yaml").read_text())["/**"]["ros__parameters"]


def test_the_shipped_settings_are_all_real_and_slower_than_the_defaults():
    groups = [group for node in (follower_node, planner_node) for group in (*node.SETTINGS, *node.STARTUP_SETTINGS)]
    kinds = {setting.name: setting.kind for group in groups for setting in describe(type(group))}
    assert {name: type(value) for name, value in CAUTIOUS.items()}.items() <= kinds.items()
    assert all(value < getattr(FollowerSettings(), name) for name, value in CAUTIOUS.items() if name.startswith("max"))


@pytest.mark.parametrize("section", ["/**", "follower"])
def test_it_waits_for_the_laser_drives_gently_and_stops_if_the_planner_dies(ros, section):
    pytest.importorskip("tf2_ros")
    mine = ros.folder / "mine.yaml"
    mine.write_text(yaml.safe_dump({section: {"ros__parameters": {"max_speed": 0.12}}}))
    process = launch(ros, "robot.launch.py", map="office", scan="front", cmd_vel="wheels", params_file=mine)
    ros.start("simulator_node", "-r", "cmd_vel:=wheels", map="office")
    odometry, commands = ros.listen("odom", Odometry), ros.listen("wheels", Twist)
    for node in ("swarm_planner", "follower"):
        process.wait_for_log(f"[{node}]: Ready")
    ros.publish("goal_pose", goal_at(1.6, 2.1, 0.5))
    ros.status("follower: drive", "no_scan")

    laser = ros.node.create_publisher(LaserScan, "front", 1)
    scan = scan_with(math.inf)
    ros.node.create_timer(0.1, lambda: laser.publish(scan))
    ros.status("follower: drive", "the laser is covered")
    scan.ranges = [5.0] * 360
    ros.status("follower: drive", "at its goal")
    assert pose_in(odometry[-1]) == pytest.approx((1.6, 2.1, 0.5), abs=0.1)
    speeds = [each.linear.x for each in commands]
    assert max(speeds) == pytest.approx(0.12)
    assert np.diff(speeds).max() == pytest.approx(CAUTIOUS["max_acceleration"] / 20)

    ros.publish("goal_pose", goal_at(8.5, 4.0))
    wait_for(lambda: commands[-1].linear.x > 0, "motion")
    os.kill(int(re.search(r"planner_node-\d\]: process started with pid \[(\d+)", process.log)[1]), signal.SIGKILL)
    process.popen.wait(30)
    wait_for(lambda: commands[-1] == Twist(), "a zero")
    assert "Ignoring unknown parameter" not in process.log

"""Gazebo Harmonic and its bridge, for the launch files."""

from __future__ import annotations

import os
import shlex
from pathlib import Path

from ament_index_python.packages import PackageNotFoundError, get_package_share_directory
from launch.action import Action
from launch.actions import IncludeLaunchDescription, SetEnvironmentVariable, Shutdown
from launch_ros.actions import Node

from swarm_planner.errors import InputError
from swarm_planner.ros.bringup.launching import verbatim

STEERING_DELAY = 0.05  # seconds, through the bridge and until a car's wheels have turned


def gazebo(file: str, bridged_topics: Path, headless: bool) -> list[Action]:
    try:
        launch_file = Path(get_package_share_directory("ros_gz_sim"), "launch", "gz_sim.launch.py")
    except PackageNotFoundError as error:
        raise InputError("Gazebo is not installed: sudo apt install ros-$ROS_DISTRO-ros-gz") from error
    words = ["-r", *(["-s"] if headless else []), file]
    arguments = {"gz_args": shlex.join(words), "on_exit_shutdown": "true"}  # gz_args goes through a shell
    topics = {"config_file": verbatim(str(bridged_topics))}
    return [
        SetEnvironmentVariable("GZ_IP", os.environ.get("GZ_IP", "127.0.0.1")),  # Gazebo has a discovery of its own
        IncludeLaunchDescription(str(launch_file), launch_arguments=arguments.items()),
        Node(package="ros_gz_bridge", executable="parameter_bridge", parameters=[topics], on_exit=Shutdown()),
    ]

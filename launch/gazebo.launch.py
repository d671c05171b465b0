"""Any world in Gazebo Harmonic, with a robot that the planner and the follower drive."""

import dataclasses
import shlex
import sys
import tempfile
from pathlib import Path

from ament_index_python.packages import PackageNotFoundError, get_package_share_directory
from launch import LaunchDescription
from launch.actions import IncludeLaunchDescription, OpaqueFunction, RegisterEventHandler, Shutdown
from launch.event_handlers import OnShutdown
from launch_ros.actions import Node

from swarm_planner.driving.settings import TRACKING_MARGIN, BodySettings
from swarm_planner.errors import InputError
from swarm_planner.formats import load_world
from swarm_planner.formats.sdf.write import SMALLEST_ROBOT, write_sdf
from swarm_planner.ros.bringup import launching
from swarm_planner.ros.bringup.launching import declare, flag, numbers, text, verbatim
from swarm_planner.shipped import shipped


def generate_launch_description():
    return LaunchDescription(
        [
            declare("map", "office", "A map, a circles file, an SDF world, or a shipped map's name."),
            declare("start", "", "Where the robot stands: 'X Y'. Empty: the file's start, or the widest free space."),
            declare("goal", "", "Where to drive at once: 'X Y' or 'X Y YAW'. Empty: wait for one on goal_pose."),
            declare("robot_radius", "", "The radius of the robot, in metres. Empty: the file's, or the default."),
            declare("headless", "false", "Whether to run Gazebo without its window."),
            declare("use_sim_time", "true", "Whether to take the time from Gazebo."),  # the first default counts
            *launching.planner_arguments("params_file"),
            declare("rviz", "false", "Whether to open RViz."),
            OpaqueFunction(function=simulation),
        ]
    )


def simulation(context):
    world, goal = chosen_world(context), numbers(context, "goal", 2, 3)
    folder = tempfile.TemporaryDirectory(prefix="swarm_planner_world_")
    file = str(Path(folder.name, "world.sdf"))
    write_sdf(world, file, world.robot_radius)
    shared = {"robot_radius": world.robot_radius, "odom_topic": "odom"}
    return [
        RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: folder.cleanup())),
        *gazebo(file, flag(context, "headless")),
        launching.map_publisher(file),
        launching.planner_node(
            context, "params_file", [{**shared, "tracking_margin": TRACKING_MARGIN}], on_exit=Shutdown()
        ),
        # The follower may come up after the first path has been planned.
        launching.follower_node(context, "params_file", [{**shared, "accept_latched_plan": True}], on_exit=Shutdown()),
        *([goal_sender(*goal)] if goal else []),
        *launching.rviz_if_asked(context),
    ]


def chosen_world(context):
    world = load_world(text(context, "map"))
    (radius,) = numbers(context, "robot_radius", 1) or [world.robot_radius]
    body = BodySettings() if radius is None else BodySettings(robot_radius=radius)
    start = numbers(context, "start", 2) or world.start
    return dataclasses.replace(world, start=start, robot_radius=max(body.robot_radius, SMALLEST_ROBOT))


def gazebo(file, headless):
    try:
        launch_file = Path(get_package_share_directory("ros_gz_sim"), "launch", "gz_sim.launch.py")
    except PackageNotFoundError as error:
        raise InputError("Gazebo is not installed: sudo apt install ros-$ROS_DISTRO-ros-gz") from error
    words = ["-r", *(["-s"] if headless else []), file]
    arguments = {"gz_args": shlex.join(words), "on_exit_shutdown": "true"}  # gz_args goes through a shell
    topics = {"config_file": verbatim(str(shipped("config/gazebo_bridge.yaml")))}
    return [
        IncludeLaunchDescription(str(launch_file), launch_arguments=arguments.items()),
        Node(package="ros_gz_bridge", executable="parameter_bridge", parameters=[topics], on_exit=Shutdown()),
    ]


def goal_sender(x, y, yaw=0.0):
    module = ["-m", "swarm_planner.ros.bringup.goal_sender"]
    return Node(
        executable=sys.executable, arguments=module, parameters=[{"x": x, "y": y, "yaw": yaw}], exec_name="goal"
    )

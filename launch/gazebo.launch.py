"""Any world in Gazebo Harmonic, with a robot that the planner and the follower drive."""

import contextlib
import dataclasses
import re
import sys
import tempfile
from pathlib import Path

from launch import LaunchDescription
from launch.actions import (
    AppendEnvironmentVariable,
    OpaqueFunction,
    RegisterEventHandler,
    Shutdown,
)
from launch.event_handlers import OnShutdown
from launch_ros.actions import Node

from swarm_planner.driving.settings import SHAPE_AND_STEERING, TRACKING_MARGIN, BodySettings, FollowerSettings
from swarm_planner.errors import InputError
from swarm_planner.formats import SDF_SUFFIXES, fields, find_world, load_world
from swarm_planner.formats.problem import with_ends
from swarm_planner.formats.sdf.options import SdfSettings
from swarm_planner.formats.sdf.read import SdfFile
from swarm_planner.formats.sdf.with_robot import write_with_robot
from swarm_planner.formats.sdf.write import SMALLEST_ROBOT, write_sdf
from swarm_planner.robot import HOLONOMIC
from swarm_planner.ros.bringup import launching
from swarm_planner.ros.bringup.harmonic import STEERING_DELAY, gazebo
from swarm_planner.ros.bringup.launching import declare, flag, numbers, text
from swarm_planner.settings import describe
from swarm_planner.shipped import shipped
from swarm_planner.world.open_space import roomiest_place
from swarm_planner.world.outline import corners_of, inscribed_radius

# Harmonic collides with the whole of a mesh, whatever <submesh> says, so that is no choice here.
SDF_SETTINGS = [each for each in describe(SdfSettings) if each.name != "whole_meshes"]


def generate_launch_description():
    return LaunchDescription(
        [
            declare("map", "office", "A map, a circles file, an SDF world, or a shipped map's name."),
            declare("start", "", "Where it stands: 'X Y' or 'X Y YAW'. Empty: the file's start, or the most room."),
            declare("goal", "", "Where to drive at once: 'X Y' or 'X Y YAW'. Empty: wait for one on goal_pose."),
            declare("robot_radius", "", "The radius of the robot, in metres. Empty: the file's, or the default."),
            declare("footprint", "", "Its outline, as for Nav2. Empty: the file's, or the disc."),
            declare("min_turning_radius", "", "Above 0, it is a car, in metres. Empty: the file's, or 0."),
            declare("allow_reverse", "", "Whether it may drive backwards. Empty: as the file says, or false."),
            declare("as_boxes", "false", "Whether to show an SDF world as the planner sees it, and not as it is."),
            declare("leave_out", "", "Models of an SDF world to do without, with commas between; * is a wildcard."),
            *(declare(each.name, str(each.default).lower(), each.description) for each in SDF_SETTINGS),
            declare("headless", "false", "Whether to run Gazebo without its window."),
            declare("use_sim_time", "true", "Whether to take the time from Gazebo."),  # the first default counts
            *launching.planner_arguments("params_file"),
            declare("rviz", "false", "Whether to open RViz."),
            OpaqueFunction(function=simulation),
        ]
    )


def simulation(context):
    goal = numbers(context, "goal", 2, 3)
    folder = tempfile.TemporaryDirectory(prefix="swarm_planner_world_")
    converted = shown = Path(folder.name, "world.sdf")
    environment = []
    with flags_as_launch_arguments():
        source = sdf_file(context)
        world = with_chosen_robot(context, source.world if source else load_world(text(context, "map")))
        if source and not source.is_converted and not flag(context, "as_boxes"):
            shown = Path(folder.name, "own_world.sdf")
            write_with_robot(source, shown, free_start(source, world), world.robot_radius, world.robot)
            environment = [
                AppendEnvironmentVariable("GZ_SIM_RESOURCE_PATH", str(root)) for root in source.model_path.roots_used
            ]
        write_sdf(world, converted, world.robot_radius)
    shared = {"robot_radius": world.robot_radius, "odom_topic": "odom", **world.robot}
    shared |= {} if source and not source.is_converted else launching.rules_of(text(context, "map"))
    delay = {"command_delay": STEERING_DELAY} if world.robot.get("min_turning_radius") else {}
    return [
        RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: folder.cleanup())),
        *launching.on_this_computer(),
        *environment,
        *gazebo(str(shown), shipped("config/gazebo_bridge.yaml"), flag(context, "headless")),
        launching.map_publisher(str(converted)),
        launching.planner_node(
            context, "params_file", [{**shared, "tracking_margin": TRACKING_MARGIN}], on_exit=Shutdown()
        ),
        # The follower may come up after the first path has been planned.
        launching.follower_node(
            context, "params_file", [{**shared, **delay, "accept_latched_plan": True}], on_exit=Shutdown()
        ),
        *([goal_sender(*goal)] if goal else []),
        *launching.rviz_if_asked(context),
    ]


@contextlib.contextmanager
def flags_as_launch_arguments():
    """Errors name the command's flags: `--leave-out X` is `leave_out:=X` here."""
    try:
        yield
    except InputError as error:
        message = re.sub(r"--(leave-out|floor-height|resolution) ", r"\1:=", str(error))
        message = re.sub(r"--(skip-unsupported|as-boxes)", r"\1:=true", message)
        raise InputError(re.sub(r"(\w+)-(\w+):=", r"\1_\2:=", message)) from None


def sdf_file(context):
    path = find_world(text(context, "map"))
    if path.suffix.lower() not in SDF_SUFFIXES:
        return None
    settings = fields.settings(
        SdfSettings(whole_meshes=True), {each.name: text(context, each.name) for each in SDF_SETTINGS}
    )
    return SdfFile(path, settings, [name.strip() for name in text(context, "leave_out").split(",") if name.strip()])


def with_chosen_robot(context, world):
    (radius,) = numbers(context, "robot_radius", 1) or [world.robot_radius]
    body = BodySettings() if radius is None else BodySettings(robot_radius=radius)
    given = {name: text(context, name) for name in SHAPE_AND_STEERING if text(context, name)}
    chosen = fields.settings(FollowerSettings(), given)
    asked = {name: getattr(chosen, name) for name in given}
    robot = world.with_suggested_robot({**asked, "robot_radius": radius if text(context, "robot_radius") else None})
    robot = {name: value for name, value in robot.items() if value is not None and name != "robot_radius"}
    if robot.get("drive") == HOLONOMIC:
        raise InputError("the file's robot is holonomic, and the robot in Gazebo cannot slide; try simulator_node")
    world = with_ends(world, start=start) if (start := numbers(context, "start", 2, 3)) else world
    return dataclasses.replace(world, robot_radius=max(body.robot_radius, SMALLEST_ROBOT), robot=robot)


def free_start(source, world):
    start, corners = world.start_pose or roomiest_place(world, indoors=True), corners_of(world.robot.get("footprint"))
    if blocker := source.what_blocks(start[:2], inscribed_radius(corners) if len(corners) else world.robot_radius):
        raise InputError(f"the robot does not fit at the start: {blocker}")
    return start


def goal_sender(x, y, yaw=0.0):
    module = ["-m", "swarm_planner.ros.bringup.goal_sender"]
    return Node(
        executable=sys.executable, arguments=module, parameters=[{"x": x, "y": y, "yaw": yaw}], exec_name="goal"
    )

"""Any world in Nav2's own bring-up and loopback simulator, with our planner."""

import sys
from pathlib import Path

from ament_index_python.packages import PackageNotFoundError, get_package_share_directory
from launch import LaunchDescription
from launch.actions import GroupAction, IncludeLaunchDescription, OpaqueFunction, RegisterEventHandler
from launch.event_handlers import OnProcessIO
from launch_ros.actions import Node

from swarm_planner.errors import InputError
from swarm_planner.formats import load_world
from swarm_planner.formats.map_server import write_map
from swarm_planner.ros.bringup.launching import (
    declare,
    flag,
    numbers,
    on_this_computer,
    rules_of,
    scratch_folder,
    text,
    verbatim,
)
from swarm_planner.ros.bringup.start_sender import PLACED
from swarm_planner.shipped import shipped
from swarm_planner.world.open_space import roomiest_place
from swarm_planner.world.raster import as_grid, upright

CELL = 0.05  # metres, for a world of circles alone; as in Nav2's costmaps
BASE_FRAME = "base_footprint"  # the simulator's; the costmaps call it base_link


def generate_launch_description():
    return LaunchDescription(
        [
            declare("map", "office", "A map, a circles file, an SDF world, or a shipped map's name."),
            declare("start", "", "Where the robot stands: 'X Y' or 'X Y YAW'. Empty: the file's, or the widest space."),
            declare("params_file", "", "Nav2's parameters. Empty: its defaults, with the world file's robot_radius."),
            declare("use_swarm_planner", "true", "Whether to add our planner, or to run Nav2 as it comes."),
            declare("rviz", "false", "Whether to open RViz."),
            OpaqueFunction(function=simulation),
        ]
    )


def simulation(context):
    world, map_file = load_world(text(context, "map")), scratch_folder(context) / "map.yaml"
    write_map(upright(as_grid(world, CELL)), map_file)  # Nav2's costmaps ignore a map's yaw
    start = numbers(context, "start", 2, 3) or world.start or roomiest_place(world)
    shared = {"params_file": nav2_parameters(context, world.robot_radius), "use_sim_time": "True"}
    without_extras = dict.fromkeys(("use_localization", "use_keepout_zones", "use_speed_zones"), "False")
    rules = rules_of(text(context, "map"))
    stack = [include(nav2_file("nav2_bringup", "bringup_launch.py"), **shared, **without_extras)]
    if flag(context, "use_swarm_planner"):
        stack.insert(0, include(shipped("launch/nav2.launch.py"), use_sim_time="True", **rules))
    if flag(context, "rviz"):
        stack.append(include(nav2_file("nav2_bringup", "rviz_launch.py"), use_sim_time="True"))
    map_server, map_manager = served_map(map_file)
    start_sender = Node(
        executable=sys.executable,
        arguments=["-m", "swarm_planner.ros.bringup.start_sender"],
        parameters=[dict(zip(("x", "y", "yaw"), map(float, start), strict=False))],
        exec_name="start",
    )
    return [
        *on_this_computer(),
        # The simulator asks for the map only once, as it starts, and without one its laser sees nothing.
        once_it_says(map_manager, "Managed nodes are active", [simulator(shared["params_file"]), start_sender]),
        # Its clock starts with a jump from 0 to today, on which a costmap that is waiting for TF gives up.
        once_it_says(start_sender, PLACED, stack),
        map_server,
        map_manager,
    ]


def nav2_parameters(context, robot_radius):
    if file := text(context, "params_file"):
        if not Path(file).is_file():
            raise InputError(f"params_file: there is no file {file}")
        return file
    stock = str(nav2_file("nav2_bringup", "nav2_params.yaml"))
    if not robot_radius:
        return stock
    from nav2_common.launch import RewrittenYaml

    return RewrittenYaml(stock, {"robot_radius": str(float(robot_radius))}, convert_types=True).perform(context)


def served_map(map_file):
    map_server = Node(
        package="nav2_map_server", executable="map_server", parameters=[{"yaml_filename": verbatim(str(map_file))}]
    )
    manager = Node(
        package="nav2_lifecycle_manager",
        executable="lifecycle_manager",
        name="lifecycle_manager_map_server",
        parameters=[{"autostart": True, "node_names": ["map_server"], "bond_timeout": 0.0}],
    )
    return map_server, manager


def simulator(params_file):
    launch_file = nav2_file("nav2_loopback_sim", "loopback_simulation.launch.py")
    frames = ["--frame-id", BASE_FRAME, "--child-frame-id", "base_link"]
    return GroupAction(
        [
            include(launch_file, params_file=params_file, scan_frame_id=BASE_FRAME),
            Node(package="tf2_ros", executable="static_transform_publisher", arguments=frames),
        ]
    )


def once_it_says(process, words, actions):
    waiting = [actions]

    def hear(output):
        return waiting.pop() if waiting and words.encode() in output.text else None

    return RegisterEventHandler(OnProcessIO(target_action=process, on_stdout=hear, on_stderr=hear))


def include(file, **arguments):
    return IncludeLaunchDescription(str(file), launch_arguments=arguments.items())


def nav2_file(package, name):
    """By its name alone, since the folders differ between distros."""
    try:
        return next(Path(get_package_share_directory(package)).rglob(name))
    except (PackageNotFoundError, StopIteration) as error:
        wanted = f"ros-$ROS_DISTRO-{package.replace('_', '-')}"
        raise InputError(f"{package} is not installed, or has no {name}: sudo apt install {wanted}") from error

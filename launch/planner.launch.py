"""The planner on its own: it publishes a map file, plans to each goal, and can show both in RViz."""

from launch import LaunchDescription
from launch.actions import OpaqueFunction, Shutdown

from swarm_planner.formats import load_world
from swarm_planner.ros.bringup.launching import (
    declare,
    map_publisher,
    planner_arguments,
    planner_node,
    rules_of,
    rviz_if_asked,
    text,
)


def generate_launch_description():
    return LaunchDescription(
        [
            declare("map", "", "A world file or a shipped map's name. Empty: another node publishes the map."),
            *planner_arguments("params_file"),
            declare("rviz", "false", "Whether to open RViz."),
            OpaqueFunction(function=nodes),
        ]
    )


def nodes(context):
    started, defaults = [], []
    if map_file := text(context, "map"):
        world = load_world(map_file)
        suggested = {"robot_radius": world.robot_radius, **world.robot}
        defaults.append({name: value for name, value in suggested.items() if value is not None} | rules_of(map_file))
        started.append(map_publisher(map_file))
    return [*started, planner_node(context, "params_file", defaults, on_exit=Shutdown()), *rviz_if_asked(context)]

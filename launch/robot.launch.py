"""The planner and the follower on a real robot's map, TF and scan, at the cautious speeds of config/robot.yaml."""

from launch import LaunchDescription
from launch.actions import OpaqueFunction, Shutdown

from swarm_planner.ros.bringup.launching import (
    declare,
    follower_node,
    map_publisher,
    planner_arguments,
    planner_node,
    rules_of,
    rviz_if_asked,
    text,
)
from swarm_planner.shipped import shipped


def generate_launch_description():
    return LaunchDescription(
        [
            declare("map", "", "A world file to publish. Empty: map_server or SLAM publishes the map."),
            declare("scan", "scan", "The laser's topic."),
            declare("cmd_vel", "cmd_vel", "The topic that the base, or its multiplexer, takes."),
            *planner_arguments("params_file"),
            declare("rviz", "false", "Whether to open RViz."),
            OpaqueFunction(function=nodes),
        ]
    )


def nodes(context):
    defaults = [str(shipped("config/robot.yaml")), rules_of(text(context, "map"))]
    topics = [(name, text(context, name)) for name in ("scan", "cmd_vel")]
    # If any one ends, all do: the follower must not drive on with nobody to withdraw its path.
    started = [
        planner_node(context, "params_file", defaults, on_exit=Shutdown()),
        follower_node(context, "params_file", defaults, remappings=topics, on_exit=Shutdown()),
    ]
    if map_file := text(context, "map"):
        started.append(map_publisher(map_file, on_exit=Shutdown()))
    return [*started, *rviz_if_asked(context)]

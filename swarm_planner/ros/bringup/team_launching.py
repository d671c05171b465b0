"""What the launch files of a team share."""

from __future__ import annotations

from typing import Any

from launch.actions import DeclareLaunchArgument, Shutdown
from launch.launch_context import LaunchContext
from launch_ros.actions import Node

from swarm_planner.ros.bringup import launching
from swarm_planner.ros.bringup.launching import declare, flag, text, verbatim
from swarm_planner.world.team import TeamMember


def team_arguments() -> list[DeclareLaunchArgument]:
    return [
        declare("map", "team_warehouse", "A world file that lists a team, or the name of a shipped one."),
        declare("drive_to_goals", "true", "Whether to set out for the file's goals, or to wait for NAME/goal_pose."),
        *launching.planner_arguments("params_file"),
    ]


def team_nodes(context: LaunchContext, team: list[TeamMember], car_delay: float = 0.0) -> list[Node]:
    """The map, the team node, and a follower in each robot's namespace. `car_delay` is that of a car's steering."""
    file = text(context, "map")
    roster, rules = {"team_file": file, "drive_to_goals": flag(context, "drive_to_goals")}, launching.rules_of(file)
    parameters: list[Any] = launching.layered(context, "params_file", [roster, rules])
    if algorithm := text(context, "algorithm"):
        parameters.append({"algorithm": verbatim(algorithm)})
    nodes = [
        launching.map_publisher(file, on_exit=Shutdown()),
        Node(
            package="swarm_planner", executable="team_node", parameters=parameters, output="screen", on_exit=Shutdown()
        ),
    ]
    shared = [(topic, f"/{topic}") for topic in ("map", "obstacles", "zones")]
    for member in team:
        body = {name: value for name, value in member.robot.items() if value is not None}
        delay = {"command_delay": car_delay} if body.get("min_turning_radius") else {}
        defaults = [{**body, **delay, "odom_topic": "odom", "robot_base_frame": f"{member.name}/base_link"}, rules]
        nodes.append(
            launching.follower_node(context, "params_file", defaults, namespace=member.name, remappings=shared)
        )
    return nodes

"""A world file's team in the built-in simulator, with the team node and a follower for each robot."""

from launch import LaunchDescription
from launch.actions import OpaqueFunction, Shutdown
from launch_ros.actions import Node

from swarm_planner.formats import load_world
from swarm_planner.formats.team import whole_team
from swarm_planner.ros.bringup import launching
from swarm_planner.ros.bringup.launching import declare, text, verbatim
from swarm_planner.ros.bringup.team_launching import team_arguments, team_nodes


def generate_launch_description():
    rviz = declare("rviz", "false", "Whether to open RViz.")
    return LaunchDescription([*team_arguments(), rviz, OpaqueFunction(function=simulation)])


def simulation(context):
    file = text(context, "map")
    world = [{"map": verbatim(file)}]
    return [
        *launching.on_this_computer(),
        Node(package="swarm_planner", executable="team_simulator_node", parameters=world, on_exit=Shutdown()),
        *team_nodes(context, whole_team(load_world(file))),
        *launching.rviz_if_asked(context),
    ]

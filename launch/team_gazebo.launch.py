"""A world file's team in Gazebo Harmonic, with the team node and a follower for each robot."""

import yaml
from launch import LaunchDescription
from launch.actions import OpaqueFunction

from swarm_planner.driving.settings import BodySettings
from swarm_planner.errors import InputError
from swarm_planner.formats import load_world
from swarm_planner.formats.sdf.write import write_sdf
from swarm_planner.formats.team import whole_team
from swarm_planner.robot import HOLONOMIC
from swarm_planner.ros.bringup import launching
from swarm_planner.ros.bringup.harmonic import STEERING_DELAY, gazebo
from swarm_planner.ros.bringup.launching import declare, flag, text
from swarm_planner.ros.bringup.team_launching import team_arguments, team_nodes
from swarm_planner.shipped import shipped

SHARED_TOPICS = ("/clock", "/tf")


def generate_launch_description():
    return LaunchDescription(
        [
            declare("use_sim_time", "true", "Whether to take the time from Gazebo."),  # the first default counts
            *team_arguments(),
            declare("headless", "false", "Whether to run Gazebo without its window."),
            declare("rviz", "false", "Whether to open RViz."),
            OpaqueFunction(function=simulation),
        ]
    )


def simulation(context):
    world, folder = load_world(text(context, "map")), launching.scratch_folder(context)
    team = whole_team(world)
    for member in team:
        if member.robot.get("drive") == HOLONOMIC:
            raise InputError(f"{member.name} is holonomic, and the robots in Gazebo cannot slide; try team.launch.py")
    write_sdf(world, folder / "world.sdf", BodySettings().robot_radius, team)
    (folder / "bridge.yaml").write_text(yaml.safe_dump(bridged_topics(team)))
    return [
        *launching.on_this_computer(),
        *gazebo(str(folder / "world.sdf"), folder / "bridge.yaml", flag(context, "headless")),
        *team_nodes(context, team, STEERING_DELAY),
        *launching.rviz_if_asked(context),
    ]


def bridged_topics(team):
    """Those of one robot, in each robot's namespace."""
    topics = []
    for topic in yaml.safe_load(shipped("config/gazebo_bridge.yaml").read_text()):
        prefixes = [""] if topic["topic_name"] in SHARED_TOPICS else [f"/{member.name}" for member in team]
        topics += [topic | {"topic_name": prefix + topic["topic_name"]} for prefix in prefixes]
    return topics

"""What the launch files share. Only they import it, since it needs launch and launch_ros."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from launch.action import Action
from launch.actions import DeclareLaunchArgument, RegisterEventHandler, SetEnvironmentVariable, UnsetEnvironmentVariable
from launch.event_handlers import OnShutdown
from launch.launch_context import LaunchContext
from launch.substitutions import LaunchConfiguration
from launch.utilities.type_utils import coerce_to_type
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import Parameter, ParameterValue

from swarm_planner.errors import InputError
from swarm_planner.formats import find_world, load_rules
from swarm_planner.ros.loopback import for_a_simulation
from swarm_planner.shipped import shipped
from swarm_planner.world.checks import coordinates


def declare(name: str, default: str, description: str) -> DeclareLaunchArgument:
    return DeclareLaunchArgument(name, default_value=default, description=description)


def planner_arguments(params_file: str) -> list[DeclareLaunchArgument]:
    """The arguments that `planner_node` reads. Beside Nav2, the name "params_file" is taken."""
    return [
        declare("algorithm", "", "The metaheuristic. Empty: the parameter file's, or the default."),
        declare(params_file, "", "A YAML file of the planner's parameters."),
        declare("use_sim_time", "false", "Whether to take the time from /clock."),
    ]


def text(context: LaunchContext, argument: str) -> str:
    return str(LaunchConfiguration(argument).perform(context))


def flag(context: LaunchContext, argument: str) -> bool:
    return bool(coerce_to_type(text(context, argument), bool))


def numbers(context: LaunchContext, argument: str, *counts: int) -> tuple[float, ...]:
    """As many as one of `counts`, with spaces between; none if the argument is empty."""
    given = text(context, argument)
    try:
        values = [float(word) for word in given.split()]
    except ValueError:
        values = None
    if values is None or len(values) not in (0, *counts):
        wanted = "a number" if counts == (1,) else f"{' or '.join(map(str, counts))} numbers with spaces between"
        raise InputError(f"{argument} must be {wanted}, not {given!r}")
    return coordinates(argument, values, len(values)) if values else ()


def verbatim(value: str) -> ParameterValue:
    """A parameter that stays text, even if it looks like a number or like YAML."""
    return ParameterValue(value, value_type=str)


def at_shutdown(callback: Callable[[], None]) -> RegisterEventHandler:
    return RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: callback()))


def scratch_folder(context: LaunchContext) -> Path:
    """An empty folder that lasts as long as the launch."""
    folder = tempfile.TemporaryDirectory(prefix="swarm_planner_")
    at_shutdown(folder.cleanup).execute(context)
    return Path(folder.name)


def on_this_computer() -> list[Action]:
    """Put these before a simulation's processes: its cmd_vel must not reach a real robot on the network."""
    return [
        UnsetEnvironmentVariable(name) if value is None else SetEnvironmentVariable(name, value)
        for name, value in for_a_simulation(os.environ).items()
    ]


def planner_node(context: LaunchContext, params_file: str, defaults: list[Any], **options: Any) -> Node:
    parameters = layered(context, params_file, defaults)
    if algorithm := text(context, "algorithm"):
        parameters.append({"algorithm": verbatim(algorithm)})
    options = {"name": "swarm_planner", "namespace": "", "output": "screen", **options}
    return Node(package="swarm_planner", executable="planner_node", parameters=parameters, **options)


def follower_node(context: LaunchContext, params_file: str, defaults: list[Any], **options: Any) -> Node:
    parameters = layered(context, params_file, defaults)
    return Node(package="swarm_planner", executable="follower_node", parameters=parameters, output="screen", **options)


def map_publisher(file: str, **options: Any) -> Node:
    return Node(package="swarm_planner", executable="map_publisher", parameters=[{"map": verbatim(file)}], **options)


def rules_of(file: str) -> dict[str, str]:
    """The parameter that gives a node a world file's rules from its first plan on; none if the file has none."""
    zones, mask = load_rules(file) if file else ((), None)
    return {"zones_file": str(find_world(file).resolve())} if zones or mask else {}


def rviz_if_asked(context: LaunchContext) -> list[Node]:
    if not flag(context, "rviz"):
        return []
    clock, layout = {"use_sim_time": flag(context, "use_sim_time")}, str(shipped("config/planner.rviz"))
    return [Node(package="rviz2", executable="rviz2", arguments=["-d", layout], parameters=[clock])]


def _typed(name: str, value: Any) -> Parameter:
    """Or text that looks like YAML, as a footprint does, would be read as that."""
    return Parameter(name, value, value_type=type(value) if isinstance(value, str) else None)


def layered(context: LaunchContext, params_file: str, defaults: list[Any]) -> list[Any]:
    """The user's file overrides `defaults`, which are files and dicts, and the launch arguments override both.

    ROS merges sections of one name, and applies them in order of first appearance. So whichever name the user's file
    has, the defaults must be under "/**", as a Parameter is, and the arguments under the node's full name.
    """
    parameters = []
    for default in defaults:
        parameters += [_typed(*item) for item in default.items()] if isinstance(default, dict) else [default]
    if file := text(context, params_file):
        if not Path(file).is_file():  # launch_ros would only warn, and start the node with other settings
            raise InputError(f"{params_file}: there is no file {file}")
        parameters.append(file)
    if flag(context, "use_sim_time"):
        parameters.append({"use_sim_time": True})
    return parameters

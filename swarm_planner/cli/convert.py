"""`swarm-planner convert`: a world from one kind of file into another."""

from __future__ import annotations

import argparse
import dataclasses
import logging
from pathlib import Path

from swarm_planner.cli import flags
from swarm_planner.cli.world_file import WorldFile, add_sdf_flags
from swarm_planner.driving.settings import SHAPE_AND_STEERING
from swarm_planner.errors import InputError
from swarm_planner.files import refuse_overwrite
from swarm_planner.formats import SDF_SUFFIXES
from swarm_planner.formats.circles import write_circles
from swarm_planner.formats.map_server import write_map, written_image
from swarm_planner.formats.problem import with_ends
from swarm_planner.formats.sdf.write import write_sdf
from swarm_planner.planning.settings import DEFAULT_ROBOT_RADIUS, PlannerSettings
from swarm_planner.robot import HOLONOMIC
from swarm_planner.settings import describe
from swarm_planner.world import checks
from swarm_planner.world.raster import as_grid, without_grades
from swarm_planner.world.world import World

_warn = logging.getLogger("swarm_planner").warning


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_world(parser)
    parser.add_argument("output", metavar="OUT", help="An .sdf or .world file for Gazebo, or a .yaml file.")
    kinds = "The kind of YAML file. Unset: circles if the world has nothing else, or else a map_server map."
    parser.add_argument("--to", choices=("circles", "map"), help=kinds)
    others = {each.name for each in describe(PlannerSettings)} - {
        "robot_radius",
        "occupied_threshold",
        *SHAPE_AND_STEERING,
    }
    flags.add_settings(parser, PlannerSettings, "the robot and its obstacles", skip=others)
    add_sdf_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    source, output = WorldFile(arguments), Path(arguments.output)
    world = _with_given_problem(source.world, arguments)
    refuse_overwrite(output, *source.inputs)

    kind = _kind(output, arguments.to, world)
    if kind == "SDF":
        _warn_of_what_gazebo_lacks(world)
        write_sdf(world, output, DEFAULT_ROBOT_RADIUS if world.robot_radius is None else world.robot_radius)
    elif kind == "circles":
        write_circles(world, output)
    else:
        refuse_overwrite(written_image(output), *source.inputs)
        world = as_grid(world, source.resolution)
        if "occupied_threshold" in flags.given_settings(arguments, PlannerSettings):
            world = without_grades(world)  # a map file keeps its values, and has no place for the threshold
        write_map(world, output)
    print(f"{output}: {kind}, {_contents(world)}")
    return 0


def _with_given_problem(world: World, arguments: argparse.Namespace) -> World:
    for end in ("start", "goal"):
        if pose := getattr(arguments, end):
            world = with_ends(world, **{end: checks.coordinates(f"--{end}", pose, len(pose))})
    given = flags.given_settings(arguments, PlannerSettings)
    robot = {name: value for name, value in world.with_suggested_robot(given).items() if value is not None}
    disc = {name: robot.pop(name) for name in ("robot_radius", "occupied_threshold") if name in robot}
    return dataclasses.replace(world, **disc, robot=robot)


def _warn_of_what_gazebo_lacks(world: World) -> None:
    """The file keeps both for the planner."""
    if world.robot.get("drive") == HOLONOMIC:
        _warn("The robot is holonomic, and the one that is built for Gazebo cannot slide.")
    if world.team:
        _warn("One robot is built for Gazebo, and not the team. For that, run team_gazebo.launch.py.")


def _kind(output: Path, asked: str | None, world: World) -> str:
    if output.suffix.lower() in SDF_SUFFIXES and not asked:
        return "SDF"
    if output.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(f"{output}: the name must end in .yaml{'' if asked else ', .sdf or .world'}")
    if asked == "circles" and world.values is not None:
        raise InputError("the world has boxes or cells, which a circles file cannot hold; use --to map")
    return asked or ("circles" if world.values is None else "map")


def _contents(world: World) -> str:
    parts = [f"{len(world.circles):,} circles"] if len(world.circles) or world.values is None else []
    if world.values is not None:
        parts.append(f"{world.shape[1]} x {world.shape[0]} cells of {world.resolution:g} m")
    if world.moving:
        parts.append(f"{len(world.moving):,} that move")
    return " and ".join(parts)

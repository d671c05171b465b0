"""`swarm-planner convert`: a world from one kind of file into another."""

from __future__ import annotations

import argparse
import dataclasses
from pathlib import Path
from typing import Any

from swarm_planner.cli import flags
from swarm_planner.errors import InputError
from swarm_planner.formats import SDF_SUFFIXES, find_world, load_world
from swarm_planner.formats.circles import write_circles
from swarm_planner.formats.files import files_read, refuse_overwrite
from swarm_planner.formats.map_server import write_map, written_image
from swarm_planner.formats.sdf.options import SdfSettings
from swarm_planner.formats.sdf.read import read_sdf
from swarm_planner.formats.sdf.write import write_sdf
from swarm_planner.planning.settings import DEFAULT_ROBOT_RADIUS, PlannerSettings
from swarm_planner.settings import describe
from swarm_planner.world import checks
from swarm_planner.world.raster import as_grid, without_grades
from swarm_planner.world.world import World


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_world(parser)
    parser.add_argument("output", metavar="OUT", help="An .sdf or .world file for Gazebo, or a .yaml file.")
    kinds = "The kind of YAML file. Unset: circles if the world has nothing else, or else a map_server map."
    parser.add_argument("--to", choices=("circles", "map"), help=kinds)
    others = {each.name for each in describe(PlannerSettings)} - {"robot_radius", "occupied_threshold"}
    flags.add_settings(parser, PlannerSettings, "the robot and its obstacles", skip=others)
    flags.add_settings(parser, SdfSettings, "reading SDF")
    names = "A model, link or collision of an SDF world to do without; * is a wildcard. Repeatable."
    parser.add_argument("--leave-out", action="append", default=[], metavar="NAME", help=names)


def run(arguments: argparse.Namespace) -> int:
    source, output = find_world(arguments.world), Path(arguments.output)
    given = flags.given_settings(arguments, SdfSettings)
    with files_read() as inputs:
        world = _with_given_problem(_read(source, given, arguments.leave_out), arguments)
    refuse_overwrite(output, *inputs)
    resolution = given.get("resolution", world.resolution)
    if world.values is not None and resolution != world.resolution:
        raise InputError(f"--resolution cannot change the cells that {source} has, of {world.resolution:g} m")

    kind = _kind(output, arguments.to, world)
    if kind == "SDF":
        write_sdf(world, output, DEFAULT_ROBOT_RADIUS if world.robot_radius is None else world.robot_radius)
    elif kind == "circles":
        write_circles(world, output)
    else:
        refuse_overwrite(written_image(output), *inputs)
        world = as_grid(world, resolution)
        if "occupied_threshold" in flags.given_settings(arguments, PlannerSettings):
            world = without_grades(world)  # a map file keeps its values, and has no place for the threshold
        write_map(world, output)
    print(f"{output}: {kind}, {_contents(world)}")
    return 0


def _read(source: Path, given: dict[str, Any], leave_out: list[str]) -> World:
    settings = SdfSettings(**given)
    if source.suffix.lower() in SDF_SUFFIXES:
        return read_sdf(source, settings, leave_out)
    if needless := ["leave_out"] if leave_out else sorted(given.keys() - {"resolution"}):
        raise InputError(f"--{needless[0].replace('_', '-')} is for SDF worlds, and {source} is not one")
    return load_world(source)


def _with_given_problem(world: World, arguments: argparse.Namespace) -> World:
    given = flags.given_settings(arguments, PlannerSettings)
    for end in ("start", "goal"):
        if point := getattr(arguments, end):
            given[end] = checks.coordinates(f"--{end}", point, 2)
    return dataclasses.replace(world, **given)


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
    return " and ".join(parts)

"""`swarm-planner compile`: fill the cache ahead of time, as when building a robot's image."""

from __future__ import annotations

import argparse
import sys

from swarm_planner import portable
from swarm_planner.cli import flags
from swarm_planner.errors import InputError
from swarm_planner.planning.settings import PlannerSettings

_ANY_FOOTPRINT = {"footprint": [(1, 1), (1, -1), (-1, 0)], "initialization": "guided"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--portable", action="store_true", help="For any processor of this architecture, and not for this one alone."
    )
    parser.add_argument("--all", action="store_true", help="For every kind of robot and request, and every optimiser.")
    parser.add_argument(
        "--params-file", metavar="FILE", help="For the planner's settings in a ROS parameter file. Flags override it."
    )
    parser.add_argument("--yaws", action="store_true", help="Also for a plain disc's requests that have yaws.")
    parser.add_argument("--moving", action="store_true", help="Also for moving circles, and a start under way.")
    parser.add_argument("--zones", action="store_true", help="Also for zones, speed limits and a cost_per_metre.")
    flags.add_settings(parser, PlannerSettings, "planner settings")


def run(arguments: argparse.Namespace) -> int:
    from swarm_planner.cli.ros_parameters import NodeSettings, node_settings

    given = flags.given_settings(arguments, PlannerSettings)
    node = node_settings(arguments.params_file, **given) if arguments.params_file else NodeSettings(given)
    settings = PlannerSettings(**node.planner)
    if arguments.portable:
        _choose_the_baseline()

    from swarm_planner.compiled import backend
    from swarm_planner.compiled.cache_folder import cache_folder
    from swarm_planner.driving.room import compile_kernels
    from swarm_planner.planning.pipeline.needs import every_need, needs_of
    from swarm_planner.planning.pipeline.warm_up import warm_up

    moving = arguments.moving or node.predicts
    wanted = [needs_of(settings, yaws=arguments.yaws, moving=moving, road=arguments.zones or node.has_rules)]
    if node.may_be_given_a_footprint:
        wanted.append(needs_of(settings.changed(_ANY_FOOTPRINT), moving=moving))
    for needs in [*wanted, *(every_need() if arguments.all else ())]:
        warm_up(needs)
    compile_kernels()
    if not backend.was_all_kept():
        raise InputError(f"the compiled code could not all be kept in {cache_folder()}")
    print(f"Ready, in {cache_folder()}")
    return 0


def _choose_the_baseline() -> None:
    if "numba" in sys.modules:
        raise InputError("--portable needs a process of its own, in which numba has not been imported")
    if not portable.runs_here():
        raise InputError(f"this processor cannot run portable code, which is for {portable.BASELINE.processor}")
    portable.compile_for_the_baseline()

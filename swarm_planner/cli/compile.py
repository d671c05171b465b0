"""`swarm-planner compile`: fill the cache ahead of time, as when building a robot's image."""

from __future__ import annotations

import argparse

from swarm_planner.cli import flags
from swarm_planner.errors import InputError
from swarm_planner.planning.settings import PlannerSettings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--yaws", action="store_true", help="Also for a plain disc's requests that have yaws.")
    parser.add_argument("--moving", action="store_true", help="Also for moving circles, and a start under way.")
    flags.add_settings(parser, PlannerSettings, "planner settings")


def run(arguments: argparse.Namespace) -> int:
    settings = PlannerSettings(**flags.given_settings(arguments, PlannerSettings))

    from swarm_planner.compiled import backend
    from swarm_planner.compiled.cache_folder import cache_folder
    from swarm_planner.planning.pipeline.needs import needs_of
    from swarm_planner.planning.pipeline.warm_up import warm_up

    warm_up(needs_of(settings, yaws=arguments.yaws, moving=arguments.moving))
    if not backend.was_all_kept():
        raise InputError(f"the compiled code could not all be kept in {cache_folder()}")
    print(f"Ready, in {cache_folder()}")
    return 0

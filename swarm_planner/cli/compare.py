"""`swarm-planner compare`: optimisers in the planner, over many seeds and on equal budgets."""

from __future__ import annotations

import argparse
from pathlib import Path

from swarm_planner.cli import flags, studying
from swarm_planner.optimizers import ALGORITHMS
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.studies.settings import TRIPS, StudySettings, refuse_too_many_runs

# An iteration or a second buys each optimiser a different number of evaluations.
_NOT_OFFERED = ("algorithm", "iterations", "time_limit", "switch_margin")
_DESCRIPTION = (
    "Each optimiser has the same budget of evaluations. The rows for random_search and for no optimiser show what a "
    "metaheuristic itself adds. Cost is what the planner lowers: length, with a price on nearness and on bending. "
    "Timed plans are compared by their arrival, and their delay is what moving circles add to it."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_world(parser)
    parser.add_argument("more_worlds", nargs="*", metavar="WORLD", help="More worlds, to rank the optimisers over all.")
    parser.add_argument("--trips", type=int, metavar="N", help=TRIPS.description)
    parser.add_argument(
        "--algorithms",
        nargs="+",
        default=ALGORITHMS,
        metavar="NAME",
        help="Ours, or FILE.py:FUNCTION. Unset: all of ours.",
    )
    parser.add_argument(
        "--preset", type=str.lower, metavar="NAME", help="Named settings, such as published, for those that have them."
    )
    flags.add_settings(parser, StudySettings, "seeds")
    flags.add_planner_settings(parser, skip=_NOT_OFFERED)
    studying.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    repeats = StudySettings(**flags.given_settings(arguments, StudySettings))
    settings = flags.given_settings(arguments, PlannerSettings)
    paths, trips_in_each = dict.fromkeys([arguments.world, *arguments.more_worlds]), TRIPS.check(arguments.trips)

    from swarm_planner.files import files_read
    from swarm_planner.formats import load_world
    from swarm_planner.studies.entrants import entrants_for, read_choice
    from swarm_planner.studies.study import Contest, Study

    entrants = entrants_for(list(dict.fromkeys(map(read_choice, arguments.algorithms))), arguments.preset, True)
    refuse_too_many_runs(len(paths) * (trips_in_each or 1) * len(entrants) * repeats.runs)
    with files_read() as inputs:
        worlds = {path: load_world(path) for path in paths}

    from swarm_planner.studies.path_problem import trips_through

    names = [world.name for world in worlds.values()]
    contests = []
    for path, world in worlds.items():
        label = world.name if names.count(world.name) == 1 else path
        trips = trips_through(world, label, settings, arguments.start, arguments.goal, trips_in_each, repeats.seed)
        contests += [Contest(name, trip, entrants) for name, trip in trips.items()]
    study = Study(f"Optimisers on {', '.join(names)}", _DESCRIPTION, tuple(contests), repeats.seeds)
    return studying.carry_out(study, "_".join(["compare", *(Path(path).stem for path in worlds)]), inputs, arguments)

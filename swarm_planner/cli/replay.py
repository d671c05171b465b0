"""`swarm-planner replay`: a request that the node has saved, planned again with no ROS."""

from __future__ import annotations

import argparse
import logging
from pathlib import Path

from swarm_planner.cli.plan_output import add_output_flags, check_pictures, show_plan, show_refusal
from swarm_planner.errors import PlanningError
from swarm_planner.files import naming
from swarm_planner.own.naming import spelled, trusted

_OWN_CODE = ("algorithm", "objective")  # the settings that may name it


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("request", metavar="FILE", help="A file from the node's request_folder.")
    for setting in _OWN_CODE:
        description = f"In place of the file's {setting}. Name your own here: a file never makes us run code."
        parser.add_argument(f"--{setting}", type=spelled, metavar="NAME", help=description)
    add_output_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    from swarm_planner.planning.replay import load_request  # --help does not wait for numba

    chosen = {name: trusted(given) for name in _OWN_CODE if (given := getattr(arguments, name))}
    request = load_request(arguments.request, **chosen)
    check_pictures(arguments, [Path(arguments.request)])
    try:
        with naming(arguments.request):
            planner = request.planner()
            plan = request.plan_with(planner)
    except PlanningError as error:
        _compare(request.outcome, error.code)
        show_refusal(arguments, error)
        raise
    _compare(request.outcome, "path")
    show_plan(arguments, planner, plan)
    return 0


def _compare(saved: str, outcome: str) -> None:
    if saved.partition(":")[0] != outcome:
        logging.getLogger("swarm_planner").warning("When it was saved, the outcome was another: %s", saved)

"""`swarm-planner study`: a published study, or one that a YAML file describes."""

from __future__ import annotations

import argparse

from swarm_planner.cli import flags, studying
from swarm_planner.own.naming import spelled
from swarm_planner.shipped import own_or_shipped, shipped_by_name
from swarm_planner.studies.settings import StudySettings

_FOLDER = "config/studies"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    names = ", ".join(shipped_by_name(_FOLDER))
    parser.add_argument("study", metavar="NAME|FILE", help=f"A YAML file, or one of: {names}.")
    parser.add_argument(
        "--algorithms", nargs="+", default=(), type=spelled, metavar="NAME", help="Only these of its optimisers."
    )
    flags.add_settings(parser, StudySettings, "in place of the file's; the default holds where it gives none")
    studying.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    file, overrides = own_or_shipped(arguments.study, _FOLDER, "study"), flags.given_settings(arguments, StudySettings)

    from swarm_planner.files import files_read
    from swarm_planner.studies.study_file import read_study

    with files_read() as inputs:
        study = read_study(file, overrides, arguments.algorithms)
    return studying.carry_out(study, file.stem, inputs, arguments)

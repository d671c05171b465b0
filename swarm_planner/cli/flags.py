"""Command-line flags from declared settings, and the flags that several subcommands share."""

from __future__ import annotations

import argparse
from collections.abc import Collection
from typing import TYPE_CHECKING, Any

from swarm_planner.errors import InputError
from swarm_planner.planning.settings import NO_OPTIMIZER
from swarm_planner.settings import Setting, describe

if TYPE_CHECKING:
    from swarm_planner.world.world import World

Point = tuple[float, float]


def add_settings(
    parser: argparse.ArgumentParser, group: type, title: str, skip: Collection[str] = ()
) -> argparse._ArgumentGroup:
    """One flag for each setting of a SettingsGroup class: `robot_radius` is `--robot-radius`."""
    section = parser.add_argument_group(title)
    for declared in describe(group):
        if declared.name not in skip:
            flag = "--" + declared.name.replace("_", "-")
            section.add_argument(flag, default=argparse.SUPPRESS, help=_help(declared), **_parsing(declared))
    return section


def given_settings(arguments: argparse.Namespace, group: type) -> dict[str, Any]:
    """The settings of this group that the command line gives, checked."""
    given = vars(arguments)
    return {each.name: each.check(given[each.name]) for each in describe(group) if each.name in given}


def add_algorithm_settings(parser: argparse.ArgumentParser) -> None:
    """--preset and --set, for the chosen optimiser's own settings."""
    section = parser.add_argument_group("the optimiser's own settings, which `swarm-planner algorithms` lists")
    section.add_argument("--preset", type=str.lower, metavar="NAME", help="Named settings, such as published.")
    section.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="Change one; repeatable.")


def given_algorithm_settings(arguments: argparse.Namespace, algorithm: str) -> dict[str, Any] | str | None:
    """The `algorithm_settings` keyword that --preset and --set amount to."""
    if not arguments.set:
        return arguments.preset
    from swarm_planner.formats import fields
    from swarm_planner.optimizers.core.optimizer import Optimizer

    changes = {}
    for assignment in arguments.set:
        name, _, value = assignment.partition("=")
        if not value:
            raise InputError(f"--set takes NAME=VALUE, not {assignment!r}")
        changes[name.replace("-", "_")] = value
    if algorithm == NO_OPTIMIZER:
        raise InputError(f"--set needs an optimiser, and the algorithm is {NO_OPTIMIZER}")
    return vars(fields.settings(Optimizer(algorithm, arguments.preset).settings, changes))


def add_world(parser: argparse.ArgumentParser) -> None:
    """WORLD, --start and --goal."""
    parser.add_argument("world", metavar="WORLD", help="A map, circles or SDF file, or a shipped map such as office.")
    for end in ("start", "goal"):
        description = f"The {end}, in metres. Unset: the world file's."
        parser.add_argument(f"--{end}", nargs=2, type=number, metavar=("X", "Y"), help=description)


def given_ends(arguments: argparse.Namespace, world: World) -> tuple[Point, Point]:
    """The start and the goal: the command line's, or else the world file's."""
    start, goal = arguments.start or world.start, arguments.goal or world.goal
    if start is None or goal is None:
        missing = "start" if start is None else "goal"
        raise InputError(f"{arguments.world} names no {missing}; give --{missing} X Y")
    return (start[0], start[1]), (goal[0], goal[1])


def number(word: str) -> float:
    """An argparse type. Whole numbers stay exact, and 1e6 is one too for a setting that wants it."""
    try:
        return int(word)
    except ValueError:
        return float(word)


def _parsing(declared: Setting) -> dict[str, Any]:
    if declared.kind is bool:
        return {"action": argparse.BooleanOptionalAction if declared.default else "store_true"}
    if declared.kind is str:
        return {"metavar": "NAME", "type": str.lower if declared.choices else str}
    return {"metavar": "N" if declared.kind is int else "X", "type": number}


def _help(declared: Setting) -> str:
    sentences = [declared.description]
    if declared.choices:
        sentences.append(f"One of: {', '.join(declared.choices)}.")
    if declared.default is not None and declared.kind is not bool:
        sentences.append(f"Default: {declared.default}.")
    return " ".join(sentences).replace("%", "%%")

"""Command-line flags from declared settings, and the flags that several subcommands share."""

from __future__ import annotations

import argparse
import itertools
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Any

from swarm_planner.errors import InputError
from swarm_planner.own.naming import spelled, with_own_code
from swarm_planner.own_code import OwnCode
from swarm_planner.planning.settings import NO_OPTIMIZER, PlannerSettings
from swarm_planner.settings import Setting, describe

if TYPE_CHECKING:
    from swarm_planner.world.world import World

Pose = tuple[float, ...]  # x, y and perhaps a yaw
_ENDS = ("--start", "--goal")
_SECTIONS = {
    "the robot's shape and steering, where not the world file's": (
        "robot_radius", "footprint", "min_turning_radius", "allow_reverse", "goal_heading", "drive",
        "sideways_weight", "reverse_weight", "max_curvature_rate",
    ),
    "planning in time, with --objective time or among moving circles": (
        "objective", "max_speed", "max_acceleration", "max_turn_rate", "max_turn_acceleration",
        "max_lateral_acceleration", "slow_clearance", "max_reverse_speed", "max_sideways_speed",
    ),
}  # fmt: skip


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


def add_planner_settings(parser: argparse.ArgumentParser, skip: Collection[str] = ()) -> None:
    """The planner's flags, under headings."""
    names = {each.name for each in describe(PlannerSettings)}
    for title, members in _SECTIONS.items():
        add_settings(parser, PlannerSettings, title, skip={*skip, *names.difference(members)})
    add_settings(parser, PlannerSettings, "planner settings", skip=set(skip).union(*_SECTIONS.values()))


def given_settings(arguments: argparse.Namespace, group: type) -> dict[str, Any]:
    """The settings of this group that the command line gives, checked."""
    given = with_own_code(group, vars(arguments))
    return {each.name: each.check(given[each.name]) for each in describe(group) if each.name in given}


def add_algorithm_settings(parser: argparse.ArgumentParser) -> None:
    """--preset and --set, for the chosen optimiser's own settings."""
    section = parser.add_argument_group("the optimiser's own settings, which `swarm-planner algorithms` lists")
    section.add_argument("--preset", type=str.lower, metavar="NAME", help="Named settings, such as published.")
    section.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="Change one; repeatable.")


def given_algorithm_settings(arguments: argparse.Namespace, algorithm: str | OwnCode) -> dict[str, Any] | str | None:
    """The `algorithm_settings` keyword that --preset and --set amount to."""
    if not arguments.set:
        return arguments.preset
    from swarm_planner.formats import fields
    from swarm_planner.formats.yaml_text import plain_value
    from swarm_planner.optimizers.core.choice import is_python, optimizer_for

    changes = {}
    for assignment in arguments.set:
        name, _, value = assignment.partition("=")
        if not value:
            raise InputError(f"--set takes NAME=VALUE, not {assignment!r}")
        changes[name.replace("-", "_")] = value
    if algorithm == NO_OPTIMIZER:
        raise InputError(f"--set needs an optimiser, and the algorithm is {NO_OPTIMIZER}")
    if is_python(algorithm):  # which has no preset, and says so if it is given one
        return arguments.preset or {name: plain_value(value) for name, value in changes.items()}
    return vars(fields.settings(optimizer_for(algorithm, arguments.preset).settings, changes))


def add_world(parser: argparse.ArgumentParser) -> None:
    """WORLD, --start and --goal."""
    parser.add_argument("world", metavar="WORLD", help="A map, circles or SDF file, or a shipped map such as office.")
    for flag in _ENDS:
        description = f"The {flag[2:]}, in metres and radians; without a yaw, any will do. Unset: the world file's."
        parser.add_argument(flag, type=_pose, metavar="X Y [YAW]", help=description)


def with_poses_joined(words: Sequence[str]) -> list[str]:
    """Each pose as one word. Told to take two or three, argparse would take the world in `--start 1 2 office`."""
    joined, rest = list[str](), list(words)
    while rest:
        word = rest.pop(0)
        if word in _ENDS:
            parts = list(itertools.takewhile(lambda each: not each.startswith("--"), rest[:3]))
            parts = parts if all(map(_is_number, parts[2:])) else parts[:2]
            word, rest = f"{word}={' '.join(parts)}", rest[len(parts) :]
        joined.append(word)
    return joined


def given_ends(arguments: argparse.Namespace, world: World) -> tuple[Pose, Pose]:
    """The start and the goal: the command line's, or else the world file's."""
    from swarm_planner.formats.problem import with_ends

    world = with_ends(world, **{end: pose for end in ("start", "goal") if (pose := getattr(arguments, end))})
    start, goal = world.start_pose, world.goal_pose
    if start is None or goal is None:
        missing = "start" if start is None else "goal"
        raise InputError(f"{arguments.world} names no {missing}; give --{missing} X Y")
    return start, goal


def number(word: str) -> float:
    """An argparse type. Whole numbers stay exact, and 1e6 is one too for a setting that wants it."""
    try:
        return int(word)
    except ValueError:
        return float(word)


def _is_number(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return True


def _pose(text: str) -> Pose:
    if len(words := text.split()) not in (2, 3) or not all(map(_is_number, words)):
        raise argparse.ArgumentTypeError(f"expected 2 numbers, X Y, or 3 with a yaw, not {text!r}")
    return tuple(map(number, words))


def _parsing(declared: Setting) -> dict[str, Any]:
    if declared.kind is bool:
        may_be_on = declared.default or declared.name == "allow_reverse"  # which a world file may suggest
        return {"action": argparse.BooleanOptionalAction if may_be_on else "store_true"}
    if declared.name == "footprint":
        return {"metavar": "POINTS"}
    if declared.kind is str:
        return {"metavar": "NAME", "type": spelled if declared.choices else str}
    return {"metavar": "N" if declared.kind is int else "X", "type": number}


def _help(declared: Setting) -> str:
    sentences = [declared.description]
    if declared.choices:
        sentences.append(f"One of: {', '.join(declared.choices)}.")
    if declared.takes_own_code:
        sentences.append("Or your own, as FILE.py:FUNCTION or MODULE:FUNCTION.")
    if declared.default is not None and declared.kind is not bool:
        sentences.append(f"Default: {declared.default}.")
    return " ".join(sentences).replace("%", "%%")

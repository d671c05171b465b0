"""All that a program can rely on, as names. `python test/support/surface.py` prints it, to be kept at a release."""

import dataclasses
import importlib
import inspect
import json

import swarm_planner
from swarm_planner.cli import SUBCOMMANDS, build_parser
from swarm_planner.optimizers import ALGORITHMS
from swarm_planner.optimizers.core.optimizer import Optimizer
from swarm_planner.planning.settings import PlannerSettings

NODES = ("planner_node", "follower_node", "simulator_node", "map_publisher")


def arguments(function):
    """Each with its place if it has one, and its default."""
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        where = f"{place}:" if each.kind is each.POSITIONAL_OR_KEYWORD else ""
        yield where + each.name + ("" if each.default is each.empty else f"={each.default!r}")


def library():
    surface = {}
    for name in swarm_planner.__all__:
        export = getattr(swarm_planner, name)
        surface[name] = [] if name == "InputError" else list(arguments(export))
        for member, value in vars(export).items() if inspect.isclass(export) else ():
            if not member.startswith("_"):
                is_method = inspect.isfunction(value) or isinstance(value, classmethod)
                surface[f"{name}.{member}"] = list(arguments(getattr(export, member))) if is_method else []
    surface["settings"] = [f"{each.name}={each.default!r}" for each in dataclasses.fields(PlannerSettings)]
    for name in ALGORITHMS:
        optimizer = Optimizer(name)
        surface[name] = [*dataclasses.asdict(optimizer.settings), *(f"preset {each}" for each in optimizer.presets)]
    return surface


def flags():
    parsers = {name: build_parser(name)._subparsers._group_actions[0].choices[name] for name in SUBCOMMANDS}
    return {name: list(parser._option_string_actions) for name, parser in parsers.items()}


def nodes():
    surface = {}
    for name in NODES:
        node = importlib.import_module(f"swarm_planner.ros.{name}")
        groups = (*getattr(node, "SETTINGS", ()), *node.STARTUP_SETTINGS)
        surface[name] = [
            *(f"{each.role} {each.name} {getattr(each.kind, '__name__', each.kind)}" for each in node.INTERFACES),
            *(f"parameter {each.name}" for group in groups for each in dataclasses.fields(group)),
        ]
    return surface


if __name__ == "__main__":
    for part in (library, flags, nodes):
        for name, members in part().items():
            print(json.dumps([part.__name__, name, members]))

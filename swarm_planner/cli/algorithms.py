"""`swarm-planner algorithms`: the optimisers, or one optimiser's settings."""

from __future__ import annotations

import argparse
from typing import Any

from swarm_planner.optimizers import ALGORITHMS
from swarm_planner.own.naming import spelled, trusted
from swarm_planner.table import Table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="NAME", type=spelled, help="Show these optimisers' settings.")


def run(arguments: argparse.Namespace) -> int:
    print("\n\n".join(str(settings_table(name)) for name in arguments.names) or overview())
    return 0


def overview() -> Table:
    from swarm_planner.optimizers.core.optimizer import Optimizer

    rules = [Optimizer(name).description.splitlines()[0] for name in ALGORITHMS]
    note = "`swarm-planner algorithms NAME` shows an optimiser's source, settings and presets."
    return Table("", note, {"optimiser": list(ALGORITHMS), "rule": rules}, prose=["rule"])


def settings_table(name: str) -> Table:
    from swarm_planner.optimizers.core.choice import optimizer_for

    optimizer = optimizer_for(trusted(name))
    if optimizer.is_python:
        return Table(name, " ".join(optimizer.description.split("\n\n")[0].split()), {})
    declared = optimizer.declared
    columns = {"setting": [each.name for each in declared]}
    for heading, values in {"default": optimizer.settings, **optimizer.presets}.items():
        columns[heading] = [_shown(getattr(values, each.name)) for each in declared]
    columns["range"] = [
        "" if each.kind is bool else f"{_shown(each.minimum)} to {_shown(each.maximum)}" for each in declared
    ]
    columns["meaning"] = [each.description for each in declared]
    return Table(name, " ".join(optimizer.description.split()), columns if declared else {}, prose=["meaning"])


def _shown(value: Any) -> str:
    if value is None:
        return "any"
    return str(value).lower() if isinstance(value, bool) else f"{value:g}"

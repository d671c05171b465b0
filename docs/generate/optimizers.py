"""Each optimiser's rule, source and settings, as `swarm-planner algorithms NAME` prints them."""

from collections.abc import Iterator

from swarm_planner.cli.algorithms import settings_table
from swarm_planner.optimizers import ALGORITHMS
from swarm_planner.optimizers.core.optimizer import Optimizer

from .markdown import code, prose, table


def paragraphs() -> Iterator[str]:
    for name in ALGORITHMS:
        settings = settings_table(name)
        yield f"## {name}"
        yield prose(Optimizer(name).description)
        yield table(list(settings.columns), [(code(setting), *rest) for setting, *rest in settings.rows])

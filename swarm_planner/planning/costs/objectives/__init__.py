"""One objective to a file, found by its file name. `costs/objective.py` says what each must offer."""

from __future__ import annotations

import functools
import pkgutil
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from swarm_planner.planning.costs.objective import Objective

OBJECTIVES = tuple(sorted(module.name for module in pkgutil.iter_modules(__path__)))


@functools.cache
def objective_named(name: str) -> Objective:
    return import_module(f"{__name__}.{name}").OBJECTIVE

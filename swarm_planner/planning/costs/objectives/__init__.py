"""One objective to a file, found by its file name. `costs/objective.py` says what each must offer."""

from __future__ import annotations

import functools
import pkgutil
from importlib import import_module
from typing import TYPE_CHECKING

from swarm_planner.own_code import OwnCode

if TYPE_CHECKING:
    from swarm_planner.planning.costs.objective import Objective

OBJECTIVES = tuple(sorted(module.name for module in pkgutil.iter_modules(__path__)))


def objective_named(name: str | OwnCode) -> Objective:
    """A user's own function prices only whole curves. For all else, such as the guide, length stands in for it."""
    return _objective_in("length" if isinstance(name, OwnCode) else name)


@functools.cache
def _objective_in(name: str) -> Objective:
    return import_module(f"{__name__}.{name}").OBJECTIVE

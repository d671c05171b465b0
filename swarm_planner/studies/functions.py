"""The functions that a study can name, each with its published bounds and its known minimum."""

from __future__ import annotations

import importlib.util
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from swarm_planner.errors import InputError
from swarm_planner.optimizers.core.limits import MAX_DIMENSIONS
from swarm_planner.optimizers.core.objective import Objective, function_objective, kernel_objective
from swarm_planner.studies import classic, formulas, reactor

_ANY_DIMENSIONS = range(2, MAX_DIMENSIONS + 1)


@dataclass(frozen=True)
class Function:
    objective: Callable[[int], Objective]  # for so many dimensions
    lower: float
    upper: float
    minimum: float
    dimensions: int  # as published
    other_dimensions: Sequence[int] = ()
    library: str | None = None  # that it comes from

    def checked_dimensions(self, given: float) -> int:
        others = self.other_dimensions
        if given != self.dimensions and given not in others:
            listed = " or ".join(map(str, sorted({self.dimensions, *others})))
            allowed = f"from {others[0]} to {others[-1]:,}" if isinstance(others, range) else listed
            raise InputError(f"dimensions must be {allowed}, not {given}")
        return int(given)

    def require_library(self) -> None:
        if self.library and importlib.util.find_spec(self.library) is None:
            raise InputError(f"this function comes from {self.library}: pip install {self.library}")


def _compiled(cost: Any) -> Callable[[int], Objective]:
    return lambda _dimensions: kernel_objective(cost)


def _cec2014(number: int, dimensions: int) -> Objective:
    import pygmo

    return function_objective(pygmo.problem(pygmo.cec2014(number, dimensions)).fitness)


FUNCTIONS = {
    "sphere": Function(_compiled(formulas.sphere), -30, 30, 0, 5, _ANY_DIMENSIONS),
    "shifted_sphere": Function(_compiled(formulas.shifted_sphere), -30, 30, 0, 5, _ANY_DIMENSIONS),
    "ellipsoid": Function(_compiled(formulas.ellipsoid), -1, 1, 0, 10, _ANY_DIMENSIONS),
    "rastrigin": Function(_compiled(formulas.rastrigin), -2.56, 2.56, 0, 30, _ANY_DIMENSIONS),
    "griewank": Function(_compiled(formulas.griewank), -256, 256, 0, 30, _ANY_DIMENSIONS),
    "rosenbrock": Function(_compiled(formulas.rosenbrock), -2.56, 2.56, 0, 2, _ANY_DIMENSIONS),
    "branin": Function(_compiled(formulas.branin), -5, 5, 5 / (4 * math.pi), 2),
    "six_hump_camel": Function(_compiled(formulas.six_hump_camel), -5, 5, -1.0316284534898774, 2),
    "eggholder": Function(_compiled(formulas.eggholder), -512, 512, -959.6406627208507, 2),
    "reactor": Function(_compiled(reactor.cost), 0, 2, 0.02725, reactor.STEPS),
    # The shortest clear path, of tangents and arcs. Only a curve that cuts a circle between samples can be shorter.
    "classic": Function(lambda size: classic.objective(size // 2), -512, 512, 1099.215, 2 * classic.FREE_POINTS),
    **{
        f"cec2014_{n}": Function(partial(_cec2014, n), -100, 100, 100 * n, 30, (10, 20, 50, 100), "pygmo")
        for n in range(1, 31)
    },
}

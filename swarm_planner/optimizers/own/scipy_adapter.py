"""`scipy:dual_annealing` and SciPy's other minimisers that take bounds. Their settings are their own keywords."""

from __future__ import annotations

import inspect
import math
from typing import Any

import numpy as np
from scipy import optimize

from swarm_planner.arrays import Floats
from swarm_planner.optimizers.own.cost import Cost
from swarm_planner.optimizers.own.function import FunctionOptimizer
from swarm_planner.own_code import OwnCode
from swarm_planner.settings import unknown_name

_NAMES = ("basinhopping", "differential_evolution", "direct", "dual_annealing", "minimize", "shgo")
_OURS_TO_GIVE = ("func", "fun", "bounds", "x0", "args", "seed", "rng", "workers", "vectorized")
_MOST_STEPS = 1_000_000  # that a limit is raised to. DIRECT reserves memory for all of them


class ScipyOptimizer(FunctionOptimizer):
    """SciPy's own limits are raised to the budget, unless they are set. It may still converge, and return early."""

    def _further_parameters(self) -> list[inspect.Parameter]:
        return []  # or the library's defaults would pass for the user's choice

    def call(self, cost: Cost, budget: int, start: Floats | None) -> None:
        rng, (lower, upper) = np.random.default_rng(cost.seed), cost.bounds.T
        free = lower < upper  # SciPy refuses a coordinate of no width
        point, bounds = lower.copy(), optimize.Bounds(lower[free], upper[free])

        def of_the_free(values: Floats) -> float:
            point[free] = values
            return cost(point)

        if not free.any():
            cost(point)
            return
        first = (rng.uniform(lower, upper) if start is None else start)[free]
        keywords = _keywords_for(self._function.__name__, bounds, first, min(budget, _MOST_STEPS), cost.population)
        parameters = inspect.signature(self._function).parameters
        keywords |= {name: rng for name in ("rng" if "rng" in parameters else "seed",) if name in parameters}
        with np.errstate(all="ignore"):
            self._function(of_the_free, **keywords | self._keywords)

    def _checked_function(self, code: OwnCode) -> Any:
        name = code.target.__name__ if code.target else self.name.partition(":")[2]
        if name not in _NAMES:
            raise unknown_name("optimiser of SciPy", name, _NAMES)
        function = getattr(optimize, name)
        parameters = inspect.signature(function).parameters.values()
        self._check_keywords([each for each in parameters if each.name not in _OURS_TO_GIVE])
        return function


def _keywords_for(name: str, bounds: optimize.Bounds, first: Floats, steps: int, population: int) -> dict[str, Any]:
    members_per_coordinate = math.ceil(population / len(first))
    by_name: dict[str, dict[str, Any]] = {
        "basinhopping": {"x0": first, "niter": steps, "minimizer_kwargs": {"bounds": bounds}},
        "differential_evolution": {"bounds": bounds, "maxiter": steps, "tol": 0, "popsize": members_per_coordinate},
        "direct": {"bounds": bounds, "maxfun": steps, "maxiter": steps},
        "dual_annealing": {"bounds": bounds, "maxfun": steps, "maxiter": steps},
        "minimize": {"x0": first, "bounds": bounds},
        "shgo": {"bounds": bounds, "sampling_method": "halton"},
    }
    return by_name[name]

"""`mealpy:OriginalWOA`, or any class derived from mealpy's Optimizer. Its settings are the class's own keywords."""

from __future__ import annotations

import contextlib
import functools
import inspect
import math
import random
import threading
from collections.abc import Iterator
from typing import Any

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.optimizers.own.cost import Cost
from swarm_planner.optimizers.own.function import FunctionOptimizer
from swarm_planner.own_code import OwnCode
from swarm_planner.settings import unknown_name

_FEWEST_MEMBERS = 10  # that all of mealpy's classes accept
_MOST_EPOCHS = 100_000  # likewise
_SEEDS = 2**32  # that NumPy's global generator takes
_global_generators = threading.RLock()


class MealpyOptimizer(FunctionOptimizer):
    """Unless they are set, `pop_size` is the run's population, and `epoch` is what spends the budget at that size."""

    def _further_parameters(self) -> list[inspect.Parameter]:
        return []  # or the library's defaults would pass for the user's choice

    def call(self, cost: Cost, budget: int, _start: Floats | None) -> None:
        members = self._keywords.get("pop_size", max(cost.population, _FEWEST_MEMBERS))
        sizes = {"pop_size": members, "epoch": min(math.ceil(budget / members), _MOST_EPOCHS)}
        variables = _mealpy().FloatVar(lb=cost.bounds[:, 0].tolist(), ub=cost.bounds[:, 1].tolist())
        # A plain function, as some classes copy their problem.
        problem = {"obj_func": lambda point: cost(point), "bounds": variables, "minmax": "min", "log_to": None}
        with _seeded_globally(cost.seed % _SEEDS), np.errstate(all="ignore"):
            self._function(**sizes | self._keywords).solve(problem, seed=cost.seed % _SEEDS)

    def _checked_function(self, code: OwnCode) -> Any:
        model = code.target or _class_named(self.name.partition(":")[2])
        parameters = inspect.signature(model).parameters.values()  # every class swallows a misspelt keyword
        self._check_keywords([each for each in parameters if each.kind is not each.VAR_KEYWORD])
        try:
            model(**self._keywords)
        except (TypeError, ValueError) as error:
            raise InputError(f"{self.name} refuses its settings: {error}") from error
        return model


def _mealpy() -> Any:
    try:
        import mealpy
    except ModuleNotFoundError as error:
        raise InputError(f'this optimiser comes from mealpy ({error}): pip install "mealpy>=3.0.2,!=3.0.3"') from None
    return mealpy


@functools.cache
def _class_named(name: str) -> type:
    mealpy = _mealpy()
    classes = {
        title: member
        for _, module in inspect.getmembers(mealpy, inspect.ismodule)
        for title, member in inspect.getmembers(module, inspect.isclass)
        if mealpy.Optimizer in member.__mro__[1:]
    }
    if name not in classes:
        raise unknown_name("class of mealpy", name, sorted(classes))
    return classes[name]


@contextlib.contextmanager
def _seeded_globally(seed: int) -> Iterator[None]:
    """A few classes draw from the global generators, which mealpy's own seed does not reach."""
    with _global_generators:
        pythons, numpys = random.getstate(), np.random.get_state()  # noqa: NPY002
        random.seed(seed)
        np.random.seed(seed)  # noqa: NPY002
        try:
            yield
        finally:
            random.setstate(pythons)
            np.random.set_state(numpys)  # noqa: NPY002

"""A plain function, `optimizer(cost, bounds, budget, rng, **settings)`, behind the seam of the compiled optimisers.

Kernels call it by address, as they call any other. At that address is one small kernel, which steps out into Python.
"""

from __future__ import annotations

import contextlib
import dataclasses
import functools
import inspect
import logging
import math
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextvars import ContextVar
from typing import Any

import numba
import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.compiled import kernel, kernel_address
from swarm_planner.errors import InputError
from swarm_planner.optimizers.core.chance import new_chance
from swarm_planner.optimizers.core.conduct import NEVER_CALLED, Conduct, OptimizerError, conduct_noted, note
from swarm_planner.optimizers.core.optimizer import AlgorithmSettings, Optimizer
from swarm_planner.optimizers.core.run import OBJECTIVE_ARGUMENTS, RUN_TYPE, Budget, Run, new_run
from swarm_planner.optimizers.own.cost import Cost, address_of_run
from swarm_planner.optimizers.own.turn import Turn
from swarm_planner.own.naming import trusted
from swarm_planner.own_code import OwnCode, what_was_raised
from swarm_planner.settings import SettingsGroup, setting, unknown_name
from swarm_planner.stopping import Stop

_ARGUMENTS = ("cost", "bounds", "budget", "rng")
_supervised: ContextVar[tuple[FunctionOptimizer, Conduct]] = ContextVar("supervised")
_log = logging.getLogger("swarm_planner")


class FunctionOptimizer(Optimizer):
    """Its settings are whatever further keywords the function takes."""

    is_python = True

    def __init__(self, code: OwnCode, settings: AlgorithmSettings = None) -> None:
        if isinstance(settings, str):
            raise unknown_name(f"preset of {code}", settings, ())
        if not (settings is None or isinstance(settings, Mapping)):
            raise InputError(f"algorithm_settings must be a dict, not {settings!r}")
        self.name, self._algorithm, self._keywords = code.name, code, dict(settings or {})
        self._function = self._checked_function(code)
        self.presets, self.settings = {}, _plain_defaults(self._further_parameters())
        self.description = inspect.getdoc(self._function) or self.name

    @property
    def keywords(self) -> dict[str, Any]:
        return dict(self._keywords)

    @property
    def addresses(self) -> tuple[int, int]:
        return _address_of_the_way_out(), 0

    def compile(self) -> None:
        super().compile()
        compile_the_way_out()

    @contextlib.contextmanager
    def supervised(self) -> Iterator[None]:
        conduct = Conduct()
        is_noted, token = note(conduct), _supervised.set((self, conduct))
        try:
            yield
        finally:
            _supervised.reset(token)
            if conduct.failure is not None:
                raise conduct.failure
        if not is_noted and (conduct.would_not_stop or conduct.remark == NEVER_CALLED):
            _log.warning("The optimiser %s %s", self.name, conduct.remark)

    def call(self, cost: Cost, budget: int, _start: Floats | None) -> None:
        """The function gets a plain one to call, which shows it nothing of the run."""
        rng = np.random.default_rng(cost.seed)
        self._function(lambda point: cost(point), cost.bounds.copy(), budget, rng, **self._keywords)

    def _checked_function(self, code: OwnCode) -> Callable[..., Any]:
        function = code.target
        if inspect.isgeneratorfunction(function) or inspect.iscoroutinefunction(function):
            raise InputError(f"{self.name} must be a plain function, with no `yield` or `async`")
        try:
            signature = inspect.signature(function)
            signature.bind_partial(*_ARGUMENTS)
        except (TypeError, ValueError):
            raise InputError(f"the optimiser {self.name} must take ({', '.join(_ARGUMENTS)})") from None
        self._check_keywords(list(signature.parameters.values())[len(_ARGUMENTS) :])
        try:
            signature.bind(*_ARGUMENTS, **self._keywords)
        except TypeError as error:
            raise InputError(f"the optimiser {self.name} needs other algorithm_settings: {error}") from None
        return function

    def _further_parameters(self) -> list[inspect.Parameter]:
        return list(inspect.signature(self._function).parameters.values())[len(_ARGUMENTS) :]

    def _check_keywords(self, parameters: list[inspect.Parameter]) -> None:
        names = [each.name for each in parameters]
        if not any(each.kind is each.VAR_KEYWORD for each in parameters):
            for keyword in self._keywords.keys() - names:
                raise unknown_name(f"setting of {self.name}", keyword, names)


def _plain_defaults(parameters: list[inspect.Parameter]) -> SettingsGroup:
    """Those keywords whose defaults are numbers or truths, as settings that a node can declare."""
    declared = [
        (each.name, type(each.default), setting(each.default, "A keyword of your own optimiser."))
        for each in parameters
        if type(each.default) in (bool, int, float) and math.isfinite(each.default)
    ]
    return dataclasses.make_dataclass("Settings", declared, bases=(SettingsGroup,), frozen=True)()


def _search_in_python(address: int) -> None:
    """Nothing is raised through compiled code, which would leak its arrays: a failure waits in the Conduct."""
    optimizer, conduct = _supervised.get()
    try:
        cost = Cost(address)
        start = cost.try_given_points()
        if cost.is_over or conduct.failure is not None or conduct.would_not_stop:
            cost.close()
        else:
            _take_a_turn(optimizer, cost, start, conduct)
        conduct.failure = conduct.failure or cost.failure
    except BaseException as error:  # such as Ctrl-C
        conduct.failure = error


def _take_a_turn(optimizer: FunctionOptimizer, cost: Cost, start: Floats | None, conduct: Conduct) -> None:
    given, budget = cost.spent, cost.allowed - cost.spent
    turn = Turn(lambda: optimizer.call(cost, budget, start), cost)
    turn.take()
    conduct.would_not_stop = cost.is_defied
    conduct.searches += 1
    conduct.offered += budget
    conduct.spent += cost.spent - given
    conduct.seconds += turn.seconds
    conduct.returned_early |= turn.ended_early
    if turn.error is not None:
        conduct.failure = OptimizerError(optimizer.name, what_was_raised(turn.error))
        conduct.failure.__cause__ = turn.error


@functools.cache
def compile_the_way_out() -> None:
    """By a tiny search, which also compiles the kernels that `cost` calls."""
    optimizer = FunctionOptimizer(trusted(lambda cost, bounds, _budget, _rng: cost(bounds[:, 0])))
    objective = kernel_address(_flat, *OBJECTIVE_ARGUMENTS)
    with conduct_noted(), optimizer.supervised():
        optimizer.search(new_run(objective, np.zeros(1), np.ones(1), Budget(1), new_chance(0), Stop().flag))


@kernel
def _flat(_context: int, _point: Floats) -> float:
    return 0.0


@functools.cache
def _address_of_the_way_out() -> int:
    with warnings.catch_warnings():  # numba warns that this kernel takes the GIL back, which is its purpose
        warnings.simplefilter("ignore", numba.NumbaWarning)
        return kernel_address(_search, RUN_TYPE, numba.types.intp)


@kernel
def _search(run: Run, _settings: int) -> None:
    address = address_of_run(run)
    with numba.objmode():
        _search_in_python(address)

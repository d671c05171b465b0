"""From one of our names, or a user's own code, to the kind of optimiser that it is."""

from __future__ import annotations

import sys

from swarm_planner.optimizers.core.callback import takes
from swarm_planner.optimizers.core.optimizer import AlgorithmSettings, Optimizer
from swarm_planner.own.naming import FromLibrary
from swarm_planner.own_code import OwnCode


def optimizer_for(algorithm: str | OwnCode, settings: AlgorithmSettings = None) -> Optimizer:
    """Text is only ever one of our own names."""
    return _own_optimizer(algorithm, settings) if isinstance(algorithm, OwnCode) else Optimizer(algorithm, settings)


def is_python(algorithm: str | OwnCode) -> bool:
    """Whether its settings are a function's keywords, and not declared as ours are."""
    return isinstance(algorithm, OwnCode) and not _is_compiled(algorithm)


def compile_own(code: OwnCode) -> None:
    """All that it needs, whatever its settings will be."""
    if _is_compiled(code):
        Optimizer(code).compile()
    else:
        from swarm_planner.optimizers.own.function import compile_the_way_out

        compile_the_way_out()


def _own_optimizer(code: OwnCode, settings: AlgorithmSettings) -> Optimizer:
    """Each kind is imported only when it is met."""
    library = _library_of(code)
    if library == "mealpy":
        from swarm_planner.optimizers.own.mealpy_adapter import MealpyOptimizer

        return MealpyOptimizer(code, settings)
    if library == "scipy":
        from swarm_planner.optimizers.own.scipy_adapter import ScipyOptimizer

        return ScipyOptimizer(code, settings)
    if _is_compiled(code):
        return Optimizer(code, settings)
    from swarm_planner.optimizers.own.function import FunctionOptimizer

    return FunctionOptimizer(code, settings)


def _is_compiled(code: OwnCode) -> bool:
    """Whether it is the `search(run, settings)` of a module that is written as ours are."""
    module = sys.modules.get(getattr(code.target, "__module__", ""))
    is_its_search = getattr(module, "search", None) is code.target
    return is_its_search and hasattr(module, "Settings") and takes(code.target, 2)


def _library_of(code: OwnCode) -> str:
    if isinstance(code, FromLibrary):
        return code.library
    lineage = code.target.__mro__ if isinstance(code.target, type) else [code.target]
    homes = {str(getattr(each, "__module__", "")).partition(".")[0] for each in lineage}
    return "mealpy" if "mealpy" in homes else "scipy" if "scipy" in homes else ""

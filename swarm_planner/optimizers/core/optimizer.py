"""An optimiser chosen by name, with its settings checked and ready for compiled code."""

from __future__ import annotations

import contextlib
import dataclasses
import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any

import numba
import numpy as np
from numba.extending import is_jitted

from swarm_planner.compiled import call_procedure, kernel, kernel_address, record_address, record_type
from swarm_planner.errors import InputError
from swarm_planner.optimizers import ALGORITHMS
from swarm_planner.optimizers.core.run import RUN_TYPE, Run
from swarm_planner.own_code import OwnCode
from swarm_planner.settings import SettingsGroup, describe, unknown_name

Algorithm = str | Callable[..., Any] | OwnCode  # as a user may give it
AlgorithmSettings = Mapping[str, Any] | str | None

_UNSUPERVISED = contextlib.nullcontext()


class Optimizer:
    """`settings` is a mapping of changes to the defaults, or the name of one of the module's PRESETS."""

    is_python = False

    def __init__(self, name: str | OwnCode, settings: AlgorithmSettings = None) -> None:
        """`name` may also be the `search` of a user's own module, written as ours are."""
        if isinstance(name, OwnCode):
            self._module = sys.modules[name.target.__module__]
        elif name in ALGORITHMS:
            self._module = import_module(f"swarm_planner.optimizers.{name}")
        else:
            raise unknown_name("algorithm", name, ALGORITHMS)
        self.name, self._algorithm = str(name), name
        self.description = (self._module.__doc__ or self.name).strip()
        self.presets: dict[str, SettingsGroup] = getattr(self._module, "PRESETS", {})
        if isinstance(settings, str):
            if settings not in self.presets:
                raise unknown_name(f"preset of {name}", settings, self.presets)
            self.settings = self.presets[settings]
        elif settings is None or isinstance(settings, Mapping):
            self.settings = self._module.Settings().changed(settings or {})
        else:
            raise InputError(f"algorithm_settings must be a dict or the name of a preset, not {settings!r}")
        self.declared = describe(self._module.Settings)
        fields = record_type([(each.name, each.kind) for each in self.declared])
        self._record = np.array([dataclasses.astuple(self.settings)], fields)
        self._addresses: tuple[int, int] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        """Its addresses mean nothing in another process."""
        return type(self), (self._algorithm, self.keywords)

    @property
    def keywords(self) -> dict[str, Any]:
        """Its settings, as `algorithm_settings` would give them."""
        return dataclasses.asdict(self.settings)

    def supervised(self) -> contextlib.AbstractContextManager[None]:
        """All searches run inside this. What an optimiser in Python has raised comes out as the block ends."""
        return _UNSUPERVISED

    def search(self, run: Run) -> None:
        """Run to the end. The result is left in `run`."""
        _search_by_address(run, self.addresses)

    def compile(self) -> None:
        """Compile all that `search` needs now, or load it from the cache."""
        if is_jitted(_search_by_address):
            _search_by_address.compile((RUN_TYPE, numba.typeof(self.addresses)))  # type: ignore[attr-defined]

    @property
    def addresses(self) -> tuple[int, int]:
        """For kernels: `call_procedure(addresses[0], run, addresses[1])` does what `search` does."""
        if self._addresses is None:  # not a cached_property: before Python 3.12, all its instances share one lock
            try:
                address = kernel_address(self._module.search, RUN_TYPE, numba.from_dtype(self._record.dtype))
            except numba.NumbaError as error:
                raise InputError(f"{self.name} could not be compiled: {error}") from error
            self._addresses = address, record_address(self._record)
        return self._addresses


@kernel
def _search_by_address(run: Run, addresses: tuple[int, int]) -> None:
    """One entry from Python for all the optimisers, so that each is compiled only in the form that kernels call."""
    call_procedure(addresses[0], run, addresses[1])

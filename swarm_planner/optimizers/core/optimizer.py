"""An optimiser chosen by name, with its settings checked and ready for compiled code."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from importlib import import_module
from typing import Any

import numba
import numpy as np
from numba.extending import is_jitted

from swarm_planner.compiled import call_procedure, kernel, kernel_address, record_address, record_type
from swarm_planner.errors import InputError
from swarm_planner.optimizers import ALGORITHMS
from swarm_planner.optimizers.core.run import RUN_TYPE, Run
from swarm_planner.settings import SettingsGroup, describe, unknown_name

AlgorithmSettings = Mapping[str, Any] | str | None


class Optimizer:
    """`settings` is a mapping of changes to the defaults, or the name of one of the module's PRESETS."""

    def __init__(self, name: str, settings: AlgorithmSettings = None) -> None:
        if name not in ALGORITHMS:
            raise unknown_name("algorithm", name, ALGORITHMS)
        self.name = name
        self._module = import_module(f"swarm_planner.optimizers.{name}")
        self.description = (self._module.__doc__ or name).strip()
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
        return Optimizer, (self.name, dataclasses.asdict(self.settings))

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
            address = kernel_address(self._module.search, RUN_TYPE, numba.from_dtype(self._record.dtype))
            self._addresses = address, record_address(self._record)
        return self._addresses


@kernel
def _search_by_address(run: Run, addresses: tuple[int, int]) -> None:
    """One entry from Python for all the optimisers, so that each is compiled only in the form that kernels call."""
    call_procedure(addresses[0], run, addresses[1])

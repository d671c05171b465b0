"""A table that follows a changing world at the cost of the change, while every earlier version stays as it was."""

from __future__ import annotations

import weakref
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Index = slice | tuple[slice, slice]


class _Spare(NamedTuple):
    """The memory of the version before, which is free once nobody reads that version."""

    memory: list[NDArray[Any]]  # empty once it is taken, since a version may have several successors
    readers: weakref.ref[NDArray[Any]]


class Layer:
    """Copying a large map takes longer than planning on it. So versions take turns in two buffers where they can."""

    def __init__(self, cells: NDArray[Any]) -> None:
        self.cells = cells
        self._memory: list[NDArray[Any]] = []
        self._spare: _Spare | None = None
        self._written: list[Index] = []

    def next_version(self) -> Layer:
        """The same cells in other memory, to be written to before anybody reads them."""
        if (memory := self._take_spare()) is None:
            memory = self.cells.copy()
        else:
            for index in self._written:
                memory[index] = self.cells[index]
        # Through a buffer, so that every slice of these cells keeps this very array alive, and not just the memory.
        layer = Layer(np.asarray(memory.data))
        layer._memory, layer._spare = [memory], _Spare(self._memory, weakref.ref(self.cells))
        return layer

    def write(self, index: Index, values: ArrayLike) -> None:
        self.open(index)[...] = values

    def open(self, index: Index) -> NDArray[Any]:
        """These cells, for the caller to write to."""
        self._written.append(index)
        return self.cells[index]

    def _take_spare(self) -> NDArray[Any] | None:
        if self._spare is None or self._spare.readers() is not None:
            return None
        try:
            return self._spare.memory.pop()
        except IndexError:
            return None

"""Code for any processor of this architecture, so that a robot can use what another computer has compiled."""

from __future__ import annotations

import os
import platform
from typing import NamedTuple


class Baseline(NamedTuple):
    processor: str  # as LLVM names it
    instructions: tuple[str, ...] = ()  # those that not every processor of the architecture has


# The second level of x86-64 has been in every such processor since 2013, the Atoms and Celerons of small robots too.
_X86_64 = Baseline("x86-64-v2", ("cx16", "popcnt", "sahf", "sse3", "sse4.1", "sse4.2", "ssse3"))
BASELINE = _X86_64 if platform.machine().lower() in ("x86_64", "amd64") else Baseline("generic")


def compile_for_the_baseline() -> None:
    """From now on, in this process and those that it starts. Numba must not have been imported yet."""
    os.environ.update(NUMBA_CPU_NAME=BASELINE.processor, NUMBA_CPU_FEATURES="")


def runs_here() -> bool:
    """Whether this very processor has the baseline's instructions, whatever numba has been told about it."""
    from llvmlite import binding

    try:
        present = binding.get_host_cpu_features()
    except RuntimeError:
        present = {}
    return all(present.get(name) for name in BASELINE.instructions)

"""Compile on several cores. Numba takes one lock for all that it compiles, so the others work in other processes."""

from __future__ import annotations

import contextlib
import os
import subprocess
import sys
from collections.abc import Callable, Sequence

from swarm_planner.compiled.cache_folder import is_cache_writable

Share = Callable[[str], None]


def compile_together(shares: Sequence[Share], argument: str) -> None:
    """Deal out functions of one module that call kernels. What the other processes compile comes back by the cache.

    One that fails costs only time: its kernels are compiled here when they are first called.
    """
    workers = min(_cores(), len(shares)) if sys.executable and is_cache_writable() else 1
    with contextlib.ExitStack() as running:
        others = []
        for worker in range(1, workers):
            with contextlib.suppress(OSError):
                others.append(running.enter_context(_start(shares[worker::workers], argument)))
                running.callback(others[-1].kill)  # if this process is interrupted
        for share in shares[::workers]:
            share(argument)
        for other in others:
            other.wait()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _start(shares: Sequence[Share], argument: str) -> subprocess.Popen[bytes]:
    """It imports from where this process does, and not from the working directory."""
    imports = f"import sys; sys.path[:] = {[*map(str, sys.path)]!r}; import {shares[0].__module__} as module"
    program = "\n".join([imports, *(f"module.{share.__name__}({argument!r})" for share in shares)])
    silent = subprocess.DEVNULL
    return subprocess.Popen([sys.executable, "-c", program], stdin=silent, stdout=silent, stderr=silent)

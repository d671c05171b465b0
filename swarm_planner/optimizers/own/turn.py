"""One call of a Python optimiser, on a thread of its own, so that one which will not stop can be left behind."""

from __future__ import annotations

import contextvars
import ctypes
import threading
import time
from collections.abc import Callable

from swarm_planner.optimizers.own.cost import Cost, SearchEnded

_POLL_SECONDS = 0.005  # between looks at whether the search is over
_GRACE_SECONDS = 0.25  # that a function then has to return. More lets it tidy up, and delays a cancel if it never does


class Turn:
    def __init__(self, call: Callable[[], object], cost: Cost) -> None:
        self._call, self._cost = call, cost
        self.error: BaseException | None = None
        self.ended_early = False  # before the search was over
        self.seconds = 0.0  # of the processor

    def take(self) -> None:
        thread = threading.Thread(target=contextvars.copy_context().run, args=(self._run,), daemon=True)
        thread.start()
        try:
            while thread.is_alive() and not self._cost.is_over:
                thread.join(_POLL_SECONDS)
            thread.join(_GRACE_SECONDS)
        finally:
            self._cost.close()
            if thread.is_alive():
                _interrupt(thread)

    def _run(self) -> None:
        try:
            self._call()
        except SearchEnded:
            pass
        except BaseException as error:
            # What comes after the end changes no result. SciPy, for one, turns our signal into an error of its own.
            self.error = None if self._cost.is_over else error
        finally:
            self.ended_early, self.seconds = not self._cost.is_over, time.thread_time()


def _interrupt(thread: threading.Thread) -> None:
    """Raise in it, as `cost` would have. That ends a loop which never calls `cost`."""
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident or 0), ctypes.py_object(SearchEnded))

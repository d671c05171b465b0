"""One flag stops compiled loops, whether for a deadline or a cancellation."""

from __future__ import annotations

import math
import threading
import time

import numpy as np

RUNNING, TIMED_OUT, CANCELLED = 0, 1, 2
_POLL_SECONDS = 0.002
_GRACE = 0.5  # of a time limit: how long past it a path that has been found may take to finish
_LEAST_GRACE = 0.02  # in seconds


class Stop:
    """Within `with`, `flag[0]` leaves RUNNING once the time is up or the event is set.

    Kernels cannot read a clock or an Event, so a thread watches both. With neither, no thread is started.
    """

    def __init__(self, time_limit: float | None = None, cancel: threading.Event | None = None) -> None:
        self.flag = np.zeros(1, np.uint8)
        self._deadline = math.inf if time_limit is None else time.monotonic() + time_limit
        self._grace = max(_GRACE * (time_limit or 0), _LEAST_GRACE)
        self._cancel = cancel
        self._finished: threading.Event | None = None

    def __enter__(self) -> Stop:
        if (self._cancel is not None or self._deadline < math.inf) and self.state() == RUNNING:
            self._finished = threading.Event()
            threading.Thread(target=self._watch, args=(self._finished,), daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._finished is not None:
            self._finished.set()

    def state(self) -> int:
        """RUNNING, TIMED_OUT or CANCELLED, as of this moment."""
        if self.cancelled():
            self.flag[0] = CANCELLED
        elif self.flag[0] == RUNNING and time.monotonic() >= self._deadline:
            self.flag[0] = TIMED_OUT
        return int(self.flag[0])

    def is_overdue(self) -> bool:
        """Whether even finishing what has been found is to be given up."""
        return self.state() == CANCELLED or time.monotonic() >= self._deadline + self._grace

    def cancelled(self) -> bool:
        return self.flag.item() == CANCELLED or (self._cancel is not None and self._cancel.is_set())

    def _watch(self, finished: threading.Event) -> None:
        while not finished.wait(_POLL_SECONDS) and self.state() == RUNNING:
            pass

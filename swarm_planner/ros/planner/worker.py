"""A thread that works through one source's requests, so that the executor stays free to take the next."""

from __future__ import annotations

import threading
import traceback
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from rclpy.node import Node
from rclpy.task import Future

from swarm_planner.errors import InputError, PlanningError
from swarm_planner.ros.planner.requests import PREEMPTED, Failure

Work = Callable[[threading.Event], Any]


class Job:
    """`outcome` can be awaited. It is what the work returned, or a Failure: the first of them to come."""

    def __init__(self, work: Work, executor: Any) -> None:
        self.work = work
        self.cancel = threading.Event()
        self.outcome = Future(executor=executor)
        self._executor = executor

    def stop(self, failure: Failure) -> None:
        """Answer now, without waiting for the work to notice."""
        self.cancel.set()
        self.finish(failure)

    def finish(self, outcome: Any) -> None:
        if not self.outcome.done():
            self.outcome.set_result(outcome)
            self._executor.wake()


class Worker:
    """One job runs and `room` wait; one more preempts the oldest that waits. Call it from the executor's thread."""

    def __init__(self, node: Node, room: int = 1) -> None:
        self._node = node
        self._room = room
        self._thread = ThreadPoolExecutor(1)
        self._running: Job | None = None
        self._waiting: deque[Job] = deque()

    def submit(self, work: Work) -> Job:
        """`work` is given an Event that is set when its result is no longer wanted."""
        job = Job(work, self._node.executor)
        self._waiting.append(job)
        if len(self._waiting) > self._room:
            self._waiting.popleft().stop(PREEMPTED)
        self._start_next()
        return job

    def drop_waiting(self, failure: Failure) -> None:
        while self._waiting:
            self._waiting.popleft().stop(failure)

    def stop_all(self, failure: Failure) -> None:
        self.drop_waiting(failure)
        if self._running is not None:
            self._running.stop(failure)

    def _start_next(self) -> None:
        if self._running is None and self._waiting:
            self._running = self._waiting.popleft()
            self._thread.submit(self._run, self._running, self._node.executor)

    def _run(self, job: Job, executor: Any) -> None:
        try:
            outcome = job.work(job.cancel)
        except Exception as error:  # a fault in one plan must not take the node with it
            outcome = Failure.of(error)
            if not isinstance(error, InputError | PlanningError):
                self._node.get_logger().error(traceback.format_exc())
        executor.create_task(self._finish, job, outcome)

    def _finish(self, job: Job, outcome: Any) -> None:
        job.finish(outcome)
        self._running = None
        self._start_next()

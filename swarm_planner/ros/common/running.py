"""The `main` that every node shares."""

from __future__ import annotations

import contextlib
import logging
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Any, TypeVar

import rclpy
from rclpy.duration import Duration
from rclpy.exceptions import InvalidHandle, InvalidTopicNameException
from rclpy.executors import SingleThreadedExecutor
from rclpy.logging import get_logger
from rclpy.node import Node
from rclpy.publisher import Publisher
from rclpy.signals import SignalHandlerOptions

from swarm_planner.errors import InputError
from swarm_planner.ros.common.clock import clock_watch

NodeT = TypeVar("NodeT", bound=Node)
# All that end a process, but for SIGKILL and the faults, such as SIGSEGV, after which no Python can run.
_OTHER_FATAL_SIGNALS = "HUP QUIT ABRT TRAP SYS USR1 USR2 ALRM VTALRM PROF XCPU XFSZ PIPE POLL PWR STKFLT"
_LINGER_SECONDS = 0.25
_DELIVERY_SECONDS = 3  # ros2 launch allows five between its signals


def run_node(
    make_node: Callable[[], NodeT],
    on_exit: Callable[[NodeT], None] = lambda _: None,
    on_suspend: Callable[[NodeT], None] = lambda _: None,
) -> int:
    """Spin a node until a signal ends it, and return the exit code: 2 if it refused to start with an InputError.

    `on_suspend` comes before Ctrl-Z takes effect.
    ROS is still up for `on_exit`. Overriding `destroy_node` will not do: Kilted calls it on half-built nodes too.
    """
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    _forward_library_log()
    stop_signals = _stop_signals()
    for number in stop_signals:
        signal.signal(number, signal.default_int_handler)
    try:
        _spin(make_node(), stop_signals, on_exit, on_suspend)
    except (InputError, InvalidTopicNameException) as error:
        get_logger("swarm_planner").fatal(str(error))
        return 2
    except KeyboardInterrupt:
        pass
    finally:
        rclpy.try_shutdown()
    return 0


def wait_until_heard(publisher: Publisher) -> None:
    """For last words: a subscriber that is busy when the publisher goes may otherwise never get them."""
    publisher.wait_for_all_acked(Duration(seconds=_DELIVERY_SECONDS))
    time.sleep(_LINGER_SECONDS)  # Zenoh has no acknowledgements, and returns at once


def _stop_signals() -> list[int]:
    """A signal that is ignored, as SIGHUP is under nohup, or that something else handles, is left so."""
    named = [getattr(signal, f"SIG{name}", None) for name in _OTHER_FATAL_SIGNALS.split()]
    real_time = range(signal.SIGRTMIN, signal.SIGRTMAX + 1) if hasattr(signal, "SIGRTMIN") else ()
    others = [number for number in (*named, *real_time) if number and signal.getsignal(number) == signal.SIG_DFL]
    return [signal.SIGINT, signal.SIGTERM, *others]


def _spin(
    node: NodeT, stop_signals: list[int], on_exit: Callable[[NodeT], None], on_suspend: Callable[[NodeT], None]
) -> None:
    stopping, suspending = threading.Event(), threading.Event()
    for number in stop_signals:
        signal.signal(number, lambda *_: stopping.set())
    signal.signal(signal.SIGTSTP, lambda *_: suspending.set())
    executor = _Executor(node)
    executor.add_node(node)
    _wake_on_signals(node)
    try:
        while not stopping.is_set():
            executor.spin_once()
            if suspending.is_set():
                suspending.clear()
                on_suspend(node)
                signal.raise_signal(signal.SIGSTOP)
    finally:
        on_exit(node)
        node.destroy_node()


def _wake_on_signals(node: Node) -> None:
    """Python handles a signal only once the executor's wait has ended, but it writes to a pipe at once."""
    wake_up = node.create_guard_condition(lambda: None)  # with no callback to run, the executor would wait on
    heard, written = os.pipe()
    os.set_blocking(written, False)
    signal.set_wakeup_fd(written, warn_on_full_buffer=False)

    def listen() -> None:
        while os.read(heard, 1):
            with contextlib.suppress(InvalidHandle, RuntimeError):  # it has shut down
                wake_up.trigger()

    threading.Thread(target=listen, daemon=True).start()


class _Executor(SingleThreadedExecutor):
    """Every callback sees the latest time, even where `/clock` is read on demand."""

    def __init__(self, node: Node) -> None:
        super().__init__()
        self._node = node

    def wait_for_ready_callbacks(self, *arguments: Any, **options: Any) -> Any:
        ready: Any = super().wait_for_ready_callbacks(*arguments, **options)
        clock_watch(self._node).catch_up()
        return ready


class _RosLogHandler(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._recent_warnings: deque[str] = deque(maxlen=16)

    def emit(self, record: logging.LogRecord) -> None:
        # rclpy allows one severity for each line of source.
        if record.levelno < logging.WARNING:
            get_logger(record.name).info(record.getMessage())
        elif record.getMessage() not in self._recent_warnings:  # a costmap would repeat its own every second
            self._recent_warnings.append(record.getMessage())
            get_logger(record.name).warning(record.getMessage())


def _forward_library_log() -> None:
    library_log = logging.getLogger("swarm_planner")
    library_log.setLevel(logging.INFO)
    library_log.addHandler(_RosLogHandler())
    logging.captureWarnings(True)
    logging.getLogger("py.warnings").addHandler(_RosLogHandler())

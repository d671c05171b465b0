"""The `main` that every node shares."""

from __future__ import annotations

import logging
import signal
import threading
from collections import deque
from collections.abc import Callable
from typing import TypeVar

import rclpy
from rclpy.duration import Duration
from rclpy.exceptions import InvalidTopicNameException
from rclpy.executors import SingleThreadedExecutor
from rclpy.logging import get_logger
from rclpy.node import Node
from rclpy.publisher import Publisher
from rclpy.signals import SignalHandlerOptions

from swarm_planner.errors import InputError

NodeT = TypeVar("NodeT", bound=Node)
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_SIGNAL_POLL_SECONDS = 0.1
_DELIVERY_SECONDS = 3  # ros2 launch allows five between its signals


def run_node(make_node: Callable[[], NodeT], on_exit: Callable[[NodeT], None] = lambda _: None) -> int:
    """Spin a node until SIGINT or SIGTERM, and return the exit code: 2 if it refused to start with an InputError.

    ROS is still up for `on_exit`. Overriding `destroy_node` will not do: Kilted calls it on half-built nodes too.
    """
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    _forward_library_log()
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.default_int_handler)
    try:
        _spin(make_node(), on_exit)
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


def _spin(node: NodeT, on_exit: Callable[[NodeT], None]) -> None:
    stopping = threading.Event()
    for number in _STOP_SIGNALS:
        signal.signal(number, lambda *_: stopping.set())
    executor = SingleThreadedExecutor()
    executor.add_node(node)
    try:
        while not stopping.is_set():
            executor.spin_once(_SIGNAL_POLL_SECONDS)
    finally:
        on_exit(node)
        node.destroy_node()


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

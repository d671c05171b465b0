"""Compiles the planner on a thread of its own, so that no request waits for a compiler."""

from __future__ import annotations

import threading
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numba.core import event
from rclpy.node import Node

from swarm_planner.errors import PlanningError
from swarm_planner.planning.planner import Planner
from swarm_planner.ros.common.diagnostics import ERROR, OK, WARN, Diagnostics
from swarm_planner.ros.planner.settings import BODY, LiveSettings, has_headings
from swarm_planner.world.world import World

ONLY_DATA = {
    *("robot_radius", "allow_unknown", "occupied_threshold", "goal_tolerance", "tracking_margin", "clearance_weight"),
    *("smoothness_weight", "switch_margin", "control_points", "population", "iterations", "max_evaluations"),
    *("time_limit", "algorithm_settings", "goal_heading", "max_speed", "max_acceleration", "max_turn_rate"),
    *("max_lateral_acceleration", "slow_clearance", "max_tracking_error", "max_turn_acceleration"),
    "preferred_clearance",
}
"""Settings that choose no code. A new value of any other may need a kernel, so it goes past the compiler first."""
CAN_STAND_IN = ("algorithm", "initialization")
"""Settings whose last value may serve for a new one: they change how good a path is, never what it may touch."""
_SUBJECT = "compiler"
_POLL_SECONDS = 0.005
Keywords = dict[str, Any]
Variant = frozenset[tuple[str, Any]]


class Compiler:
    """Any thread may ask. `on_ready` is called on the executor's thread, whenever more code can be used."""

    def __init__(
        self, node: Node, settings: LiveSettings, diagnostics: Diagnostics, on_ready: Callable[[], None]
    ) -> None:
        self._settings, self._diagnostics, self._log = settings, diagnostics, node.get_logger()
        self._announce = node.create_guard_condition(on_ready)
        self._thread = ThreadPoolExecutor(1)
        self._lock = threading.Lock()
        self._asked: set[Variant] = set()
        self._ready: set[Variant] = set()
        self._failed: set[Variant] = set()
        self._last_used: Keywords | None = None
        self._is_compiling = False  # as opposed to loading from the cache
        self._is_closed = False

    def prepare(self, keywords: Keywords, moving: bool) -> None:
        """Start on the code that these settings need, among `moving` circles or not, unless that has been done."""
        with self._lock:
            if _variant(keywords, moving) not in self._asked and not self._is_closed:
                self._asked.add(_variant(keywords, moving))
                self._thread.submit(self._compile, keywords, moving)

    def usable(self, keywords: Keywords, moving: bool, cancel: threading.Event, *, patient: bool = False) -> Keywords:
        """These keywords if their code is ready, or else the same with the optimiser that served last.

        Code in the cache loads in a moment, and is waited for. Where nothing can stand in, as on the first start or
        for another kind of robot, a patient request waits and any other fails.
        """
        self.prepare(keywords, moving)
        wanted = _variant(keywords, moving)
        while wanted not in self._ready:
            if self._is_compiling or wanted in self._failed:
                if stand_in := self._stand_in(keywords, moving):
                    return stand_in
                if wanted in self._failed:
                    raise RuntimeError("the planner could not be compiled for these settings")
                if not patient:
                    raise PlanningError("timeout", "the planner is still compiling, as it must once for these settings")
            if cancel.wait(_POLL_SECONDS):
                raise PlanningError("cancelled", "cancelled while the planner was getting ready")
        self._last_used = keywords
        return keywords

    def close(self) -> None:
        """Give up after the kernel in hand, and wait for that: a process that exits in mid-compilation may crash."""
        with self._lock:
            self._is_closed = True
        self._thread.shutdown(cancel_futures=True)

    def _stand_in(self, keywords: Keywords, moving: bool) -> Keywords | None:
        if (last := self._last_used) is None:
            return None
        stand_in = keywords | {name: last[name] for name in CAN_STAND_IN}
        stand_in["algorithm_settings"] = self._settings.optimizer_settings(last["algorithm"])
        return stand_in if _variant(stand_in, moving) in self._ready else None

    def _compile(self, keywords: Keywords, moving: bool) -> None:
        name, listener = keywords["algorithm"], _BeforeEachKernel(lambda: self._note_compiling(keywords, moving))
        try:
            with event.install_listener("numba:compile", listener):
                Planner(World.from_grid(np.zeros((2, 2)), 1.0), **keywords).warm_up(moving=moving)
        except Exception as error:  # what is ready goes on serving
            self._failed.add(_variant(keywords, moving))
            self._log.error(traceback.format_exc())
            self._diagnostics.report(_SUBJECT, ERROR, f"{name} could not be compiled: {error!r}")
        else:
            self._last_used = self._last_used or keywords
            self._ready.add(_variant(keywords, moving))
            self._diagnostics.report(_SUBJECT, OK, f"{name} is ready")
            self._announce.trigger()
        finally:
            self._is_compiling = False

    def _note_compiling(self, keywords: Keywords, moving: bool) -> None:
        if self._is_closed:
            raise SystemExit  # numba would catch an ordinary exception, and try another way
        if not self._is_compiling:
            self._is_compiling = True
            stand_in = self._stand_in(keywords, moving)
            meanwhile = f"{stand_in['algorithm']} serves" if stand_in else "nothing is planned"
            self._diagnostics.report(_SUBJECT, WARN, f"compiling for {keywords['algorithm']}; {meanwhile} meanwhile")


class _BeforeEachKernel(event.Listener):
    """Numba tells of the kernels that it compiles, and not of those that it finds in the cache."""

    def __init__(self, callback: Callable[[], None]) -> None:
        self._callback = callback

    def on_start(self, _: event.Event) -> None:
        self._callback()

    def on_end(self, _: event.Event) -> None:
        pass


def _variant(keywords: Keywords, moving: bool) -> Variant:
    chosen = {name: value for name, value in keywords.items() if name not in ONLY_DATA and name not in BODY}
    return frozenset({**chosen, "heading_matters": has_headings(keywords), "moving": moving}.items())

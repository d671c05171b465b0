"""Compiles the planner on a thread of its own, so that no request waits for a compiler."""

from __future__ import annotations

import threading
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from rclpy.node import Node

from swarm_planner.compiled import backend
from swarm_planner.errors import PlanningError
from swarm_planner.planning.pipeline.needs import Needs
from swarm_planner.planning.pipeline.warm_up import warm_up
from swarm_planner.ros.common.diagnostics import ERROR, OK, WARN, Diagnostics
from swarm_planner.ros.planner.settings import LiveSettings, needs_for

CAN_STAND_IN = ("algorithm", "initialization")
"""Settings whose last value may serve for a new one: they change how good a path is, never what it may touch."""
_SUBJECT = "compiler"
_POLL_SECONDS = 0.005
Keywords = dict[str, Any]


class Compiler:
    """Any thread may ask. `on_ready` is called on the executor's thread, whenever more code can be used."""

    def __init__(
        self,
        node: Node,
        settings: LiveSettings,
        diagnostics: Diagnostics,
        on_ready: Callable[[], None],
        has_rules: Callable[[], bool],
    ) -> None:
        self._settings, self._diagnostics, self._log = settings, diagnostics, node.get_logger()
        self._announce = node.create_guard_condition(on_ready)
        self._thread, self._has_rules = ThreadPoolExecutor(1), has_rules
        self._lock = threading.Lock()
        self._asked: set[Needs] = set()
        self._ready: set[Needs] = set()
        self._failed: set[Needs] = set()
        self._last_used: Keywords | None = None
        self._is_compiling = False  # as opposed to loading from the cache
        self._is_closed = False

    def prepare(self, keywords: Keywords, moving: bool) -> Needs:
        """Start on the code that these settings need, among `moving` circles or not, unless that has been done."""
        needs = self._needs(keywords, moving)
        with self._lock:
            if needs not in self._asked and not self._is_closed:
                self._asked.add(needs)
                self._thread.submit(self._compile, keywords, needs)
        return needs

    def usable(self, keywords: Keywords, moving: bool, cancel: threading.Event, *, patient: bool = False) -> Keywords:
        """These keywords if their code is ready, or else the same with the optimiser that served last.

        Code in the cache loads in a moment, and is waited for. Where nothing can stand in, as on the first start or
        for another kind of robot, a patient request waits and any other fails.
        """
        wanted = self.prepare(keywords, moving)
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

    def _needs(self, keywords: Keywords, moving: bool) -> Needs:
        needs = needs_for(keywords, moving)
        return needs._replace(has_road=True) if self._has_rules() else needs

    def _stand_in(self, keywords: Keywords, moving: bool) -> Keywords | None:
        if (last := self._last_used) is None:
            return None
        stand_in = keywords | {name: last[name] for name in CAN_STAND_IN}
        stand_in["algorithm_settings"] = self._settings.optimizer_settings(last["algorithm"])
        return stand_in if self._needs(stand_in, moving) in self._ready else None

    def _compile(self, keywords: Keywords, needs: Needs) -> None:
        name = keywords["algorithm"]
        try:
            with backend.before_each_compile(lambda: self._note_compiling(keywords, needs.among_moving)):
                warm_up(needs)
        except Exception as error:  # what is ready goes on serving
            self._failed.add(needs)
            self._log.error(traceback.format_exc())
            self._diagnostics.report(_SUBJECT, ERROR, f"{name} could not be compiled: {error!r}")
        else:
            self._last_used = self._last_used or keywords
            self._ready.add(needs)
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

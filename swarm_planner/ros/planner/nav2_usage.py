"""Who plans for Nav2: counts our plans and planner_server's, and says why if Nav2 navigates without asking us."""

from __future__ import annotations

import functools
import math
import posixpath
import time
from collections.abc import Callable

from action_msgs.msg import GoalStatus, GoalStatusArray
from rclpy.node import Node
from rclpy.qos import QoSProfile

from swarm_planner.ros.common.diagnostics import OK, WARN, Diagnostics
from swarm_planner.ros.common.nav2 import ACTION_NAMES, MOVED_ASIDE, TREE_KINDS, tree_file_name, tree_parameter
from swarm_planner.ros.common.remote_parameters import RemoteParameters
from swarm_planner.ros.planner.requests import Outcome, PlannedPath

_SUBJECT = "nav2"
_UNUSED = "Nav2 navigates without asking us"
_ANSWERS = ("no_path", "start_blocked", "goal_blocked")  # failures on which no tree falls back
_NO_ANSWER = "we did not answer in time"
_UNDER_WAY = (GoalStatus.STATUS_ACCEPTED, GoalStatus.STATUS_EXECUTING)
_OVERTAKING_SECONDS = 1.0  # a tree's request may reach us this long before the news that its navigation began
_FROM_NOW_ON = QoSProfile(depth=10)


class Nav2Usage:
    """It listens to the status topics of bt_navigator's actions and of planner_server's."""

    def __init__(self, node: Node, diagnostics: Diagnostics) -> None:
        self._diagnostics = diagnostics
        self._navigator = RemoteParameters(node, "bt_navigator")
        self._counts = {"ours": 0, "fell_back": 0, "unasked": 0}
        self._status = OK, "no plan has been asked for yet"
        self._excuse = ""  # why the last request has no answer, until planner_server is seen to take it
        self._navigating: dict[str, float] = {}  # the kinds of tree that are running, and since when
        self._last_asked = -math.inf
        self._warnings: set[str] = set()
        for kind in TREE_KINDS:
            _GoalWatch(
                node,
                f"navigate_{kind}",
                functools.partial(self._navigation_began, kind),
                functools.partial(self._navigation_ended, kind),
            )
        for action in ACTION_NAMES.values():
            holds_stock_name = node.resolve_topic_name(_status_of(f"~/{action}")) == node.resolve_topic_name(
                _status_of(action)
            )
            _GoalWatch(node, MOVED_ASIDE + action if holds_stock_name else action, self._planner_server_was_asked)
        self._show()

    def note_request(self) -> None:
        self._last_asked, self._excuse = time.monotonic(), _NO_ANSWER

    def note_outcome(self, outcome: Outcome) -> None:
        if isinstance(outcome, PlannedPath) or outcome.code in _ANSWERS:
            self._counts["ours"] += 1
            self._excuse, self._status = "", (OK, "the last plan was ours")
            self._show()
        elif self._excuse:
            self._excuse = outcome.message

    def _planner_server_was_asked(self) -> None:
        if self._excuse:
            self._counts["fell_back"] += 1
            self._excuse, self._status = "", (WARN, f"planner_server planned in our place: {self._excuse}")
        elif self._navigating:
            self._counts["unasked"] += 1
            for kind in self._navigating:
                self._warn_if_unused(kind)
        self._show()

    def _navigation_began(self, kind: str) -> None:
        self._navigating.setdefault(kind, time.monotonic())

    def _navigation_ended(self, kind: str, arrived: bool) -> None:
        if arrived and kind in self._navigating:
            self._warn_if_unused(kind)
        self._navigating.pop(kind, None)
        self._last_asked = -math.inf

    def _warn_if_unused(self, kind: str) -> None:
        warn = functools.partial(self._warn, kind)
        was_asked = self._last_asked > self._navigating[kind] - _OVERTAKING_SECONDS
        if not was_asked and not self._navigator.read_text(tree_parameter(kind), warn):
            warn("")

    def _warn(self, kind: str, default_tree: str) -> None:
        message = f"{_UNUSED}. {_cause_and_cure(kind, default_tree)}"
        self._status = WARN, message
        if message not in self._warnings:
            self._warnings.add(message)
            self._diagnostics.report(_SUBJECT, WARN, message, **self._counts)
        self._show()

    def _show(self) -> None:
        level, message = self._status
        self._diagnostics.show(_SUBJECT, level, message, **self._counts)


def _cause_and_cure(kind: str, default_tree: str) -> str:
    if posixpath.basename(default_tree) == tree_file_name(kind):
        return (
            "The default tree calls us, so the goal probably names another in its behavior_tree field. "
            "Leave that empty, or launch with stock_names:=true, which serves every tree."
        )
    return (
        f"bt_navigator's {tree_parameter(kind)} is {default_tree or 'a tree'}, which does not call us. If Nav2's "
        f"parameters name it, remove it there and give it as the launch argument {kind}_tree. If not, include "
        "nav2.launch.py before Nav2's launch file, and outside any group that does not hold both."
    )


def _status_of(action: str) -> str:
    return f"{action}/_action/status"


class _GoalWatch:
    """Tells of each new goal of another node's action, and when none is under way any more, of the last one's fate."""

    def __init__(
        self, node: Node, action: str, on_goal: Callable[[], None], on_idle: Callable[[bool], None] = lambda _: None
    ) -> None:
        self._on_goal, self._on_idle = on_goal, on_idle
        self._known: set[bytes] | None = None
        self._is_busy = False
        node.create_subscription(GoalStatusArray, _status_of(action), self._take, _FROM_NOW_ON)

    def _take(self, news: GoalStatusArray) -> None:
        statuses = {bytes(goal.goal_info.goal_id.uuid): goal.status for goal in news.status_list}
        under_way = {goal for goal, status in statuses.items() if status in _UNDER_WAY}
        # The first message also lists goals that ended before we listened.
        new = under_way if self._known is None else statuses.keys() - self._known
        self._known = set(statuses)
        for _ in new:
            self._on_goal()
        if (self._is_busy or new) and not under_way and statuses:
            newest = max(news.status_list, key=lambda goal: (goal.goal_info.stamp.sec, goal.goal_info.stamp.nanosec))
            self._on_idle(newest.status == GoalStatus.STATUS_SUCCEEDED)
        self._is_busy = bool(under_way)

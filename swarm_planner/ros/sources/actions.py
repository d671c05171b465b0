"""Nav2's two planning actions. Fields are found at run time, so this serves every distro from Humble to Lyrical."""

from __future__ import annotations

import functools
import inspect
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.duration import Duration
from rclpy.node import Node

from swarm_planner.errors import InputError
from swarm_planner.ros.common.clock import clock_watch
from swarm_planner.ros.common.nav2 import DEFAULT_IDS, OPTIMIZER_IDS, action_types, has_error_codes
from swarm_planner.ros.messages.interfaces import BURST, Interface
from swarm_planner.ros.messages.poses import read_stamped
from swarm_planner.ros.planner.handler import Inputs, RequestHandler
from swarm_planner.ros.planner.nav2_usage import Nav2Usage
from swarm_planner.ros.planner.reporter import Reporter
from swarm_planner.ros.planner.requests import (
    CANCELLED,
    INACTIVE,
    PREEMPTED,
    Failure,
    Outcome,
    PathRequest,
    PlannedPath,
)
from swarm_planner.ros.planner.worker import Job
from swarm_planner.ros.sources.request_source import RequestSource
from swarm_planner.settings import unknown_name

ACTIONS = (
    Interface("action", "~/compute_path_to_pose", "nav2_msgs/ComputePathToPose", "A path to one pose, for Nav2."),
    Interface(
        "action", "~/compute_path_through_poses", "nav2_msgs/ComputePathThroughPoses", "A path through poses, in order."
    ),
)
NAV2_CODES = {
    "invalid_planner": "INVALID_PLANNER",
    "tf_error": "TF_ERROR",
    "start_outside_map": "START_OUTSIDE_MAP",
    "goal_outside_map": "GOAL_OUTSIDE_MAP",
    "start_blocked": "NO_VALID_PATH",  # as from NavFn: no stock tree recovers from START_OCCUPIED
    "goal_blocked": "GOAL_OCCUPIED",
    "timeout": "TIMEOUT",
    "no_path": "NO_VALID_PATH",
    "no_goals": "NO_VIAPOINTS_GIVEN",
    "cancelled": "NONE",
    "preempted": "NONE",
}
MAX_POSES = 10_000
_SLOW_ANSWER_SECONDS = 2.0
# rclpy's 15 minutes would hold every path of that time, and list every goal in each status message.
_KEEP_RESULTS_SECONDS = 10


def serve_actions(node: Node, inputs: Inputs, reporter: Reporter, usage: Nav2Usage | None) -> list[RequestSource]:
    """Both actions, or neither where nav2_msgs is not installed."""
    if not (kinds := action_types()):
        node.get_logger().info("nav2_msgs is not installed, so Nav2's actions are not served")
    return [PlanningAction(node, inputs, reporter, usage, f"~/{name}", kind) for name, kind in kinds.items()]


class _PromptActionServer(ActionServer):
    """Sends results from a thread of its own: a long path takes longer to convert than a new goal may wait."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        self._sender = ThreadPoolExecutor(1)
        super().__init__(*arguments, **options)

    def _send_result_response(self, *arguments: Any) -> None:
        sending = self._sender.submit(self._send_unlocked, *arguments)
        sending.add_done_callback(Future.result)  # which logs a fault that would otherwise go unseen

    def _send_unlocked(self, request_header: Any, ending: Any) -> None:
        """Later rclpy holds the server's lock for this, and so halts the executor. Sending a response needs none."""
        try:
            if response := ending.result():
                self._handle.send_result_response(request_header, response)
        except RuntimeError as error:
            self._logger.warning(f"A result could not be sent; its client may have gone: {error}")


class PlanningAction(RequestSource):
    """As in planner_server, one goal runs and one waits; a third aborts the one that waits, and so does a cancel."""

    def __init__(
        self, node: Node, inputs: Inputs, reporter: Reporter, usage: Nav2Usage | None, name: str, kind: Any
    ) -> None:
        super().__init__(node, inputs, reporter)
        self._kind, self._log, self._usage = kind, node.get_logger(), usage
        self._handler, self._clock = RequestHandler(inputs), clock_watch(node)
        self._jobs: dict[bytes, Job] = {}
        self._server = _PromptActionServer(
            node,
            kind,
            name,
            self._execute,
            goal_callback=self._accept,
            cancel_callback=self._cancel,
            goal_service_qos_profile=BURST,
            result_service_qos_profile=BURST,
            cancel_service_qos_profile=BURST,
            result_timeout=_KEEP_RESULTS_SECONDS,
        )

    def _accept(self, _: Any) -> GoalResponse:
        if self._usage:
            self._usage.note_request()
            self._clock.stay_alert()
        return GoalResponse.ACCEPT if self._is_active else GoalResponse.REJECT

    async def _execute(self, handle: Any) -> Any:
        began = time.monotonic()
        outcome = await self._outcome(handle)
        seconds = time.monotonic() - began
        if handle.is_cancel_requested:
            outcome = CANCELLED
            if seconds > _SLOW_ANSWER_SECONDS:  # a tree that stops waiting says nothing of it
                self._log.warning(f"A goal was cancelled after {seconds:.1f} s without an answer")
        if outcome not in (CANCELLED, PREEMPTED, INACTIVE):
            self._reporter.publish(outcome)
            if self._usage:
                self._usage.note_outcome(outcome)
        result = self._result(outcome, seconds)
        if isinstance(outcome, PlannedPath):
            _end(handle.succeed, result)
        else:
            _end(handle.canceled if handle.is_cancel_requested else handle.abort, result)
        return result

    async def _outcome(self, handle: Any) -> Outcome:
        if not self._is_active or handle.is_cancel_requested:
            return INACTIVE
        default_ids = (*DEFAULT_IDS, *self._inputs.settings.requests.replaced_plugins.split())
        request = _read_goal(handle.request, default_ids, patient=not has_error_codes(self._kind))
        if isinstance(request, Failure):
            return request
        job = self._jobs[_key(handle)] = self._worker.submit(functools.partial(self._handler.route, request))
        outcome = await job.outcome
        del self._jobs[_key(handle)]
        return outcome

    def _cancel(self, handle: Any) -> CancelResponse:
        if job := self._jobs.get(_key(handle)):
            job.stop(CANCELLED)
            self._worker.drop_waiting(PREEMPTED)
        return CancelResponse.ACCEPT

    def _result(self, outcome: Outcome, seconds: float) -> Any:
        result = self._kind.Result(
            path=self._reporter.answer_for_nav2(outcome), planning_time=Duration(seconds=seconds).to_msg()
        )
        if isinstance(outcome, Failure) and has_error_codes(self._kind):
            result.error_code = getattr(result, NAV2_CODES.get(outcome.code, "UNKNOWN"))
            if hasattr(result, "error_msg"):
                result.error_msg = outcome.message
        return result


def _read_goal(goal: Any, default_ids: tuple[str, ...], *, patient: bool) -> PathRequest | Failure:
    if goal.planner_id not in default_ids + OPTIMIZER_IDS:
        unknown = unknown_name("planner_id", goal.planner_id, filter(None, default_ids + OPTIMIZER_IDS))
        return Failure("invalid_planner", f"{unknown} (to serve it, add it to replaced_plugins)")
    if hasattr(goal, "goals"):
        poses = getattr(goal.goals, "goals", goal.goals)
    else:
        poses = [*getattr(goal, "viapoints", ()), goal.goal]
    if not poses:
        return Failure("no_goals", "the list of goals is empty")
    try:
        if len(poses) > MAX_POSES:
            raise InputError(f"{len(poses):,} poses are past the limit of {MAX_POSES:,}")
        start = read_stamped("start", goal.start.header, goal.start.pose) if goal.use_start else None
        goals = [read_stamped("goal", pose.header, pose.pose) for pose in poses]
    except InputError as error:
        return Failure.of(error)
    changes = {} if goal.planner_id in default_ids else {"algorithm": goal.planner_id}
    return PathRequest(start, goals, changes, frames_required=True, patient=patient)


def _key(handle: Any) -> bytes:
    return bytes(handle.goal_id.uuid)


def _end(transition: Callable[..., None], result: Any) -> None:
    # Later rclpy sends an empty result unless it is given one here; earlier rclpy takes none.
    if inspect.signature(transition).parameters:
        transition(result)
    else:
        transition()

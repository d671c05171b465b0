"""The `~/get_plan` service: a question, which moves no robot and remembers nothing."""

from __future__ import annotations

import functools

from nav_msgs.srv import GetPlan
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node

from swarm_planner.errors import InputError
from swarm_planner.ros.messages.interfaces import BURST, Interface
from swarm_planner.ros.messages.poses import read_stamped
from swarm_planner.ros.planner.handler import Inputs, RequestHandler
from swarm_planner.ros.planner.reporter import Reporter
from swarm_planner.ros.planner.requests import INACTIVE, Failure, Outcome, PathRequest
from swarm_planner.ros.sources.request_source import RequestSource

GET_PLAN = Interface(
    "service",
    "~/get_plan",
    GetPlan,
    "A path between two poses, or an empty one. It is not put on plan. A tolerance above 0 replaces goal_tolerance.",
)


class GetPlanService(RequestSource):
    def __init__(self, node: Node, inputs: Inputs, reporter: Reporter) -> None:
        super().__init__(node, inputs, reporter, room=BURST.depth)
        # In the default group, a call that awaits its plan would hold back the very map that it waits for.
        GET_PLAN.serve(node, self._serve, qos_profile=BURST, callback_group=ReentrantCallbackGroup())

    async def _serve(self, call: GetPlan.Request, response: GetPlan.Response) -> GetPlan.Response:
        outcome = await self._outcome(call)
        self._reporter.diagnose(outcome)
        response.plan = self._reporter.answer(outcome)
        return response

    async def _outcome(self, call: GetPlan.Request) -> Outcome:
        if not self._is_active:
            return INACTIVE
        try:
            start = read_stamped("start", call.start.header, call.start.pose)
            goal = read_stamped("goal", call.goal.header, call.goal.pose)
        except InputError as error:
            return Failure.of(error)
        request = PathRequest(start, [goal], {"goal_tolerance": call.tolerance} if call.tolerance else {})
        return await self._worker.submit(functools.partial(RequestHandler(self._inputs).route, request)).outcome

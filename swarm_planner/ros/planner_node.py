"""planner_node: the planner on ROS topics, as a service, and behind Nav2's actions."""

from __future__ import annotations

import gc
import sys
import threading

from rclpy.lifecycle import LifecycleState, TransitionCallbackReturn

from swarm_planner.ros.common.diagnostics import DIAGNOSTICS, Diagnostics
from swarm_planner.ros.common.frames import Frames, PoseSettings, RobotPose
from swarm_planner.ros.common.lifecycle import SturdyLifecycleNode
from swarm_planner.ros.common.parameters import Parameters
from swarm_planner.ros.common.running import run_node
from swarm_planner.ros.inputs.live_world import MAP, GridSettings, LiveWorld
from swarm_planner.ros.inputs.marker_obstacles import OBSTACLES
from swarm_planner.ros.planner.actions import ACTIONS, serve_actions
from swarm_planner.ros.planner.get_plan import GET_PLAN, GetPlanService
from swarm_planner.ros.planner.handler import Inputs
from swarm_planner.ros.planner.planner_cache import PlannerCache
from swarm_planner.ros.planner.reporter import CIRCLES, CONTROL_POINTS, PLAN, Reporter
from swarm_planner.ros.planner.requests import INACTIVE
from swarm_planner.ros.planner.settings import PLANNER_DEFAULTS, LiveSettings, RequestSettings, StartupSettings
from swarm_planner.ros.planner.standing_goal import GOAL, START, StandingGoal
from swarm_planner.ros.planner.worker import Worker

INTERFACES = (MAP, OBSTACLES, START, GOAL, PLAN, CIRCLES, CONTROL_POINTS, DIAGNOSTICS, GET_PLAN, *ACTIONS)
SETTINGS = (PLANNER_DEFAULTS, RequestSettings())
STARTUP_SETTINGS = (StartupSettings(), PoseSettings(), GridSettings())


class PlannerNode(SturdyLifecycleNode):
    """It keeps track of the map in every state, and plans only while active."""

    def __init__(self) -> None:
        super().__init__("swarm_planner")
        parameters = Parameters(self, self._replan)
        startup = parameters.declare(StartupSettings(), read_only=True).value
        pose_settings = parameters.declare(PoseSettings(), read_only=True).value
        ignore_yaw = parameters.declare(GridSettings(), read_only=True).value.ignore_origin_yaw
        settings = LiveSettings(parameters)
        parameters.warn_of_misspellings()

        diagnostics, frames = Diagnostics(self), Frames(self)
        live_world = LiveWorld(self, frames, diagnostics, self._replan, startup.costmap_topic, ignore_yaw)
        robot = RobotPose(self, frames, pose_settings)
        robot.report_age(diagnostics, live_world.frame)
        self._inputs = inputs = Inputs(self.get_clock(), live_world, frames, robot, settings, PlannerCache())
        self._reporter = Reporter(self, diagnostics, inputs)
        self._preparation = Worker(self)

        # bt_navigator gives up on a server that is a second late, so the actions appear before the compiling.
        self._request_sources = serve_actions(self, inputs, self._reporter)
        inputs.planners.compile(settings.keywords())
        self._request_sources.append(GetPlanService(self, inputs, self._reporter))
        if not live_world.is_costmap:
            self._request_sources.append(StandingGoal(self, inputs, self._reporter, diagnostics))
        _keep_pauses_short()

        if startup.autostart:
            self.trigger_configure()
            self.trigger_activate()
        self.get_logger().info("Ready" if startup.autostart else "Ready to be configured and activated")

    def on_activate(self, state: LifecycleState) -> TransitionCallbackReturn:
        for source in self._request_sources:
            source.activate()
        return TransitionCallbackReturn.SUCCESS

    def on_deactivate(self, state: LifecycleState) -> TransitionCallbackReturn:
        self.stand_down()
        return TransitionCallbackReturn.SUCCESS

    on_shutdown = on_deactivate

    def stand_down(self) -> None:
        for source in self._request_sources:
            source.deactivate()
        self._reporter.withdraw(INACTIVE)

    def stop_for_good(self) -> None:
        self.stand_down()
        self._reporter.flush()

    def _replan(self) -> None:
        for source in self._request_sources:
            source.replan()
        self._preparation.submit(self._prepare)

    def _prepare(self, _: threading.Event) -> None:
        """Do ahead of the next request what it would otherwise wait for."""
        planners, keywords = self._inputs.planners, self._inputs.settings.keywords()
        planners.compile(keywords)
        if snapshot := self._inputs.live_world.current:
            planners.planner(snapshot.world, keywords)
            self._reporter.show_circles(snapshot)


def _keep_pauses_short() -> None:
    """Nav2 allows 20 ms to acknowledge a goal. Neither the collector nor a worker may keep the executor that long."""
    gc.collect()
    gc.freeze()
    sys.setswitchinterval(0.0005)


def main() -> int:
    return run_node(PlannerNode, PlannerNode.stop_for_good)


if __name__ == "__main__":
    sys.exit(main())

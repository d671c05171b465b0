"""The planner on ROS topics, as a service, and behind Nav2's actions."""

from __future__ import annotations

import gc
import sys
import threading

from rclpy.lifecycle import LifecycleState, TransitionCallbackReturn

from swarm_planner.ros.common.clock import clock_watch
from swarm_planner.ros.common.diagnostics import DIAGNOSTICS, Diagnostics
from swarm_planner.ros.common.frames import Frames, PoseSettings, RobotPose
from swarm_planner.ros.common.lifecycle import SturdyLifecycleNode
from swarm_planner.ros.common.parameters import Parameters
from swarm_planner.ros.common.running import run_node
from swarm_planner.ros.inputs.live_rules import ZONES, LiveRules, RuleSettings
from swarm_planner.ros.inputs.live_world import MAP, GridSettings, LiveWorld
from swarm_planner.ros.inputs.marker_obstacles import OBSTACLES, ObstacleSettings
from swarm_planner.ros.planner.compiler import Compiler
from swarm_planner.ros.planner.costmap_robot import FOOTPRINT, CostmapRobot, Suggestions
from swarm_planner.ros.planner.handler import Inputs
from swarm_planner.ros.planner.nav2_usage import Nav2Usage
from swarm_planner.ros.planner.planner_cache import PlannerCache
from swarm_planner.ros.planner.recorder import SAVE_REQUEST, Recorder
from swarm_planner.ros.planner.reporter import (
    CIRCLES,
    CONTROL_POINTS,
    PLAN,
    PREDICTIONS,
    REFUSAL,
    SHOWN_ZONES,
    Reporter,
)
from swarm_planner.ros.planner.requests import INACTIVE
from swarm_planner.ros.planner.settings import (
    PLANNER_DEFAULTS,
    LiveSettings,
    PredictionSettings,
    RequestSettings,
    StartupSettings,
)
from swarm_planner.ros.planner.worker import Worker
from swarm_planner.ros.sources.actions import ACTIONS, serve_actions
from swarm_planner.ros.sources.follower_link import DRIVE_STATUS
from swarm_planner.ros.sources.get_plan import GET_PLAN, GetPlanService
from swarm_planner.ros.sources.request_source import RequestSource
from swarm_planner.ros.sources.standing_goal import GOAL, START, StandingGoal

INTERFACES = (
    *(MAP, FOOTPRINT, OBSTACLES, ZONES, START, GOAL, DRIVE_STATUS),
    *(PLAN, CIRCLES, SHOWN_ZONES, PREDICTIONS, CONTROL_POINTS, REFUSAL, DIAGNOSTICS, GET_PLAN, SAVE_REQUEST, *ACTIONS),
)
SETTINGS = (PLANNER_DEFAULTS, RequestSettings(), PredictionSettings(), Suggestions())
STARTUP_SETTINGS = (StartupSettings(), PoseSettings(), GridSettings(), ObstacleSettings(), RuleSettings())
_TURN_SECONDS = 0.0005  # for which a thread may keep the interpreter: Nav2 allows 20 ms to acknowledge a goal


class PlannerNode(SturdyLifecycleNode):
    """It keeps track of the map in every state, and plans only while active."""

    def __init__(self) -> None:
        super().__init__("swarm_planner")
        parameters = Parameters(self, self._take_parameters)
        startup = parameters.declare(StartupSettings(), read_only=True).value
        pose_settings = parameters.declare(PoseSettings(), read_only=True).value
        ignore_yaw = parameters.declare(GridSettings(), read_only=True).value.ignore_origin_yaw
        hold = parameters.declare(ObstacleSettings(), read_only=True).value.removal_hold
        rule_settings = parameters.declare(RuleSettings(), read_only=True).value
        settings = LiveSettings(parameters)
        parameters.declare(Suggestions())
        parameters.warn_of_misspellings()

        clock_watch(self).read_on_demand()
        self._diagnostics = diagnostics = Diagnostics(self)
        frames = Frames(self)
        self._rules = rules = LiveRules(self, diagnostics, rule_settings, settings.planner.max_speed)
        live_world = LiveWorld(
            self, frames, diagnostics, self._take_world, startup.costmap_topic, ignore_yaw, hold, rules
        )
        live_world.predict(settings.predicts)
        robot = RobotPose(self, frames, pose_settings)
        robot.report_age(diagnostics, live_world.frame)
        compiler = Compiler(self, settings, diagnostics, self._use_new_code, lambda: rules.are_any)
        self._inputs = inputs = Inputs(
            self.get_clock(), live_world, frames, robot, settings, compiler, PlannerCache(), Recorder(self, settings)
        )
        self._reporter = Reporter(self, diagnostics, inputs)
        self._preparation = Worker(self)

        # Nav2's actions can say "not yet", so they are served from the start. The other sources come with the code.
        usage = Nav2Usage(self, diagnostics) if live_world.is_costmap else None
        self._request_sources = serve_actions(self, inputs, self._reporter, usage)
        self._is_ready = self._is_active = False
        if live_world.is_costmap:
            CostmapRobot(self, parameters, settings, frames, diagnostics, live_world.topic, robot)
            clock_watch(self).stay_alert()
        if startup.autostart:
            self.trigger_configure()
            self.trigger_activate()
        sys.setswitchinterval(_TURN_SECONDS)
        compiler.prepare(settings.keywords(), settings.predicts)

    def on_activate(self, state: LifecycleState) -> TransitionCallbackReturn:
        self._is_active = True
        for source in self._request_sources:
            source.activate()
        return TransitionCallbackReturn.SUCCESS

    def on_deactivate(self, state: LifecycleState) -> TransitionCallbackReturn:
        self.stand_down()
        return TransitionCallbackReturn.SUCCESS

    on_shutdown = on_deactivate

    def stand_down(self) -> None:
        self._is_active = False
        for source in self._request_sources:
            source.deactivate()
        self._reporter.withdraw(INACTIVE)

    def stop_for_good(self) -> None:
        self.stand_down()
        self._preparation.stop_all(INACTIVE)
        self._reporter.flush()
        self._inputs.compiler.close()

    def _use_new_code(self) -> None:
        if not self._is_ready:
            self._become_ready()
        self._replan()

    def _become_ready(self) -> None:
        sources: list[RequestSource] = [GetPlanService(self, self._inputs, self._reporter)]
        if not self._inputs.live_world.is_costmap:
            sources.append(StandingGoal(self, self._inputs, self._reporter, self._diagnostics))
        for source in sources if self._is_active else ():
            source.activate()
        self._request_sources += sources
        # What has been loaded stays for good, and a collector that walked it would hold up the executor.
        gc.collect()
        gc.freeze()
        self._is_ready = True
        self.get_logger().info("Ready" if self._is_active else "Ready to be configured and activated")

    def _take_parameters(self) -> None:
        self._inputs.live_world.predict(self._inputs.settings.predicts)
        self._rules.set_top_speed(self._inputs.settings.planner.max_speed)
        self._replan()

    def _take_world(self) -> None:
        for source in self._request_sources:
            source.take_world()
        self._preparation.submit(self._prepare)

    def _replan(self) -> None:
        for source in self._request_sources:
            source.replan()
        self._preparation.submit(self._prepare)

    def _prepare(self, cancel: threading.Event) -> None:
        """Do ahead of the next request what it would otherwise wait for."""
        settings = self._inputs.settings
        keywords = self._inputs.compiler.usable(settings.keywords(), settings.predicts, cancel)
        if snapshot := self._inputs.live_world.current:
            self._inputs.planners.planner(snapshot.world, keywords)
            self._reporter.show_circles(snapshot)
            self._reporter.show_zones(snapshot)


def main() -> int:
    return run_node(PlannerNode, PlannerNode.stop_for_good)


if __name__ == "__main__":
    sys.exit(main())

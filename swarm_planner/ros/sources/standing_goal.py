"""Planning from topics: the last goal stands until it is reached, and is planned again whenever anything changes."""

from __future__ import annotations

import functools

import numpy as np
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from rclpy.node import Node
from rclpy.task import Future

from swarm_planner.driving.dispatch import Dispatcher, Order, closes_the_gap
from swarm_planner.driving.motion import Pose
from swarm_planner.driving.status import DriveStatus, PathState
from swarm_planner.driving.timed.reference import ReferenceTrajectory
from swarm_planner.driving.timed.watch import Outlook, TrajectoryWatch
from swarm_planner.errors import InputError
from swarm_planner.ros.common.clock import clock_watch, steady_timer
from swarm_planner.ros.common.diagnostics import OK, WARN, Diagnostics
from swarm_planner.ros.common.frames import LATEST
from swarm_planner.ros.common.retries import retry_timer
from swarm_planner.ros.messages.interfaces import Interface
from swarm_planner.ros.messages.poses import Stamped, stamped_pose
from swarm_planner.ros.planner.handler import Inputs, RequestHandler
from swarm_planner.ros.planner.reporter import Reporter
from swarm_planner.ros.planner.requests import PREEMPTED, Failure, Outcome, PathRequest, PlannedPath
from swarm_planner.ros.planner.worker import Job
from swarm_planner.ros.sources.arrival import POLL_SECONDS, ArrivalWatch
from swarm_planner.ros.sources.drift import DriftWatch
from swarm_planner.ros.sources.follower_link import FollowerLink
from swarm_planner.ros.sources.pose_topic import PoseTopic
from swarm_planner.ros.sources.request_source import RequestSource

GOAL = Interface("in", "goal_pose", PoseStamped, "Where to go. It stands until it is reached, or the next one comes.")
START = Interface("in", "initialpose", PoseWithCovarianceStamped, "Where to start, unless the robot's pose is known.")
_NO_GOAL = Failure("no_goal", "the goal is done with, and its path is not to be driven again")
_MISSED = "missed: the robot stands beside it, and cannot close that gap"
_OTHER_ROBOT = Failure("other_robot", "the follower has another footprint or steering; set the same on both nodes")


class StandingGoal(RequestSource):
    def __init__(self, node: Node, inputs: Inputs, reporter: Reporter, diagnostics: Diagnostics) -> None:
        super().__init__(node, inputs, reporter)
        self._handler = RequestHandler(inputs)
        self._start = PoseTopic(node, START, inputs, diagnostics, self._start_over)
        self._goal = PoseTopic(node, GOAL, inputs, diagnostics, self._take_goal)
        self._goal.close()
        self._start_timer = retry_timer(node, self.replan)
        self._diagnostics, self._arrival, self._drift = diagnostics, ArrivalWatch(), DriftWatch()
        self._follower, self._dispatcher = FollowerLink(node, diagnostics, self._take_status), Dispatcher()
        self._route: PlannedPath | None = None  # the one that is out
        self._watch: TrajectoryWatch | None = None  # of the one that is out, if it is timed
        self._job: Job | None = None
        self._has_failed = self._is_closing_gap = False
        steady_timer(node, POLL_SECONDS, self._poll)
        inputs.live_world.on_forecast.append(self._take_forecast)
        self._clock = clock_watch(node)
        self._clock.on_jump.append(self._take_goal)

    def activate(self) -> None:
        super().activate()
        self._goal.is_open = True

    def deactivate(self) -> None:
        super().deactivate()
        self._goal.close()

    def replan(self) -> None:
        """A plan under way is left to finish: maps that come faster than plans would otherwise starve them all."""
        self._start_timer.cancel()
        self._retire_if_reached()
        if self._goal.pose is None or self._is_closing_gap:
            return
        if not self._dispatcher.may_plan(self._inputs.settings.planner):
            self._reporter.diagnose(_OTHER_ROBOT)
            return
        try:
            request = PathRequest(self._chosen_start(), [self._goal.pose], asked_at=None)
        except InputError as error:
            self._worker.stop_all(PREEMPTED)
            self._route = self._watch = None
            self._reporter.withdraw(Failure("no_start", f"waiting for {START.name} or the robot's pose: {error}"))
            self._start_timer.reset()
            return
        job = self._job = self._worker.submit(functools.partial(self._handler.route, request))
        job.outcome.add_done_callback(functools.partial(self._take_outcome, job))

    def take_world(self) -> None:
        """Among moving circles a plan is kept while it holds, since a new one breaks off a swerve."""
        snapshot, route, watch = self._inputs.live_world.current, self._route, self._watch
        if self._inputs.settings.predicts and self._job is None and snapshot and route and watch:
            before, after = ({*map(tuple, world.circles.tolist())} for world in (route.world, snapshot.world))
            has_only_gained_circles = snapshot.world.values is route.world.values and before <= after
            has_same_rules = (
                snapshot.world.zones is route.world.zones and snapshot.world.speed_limits is route.world.speed_limits
            )
            may_keep = has_only_gained_circles and has_same_rules and not route.plan.shortfall
            if may_keep and not watch.is_near(np.array([*after - before]), self._clock.now()):
                return
        self.replan()

    def _take_goal(self) -> None:
        self._route, self._watch, self._arrival, self._dispatcher = None, None, ArrivalWatch(), Dispatcher()
        self._drift = DriftWatch()
        self._follower.begin_trip()
        self._start_over()

    def _take_status(self, status: DriveStatus) -> None:
        if self._goal.pose is None:
            if status.state is PathState.UNDER_WAY:  # on a path that nothing watches any more
                self._reporter.withdraw(_NO_GOAL)
            return
        match self._dispatcher.order_for(status):
            case Order.REPLAN:
                self.replan()
            case Order.START_AFRESH:
                self._handler = RequestHandler(self._inputs)
                self._start_over()
            case Order.CLOSE_THE_GAP if status.stopped_at is not None and self._route is not None:
                self._close_the_gap(self._goal.pose, status.stopped_at, self._route.frame)
            case Order.GOAL_REACHED:
                self._retire(OK, "reached")
            case Order.GOAL_MISSED:
                self._retire(WARN, _MISSED)

    def _close_the_gap(self, goal: Stamped, robot: Pose, frame: str) -> None:
        """From the follower's mean pose, since the gap is no larger than one pose's noise."""
        self._worker.stop_all(PREEMPTED)
        self._is_closing_gap, handler = True, RequestHandler(self._inputs)
        request = PathRequest(stamped_pose(*robot.xy, robot.yaw, frame, LATEST), [goal], asked_at=None)
        job = self._job = self._worker.submit(functools.partial(handler.route, request))
        job.outcome.add_done_callback(functools.partial(self._take_correction, job, handler))

    def _take_correction(self, job: Job, handler: RequestHandler, outcome: Future) -> None:
        if not self._is_wanted(job):
            return
        self._is_closing_gap, result = False, outcome.result()
        if isinstance(result, PlannedPath) and closes_the_gap(
            result.plan, self._inputs.settings.planner.min_turning_radius
        ):
            self._handler = handler
            self._publish(result)
            if (snapshot := self._inputs.live_world.current) and snapshot.world is not result.world:
                self.replan()  # for a map that came meanwhile
        else:
            self._retire(WARN, _MISSED)

    def _poll(self) -> None:
        self._retire_if_reached()
        self._replan_if_outdated()
        self._replan_if_drifted()

    def _replan_if_drifted(self) -> None:
        if self._goal.pose is None or self._route is None or self._job is not None:
            return
        pose = self._robot_in(self._route.frame)
        if pose is not None and self._drift.has_drifted(pose, self._route, self._inputs.settings.planner):
            self.replan()

    def _take_forecast(self) -> None:
        if self._has_failed and self._job is None:
            self.replan()
        else:
            self._replan_if_outdated()

    def _replan_if_outdated(self) -> None:
        snapshot, watch = self._inputs.live_world.current, self._watch
        if self._goal.pose is None or self._job is not None or watch is None or snapshot is None:
            return
        now, within = self._clock.now(), self._inputs.settings.prediction.replan_distance
        try:
            (x, y, _), age = self._inputs.robot.latest(snapshot.frame)
        except InputError:
            is_off_schedule = False
        else:
            is_off_schedule = watch.is_off_schedule(complex(x, y), now - age, within)
        if is_off_schedule or watch.has_circle_strayed(snapshot.forecast, now, within):
            self.replan()

    def _retire_if_reached(self) -> None:
        if self._goal.pose is None or self._route is None or self._follower.has_follower:
            return
        pose = self._robot_in(self._route.frame)
        if pose is not None and self._arrival.has_reached(pose, self._route.plan, self._inputs.settings.requests):
            self._retire(OK, "reached")

    def _robot_in(self, frame: str) -> Pose | None:
        try:
            (x, y, yaw), _ = self._inputs.robot.latest(frame)
        except InputError:
            return None
        return Pose(complex(x, y), yaw)

    def _retire(self, level: bytes, message: str) -> None:
        """Otherwise every new map would send the robot back to the goal, for as long as the node runs."""
        if self._inputs.settings.requests.reached_distance:
            self._goal.pose, self._handler = None, RequestHandler(self._inputs)
            self._worker.stop_all(PREEMPTED)
            self._diagnostics.report(GOAL.name, level, message)

    def _start_over(self) -> None:
        self._worker.stop_all(PREEMPTED)
        self._is_closing_gap = False
        self.replan()

    def _chosen_start(self) -> Stamped | None:
        """None, for the robot's own pose, wherever that has a source."""
        robot = self._inputs.robot
        try:
            robot.latest(self._inputs.live_world.frame())
        except InputError:
            if robot.has_source or self._start.pose is None:
                raise
            return self._start.pose
        return None

    def _take_outcome(self, job: Job, outcome: Future) -> None:
        if self._is_wanted(job):
            self._publish(outcome.result())

    def _is_wanted(self, finished: Job) -> bool:
        if finished is self._job:
            self._job = None
        return self._is_active and not finished.cancel.is_set()

    def _publish(self, outcome: Outcome) -> None:
        self._has_failed = isinstance(outcome, Failure)
        self._route = outcome if isinstance(outcome, PlannedPath) else None
        self._watch = _watch_of(outcome) if isinstance(outcome, PlannedPath) else None
        self._follower.add_path(self._reporter.publish(outcome))


def _watch_of(route: PlannedPath) -> TrajectoryWatch | None:
    if route.departure is None or (times := route.times) is None:
        return None
    poses, settings = route.poses, route.departure.settings
    outlook = Outlook(settings.prediction_horizon, settings.prediction_growth)
    return TrajectoryWatch(ReferenceTrajectory(poses, times), route.departure.forecast, route.robot_radius, outlook)

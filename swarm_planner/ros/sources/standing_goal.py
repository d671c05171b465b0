"""Planning from topics: the last goal stands until it is reached, and is planned again whenever anything changes."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from rclpy.node import Node
from rclpy.task import Future

from swarm_planner.driving.motion import Pose
from swarm_planner.driving.timed.schedule import Schedule
from swarm_planner.driving.timed.watch import Outlook, ScheduleWatch
from swarm_planner.errors import InputError
from swarm_planner.ros.common.clock import clock_watch, steady_timer
from swarm_planner.ros.common.diagnostics import OK, Diagnostics
from swarm_planner.ros.common.frames import LATEST
from swarm_planner.ros.common.retries import Backlog, retry_timer
from swarm_planner.ros.messages.interfaces import Interface
from swarm_planner.ros.messages.poses import Stamped, read_stamped
from swarm_planner.ros.planner.handler import Inputs, RequestHandler
from swarm_planner.ros.planner.reporter import Reporter
from swarm_planner.ros.planner.requests import INACTIVE, PREEMPTED, Failure, Request, Route
from swarm_planner.ros.planner.worker import Job
from swarm_planner.ros.sources.arrival import POLL_SECONDS, ArrivalWatch
from swarm_planner.ros.sources.request_source import RequestSource

GOAL = Interface("in", "goal_pose", PoseStamped, "Where to go. It stands until it is reached, or the next one comes.")
START = Interface("in", "initialpose", PoseWithCovarianceStamped, "Where to start, unless the robot's pose is known.")


class _PoseTopic:
    """The last good pose on a topic, fixed to the map as of its stamp: it does not move with the frame it came in."""

    def __init__(
        self, node: Node, topic: Interface, inputs: Inputs, diagnostics: Diagnostics, on_change: Callable[[], None]
    ) -> None:
        self.pose: Stamped | None = None
        self.is_open = True
        self._name, self._frames, self._diagnostics, self._on_change = (
            topic.name,
            inputs.frames,
            diagnostics,
            on_change,
        )
        self._refuse = functools.partial(diagnostics.refuse, topic.name)
        self._backlog = Backlog(node, inputs.live_world.frame, self._place, self._refuse)
        topic.subscribe(node, self._receive)

    def close(self) -> None:
        self.pose, self.is_open = None, False
        self._backlog.clear()

    def _receive(self, message: Any) -> None:
        pose = message.pose if isinstance(message, PoseStamped) else message.pose.pose
        try:
            if not self.is_open:
                raise InputError(INACTIVE.message)
            self._backlog.add(read_stamped(self._name, message.header, pose))
        except InputError as error:
            self._refuse(error)

    def _place(self, pose: Stamped, frame: str) -> None:
        self.pose = Stamped(self._frames.express(pose.or_in(frame), frame), frame, LATEST)
        self._diagnostics.report(self._name, OK, "accepted")
        self._on_change()


class StandingGoal(RequestSource):
    def __init__(self, node: Node, inputs: Inputs, reporter: Reporter, diagnostics: Diagnostics) -> None:
        super().__init__(node, inputs, reporter)
        self._handler = RequestHandler(inputs)
        self._start = _PoseTopic(node, START, inputs, diagnostics, self._start_over)
        self._goal = _PoseTopic(node, GOAL, inputs, diagnostics, self._take_goal)
        self._goal.close()
        self._start_timer = retry_timer(node, self.replan)
        self._diagnostics, self._arrival = diagnostics, ArrivalWatch()
        self._route: Route | None = None  # the one that is out, if it goes all the way
        self._watch: ScheduleWatch | None = None  # of the one that is out, if it is timed
        self._job: Job | None = None
        self._has_failed = False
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
        if self._goal.pose is None:
            return
        try:
            request = Request(self._chosen_start(), [self._goal.pose], asked_at=None)
        except InputError as error:
            self._worker.stop_all(PREEMPTED)
            self._route = self._watch = None
            self._reporter.withdraw(Failure("no_start", f"waiting for {START.name} or the robot's pose: {error}"))
            self._start_timer.reset()
            return
        job = self._job = self._worker.submit(functools.partial(self._handler.route, request))
        job.outcome.add_done_callback(functools.partial(self._publish, job))

    def take_world(self) -> None:
        """Among moving circles a plan is kept while it holds, since a new one breaks off a swerve."""
        snapshot, route, watch = self._inputs.live_world.current, self._route, self._watch
        if self._inputs.settings.predicts and self._job is None and snapshot and route and watch:
            before, after = ({*map(tuple, world.circles.tolist())} for world in (route.world, snapshot.world))
            has_only_gained_circles = snapshot.world.values is route.world.values and before <= after
            if has_only_gained_circles and not watch.is_near(np.array([*after - before]), self._clock.now()):
                return
        self.replan()

    def _take_goal(self) -> None:
        self._route, self._watch, self._arrival = None, None, ArrivalWatch()
        self._start_over()

    def _poll(self) -> None:
        self._retire_if_reached()
        self._replan_if_outdated()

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
        """Otherwise every new map would send the robot back to it, for as long as the node runs."""
        if self._goal.pose is None or self._route is None:
            return
        try:
            (x, y, yaw), _ = self._inputs.robot.latest(self._route.frame)
        except InputError:
            return
        within = self._inputs.settings.requests.reached_distance
        if self._arrival.has_reached(Pose(complex(x, y), yaw), self._route.plan.points, within):
            self._goal.pose = None
            self._worker.stop_all(PREEMPTED)
            self._diagnostics.report(GOAL.name, OK, "reached")

    def _start_over(self) -> None:
        self._worker.stop_all(PREEMPTED)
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

    def _publish(self, job: Job, outcome: Future) -> None:
        if job is self._job:
            self._job = None
        if self._is_active and not job.cancel.is_set():
            result = outcome.result()
            self._has_failed = isinstance(result, Failure)
            self._watch = _watch_of(result) if isinstance(result, Route) else None
            self._route = result if isinstance(result, Route) and not result.plan.shortfall else None
            self._reporter.publish(result)


def _watch_of(route: Route) -> ScheduleWatch | None:
    if route.departure is None or (times := route.times) is None:
        return None
    poses, settings = route.poses, route.departure.settings
    outlook = Outlook(settings.prediction_horizon, settings.prediction_growth)
    return ScheduleWatch(Schedule(poses, times), route.departure.forecast, route.robot_radius, outlook)

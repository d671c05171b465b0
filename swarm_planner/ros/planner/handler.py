"""From a request to a route: wait for a usable grid, bring the poses onto it, and plan, on a worker's thread."""

from __future__ import annotations

import contextlib
import math
import secrets
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from rclpy.clock import Clock

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError, PlanningError
from swarm_planner.footprint import footprint_corners
from swarm_planner.planning.plan import Plan
from swarm_planner.planning.replay import SavedRequest
from swarm_planner.robot import HOLONOMIC
from swarm_planner.ros.common.frames import FrameError, Frames, RobotPose
from swarm_planner.ros.inputs.live_world import LiveWorld, Snapshot
from swarm_planner.ros.messages.poses import PlanarPose, Stamped, flatten
from swarm_planner.ros.planner.compiler import Compiler
from swarm_planner.ros.planner.departure import Departure
from swarm_planner.ros.planner.planner_cache import PlannerCache
from swarm_planner.ros.planner.recorder import Recorder
from swarm_planner.ros.planner.requests import PathRequest, PlannedPath
from swarm_planner.ros.planner.settings import LiveSettings, PredictionSettings, needs_for
from swarm_planner.world.cells import LETHAL
from swarm_planner.world.world import World

_POLL_SECONDS, _LEAST_TIME_LIMIT = 0.005, 1e-6
_FRESH_POSE_SECONDS, _RESTING = 0.5, 0.02  # the second is a share of the top speed: odometry is never quite still
_MENDED_BY_A_NEWER_GRID = ("no_path", "start_blocked", "goal_blocked")


@dataclass(frozen=True)
class Inputs:
    """What every handler reads."""

    clock: Clock
    live_world: LiveWorld
    frames: Frames
    robot: RobotPose
    settings: LiveSettings
    compiler: Compiler
    planners: PlannerCache
    recorder: Recorder


@dataclass(frozen=True)
class _Repeatable:
    """What makes one request a repeat of another. The start and the poses on the way may differ."""

    goal: PlanarPose
    frame: str
    keywords: dict[str, Any]

    def has_goal_of(self, other: _Repeatable | None, within: float) -> bool:
        return other is not None and self.frame == other.frame and math.dist(self.goal[:2], other.goal[:2]) <= within

    def repeats(self, other: _Repeatable | None, within: float) -> bool:
        return other is not None and self.has_goal_of(other, within) and self.keywords == other.keywords


class _Deadline:
    """`time_limit` runs from the asking."""

    def __init__(self, time_limit: float | None, asked_at: float | None) -> None:
        self._moment = (asked_at or time.monotonic()) + (time_limit or math.inf)

    def seconds_left(self) -> float:
        return self._moment - time.monotonic()

    @contextlib.contextmanager
    def put_off(self) -> Iterator[None]:
        """For a grid that has yet to be published, which `map_wait` bounds, and for the first compilation."""
        began = time.monotonic()
        yield
        self._moment += time.monotonic() - began


class RequestHandler:
    """It remembers its last request, to keep that route and not to fail twice on one stale costmap."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self._last_trip: _Repeatable | None = None
        self._last_plan: Plan | None = None
        self._last_failure: tuple[int, float] | None = None  # the grid's serial, and the moment

    def route(self, request: PathRequest, cancel: threading.Event) -> PlannedPath:
        if fault := self._inputs.settings.robot_fault:
            raise InputError(fault)
        wanted = self._inputs.settings.keywords(**request.changes)
        prediction = self._inputs.settings.prediction
        predicts = prediction.prediction_horizon > 0
        deadline = _Deadline(wanted["time_limit"], request.asked_at)
        with deadline.put_off():
            keywords = self._inputs.compiler.usable(wanted, predicts, cancel, patient=request.patient)
            snapshot = self._usable_snapshot(cancel)
        poses, age = self._on_map(request, snapshot.frame)
        trip = _Repeatable(poses[-1], snapshot.frame, wanted)
        if not trip.repeats(self._last_trip, snapshot.world.resolution):
            self._last_failure = None
            # New settings choose a disc's route anew. Where headings count, the robot may be in mid-manoeuvre.
            has_yaws = self._last_plan is not None and self._last_plan.yaws is not None
            if not (has_yaws and trip.has_goal_of(self._last_trip, snapshot.world.resolution)):
                self._last_plan = None
        self._last_trip = trip
        if self._last_failure is not None:
            with deadline.put_off():
                snapshot = self._newer_snapshot(*self._last_failure, cancel)
            poses, age = self._on_map(request, snapshot.frame)
        needs = needs_for(keywords, predicts)
        departure = self._departure(snapshot, age, keywords, prediction) if needs.is_timed else None
        # A plain disc turns on the spot at either end, which only a schedule has to allow for.
        points = np.array(poses)[:, : 3 if needs.has_headings else 2]
        try:
            plan = self._plan(snapshot.world, points, keywords, departure, deadline, cancel)
        except PlanningError as error:
            self._remember_failure(error)
            if error.code == "goal_blocked" and _is_only_near_obstacles(snapshot.world, poses[1:]):
                raise error.changed("no_path") from None
            raise
        self._last_plan, self._last_failure = plan, None
        return PlannedPath(plan, snapshot.frame, poses[-1].yaw, snapshot.world, _reach(keywords), departure)

    def _plan(
        self, world: World, points: Floats, keywords: dict[str, Any], departure: Departure | None,
        deadline: _Deadline, cancel: threading.Event,
    ) -> Plan:  # fmt: skip
        planners, settings = self._inputs.planners, self._inputs.settings.requests
        previous = self._last_plan if settings.warm_start else None
        planner = planners.planner(world, keywords, deadline.seconds_left())
        if planner is None or (seconds_left := deadline.seconds_left()) < _LEAST_TIME_LIMIT:
            raise PlanningError("timeout", "time_limit passed while the request waited for its turn, TF or a new grid")
        if seconds_left < math.inf:
            planner = planner.replace(time_limit=seconds_left)
        seed = secrets.randbits(32) if settings.seed is None else settings.seed  # drawn here, so that it can be saved
        asked = SavedRequest(world, {**keywords, "time_limit": planner.settings.time_limit}, points, seed, previous)

        def plan_with(speed: float | None = None, moving: Any = None) -> Plan:
            nonlocal asked
            asked = asked._replace(speed=speed, moving=moving)
            return asked.plan_with(planner, cancel)

        try:
            plan = departure.plan(plan_with) if departure else plan_with()
        except PlanningError as error:
            if error.code != "cancelled":
                self._inputs.recorder.note(asked._replace(outcome=f"{error.code}: {error}"), is_refused=True)
            raise
        self._inputs.recorder.note(asked._replace(outcome="path"), is_refused=False)
        return plan

    def _on_map(self, request: PathRequest, frame: str) -> tuple[list[PlanarPose], float]:
        """The poses, and the age of the first if it is the robot's."""
        wait = self._inputs.settings.requests.transform_tolerance

        def place(name: str, pose: Stamped) -> PlanarPose:
            if request.frames_required and not pose.frame:
                raise FrameError(f"the {name} has no frame_id")
            return flatten(self._inputs.frames.express(pose.or_in(frame), frame, wait))

        robot = self._inputs.robot
        start, age = robot.latest(frame, wait) if request.start is None else (place("start", request.start), math.inf)
        return [start, *(place("goal", goal) for goal in request.goals)], age

    def _departure(
        self, snapshot: Snapshot, age: float, keywords: dict[str, Any], prediction: PredictionSettings
    ) -> Departure:
        """From where the robot was when its pose was taken, and from rest if the start is not such a pose."""
        time, speed = self._inputs.clock.now().nanoseconds / 1e9, 0.0
        if 0 <= age <= _FRESH_POSE_SECONDS:
            time, velocity, top = time - age, self._inputs.robot.velocity(snapshot.frame), keywords["max_speed"]
            speed = abs(velocity) if keywords["drive"] == HOLONOMIC else velocity.real
            speed = min(max(speed, -top * keywords["allow_reverse"]), top) if abs(speed) > _RESTING * top else 0.0
        return Departure(time, speed, snapshot.forecast, prediction)

    def _usable_snapshot(self, cancel: threading.Event) -> Snapshot:
        live_world, settings = self._inputs.live_world, self._inputs.settings.requests
        deadline = time.monotonic() + settings.map_wait
        snapshot = self._wait_for(lambda snapshot: not self._is_silent(snapshot), deadline, cancel)
        if snapshot is None:
            raise PlanningError("timeout", f"no grid has arrived on {live_world.topic!r}")
        if self._is_silent(snapshot):
            raise PlanningError(
                "timeout", f"{live_world.topic!r} has been silent for over {settings.costmap_timeout:g} s"
            )
        return snapshot

    def _newer_snapshot(self, serial: int, failed_at: float, cancel: threading.Event) -> Snapshot:
        """After a failure the tree clears the costmap and asks again at once, before the cleared one is published."""
        deadline = failed_at + self._inputs.settings.requests.map_wait
        self._wait_for(lambda snapshot: snapshot.serial > serial, deadline, cancel)
        return self._usable_snapshot(cancel)

    def _remember_failure(self, error: PlanningError) -> None:
        live_world = self._inputs.live_world
        if live_world.is_costmap and live_world.current is not None and error.code in _MENDED_BY_A_NEWER_GRID:
            self._last_failure = live_world.current.serial, time.monotonic()

    def _is_silent(self, snapshot: Snapshot) -> bool:
        timeout = self._inputs.settings.requests.costmap_timeout
        age = (self._inputs.clock.now().nanoseconds - snapshot.heard.nanoseconds) / 1e9
        return self._inputs.live_world.is_costmap and 0 < timeout < age

    def _wait_for(
        self, will_do: Callable[[Snapshot], bool], deadline: float, cancel: threading.Event
    ) -> Snapshot | None:
        """The first snapshot that will do, or whatever there is at the deadline."""
        while True:
            snapshot = self._inputs.live_world.current
            if (snapshot is not None and will_do(snapshot)) or time.monotonic() >= deadline:
                return snapshot
            if cancel.wait(_POLL_SECONDS):
                raise PlanningError("cancelled", "cancelled while waiting for a grid")


def _reach(keywords: dict[str, Any]) -> float:
    corners = footprint_corners(keywords["footprint"])
    return float(np.hypot(*corners.T).max()) if len(corners) else keywords["robot_radius"]


def _is_only_near_obstacles(world: World, goals: list[PlanarPose]) -> bool:
    """NavFn calls a goal occupied only on a costmap's lethal cell. Near one it finds no path, and Nav2 recovers."""
    if not world.inflated or world.values is None:
        return False
    columns, rows = world.frame.to_cells([goal[:2] for goal in goals]).astype(int).T
    return bool((world.values[rows, columns] != LETHAL).all())

"""Shows outcomes: the path on `plan`, markers for RViz, and diagnostics."""

from __future__ import annotations

import numpy as np
from nav_msgs.msg import Path
from rclpy.node import Node
from rclpy.time import Time
from std_msgs.msg import Header
from visualization_msgs.msg import MarkerArray

from swarm_planner.arrays import Floats
from swarm_planner.ros.common.diagnostics import ERROR, OK, WARN, Diagnostics
from swarm_planner.ros.common.running import wait_until_heard
from swarm_planner.ros.inputs.live_world import DEFAULT_FRAME, Snapshot
from swarm_planner.ros.messages.drive_status import path_id
from swarm_planner.ros.messages.interfaces import LATCHED, Interface
from swarm_planner.ros.messages.markers import circle_markers, control_point_markers, forecast_markers, refusal_markers
from swarm_planner.ros.messages.paths import NO_POSES, path_bytes, path_message, with_poses_between
from swarm_planner.ros.messages.zones import zone_markers
from swarm_planner.ros.planner.handler import Inputs
from swarm_planner.ros.planner.requests import INACTIVE, Failure, Outcome, PlannedPath
from swarm_planner.world.zones import Zone

PLAN = Interface(
    "out", "plan", Path, "The path to follow; empty when there is none. A timed one's stamps are its schedule.", LATCHED
)
CIRCLES = Interface("out", "~/circles", MarkerArray, "The circles that plans keep clear of.", LATCHED)
SHOWN_ZONES = Interface("out", "~/zones", MarkerArray, "The zones that plans keep to.", LATCHED)
PREDICTIONS = Interface("out", "~/predictions", MarkerArray, "Where the moving circles are taken to go.")
CONTROL_POINTS = Interface("out", "~/control_points", MarkerArray, "The spline's control points.", LATCHED)
REFUSAL = Interface("out", "~/refusal", MarkerArray, "The place that stopped the last request, if one did.", LATCHED)
_MARKER_CELLS = 3
_SAME_MOMENT = 10**6  # nanoseconds; a clock that is further behind the last stamp has jumped back


class Reporter:
    def __init__(self, node: Node, diagnostics: Diagnostics, inputs: Inputs) -> None:
        self._diagnostics, self._inputs = diagnostics, inputs
        self._plan = PLAN.publisher(node)
        self._circles = CIRCLES.publisher(node)
        self._control_points = CONTROL_POINTS.publisher(node)
        self._refusal, self._has_refusal_out = REFUSAL.publisher(node), False
        self._predictions = PREDICTIONS.publisher(node)
        inputs.live_world.on_forecast.append(self._show_predictions)
        self._shown_circles = np.empty((0, 3))
        self._zones = SHOWN_ZONES.publisher(node)
        self._shown_zones: tuple[Zone, ...] = ()
        self._has_path_out = False
        self._last_stamp = -_SAME_MOMENT

    def publish(self, outcome: Outcome) -> str:
        """Replace the path that followers have: with the route, or with none. Returns the id that they know it by."""
        header = self._header(outcome)
        header.stamp = self._new_stamp().to_msg()
        self._plan.publish(path_bytes(header, _poses(outcome), _times(outcome)))
        self._has_path_out = isinstance(outcome, PlannedPath)
        if isinstance(outcome, PlannedPath):
            size = _MARKER_CELLS * outcome.world.resolution
            markers = control_point_markers(header, outcome.plan.control_points, size)
        else:
            markers = control_point_markers(header, np.empty((0, 2)), 0.0)
        self._control_points.publish(markers)
        self.diagnose(outcome)
        return path_id(header.stamp)

    def withdraw(self, failure: Failure) -> None:
        """Say why there is no path for now, and take back the last one if it is still out."""
        if self._has_path_out:
            self.publish(failure)
        else:
            self.diagnose(failure)

    def flush(self) -> None:
        wait_until_heard(self._plan)

    def answer(self, outcome: Outcome) -> Path:
        """The path for a service's response."""
        return path_message(self._header(outcome), _poses(outcome), _times(outcome))

    def answer_for_nav2(self, outcome: Outcome) -> Path:
        """With no times and no waits: its controllers keep neither, and TF cannot place a pose of the future."""
        poses = _poses(outcome)
        if _times(outcome) is not None:
            poses = poses[np.append(True, np.diff(poses, axis=0).any(axis=1))]
        if isinstance(outcome, PlannedPath):
            poses = with_poses_between(poses, self._inputs.settings.requests.pose_spacing * outcome.world.resolution)
        return path_message(self._header(outcome), poses)

    def diagnose(self, outcome: Outcome) -> None:
        self._mark_refusal(outcome)
        if isinstance(outcome, Failure):
            level = OK if outcome is INACTIVE else ERROR
            self._diagnostics.report(PLAN.name, level, outcome.message, code=outcome.code, **outcome.findings)
            return
        plan = outcome.plan
        caveats = {
            "it starts too near an obstacle": plan.escape_length > 0,
            "it passes within the radius of a keepout zone": plan.squeezed,
            "it ends short of the goal": plan.shortfall > 0,
        }
        reservations = " and ".join(caveat for caveat, holds in caveats.items() if holds)
        self._diagnostics.report(
            PLAN.name,
            WARN if reservations else OK,
            f"path found, but {reservations}" if reservations else "path found",
            algorithm=plan.algorithm,
            planning_time=plan.seconds,
            length=plan.length,
            **({} if plan.times is None else {"travel_time": float(plan.times[-1])}),
            clearance=plan.clearance,
            initial_cost=plan.initial_cost,
            cost=plan.cost,
            evaluations=plan.evaluations,
            escape_length=plan.escape_length,
            shortfall=plan.shortfall,
            timed_out=plan.timed_out,
            fallbacks=" ".join(plan.fallbacks),
            worlds_prepared=self._inputs.planners.count,
        )

    def show_circles(self, snapshot: Snapshot) -> None:
        circles = snapshot.world.circles
        if not np.array_equal(circles, self._shown_circles):
            self._shown_circles = circles
            self._circles.publish(circle_markers(Header(frame_id=snapshot.frame), circles))

    def show_zones(self, snapshot: Snapshot) -> None:
        if snapshot.world.zones != self._shown_zones:
            self._shown_zones = snapshot.world.zones
            self._zones.publish(zone_markers(Header(frame_id=snapshot.frame), self._shown_zones))

    def _mark_refusal(self, outcome: Outcome) -> None:
        findings = outcome.findings if isinstance(outcome, Failure) else {}
        if findings or self._has_refusal_out:
            self._refusal.publish(refusal_markers(self._header(outcome), findings))
        self._has_refusal_out = bool(findings)

    def _show_predictions(self) -> None:
        snapshot, settings = self._inputs.live_world.current, self._inputs.settings.prediction
        if snapshot is not None and self._predictions.get_subscription_count():
            header, horizon = Header(frame_id=snapshot.frame), settings.prediction_horizon
            self._predictions.publish(forecast_markers(header, snapshot.forecast, horizon, settings.prediction_growth))

    def _new_stamp(self) -> Time:
        """No two paths have the same, even on a simulated clock that stands between them."""
        now = self._inputs.clock.now().nanoseconds
        self._last_stamp = self._last_stamp + 1 if 0 <= self._last_stamp - now < _SAME_MOMENT else now
        return Time(nanoseconds=self._last_stamp)

    def _header(self, outcome: Outcome) -> Header:
        frame = outcome.frame if isinstance(outcome, PlannedPath) else self._inputs.live_world.frame() or DEFAULT_FRAME
        return Header(frame_id=frame, stamp=self._inputs.clock.now().to_msg())


def _poses(outcome: Outcome) -> Floats:
    return outcome.poses if isinstance(outcome, PlannedPath) else NO_POSES


def _times(outcome: Outcome) -> Floats | None:
    return outcome.times if isinstance(outcome, PlannedPath) else None

"""The circles that the `obstacles` topic has left standing, in the map's frame."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Callable

import numpy as np
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from visualization_msgs.msg import MarkerArray

from swarm_planner.errors import InputError
from swarm_planner.ros.common.clock import clock_watch, steady_timer
from swarm_planner.ros.common.diagnostics import OK, WARN, Diagnostics
from swarm_planner.ros.common.frames import Frames
from swarm_planner.ros.common.retries import Backlog
from swarm_planner.ros.inputs.marker_layer import MarkerLayer
from swarm_planner.ros.inputs.marker_motion import MarkerMotion
from swarm_planner.ros.messages.interfaces import Interface
from swarm_planner.ros.messages.markers import Removal, Solid, is_world, read_markers
from swarm_planner.settings import SettingsGroup, setting
from swarm_planner.world.checks import MAX_CIRCLES, circle_rows
from swarm_planner.world.prediction import Forecast

_DEPTH = 1000  # all publishers share the queue, and a detector's stream must not push a world's circles out of it
_REFRESH_SECONDS = 0.1
OBSTACLES = Interface(
    "in",
    "obstacles",
    MarkerArray,
    "Cylinders and spheres to keep clear of.",
    QoSProfile(depth=_DEPTH, durability=DurabilityPolicy.TRANSIENT_LOCAL),
)


@dataclasses.dataclass(frozen=True)
class ObstacleSettings(SettingsGroup):
    removal_hold: float = setting(
        0.5,
        "Seconds that a deleted or expired marker still counts. Keep it over your tracker's longest gap.",
        minimum=0,
        maximum=60,
    )


class MarkerObstacles:
    """A world file's circles and everybody else's are two layers, and an array for one never touches the other."""

    def __init__(
        self, node: Node, frames: Frames, diagnostics: Diagnostics, on_change: Callable[[str], None], hold: float = 0.0
    ) -> None:
        self.circles, self.forecast = circle_rows([]), Forecast()
        self._motion: MarkerMotion | None = None
        self._frame, self._left_out = "", set[str]()
        self._clock, self._diagnostics, self._on_change = clock_watch(node), diagnostics, on_change
        self._layers = self._world, self._detected = MarkerLayer(frames), MarkerLayer(frames, hold)
        self._world_backlog, self._backlog = (
            Backlog(node, lambda: self._frame, functools.partial(self._apply, layer), self._refuse, room)
            for layer, room in ((self._world, 1), (self._detected, _DEPTH))
        )
        self._timer = steady_timer(node, _REFRESH_SECONDS, self._refresh)
        self._clock.on_jump.append(self._drop_timed)
        self._clock.while_stopped.append(self._drop_held)
        OBSTACLES.subscribe(node, self._receive, eager=True)

    def predict(self, is_wanted: bool) -> None:
        """Whether a detector's circles that move are to be in `forecast`, and not among `circles`."""
        if is_wanted != (self._motion is not None):
            self._motion = MarkerMotion() if is_wanted else None
            self._gather()

    def move_to(self, frame: str) -> None:
        """Take the map's frame. Circles that were placed on a map in another frame follow as soon as TF allows."""
        self._frame, self._motion = frame, self._motion and MarkerMotion()
        self._refresh()
        self._world_backlog.drain()
        self._backlog.drain()

    def _receive(self, message: MarkerArray) -> None:
        try:
            edits = read_markers(message)
        except InputError as error:
            self._refuse(error)
            return
        if is_world(message):
            self._world_backlog.add(edits)
            return
        if self._backlog.is_full:
            self._refuse(InputError(f"{_DEPTH} arrays are waiting for a map or a transform, so the oldest is dropped"))
        self._backlog.add(edits)

    def _apply(self, layer: MarkerLayer, edits: list[Solid | Removal], frame: str) -> None:
        taken = sum(len(other.circles(frame)) for other in self._layers if other is not layer)
        layer.edit(edits, frame, self._clock.now(), MAX_CIRCLES - taken)
        if self._motion is not None and layer is self._detected:
            fresh = {edit.key for edit in edits if isinstance(edit, Solid)}
            self._motion.see(layer.markers(frame), fresh, self._clock.now())
        self._gather()
        self._report()

    def _drop_timed(self) -> None:
        self._detected.drop_timed()
        self._motion = self._motion and MarkerMotion()
        self._refresh()

    def _drop_held(self) -> None:
        """On a clock that stands, a hold would never end. No robot drives meanwhile."""
        if not self._timer.is_canceled():
            self._detected.drop_held(self._clock.now())

    def _refresh(self) -> None:
        before = len(self.circles), len(self.forecast), self._left_out
        for layer in self._layers:
            layer.refresh(self._frame, self._clock.now())
        self._gather()
        if before != (len(self.circles), len(self.forecast), self._left_out):
            self._report()

    def _gather(self) -> None:
        if self._motion is None:
            detected, forecast = self._detected.circles(self._frame), Forecast()
        else:
            detected, forecast = self._motion.split(self._detected.markers(self._frame), self._clock.now())
        if not len(forecast) and not any(layer.may_change(self._frame) for layer in self._layers):
            self._timer.cancel()
        elif self._timer.is_canceled():
            self._timer.reset()
        self._left_out = set().union(*(layer.frames_left_out(self._frame) for layer in self._layers))
        circles = np.vstack([self._world.circles(self._frame), detected])
        if not (np.array_equal(circles, self.circles) and forecast.same_as(self.forecast)):
            self.circles, self.forecast = circles, forecast
            self._on_change(self._frame)

    def _report(self) -> None:
        level, message = OK, "accepted"
        if self._left_out:
            level, message = WARN, f"no transform brings the circles in {min(self._left_out)!r} to {self._frame!r}"
        self._diagnostics.report(OBSTACLES.name, level, message, circles=len(self.circles), moving=len(self.forecast))

    def _refuse(self, error: InputError) -> None:
        self._diagnostics.refuse(OBSTACLES.name, error)

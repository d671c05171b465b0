"""The world as the topics tell it: a map or a costmap, with circles and zones on top."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np
from nav_msgs.msg import OccupancyGrid
from rclpy.node import Node
from rclpy.qos import QoSProfile
from rclpy.time import Time

from swarm_planner.errors import InputError
from swarm_planner.ros.common.clock import clock_watch, seconds
from swarm_planner.ros.common.diagnostics import OK, WARN, Diagnostics
from swarm_planner.ros.common.frames import Frames
from swarm_planner.ros.inputs.live_rules import LiveRules
from swarm_planner.ros.inputs.marker_obstacles import MarkerObstacles
from swarm_planner.ros.messages.grids import patched, read_grid
from swarm_planner.ros.messages.interfaces import LATCHED, Interface
from swarm_planner.ros.messages.poses import frame_of
from swarm_planner.settings import SettingsGroup, setting
from swarm_planner.world.prediction import Forecast
from swarm_planner.world.world import UNKNOWN, World

DEFAULT_FRAME = "map"
MAP = Interface("in", "map", OccupancyGrid, "The map. Its frame is the frame of every path.", LATCHED)
_PATCHES_QOS = QoSProfile(depth=100)
_NO_YAW = 1e-6


@dataclasses.dataclass(frozen=True)
class GridSettings(SettingsGroup):
    ignore_origin_yaw: bool = setting(False, "Whether to ignore the yaw of the map's origin, as AMCL and Nav2 do.")


@dataclasses.dataclass(frozen=True, eq=False)
class Snapshot:
    world: World
    """The same object for as long as the cells, circles and rules stay the same."""
    frame: str
    heard: Time
    """When the last good grid or patch arrived, changed or not."""
    serial: int
    """How many have arrived."""
    forecast: Forecast
    """The circles that move, which are not in `world`. None do unless the node predicts."""


class LiveWorld:
    """`current` is replaced whole, so any thread may read it. `on_change` is called when its world is a new one."""

    def __init__(
        self,
        node: Node,
        frames: Frames,
        diagnostics: Diagnostics,
        on_change: Callable[[], None] = lambda: None,
        costmap_topic: str = "",
        ignore_origin_yaw: bool = False,
        hold: float = 0.0,
        rules: LiveRules | None = None,
    ) -> None:
        self.current: Snapshot | None = None
        self.on_forecast: list[Callable[[], None]] = []
        """Called when the forecast is a new one, after `on_change` if the world is too."""
        self.topic = costmap_topic or MAP.name
        self.is_costmap = bool(costmap_topic)
        self._clock, self._diagnostics, self._on_change = node.get_clock(), diagnostics, on_change
        self._ignore_yaw, self._clock_watch = ignore_origin_yaw, clock_watch(node)
        self._clock_watch.on_jump.append(self._forget_stamps)
        self._patchable_since: float | None = None
        self._rules = rules
        if rules is not None:
            rules.on_change = self._take_rules
        dataclasses.replace(MAP, name=self.topic).subscribe(node, self._receive_grid)
        if self.is_costmap:
            self._follow_patches(node)
        self._obstacles = MarkerObstacles(node, frames, diagnostics, self._take_circles, hold)
        diagnostics.report(MAP.name, WARN, f"waiting for a grid on {self.topic!r}")

    def frame(self) -> str:
        """The map's frame; empty until there is a map."""
        return self.current.frame if self.current else ""

    def predict(self, is_wanted: bool) -> None:
        self._obstacles.predict(is_wanted)

    def _follow_patches(self, node: Node) -> None:
        try:
            from map_msgs.msg import OccupancyGridUpdate
        except ImportError:
            node.get_logger().warning("map_msgs is not installed: set always_send_full_costmap on the costmap")
        else:
            patches = Interface("in", f"{self.topic}_updates", OccupancyGridUpdate, "", _PATCHES_QOS)
            patches.subscribe(node, self._receive_patch)

    def _forget_stamps(self) -> None:
        if self._patchable_since is not None:
            self._patchable_since = 0.0
        if self.current is not None:
            self.current = dataclasses.replace(self.current, heard=self._clock.now())

    def _receive_grid(self, message: OccupancyGrid) -> None:
        self._patchable_since = None  # patches of a refused grid must not land on the one before it
        try:
            grid = read_grid(message, inflated=self.is_costmap, ignore_yaw=self._ignore_yaw)
            self._take_grid(grid, frame_of(message.header) or DEFAULT_FRAME)
        except InputError as error:
            self._diagnostics.refuse(MAP.name, error)
        else:
            stamp = message.header.stamp
            self._patchable_since = 0.0 if self._clock_watch.is_from_before_jump(stamp) else seconds(stamp)

    def _receive_patch(self, patch: Any) -> None:
        if self.current is None or self._patchable_since is None:
            return
        # The grid and its patches are separate topics, so a patch can arrive after the grid that includes it.
        if 0 < seconds(patch.header.stamp) < self._patchable_since:
            return
        try:
            if frame_of(patch.header) not in ("", self.current.frame):
                raise InputError(f"a patch is in frame {frame_of(patch.header)!r}, not {self.current.frame!r}")
            self._take_grid(patched(self.current.world, patch), self.current.frame)
        except InputError as error:
            self._diagnostics.refuse(MAP.name, error)

    def _take_grid(self, grid: World, frame: str) -> None:
        if self.is_costmap and np.asarray(grid.values).max() == UNKNOWN:
            raise InputError("every cell is unknown, as in a costmap that has just been cleared")
        last = self.current
        serial = last.serial + 1 if last else 1
        size = {"width": grid.shape[1], "height": grid.shape[0], "resolution": grid.resolution}
        level, verdict = _verdict(grid)
        self._diagnostics.report(MAP.name, level, verdict, **size, frame=frame, received=serial)
        if last is None or last.frame != frame:
            self._obstacles.move_to(frame)  # first, so that no plan sees the map without the circles that came before
        elif _same_cells(last.world, grid):
            self.current = Snapshot(last.world, frame, self._clock.now(), serial, last.forecast)
            return
        world = self._with_rules(grid.with_circles(self._obstacles.circles), frame)
        self.current = Snapshot(world, frame, self._clock.now(), serial, self._obstacles.forecast)
        self._on_change()

    def _with_rules(self, world: World, frame: str) -> World:
        return world if self._rules is None else self._rules.applied_to(world, frame)

    def _take_rules(self) -> None:
        if (last := self.current) is None:
            return
        world = self._with_rules(last.world, last.frame)
        if not _same_rules(world, last.world):
            self.current = dataclasses.replace(last, world=world)
            self._on_change()

    def _take_circles(self, frame: str) -> None:
        last, circles, forecast = self.current, self._obstacles.circles, self._obstacles.forecast
        if last is None or last.frame != frame:
            return
        world = last.world if np.array_equal(circles, last.world.circles) else last.world.with_circles(circles)
        self.current = dataclasses.replace(last, world=world, forecast=forecast)
        if world is not last.world:
            self._on_change()
        for callback in () if forecast.same_as(last.forecast) else self.on_forecast:
            callback()


def _verdict(grid: World) -> tuple[bytes, str]:
    if abs(yaw := grid.origin[2]) < _NO_YAW:
        return OK, "accepted"
    return WARN, (
        f"accepted, but its origin has a yaw of {yaw:.3g} rad, which AMCL and Nav2's static layer ignore; "
        "beside them, set ignore_origin_yaw"
    )


def _same_rules(one: World, other: World) -> bool:
    return one.zones == other.zones and np.array_equal(np.asarray(one.speed_limits), np.asarray(other.speed_limits))


def _same_cells(one: World, other: World) -> bool:
    return one.frame == other.frame and np.array_equal(np.asarray(one.values), np.asarray(other.values))

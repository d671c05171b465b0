"""The rules of the road as a node is told them: by a file, by a topic, and by Nav2's speed filter."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np
from nav_msgs.msg import OccupancyGrid
from rclpy.exceptions import InvalidTopicNameException
from rclpy.node import Node
from std_msgs.msg import String

from swarm_planner.arrays import Singles
from swarm_planner.errors import InputError
from swarm_planner.formats import load_rules
from swarm_planner.formats.zones import zones_in_text
from swarm_planner.ros.common.diagnostics import OK, WARN, Diagnostics
from swarm_planner.ros.messages.grids import read_grid
from swarm_planner.ros.messages.interfaces import LATCHED, Interface
from swarm_planner.ros.messages.poses import frame_of
from swarm_planner.settings import SettingsGroup, setting
from swarm_planner.world.speed_mask import SpeedMask
from swarm_planner.world.world import World
from swarm_planner.world.zones import Zone, checked_zones

ZONES = Interface(
    "in", "zones", String, "Zones in the map's frame, as a world file's YAML. They replace the last message's.", LATCHED
)
_SPEED_FILTER = "speed filter"
_IN_PERCENT, _IN_METRES_A_SECOND = 1, 2  # the types of a CostmapFilterInfo that are speeds


@dataclasses.dataclass(frozen=True)
class RuleSettings(SettingsGroup):
    zones_file: str = setting("", "A world file, or a file with only `zones:`, whose zones and speed mask always hold.")
    speed_filter_info_topic: str = setting(
        "", "The topic of Nav2's speed filter, such as speed_costmap_filter_info, whose mask is to be planned for."
    )


class LiveRules:
    """`on_change` is called whenever `applied_to` would give other rules."""

    def __init__(self, node: Node, diagnostics: Diagnostics, settings: RuleSettings, top_speed: float) -> None:
        self.on_change: Callable[[], None] = lambda: None
        self._node, self._diagnostics, self._top_speed = node, diagnostics, top_speed
        self._files_zones, self._files_mask = load_rules(settings.zones_file) if settings.zones_file else ((), None)
        self._zones = self._files_zones
        self._info: Any = None
        self._masks: dict[str, tuple[World, str]] = {}  # the last grid on each topic that has been named, and its frame
        self._mask_topics: set[str] = set()
        self._last: tuple[World, str] | None = None  # that the present rules were applied to
        ZONES.subscribe(node, self._receive_zones, eager=True)
        self._follows_a_filter = bool(settings.speed_filter_info_topic)
        if self._follows_a_filter:
            self._follow_the_speed_filter(settings.speed_filter_info_topic)

    @property
    def are_any(self) -> bool:
        """Or are expected."""
        return bool(self._zones or self._files_mask or self._follows_a_filter)

    def set_top_speed(self, top_speed: float) -> None:
        """Of which the speed filter's limits may be percentages."""
        if top_speed != self._top_speed:
            self._top_speed = top_speed
            self._changed()

    def applied_to(self, world: World, frame: str) -> World:
        if self._last is not None:
            last, last_frame = self._last
            if (last.frame, last.size, last_frame) == (world.frame, world.size, frame):
                return dataclasses.replace(world, zones=last.zones, speed_limits=last.speed_limits)
        world = world.with_zones(self._zones).with_speed_limits(self._limits_on(world, frame))
        self._last = world, frame
        return world

    def _changed(self) -> None:
        self._last = None
        self.on_change()

    def _receive_zones(self, message: String) -> None:
        try:
            sent = zones_in_text(message.data)
            zones = checked_zones([*self._files_zones, *_without(sent, self._files_zones)])
        except InputError as error:
            self._diagnostics.refuse(ZONES.name, error)
            return
        self._diagnostics.report(ZONES.name, OK, "accepted", zones=len(zones))
        if zones != self._zones:
            self._zones = zones
            self._changed()

    def _follow_the_speed_filter(self, topic: str) -> None:
        try:
            from nav2_msgs.msg import CostmapFilterInfo
        except ImportError:
            raise InputError("speed_filter_info_topic is set, but nav2_msgs is not installed") from None
        Interface("in", topic, CostmapFilterInfo, "", LATCHED).subscribe(self._node, self._receive_info)
        self._diagnostics.report(_SPEED_FILTER, WARN, f"waiting for {topic!r}")

    def _receive_info(self, info: Any) -> None:
        topic = info.filter_mask_topic
        try:
            if info.type not in (_IN_PERCENT, _IN_METRES_A_SECOND):
                raise InputError(f"its type is {info.type}, and a speed filter's is 1 or 2")
            if not np.isfinite([info.base, info.multiplier]).all():
                raise InputError("its base and multiplier must be finite")
            if topic not in self._mask_topics:
                masks = Interface("in", topic, OccupancyGrid, "", LATCHED)
                masks.subscribe(self._node, lambda grid: self._receive_mask(topic, grid))
                self._mask_topics.add(topic)
        except (InputError, InvalidTopicNameException) as error:
            self._diagnostics.refuse(_SPEED_FILTER, error)
            return
        self._info = info
        self._diagnostics.report(_SPEED_FILTER, WARN, f"waiting for a mask on {topic!r}, and for a map")
        self._changed()

    def _receive_mask(self, topic: str, grid: OccupancyGrid) -> None:
        try:
            self._masks[topic] = read_grid(grid, ignore_yaw=True), frame_of(grid.header)  # as the filter does
        except InputError as error:
            self._diagnostics.refuse(_SPEED_FILTER, error)
        else:
            self._changed()

    def _limits_on(self, world: World, frame: str) -> Singles | None:
        tables = [mask.on(world) for mask in (self._files_mask, self._filters_mask(frame)) if mask is not None]
        if len(tables) < 2:
            return tables[0] if tables else None
        return np.where(np.minimum(*tables) > 0, np.minimum(*tables), np.maximum(*tables))

    def _filters_mask(self, frame: str) -> SpeedMask | None:
        if (info := self._info) is None or info.filter_mask_topic not in self._masks:
            return None
        grid, its_frame = self._masks[info.filter_mask_topic]
        if its_frame not in ("", frame):
            self._diagnostics.refuse(_SPEED_FILTER, InputError(f"its mask is in frame {its_frame!r}, not {frame!r}"))
            return None
        self._diagnostics.report(_SPEED_FILTER, OK, "accepted")
        return SpeedMask.of(grid, info.base, info.multiplier, self._top_speed if info.type == _IN_PERCENT else None)


def _without(zones: tuple[Zone, ...], known: tuple[Zone, ...]) -> list[Zone]:
    """map_publisher sends a file's zones too, and a cost must not count twice."""
    others = set(known)
    return [zone for zone in zones if zone not in others]

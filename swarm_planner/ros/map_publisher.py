"""Latches any world file on `map` and `obstacles`, with no Nav2 installed."""

from __future__ import annotations

import dataclasses
import sys

from rclpy.node import Node
from std_msgs.msg import Header, String

from swarm_planner.errors import InputError
from swarm_planner.formats import load_world
from swarm_planner.formats.moving import refuse_moving
from swarm_planner.formats.zones import zones_as_text
from swarm_planner.ros.common.parameters import Parameters
from swarm_planner.ros.common.running import run_node
from swarm_planner.ros.inputs.live_rules import ZONES
from swarm_planner.ros.inputs.live_world import DEFAULT_FRAME, MAP
from swarm_planner.ros.inputs.marker_obstacles import OBSTACLES
from swarm_planner.ros.messages.grids import grid_message
from swarm_planner.ros.messages.interfaces import LATCHED
from swarm_planner.ros.messages.markers import world_markers
from swarm_planner.settings import SettingsGroup, setting


@dataclasses.dataclass(frozen=True)
class MapSettings(SettingsGroup):
    map: str = setting("", "A map_server YAML, a circles YAML, an SDF world, or the name of a shipped map.")
    frame_id: str = setting(DEFAULT_FRAME, "The frame to publish it in.")
    leave_out_moving: bool = setting(
        False, "Whether to accept a file with moving circles, because simulator_node plays them."
    )


GRID = dataclasses.replace(MAP, role="out", description="The file's cells; a free grid for circles alone.")
CIRCLES = dataclasses.replace(OBSTACLES, role="out", description="The file's circles, if any.", qos=LATCHED)
FILES_ZONES = dataclasses.replace(ZONES, role="out", description="The file's zones, if any.")
INTERFACES = (GRID, CIRCLES, FILES_ZONES)
STARTUP_SETTINGS = (MapSettings(),)


class MapPublisher(Node):
    def __init__(self) -> None:
        super().__init__("map_publisher")
        parameters = Parameters(self)
        settings = parameters.declare(MapSettings(), read_only=True).value
        parameters.warn_of_misspellings()
        if not settings.map:
            raise InputError("the parameter map must name a file or a shipped map")
        world = load_world(settings.map)
        if not settings.leave_out_moving:
            refuse_moving(world, "map_publisher")
        header = Header(frame_id=settings.frame_id)
        if world.speed_limits is not None:
            self.get_logger().info("A speed mask is not published: name this file in the other nodes' zones_file")
        # The grid goes last: a planner that has it starts planning.
        if world.zones:
            FILES_ZONES.publisher(self).publish(String(data=zones_as_text(world.zones)))
        CIRCLES.publisher(self).publish(world_markers(header, world.circles))
        GRID.publisher(self).publish(grid_message(header, world))
        self.get_logger().info(f"Ready: published {settings.map}")


def main() -> int:
    return run_node(MapPublisher)


if __name__ == "__main__":
    sys.exit(main())

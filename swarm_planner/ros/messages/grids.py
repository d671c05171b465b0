"""nav_msgs/OccupancyGrid, to and from a World."""

from __future__ import annotations

import array
import math
from typing import Any

import numpy as np
from nav_msgs.msg import OccupancyGrid
from numpy.typing import NDArray
from std_msgs.msg import Header

from swarm_planner.errors import InputError
from swarm_planner.ros.messages.poses import flatten, pose_message, read_matrix
from swarm_planner.world.checks import refuse_too_many_cells
from swarm_planner.world.world import World

_LEVEL = math.cos(0.01)


def read_grid(message: OccupancyGrid, *, inflated: bool = False, ignore_yaw: bool = False) -> World:
    info = message.info
    origin = read_matrix("origin", info.origin.position, info.origin.orientation)
    if origin[2, 2] < _LEVEL:
        raise InputError("origin orientation must turn about z alone, but the map is tilted")
    # The resolution travels as float32; its shortest decimal is the number that the sender had.
    resolution = float(str(np.float32(info.resolution)))
    make = World.from_costmap if inflated else World.from_grid
    x, y, yaw = flatten(origin)
    return make(_read_cells(message.data, info.width, info.height), resolution, (x, y, 0.0 if ignore_yaw else yaw))


def patched(costmap: World, patch: Any) -> World:
    """A costmap's cells with a map_msgs/OccupancyGridUpdate laid over them."""
    cells = _read_cells(patch.data, patch.width, patch.height)
    height, width = costmap.shape
    if not (0 <= patch.x <= width - patch.width and 0 <= patch.y <= height - patch.height):
        raise InputError(
            f"a patch of {patch.width} x {patch.height} at ({patch.x}, {patch.y}) is off the {width} x {height} grid"
        )
    values = np.array(costmap.values)
    values[patch.y : patch.y + patch.height, patch.x : patch.x + patch.width] = cells
    return World.from_costmap(values, costmap.resolution, costmap.origin)


def _read_cells(data: Any, width: int, height: int) -> NDArray[np.int8]:
    """A message's `data` as rows, without a copy."""
    refuse_too_many_cells(width, height)
    if len(data) != width * height:
        raise InputError(f"data has {len(data)} cells, but width x height is {width} x {height}")
    return np.frombuffer(data, np.int8).reshape(height, width)


def grid_message(header: Header, world: World) -> OccupancyGrid:
    """A world's cells. For circles alone it is a free grid, a little past the bounds so that they are on it."""
    values = world.values
    if values is None:
        values = np.zeros([math.floor(side + 1e-3) + 1 for side in reversed(world.size)], np.int8)
    message = OccupancyGrid(header=header, data=array.array("b", values.tobytes()))
    message.info.map_load_time = header.stamp
    message.info.resolution = world.resolution
    message.info.height, message.info.width = values.shape
    message.info.origin = pose_message(*world.origin)
    return message

"""Keeping to one side of a corridor. On its own side, a robot gains room by every step toward the other."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bytes, Singles
from swarm_planner.collision.field import clearance_field
from swarm_planner.collision.geometry import clamp
from swarm_planner.collision.obstacles import ObstacleIndex
from swarm_planner.compiled import vector_kernel
from swarm_planner.planning.costs.interpolation import interpolate

_OFF_THE_MIDDLE = 1.5  # in half widths. Two robots that meet then have about a half width between them
_LEAST_OFFSET = 2.0  # in cells, for a tiny robot
_WIDEST_CORRIDOR = 5.0  # in metres. Anywhere wider is a hall, which has no sides
_WIDEST_IN_HALF_WIDTHS = 12.0  # the same for a large robot
_WRONG_SIDE = 1.2  # the share added to the price. With less, the inside of a bend is worth crossing over for
_NO_ROOM_FOR_TWO = 0.6  # of the offset: with less clearance than this on its middle, a way is a door


class Sides(NamedTuple):
    room: Singles  # the robot's clearance, out to the middle of the widest corridor; empty if it keeps to no side
    is_corridor: Bytes
    offset: float  # from the middle: positive to keep right


NO_SIDES = Sides(np.empty((0, 0), np.float32), np.empty((0, 0), np.uint8), 0.0)


def sides_of(obstacles: ObstacleIndex, is_inflated: bool, half_width: float, resolution: float, side: str) -> Sides:
    offset = max(_OFF_THE_MIDDLE * half_width, _LEAST_OFFSET)
    most = max(_WIDEST_CORRIDOR / resolution, _WIDEST_IN_HALF_WIDTHS * offset / _OFF_THE_MIDDLE) / 2 - half_width
    room = clearance_field(
        obstacles.blocked(), 0.0 if is_inflated else half_width, obstacles.circles, half_width, most + 1
    )
    to_a_hall = clearance_field(room >= most, 0.0, np.empty((0, 3)), 0.0, most + 2)
    return Sides(room, (to_a_hall > most + 1).view(np.uint8), math.copysign(offset, 1 if side == "right" else -1))


@vector_kernel
def side_factor(sides: Sides, x: float, y: float, cos: float, sin: float) -> float:
    """On the price of going in this direction here."""
    in_a_corridor = interpolate(sides.is_corridor, x, y)
    if in_a_corridor == 0:
        return 1.0
    offset, across, up = abs(sides.offset), -sin * sides.offset, cos * sides.offset
    here, inward = interpolate(sides.room, x, y), interpolate(sides.room, x + across, y + up)
    most_room = max(here, inward, interpolate(sides.room, x - across, y - up))
    is_wide = clamp((most_room / offset - _NO_ROOM_FOR_TWO) / (1 - _NO_ROOM_FOR_TWO), 0.0, 1.0)
    astray = clamp((offset - (inward - here)) / (2 * offset), 0.0, 1.0)
    return 1 + _WRONG_SIDE * in_a_corridor * is_wide * astray

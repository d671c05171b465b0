"""A differential drive: it drives along its axis, on any arc, and turns on the spot."""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.geometry import norm
from swarm_planner.collision.poses import wrapped
from swarm_planner.compiled import hot_kernel, lean_kernel
from swarm_planner.planning.motion.kinematics import (
    BaseSettings,
    Join,
    Kinematics,
    arcs_in_each_gear,
    join_at,
    shortest_curves,
)
from swarm_planner.planning.motion.reeds_shepp import WORD_LENGTH
from swarm_planner.planning.motion.route import NO_MOTION

_SPINS = np.array([(0.0, 1.0), (0.0, -1.0)])


@lean_kernel
def _join(address: int, words: Floats) -> float:
    return float(curves_and_spins(join_at(address), words))


@lean_kernel
def curves_and_spins(join: Join, words: Floats) -> int:
    count = shortest_curves(join, words)
    _turn_drive_turn(join, 1.0, words[count])
    if not join.may_reverse:
        return count + 1
    _turn_drive_turn(join, -1.0, words[count + 1])
    return count + 2


@hot_kernel
def _turn_drive_turn(join: Join, gear: float, word: Floats) -> None:
    run, rise = gear * (join.goal[0] - join.start[0]), gear * (join.goal[1] - join.start[1])
    length = norm(run, rise) if norm(run, rise) > NO_MOTION else 0.0
    yaw = math.atan2(rise, run) if length else join.start[2]
    for motion in range(WORD_LENGTH):
        word[motion, 0] = word[motion, 1] = 0.0
    word[0, 1], word[1, 0], word[2, 1] = wrapped(yaw - join.start[2]), gear * length, wrapped(join.goal[2] - yaw)


class Base(Kinematics):
    turns_on_the_spot = True
    join = staticmethod(_join)

    @staticmethod
    def suits(settings: BaseSettings) -> bool:
        return settings.min_turning_radius == 0

    def primitives(self) -> Floats:
        return np.vstack([arcs_in_each_gear(self.reverses), _SPINS])

"""A holonomic base, as on mecanum wheels: it does all that a differential drive does, and slides in any direction.

It has no gears. Going backwards is one more slide.
"""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.geometry import norm
from swarm_planner.collision.poses import wrapped
from swarm_planner.compiled import hot_kernel, lean_kernel
from swarm_planner.planning.motion.bases.differential import curves_and_spins
from swarm_planner.planning.motion.corners import turns_of_travel
from swarm_planner.planning.motion.kinematics import BaseSettings, Join, Kinematics, arcs_in_each_gear, join_at
from swarm_planner.planning.motion.limits import SHARP_CORNER
from swarm_planner.planning.motion.route import NO_MOTION

_SPINS_AND_SLIDES = np.array([(0, 1, 0), (0, -1, 0), (1, 0, 2), (1, 0, -2), (1, 0, 4)])  # left, right and back
_SLIDING_WORDS = 2


@lean_kernel
def _join(address: int, words: Floats) -> float:
    """The slides come first, so that no other word is ever written where they have left a skew."""
    join = join_at(address)
    turn = wrapped(join.goal[2] - join.start[2])
    _turn_slide_turn(join, 0.0, turn, words[0])
    _turn_slide_turn(join, turn, 0.0, words[1])
    return float(_SLIDING_WORDS + curves_and_spins(join, words[_SLIDING_WORDS:]))


@hot_kernel
def _turn_slide_turn(join: Join, before: float, after: float, word: Floats) -> None:
    run, rise = join.goal[0] - join.start[0], join.goal[1] - join.start[1]
    length = norm(run, rise) if norm(run, rise) > NO_MOTION else 0.0
    skew = wrapped(math.atan2(rise, run) - join.start[2] - before)
    word[0, 1], word[2, 1] = before, after
    word[1, 0], word[1, 2] = length, skew if length * abs(skew) > NO_MOTION else 0.0


class Base(Kinematics):
    turns_on_the_spot = True
    slides = True
    finish = "free_yaw"
    join = staticmethod(_join)

    def __init__(self, settings: BaseSettings, resolution: float) -> None:
        self.min_radius, self.reverses = 0.0, False

    @staticmethod
    def suits(settings: BaseSettings) -> bool:
        return settings.is_holonomic

    def primitives(self) -> Floats:
        return np.vstack([np.pad(arcs_in_each_gear(reverses=False), ((0, 0), (0, 1))), _SPINS_AND_SLIDES])

    def can_drive(self, poses: Floats) -> bool:
        return bool(np.isfinite(poses).all())

    def gears(self, poses: Floats) -> Floats:
        """It sets out in gear 1, and changes gear at each sharp corner."""
        corners = np.cumsum(turns_of_travel(poses)[:-1] > SHARP_CORNER)
        return np.where(corners % 2, -1.0, 1.0) * np.diff(poses[:, :2], axis=0).any(axis=1)

"""A car: it turns only as it drives, and never more tightly than its least radius."""

from __future__ import annotations

from swarm_planner.arrays import Floats
from swarm_planner.compiled import lean_kernel
from swarm_planner.planning.motion.kinematics import (
    BaseSettings,
    Kinematics,
    arcs_in_each_gear,
    join_at,
    shortest_curves,
)


@lean_kernel
def _join(address: int, words: Floats) -> float:
    return float(shortest_curves(join_at(address), words))


class Base(Kinematics):
    turns_on_the_spot = False
    join = staticmethod(_join)

    @staticmethod
    def suits(settings: BaseSettings) -> bool:
        return settings.min_turning_radius > 0

    def primitives(self) -> Floats:
        return arcs_in_each_gear(self.reverses)

"""What some bases do to the joined legs, since they need or can do more than straights and arcs.

Each is a module with a function `finished`, and a base names its own in `Kinematics.finish`.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from swarm_planner.arrays import Floats, Integers
from swarm_planner.planning.costs.vehicle import Vehicle
from swarm_planner.planning.pipeline.request import Request


class Unfinished(NamedTuple):
    poses: Floats
    fixed: Integers  # those that must stay: all of a way out, the ends and the poses on the way
    checked_from: int  # the end of the way out
    speed: float  # at the start


Finish = Callable[[Request, Vehicle, Unfinished], tuple[Floats, Integers]]
"""It gives clear and lawful poses that the base can drive, and where the fixed ones now are; or a PlanningError."""


@functools.cache
def finish_named(name: str) -> Finish:
    return import_module(f"{__name__}.{name}").finished

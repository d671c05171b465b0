"""The kinds of base, one to a file, each with a subclass of Kinematics called `Base`."""

from __future__ import annotations

import functools
from importlib import import_module

from swarm_planner.planning.motion.kinematics import BaseSettings, Kinematics

BASES = ("holonomic", "continuous_curvature", "ackermann", "differential")
"""The first that suits the settings serves."""


def base_for(settings: BaseSettings) -> type[Kinematics]:
    return next(base for base in every_base() if base.suits(settings))


@functools.cache
def every_base() -> list[type[Kinematics]]:
    return [import_module(f"{__name__}.{name}").Base for name in BASES]

"""The team that a world file may suggest."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from swarm_planner.errors import InputError

MAX_ROBOTS = 1000
_NAME = re.compile(r"[A-Za-z](_?[A-Za-z0-9]){0,59}")  # what both ROS and Gazebo take for a namespace


class TeamMember(NamedTuple):
    name: str
    """Also its namespace in ROS."""
    start: tuple[float, ...]
    goal: tuple[float, ...]
    robot: Mapping[str, Any]
    """Its own planner settings, which go before those that the file has for any robot."""


def checked_names(names: Sequence[str]) -> Sequence[str]:
    for index, name in enumerate(names):
        if not _NAME.fullmatch(name):
            raise InputError(
                f"the name of robot {index} must be a letter and then up to 59 letters and digits, "
                f"with single underscores between, not {name[:80]!r}"
            )
        if name in names[:index]:
            raise InputError(f"robots {names.index(name)} and {index} are both called {name!r}")
    return names


def overriding(lower: Mapping[str, Any], upper: Mapping[str, Any]) -> dict[str, Any]:
    """Two layers of a robot's settings. A radius in the upper one takes the place of a footprint in the lower."""
    return {**lower, **({} if upper.get("robot_radius") is None else {"footprint": None}), **upper}

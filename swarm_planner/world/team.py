"""The team that a world file may suggest."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from swarm_planner.errors import InputError

MAX_ROBOTS = 1000
_NAMESPACE = re.compile(r"[A-Za-z](_?[A-Za-z0-9]){0,59}")  # what both ROS and Gazebo take


class TeamMember(NamedTuple):
    name: str
    """Also its namespace in ROS."""
    start: tuple[float, ...]
    goal: tuple[float, ...]
    robot: Mapping[str, Any]
    """Its own planner settings, which go before those that the file has for any robot."""


def refuse_namesakes(names: Sequence[str]) -> None:
    for index, name in enumerate(names):
        if name in names[:index]:
            raise InputError(f"robots {names.index(name)} and {index} are both called {name!r}")


def checked_namespaces(names: Sequence[str]) -> Sequence[str]:
    for index, name in enumerate(names):
        if not _NAMESPACE.fullmatch(name):
            raise InputError(
                f"the name of robot {index} is its namespace, so it must be a letter and then up to 59 letters and "
                f"digits, from A to Z and with single underscores between, not {name[:80]!r}"
            )
    refuse_namesakes(names)
    return names


def overriding(lower: Mapping[str, Any], upper: Mapping[str, Any]) -> dict[str, Any]:
    """Two layers of a robot's settings. A radius in the upper one takes the place of a footprint in the lower."""
    return {**lower, **({} if upper.get("robot_radius") is None else {"footprint": None}), **upper}

"""The team that a world file may suggest."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

MAX_ROBOTS = 1000


class TeamMember(NamedTuple):
    name: str
    """Also its namespace in ROS."""
    start: tuple[float, ...]
    goal: tuple[float, ...]
    robot: Mapping[str, Any]
    """Its own settings, which go before those that the file has for any robot."""

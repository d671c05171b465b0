"""ROS parameters have no None, so a value outside an optional setting's range stands for it."""

from __future__ import annotations

from typing import Any

from swarm_planner.settings import Setting


def stand_in_for_unset(setting: Setting) -> Any:
    if setting.kind is str:
        return ""
    return setting.kind(0 if setting.minimum is not None and setting.minimum > 0 else -1)


def from_parameter(setting: Setting, value: Any) -> Any:
    return None if setting.default is None and value == stand_in_for_unset(setting) else value

"""Keeps our global parameters and remappings from making everyone else's global too.

launch_ros holds each kind in a list that SetParameter and SetRemap change in place, and a group copies only the
reference. So once an include has made that list, what a later group sets, such as Nav2's use_sim_time, outlives the
group and reaches every node after it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from launch.launch_context import LaunchContext


def keep_groups_apart(context: LaunchContext) -> None:
    """Call it before setting a parameter or a remapping outside a group."""
    for name in ("global_params", "ros_remaps"):
        context.launch_configurations.setdefault(name, _ScopedList(context, f"swarm_planner_{name}"))


class _ScopedList(Sequence[Any]):
    """Its items are a launch configuration of their own, which is replaced and never changed in place."""

    def __init__(self, context: LaunchContext, key: str) -> None:
        self._context, self._key = context, key

    def __getitem__(self, index: Any) -> Any:
        return self._items()[index]

    def __len__(self) -> int:
        return len(self._items())

    def append(self, item: Any) -> None:
        self.extend([item])

    def extend(self, items: Iterable[Any]) -> None:
        self._context.launch_configurations[self._key] = [*self._items(), *items]  # type: ignore[assignment]

    def _items(self) -> Sequence[Any]:
        return self._context.launch_configurations.get(self._key, ())

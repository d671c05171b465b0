"""Keeps our global parameters and remappings from making everyone else's global too.

launch_ros holds each kind in a list that SetParameter and SetRemap change in place, and a group copies only the
reference. So once an include has made that list, what a later group sets, such as Nav2's use_sim_time, outlives the
group and reaches every node after it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from launch.action import Action
from launch.launch_context import LaunchContext


def set_from_here_on(context: LaunchContext, setters: Iterable[Action]) -> None:
    """Run SetParametersFromFile or SetRemap actions outside a group."""
    configurations: dict[str, Any] = context.launch_configurations
    new_lists = [name for name in ("global_params", "ros_remaps") if name not in configurations]
    for setter in setters:
        setter.execute(context)
    for name in new_lists:
        if name in configurations:
            configurations[name] = _ScopedList(context, f"swarm_planner_{name}", configurations[name])


class _ScopedList(Sequence[Any]):
    """What is added to it is a launch configuration of its own, which is replaced and never changed in place.

    It is never empty: a TimerAction turns an empty list into empty text, to which nothing can be appended.
    """

    def __init__(self, context: LaunchContext, key: str, first_items: Sequence[Any]) -> None:
        self._context, self._key, self._first_items = context, key, first_items

    def __getitem__(self, index: Any) -> Any:
        return self._items()[index]

    def __len__(self) -> int:
        return len(self._items())

    def append(self, item: Any) -> None:
        self.extend([item])

    def extend(self, items: Iterable[Any]) -> None:
        self._context.launch_configurations[self._key] = [*self._items(), *items]  # type: ignore[assignment]

    def _items(self) -> Sequence[Any]:
        return self._context.launch_configurations.get(self._key, self._first_items)

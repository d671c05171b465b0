"""ROS parameters made from declared settings: typed, ranged, described, and checked before they change."""

from __future__ import annotations

import contextlib
import dataclasses
import difflib
from collections.abc import Callable
from typing import Any, Generic

from rcl_interfaces.msg import FloatingPointRange, IntegerRange, ParameterDescriptor, SetParametersResult
from rclpy.exceptions import ParameterException
from rclpy.node import Node
from rclpy.parameter import Parameter

from swarm_planner.driving.settings import FollowerSettings
from swarm_planner.errors import InputError
from swarm_planner.own.naming import with_own_code
from swarm_planner.own_code import OwnCode
from swarm_planner.settings import GroupT, Setting, SettingsGroup, describe
from swarm_planner.unset import from_parameter, stand_in_for_unset

_WIDEST = {int: 2**63 - 1, float: 1e300}
_RECORD = "suggested_"


@dataclasses.dataclass
class Live(Generic[GroupT]):
    """A group of settings that follows its parameters. `value` is replaced whole, so any thread may read it."""

    value: GroupT
    prefix: str
    own_code: dict[tuple[str, str], OwnCode] = dataclasses.field(default_factory=dict)
    """By setting and name: what was loaded as the node started. A later change may go back to it, and loads nothing."""


class Parameters:
    """All of one node's parameters. `on_change` is called after each accepted change."""

    def __init__(self, node: Node, on_change: Callable[[], None] = lambda: None) -> None:
        self._node = node
        self._on_change = on_change
        self._owners: dict[str, Live] = {}
        self._set_by_user = set(getattr(node, "_parameter_overrides", ()))
        node.add_on_set_parameters_callback(self._change)
        if hasattr(node, "add_pre_set_parameters_callback"):  # Humble's has none
            node.add_pre_set_parameters_callback(lambda given: [self._retyped(each) for each in given])

    def declare(self, defaults: GroupT, prefix: str = "", *, read_only: bool = False) -> Live[GroupT]:
        """Declare a parameter for each setting. A bad value from the command line or a file is an InputError."""
        live = Live(defaults, prefix)
        given = {}
        for setting in as_parameters(defaults):
            name = prefix + setting.name
            try:
                given[name] = self._node.declare_parameter(name, setting.default, _descriptor(setting, read_only)).value
            except ParameterException as error:
                raise InputError(f"parameter {name}: {error.args[0]}") from error
        for name, value in with_own_code(type(defaults), given).items():
            if isinstance(value, OwnCode):
                live.own_code[name, given[name]] = value
        live.value = _changed(live, given)
        self._owners.update(dict.fromkeys(given, live))
        return live

    def is_set_by_user(self, name: str) -> bool:
        """A suggestion that comes back with its record, as from `ros2 param dump`, is still only a suggestion."""
        is_given_back = _RECORD + name in self._set_by_user and self._value(_RECORD + name) == self._value(name)
        return name in self._set_by_user and not is_given_back

    def suggest(self, name: str, value: Any) -> None:
        """Set a parameter and its record, `suggested_NAME`, unless the user has. A bad value is an InputError."""
        if self.is_set_by_user(name) or value == self._value(name) == self._value(_RECORD + name):
            return
        set_by_user = set(self._set_by_user)
        outdated = [Parameter(each, value=value) for each in (name, _RECORD + name) if self._value(each) != value]
        result = self._node.set_parameters_atomically(outdated)
        self._set_by_user = set_by_user
        if not result.successful:
            raise InputError(result.reason)

    def warn_of_misspellings(self) -> None:
        """ROS ignores a start-up value that nothing declares. Other nodes' reach us too: only near misses count."""
        followers = {setting.name for setting in describe(FollowerSettings)}  # some are near misses of the planner's
        for name in getattr(self._node, "_parameter_overrides", ()):
            nearest = difflib.get_close_matches(name, self._owners, n=1, cutoff=0.8)
            if nearest and name not in followers and not self._node.has_parameter(name):
                self._node.get_logger().warning(f"Ignoring unknown parameter {name!r}; did you mean {nearest[0]!r}?")

    def _value(self, name: str) -> Any:
        return self._node.get_parameter(name).value

    def _retyped(self, given: Parameter) -> Parameter:
        """`ros2 param` guesses types: to it 1e-08 is text, 1 is no double, and "[]" is an array."""
        if given.name not in self._owners:
            return given
        wanted = self._node.get_parameter(given.name).type_
        if wanted == Parameter.Type.DOUBLE and given.type_ in (Parameter.Type.STRING, Parameter.Type.INTEGER):
            with contextlib.suppress(ValueError):
                return Parameter(given.name, wanted, float(given.value))
        if wanted == Parameter.Type.STRING and given.type_ == Parameter.Type.BOOL_ARRAY and not given.value:
            return Parameter(given.name, wanted, "[]")
        return given

    def _change(self, parameters: list[Parameter]) -> SetParametersResult:
        given = {parameter.name: parameter.value for parameter in parameters if parameter.name in self._owners}
        try:
            updates = [(self._owners[name], self._changed_group(name, given)) for name in given]
        except InputError as error:
            return SetParametersResult(successful=False, reason=str(error))
        for live, value in updates:
            live.value = value
        self._set_by_user.update(given)
        if any(not name.startswith(_RECORD) for name in given):
            self._on_change()
        return SetParametersResult(successful=True)

    def _changed_group(self, name: str, given: dict[str, Any]) -> SettingsGroup:
        live = self._owners[name]
        return _changed(live, {other: value for other, value in given.items() if self._owners[other] is live})


def as_parameters(defaults: SettingsGroup) -> list[Setting]:
    """A group's settings as ROS shows them."""
    shown = []
    for setting in _declared(defaults):
        default = getattr(defaults, setting.name)
        if default is None:
            unset = stand_in_for_unset(setting)
            description = setting.description.replace("Unset:", "Empty:" if unset == "" else f"{unset:g}:")
            minimum = None if setting.kind is str else unset
            shown.append(dataclasses.replace(setting, default=unset, description=description, minimum=minimum))
        else:
            description = setting.description.partition(" Unset:")[0]
            shown.append(dataclasses.replace(setting, default=default, description=description))
    return shown


def _declared(group: Any) -> tuple[Setting, ...]:
    return describe(group.__class__)


def _changed(live: Live[GroupT], given: dict[str, Any]) -> GroupT:
    changes = {}
    for setting in _declared(live.value):
        if (name := live.prefix + setting.name) in given:
            if given[name] is None:
                raise InputError(f"{name} needs a value")
            changes[setting.name] = from_parameter(setting, given[name])
            if isinstance(given[name], str):
                changes[setting.name] = live.own_code.get((name, given[name]), changes[setting.name])
    try:
        return live.value.changed(changes)
    except InputError as error:
        raise InputError(f"{live.prefix.rstrip('.')}: {error}" if live.prefix else str(error)) from error


def _descriptor(setting: Setting, read_only: bool) -> ParameterDescriptor:
    descriptor = ParameterDescriptor(description=setting.description, read_only=read_only)
    if setting.choices:
        descriptor.additional_constraints = f"One of: {', '.join(setting.choices)}"
    if setting.kind in _WIDEST:
        low = setting.kind(-_WIDEST[setting.kind] if setting.minimum is None else setting.minimum)
        high = setting.kind(_WIDEST[setting.kind] if setting.maximum is None else setting.maximum)
        if setting.kind is int:
            descriptor.integer_range = [IntegerRange(from_value=low, to_value=high, step=1)]
        else:
            descriptor.floating_point_range = [FloatingPointRange(from_value=low, to_value=high)]
    return descriptor

"""Settings are declared once, as dataclass fields. Checks, flags, ROS parameters and tables all read them."""

from __future__ import annotations

import dataclasses
import difflib
import functools
import math
import numbers
import typing
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from swarm_planner.errors import InputError
from swarm_planner.own_code import OwnCode, is_own_name

GroupT = TypeVar("GroupT", bound="SettingsGroup")


@dataclasses.dataclass(frozen=True)
class Setting:
    """One declared setting. A default of None makes it optional, and its description says what None means."""

    name: str
    kind: type
    default: Any
    description: str
    minimum: float | None = None
    maximum: float | None = None
    choices: tuple[str, ...] = ()
    reader: Callable[[Any], Any] | None = None  # checks a value that has several forms, and returns the stored one
    takes_own_code: bool = False  # besides its choices; only as an OwnCode, since to load a name is to run it

    def check(self, value: Any) -> Any:
        """The value as this setting's own type, or an InputError that names the setting."""
        if value is None and self.default is None:
            return None
        if self.reader is not None:
            return self.reader(value)
        if self.takes_own_code and isinstance(value, OwnCode):
            return value
        if self.takes_own_code and isinstance(value, str) and is_own_name(value):
            raise InputError(
                f"{self.name} {value!r} would run code. That can be named only in Python, on a command line, "
                "in a study file, or as a node starts"
            )
        if self.kind in (int, float):
            return self._check_number(value)
        if not isinstance(value, self.kind):
            raise InputError(f"{self.name} must be {'true or false' if self.kind is bool else 'text'}, not {value!r}")
        if self.choices and value not in self.choices:
            raise unknown_name(self.name, value, self.choices)
        return value

    def _check_number(self, value: Any) -> float:
        if isinstance(value, bool) or not isinstance(value, numbers.Real) or not abs(typing.cast(float, value)) < 1e300:
            raise InputError(f"{self.name} must be a finite number, not {value!r}")
        if self.kind is int and value != math.floor(value):
            raise InputError(f"{self.name} must be a whole number, not {value!r}")
        number: float = self.kind(value)
        if self.minimum is not None and number < self.minimum:
            raise InputError(f"{self.name} must be at least {self.minimum:,}, not {number}")
        if self.maximum is not None and number > self.maximum:
            raise InputError(f"{self.name} must be at most {self.maximum:,}, not {number}")
        return number


def setting(
    default: Any,
    description: str,
    *,
    minimum: float | None = None,
    maximum: float | None = None,
    choices: Iterable[str] = (),
    reader: Callable[[Any], Any] | None = None,
    takes_own_code: bool = False,
) -> Any:
    """Declare a field of a SettingsGroup. Its annotation gives the type: bool, int, float or str."""
    metadata = {"description": description, "minimum": minimum, "maximum": maximum, "choices": tuple(choices)}
    return dataclasses.field(default=default, metadata=metadata | {"reader": reader, "takes_own_code": takes_own_code})


@dataclasses.dataclass(frozen=True)
class SettingsGroup:
    """The base of frozen dataclasses whose fields come from `setting`. An instance is always valid."""

    def __post_init__(self) -> None:
        for declared in describe(type(self)):
            if (value := getattr(self, declared.name)) is not declared.default:
                object.__setattr__(self, declared.name, declared.check(value))

    def changed(self: GroupT, changes: Mapping[str, Any]) -> GroupT:
        """A copy with these values; a misspelt name is an InputError."""
        for name in changes:
            if name not in self.__dataclass_fields__:
                raise unknown_name("setting", name, self.__dataclass_fields__)
        return type(self)(**{**vars(self), **changes})


def describe(group: type) -> tuple[Setting, ...]:
    """The settings that a SettingsGroup class declares, in order."""
    return _declared_by(group)


@functools.cache
def _declared_by(group: type) -> tuple[Setting, ...]:
    hints = typing.get_type_hints(group)
    return tuple(
        Setting(field.name, _without_none(hints[field.name]), field.default, **field.metadata)
        for field in dataclasses.fields(group)
    )


def unknown_name(what: str, given: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not on the list, with the nearest one as a hint."""
    names = list(known)
    nearest = difflib.get_close_matches(str(given), names, n=1)
    hint = f"did you mean {nearest[0]!r}?" if nearest else f"choose from: {', '.join(names) or '(there are none)'}"
    return InputError(f"unknown {what} {given!r}; {hint}")


def _without_none(hint: Any) -> Any:
    return next((option for option in typing.get_args(hint) if option is not type(None)), hint)

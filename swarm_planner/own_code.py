"""What a setting holds in place of one of our names. Only `own/naming.py` makes one."""

from __future__ import annotations

import abc
import traceback
from typing import Any

from swarm_planner.errors import InputError


class OwnCode(abc.ABC):
    """A function or a class of the user's choosing. It can be pickled for a worker that has none of their files."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._target: Any = None

    @property
    def target(self) -> Any:
        """The function or class itself. A worker loads it on first use, where an error can be reported."""
        if self._target is None:
            self._target = self._load()
        return self._target

    @abc.abstractmethod
    def _load(self) -> Any: ...

    @property
    @abc.abstractmethod
    def digest(self) -> str:
        """It changes whenever the code does."""

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_target": None}

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"<{self.name} {self.digest}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, OwnCode) and self.name == other.name and self.target is other.target

    def __hash__(self) -> int:
        return hash(self.name)

    def __deepcopy__(self, _memo: Any) -> OwnCode:
        return self


class OwnCodeError(InputError):
    """A user's own code raised an exception, which is this one's cause."""


def is_own_name(text: str) -> bool:
    """Whether it has the form `wolves.py:grey_wolf`, `module:name` or `hill_climbing.py`."""
    return ":" in text or text.endswith(".py")


def what_was_raised(error: BaseException) -> str:
    """The exception and where it came from, in one line."""
    frames = [each for each in traceback.extract_tb(error.__traceback__) if not each.filename.startswith("<frozen")]
    place = (
        f" ({frames[-1].filename}, line {frames[-1].lineno})" if frames and not isinstance(error, SyntaxError) else ""
    )
    return f"raised {type(error).__name__}: {' '.join(str(error).split())}".removesuffix(": ") + place

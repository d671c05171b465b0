"""How an optimiser that is not ours behaved, over all the searches of one plan or one call of `minimize`."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import dataclass

from swarm_planner.own_code import OwnCodeError

NEVER_CALLED = "never called the cost"

_noted: ContextVar[list[Conduct]] = ContextVar("noted")


class OptimizerError(OwnCodeError):
    """The optimiser raised an exception of its own, as opposed to one of the problem's."""

    def __init__(self, name: str, what: str) -> None:
        super().__init__(name, what)
        self.name, self.what = name, what

    def __str__(self) -> str:
        return f"the optimiser {self.name} {self.what}"


@dataclass
class Conduct:
    searches: int = 0  # in which it was called
    offered: int = 0  # evaluations, in those
    spent: int = 0
    returned_early: bool = False
    would_not_stop: bool = False
    failure: BaseException | None = None  # to raise once the compiled code has returned
    seconds: float = 0.0  # of the processor, on other threads than the caller's

    @property
    def remark(self) -> str:
        """Empty if it searched until it was stopped."""
        if self.would_not_stop:
            return "would not stop"
        if self.searches and not self.spent:
            return NEVER_CALLED
        return f"returned early, after {self.spent:,} of {self.offered:,} evaluations" if self.returned_early else ""


@contextlib.contextmanager
def conduct_noted() -> Iterator[list[Conduct]]:
    """Collect the conduct of every such optimiser that runs inside the block."""
    noted: list[Conduct] = []
    token = _noted.set(noted)
    try:
        yield noted
    finally:
        _noted.reset(token)


def note(conduct: Conduct) -> bool:
    """Says whether anybody is collecting."""
    noted = _noted.get(None)
    if noted is not None:
        noted.append(conduct)
    return noted is not None

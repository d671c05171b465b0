"""The two ways a request can fail: the input is bad, or there is no path to give."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

from swarm_planner import plotting

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FailureCode = Literal[
    "start_outside_map", "goal_outside_map", "start_blocked", "goal_blocked", "no_path", "timeout", "cancelled"
]
_FINDINGS = ("where", "cause", "width", "needed_width", "overlap", "nearest_fit", "robots")


class InputError(ValueError):
    """A file, message, setting or argument is unusable. The message names it. It is a ValueError."""


class PlanningError(Exception):
    """A well-formed request has no path. `code` says why, for programs; the message says it for people.

    The code is `start_outside_map`, `goal_outside_map`, `start_blocked`, `goal_blocked`, `no_path`, `timeout` or
    `cancelled`. The other fields are in metres, and are None where they do not apply.
    """

    where: tuple[float, float] | None = None
    """The place that stops the robot."""
    cause: str | None = None
    """What stands there, such as "a wall", "unknown space" or "circle 3"."""
    width: float | None = None
    """The width of the narrowest place on the widest way, as the search can use it; 0 if there is no gap at all."""
    needed_width: float | None = None
    """What this robot needs there."""
    overlap: float | None = None
    """How far the robot reaches into the obstacle at a blocked start or goal."""
    nearest_fit: tuple[float, ...] | None = None
    """The nearest pose to that start or goal at which it fits. There need not be a way to it."""
    robots: tuple[int, ...] | None = None
    """Of a team: the indexes of the robots concerned, and first that of the one which has no way."""
    scene: Any = None
    """The world, the robot and the poses, for `plot`."""

    def __init__(self, code: FailureCode, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message

    @property
    def findings(self) -> dict[str, Any]:
        """Those fields from `where` to `robots` that apply."""
        return {name: value for name in _FINDINGS if (value := getattr(self, name)) is not None}

    def changed(self, code: FailureCode | None = None, message: str | None = None, **fields: Any) -> PlanningError:
        """The same refusal, with these in place of its own."""
        other = PlanningError(code or self.code, message or self.message)
        vars(other).update(self.findings, scene=self.scene)
        vars(other).update(fields)
        return other

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the world, what the robot can reach, the widest way, and the place that stops it."""
        return plotting.plot("refusal", self, ax)

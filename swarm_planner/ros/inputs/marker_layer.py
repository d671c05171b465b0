"""Markers that add up, replace each other and expire by namespace and id, as circles on the map."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.ros.common.clock import seconds
from swarm_planner.ros.common.frames import LATEST, Frames
from swarm_planner.ros.messages.markers import Removal, Solid
from swarm_planner.ros.messages.poses import Stamped
from swarm_planner.world.checks import MAX_CIRCLES, circle_rows

_LEAST_MOVE = 0.001  # every move costs a new plan, and TF is never quite still
_MOST_COMPARED = 1_000_000  # pairs of a held circle and a new one; past that, all are simply held


class Seen(NamedTuple):
    key: tuple[str, int]
    time: float
    circles: Floats


class _Placed(NamedTuple):
    solid: Solid
    anchor: Stamped
    """Where it is fixed: in its own frame if it is frame-locked, else on the map that it came to."""
    circles: Floats
    frame: str
    """That of `circles`."""
    expiry: float
    """When its lifetime ends, or when it was deleted."""
    seen: float
    """Its stamp, or without one its arrival."""


class MarkerLayer:
    """A marker counts from when it comes until `hold` seconds after it goes, since a tracker's reports have gaps."""

    def __init__(self, frames: Frames, hold: float = 0.0) -> None:
        self._frames, self._hold = frames, hold
        self._table: dict[tuple[str, int], list[_Placed]] = {}

    def circles(self, frame: str) -> Floats:
        return _stacked([each for each in self._all() if each.frame == frame])

    def markers(self, frame: str) -> list[Seen]:
        """The same circles, by namespace and id."""
        on_map = ([each for each in placed if each.frame == frame] for placed in self._table.values())
        return [Seen(placed[0].solid.key, placed[0].seen, _stacked(placed)) for placed in on_map if placed]

    def frames_left_out(self, frame: str) -> set[str]:
        """Those of markers that no transform has yet brought to this frame."""
        return {each.frame for each in self._all()} - {frame}

    def may_change(self, frame: str) -> bool:
        """Whether time or TF alone could change `circles`."""
        return any(each.expiry < math.inf or each.solid.frame_locked or each.frame != frame for each in self._all())

    def edit(self, edits: list[Solid | Removal], frame: str, now: float, room: int = MAX_CIRCLES) -> None:
        """Take an array whole, or raise an InputError and take none of it."""
        table, added = dict(self._table), set[tuple[str, int]]()
        for edit in edits:
            if isinstance(edit, Solid):
                # An id used twice in one array must not hide an obstacle.
                twins = table.get(edit.key, []) if edit.key in added else []
                table[edit.key] = [*twins, self._place(edit, frame, now)]
                added.add(edit.key)
            else:
                for key in _removed_by(edit, table):
                    table[key] = [each._replace(expiry=min(each.expiry, now)) for each in table[key]]
        everything = [each for placed in table.values() for each in placed]
        if (count := _count([each for each in everything if each.expiry > now])) > room:
            raise InputError(f"{count:,} circles are past the limit of {room:,}")
        self._table = table
        if not self._hold or _count(everything) > room:
            self.drop_held(now)
        else:
            self._drop_renamed(_stacked([each for key in added for each in table[key] if each.expiry > now]), now)

    def refresh(self, frame: str, now: float) -> None:
        """Drop the markers that have been held for long enough, and move those whose frames have moved."""
        self._keep(lambda each: each.expiry + self._hold > now)
        self._table = {key: [self._moved(each, frame) for each in placed] for key, placed in self._table.items()}

    def drop_timed(self) -> None:
        self._keep(lambda each: each.expiry == math.inf)

    def drop_held(self, now: float) -> None:
        self._keep(lambda each: each.expiry > now)

    def _drop_renamed(self, fresh: Floats, now: float) -> None:
        """A tracker that numbers its circles anew each time would otherwise leave a trail of them."""
        held = [each for each in self._all() if each.expiry <= now]
        if held and 0 < _count(held) * len(fresh) <= _MOST_COMPARED:
            self._keep(lambda each: each.expiry > now or not _are_among(each.circles, fresh))

    def _all(self) -> list[_Placed]:
        return [each for placed in self._table.values() for each in placed]

    def _keep(self, stays: Callable[[_Placed], bool]) -> None:
        self._table = {key: kept for key, placed in self._table.items() if (kept := list(filter(stays, placed)))}

    def _place(self, solid: Solid, frame: str, now: float) -> _Placed:
        pose = solid.pose.or_in(frame)
        if solid.frame_locked:
            pose = Stamped(pose.matrix, pose.frame, LATEST)
        matrix = self._frames.express(pose, frame)
        anchor = pose if solid.frame_locked else Stamped(matrix, frame, LATEST)
        born = now or seconds(solid.pose.stamp)  # simulated time reads 0 until the first `/clock`
        circles = circle_rows(solid.shadows(matrix))
        return _Placed(solid, anchor, circles, frame, born + solid.lifetime, seconds(solid.pose.stamp) or now)

    def _moved(self, placed: _Placed, frame: str) -> _Placed:
        """Without a transform, it stays where it was last known to be."""
        if placed.solid.frame_locked or placed.frame != frame:
            with contextlib.suppress(InputError):
                circles = circle_rows(placed.solid.shadows(self._frames.express(placed.anchor, frame)))
                if placed.frame != frame or np.abs(circles - placed.circles).max(initial=0) > _LEAST_MOVE:
                    return placed._replace(circles=circles, frame=frame)
        return placed


def _removed_by(removal: Removal, table: dict[tuple[str, int], list[_Placed]]) -> list[tuple[str, int]]:
    if removal.id is None:
        return [key for key in table if removal.namespace in ("", key[0])]
    key = removal.namespace, removal.id
    return [key] if key in table else []


def _are_among(circles: Floats, others: Floats) -> bool:
    """Whether each lies within twice the radius of one of the others, as a circle does that has moved a little."""
    distances = np.linalg.norm(circles[:, None, :2] - others[:, :2], axis=2)
    return bool((distances + circles[:, 2:] <= 2 * others[:, 2]).any(axis=1).all())


def _count(placed: list[_Placed]) -> int:
    return sum(max(len(each.circles), 1) for each in placed)


def _stacked(placed: list[_Placed]) -> Floats:
    return np.vstack([np.empty((0, 3)), *(each.circles for each in placed)])

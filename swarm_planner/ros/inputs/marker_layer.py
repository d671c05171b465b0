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
    seen: float
    """Its stamp, or without one its arrival."""


class MarkerLayer:
    def __init__(self, frames: Frames) -> None:
        self._frames = frames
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
        table, added = dict(self._table), set()
        for edit in edits:
            if isinstance(edit, Solid):
                # An id used twice in one array must not hide an obstacle.
                twins = table.get(edit.key, []) if edit.key in added else []
                table[edit.key] = [*twins, self._place(edit, frame, now)]
                added.add(edit.key)
            elif edit.id is not None:
                table.pop((edit.namespace, edit.id), None)
            else:
                table = {key: placed for key, placed in table.items() if edit.namespace not in ("", key[0])}
        count = sum(max(len(each.circles), 1) for placed in table.values() for each in placed)
        if count > room:
            raise InputError(f"{count:,} circles are past the limit of {room:,}")
        self._table = table

    def refresh(self, frame: str, now: float) -> None:
        """Drop the markers that have expired, and move those whose frames have moved."""
        self._keep(lambda each: each.expiry > now)
        self._table = {key: [self._moved(each, frame) for each in placed] for key, placed in self._table.items()}

    def drop_timed(self) -> None:
        self._keep(lambda each: each.expiry == math.inf)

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


def _stacked(placed: list[_Placed]) -> Floats:
    return np.vstack([np.empty((0, 3)), *(each.circles for each in placed)])

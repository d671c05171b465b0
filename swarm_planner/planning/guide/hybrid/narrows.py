"""Where the largest disc inside a body cannot pass, neither can the body, and no search over headings need go on."""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.arrays import Bytes, Flags, Floats, Integers
from swarm_planner.collision.checker import FIELD_ROUNDING, CollisionChecker, segment_clearances
from swarm_planner.collision.field import DistanceField
from swarm_planner.collision.sweep import SweepChecker
from swarm_planner.compiled import kernel

_HALF_DIAGONAL = math.sqrt(0.5)
_MOST_HALVINGS = 3  # of a doubtful cell. Each tells a gap from the robot twice as finely, for more exact distances
_MOST_SQUARES = 200_000  # that are measured at a time. Past that, what is doubtful counts as open
_QUARTERS = np.array([(-1, -1), (1, -1), (-1, 1), (1, 1)]) / 4


def is_cut_off(checker: SweepChecker, starts: Floats, goals: Floats) -> bool:
    """Whether no start can reach any goal. It is sure when it says so, and in doubt says no."""
    inner, needed, offset = _inner_disc(checker)
    clearance, ends = inner.field.clearance, [_cells_of(offset, poses, inner.field) for poses in (starts, goals)]
    is_roomy = clearance >= np.float32(needed)
    if _are_joined(is_roomy.copy(), *ends):
        return False
    may_hold = (clearance >= np.float32(needed - _HALF_DIAGONAL - FIELD_ROUNDING)) & ~inner.obstacles.blocked()
    rows, columns = np.nonzero(may_hold & ~_with_neighbours(is_roomy))
    may_hold[rows, columns] = _may_hold(inner, needed, np.column_stack([columns, rows]).astype(np.float64) + 0.5)
    return not _are_joined(may_hold, *ends)


def _inner_disc(checker: SweepChecker) -> tuple[CollisionChecker, float, complex]:
    """What measures the room at its centre, how much it needs, and where it lies on the body."""
    if not len(checker.body.discs):
        return checker.origin, checker.margin, 0j
    (x, y, radius), (rows, columns) = checker.body.discs[0], checker.distances.shape
    point = CollisionChecker(DistanceField(checker.distances, float(columns), float(rows)), checker.solid, 0.0, 0.0)
    return point, radius + checker.padding + checker.margin, complex(x, y)


def _cells_of(offset: complex, poses: Floats, field: DistanceField) -> Integers:
    centres = poses[:, 0] + 1j * poses[:, 1] + offset * np.exp(1j * poses[:, 2])
    cells = np.column_stack([centres.imag, centres.real]).astype(np.int64)
    return cells.clip(0, np.subtract(field.clearance.shape, 1))


def _with_neighbours(cells: Flags) -> Flags:
    wider = cells.copy()
    wider[1:] |= cells[:-1]
    wider[:-1] |= cells[1:]
    wider[:, 1:] |= cells[:, :-1]
    wider[:, :-1] |= cells[:, 1:]
    return wider


def _may_hold(inner: CollisionChecker, needed: float, centres: Floats) -> Flags:
    """For each of these cells, whether some point of it may have the room. Room changes no faster than one moves."""
    holds, cells, side = np.zeros(len(centres), np.bool_), np.arange(len(centres)), 1.0
    for _ in range(_MOST_HALVINGS):
        if not 0 < 4 * len(cells) <= _MOST_SQUARES:
            break
        centres, cells, side = (centres[:, None] + side * _QUARTERS).reshape(-1, 2), cells.repeat(4), side / 2
        on_the_map = np.minimum(centres, (inner.field.width, inner.field.height))
        room = segment_clearances(inner, on_the_map, on_the_map, needed + 1.0)
        holds[cells[room >= needed]] = True
        is_doubtful = ~holds[cells] & (room >= needed - side * _HALF_DIAGONAL - FIELD_ROUNDING)
        centres, cells = centres[is_doubtful], cells[is_doubtful]
    holds[cells] = True
    return holds


def _are_joined(is_open: Flags, starts: Integers, goals: Integers) -> bool:
    """The ends are rows and columns, and count as open. It uses up `is_open`."""
    is_open[starts[:, 0], starts[:, 1]] = is_open[goals[:, 0], goals[:, 1]] = True
    _drain_from(is_open.view(np.uint8), starts)
    return not is_open[goals[:, 0], goals[:, 1]].all()


@kernel
def _drain_from(is_open: Bytes, starts: Integers) -> None:
    """Close every cell that is joined to a start, a whole run of a row at a time."""
    rows, columns = is_open.shape
    waiting, count = np.empty(is_open.size + len(starts), np.int32), len(starts)
    for index in range(count):
        waiting[index] = starts[index, 0] * columns + starts[index, 1]
    while count:
        count -= 1
        row, left = divmod(np.int64(waiting[count]), columns)
        line, right = is_open[row], left
        if not line[left]:
            continue
        while left > 0 and line[np.uint64(left - 1)]:
            left -= 1
        while right < columns and line[np.uint64(right)]:
            right += 1
        for column in range(left, right):
            line[np.uint64(column)] = 0
        for beside in (row - 1, row + 1):
            if not 0 <= beside < rows:
                continue
            other, was_open = is_open[beside], np.uint8(0)
            for column in range(left, right):
                if other[np.uint64(column)] > was_open:  # each run waits once
                    waiting[count], count = beside * columns + column, count + 1
                was_open = other[np.uint64(column)]

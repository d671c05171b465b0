"""Merge cells into rectangles."""

from __future__ import annotations

import numpy as np

from swarm_planner.arrays import Flags, Integers


def rectangles(blocked: Flags) -> Integers:
    """Rows of left, bottom, right, top that tile the blocked cells: runs along rows, joined with equal runs above."""
    rows, edges = np.nonzero(np.diff(blocked, axis=1, prepend=False, append=False))
    rows, lefts, rights = rows[::2], edges[::2], edges[1::2]
    order = np.lexsort((rows, rights, lefts))
    rows, lefts, rights = rows[order], lefts[order], rights[order]
    begins = np.ones(len(rows), np.bool_)
    begins[1:] = (np.diff(lefts) != 0) | (np.diff(rights) != 0) | (np.diff(rows) != 1)
    return np.column_stack([lefts[begins], rows[begins], rights[begins], rows[np.roll(begins, -1)] + 1])

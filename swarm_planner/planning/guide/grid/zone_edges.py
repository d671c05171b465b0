"""The way out for a disc whose centre is localised just inside a keepout zone, or in unknown space, of a costmap.

Nothing inflates those, so a robot may stand at their very edge, and an error of a centimetre puts it across.
"""

from __future__ import annotations

import numpy as np

from swarm_planner.arrays import Bytes, Floats
from swarm_planner.collision.checker import CollisionChecker
from swarm_planner.planning.guide.grid.endpoints import NO_ENDS, Endpoints, centres_near, safe_escapes
from swarm_planner.planning.guide.grid.graph import SearchGraph
from swarm_planner.world.cells import INSCRIBED, LETHAL

_LEAST_OUTWARD = 0.7  # the cosine of the widest angle between a way out and the straightest one
_PAST_THE_EDGE = 0.05  # in cells: from here on, a way out is checked as any other
_NEAR_THE_BORDER = 2.0  # in cells of clearance: farther ends would only make the way out longer


def longest_inside(depth: float) -> float:
    """How far a way out from this depth may run before it is past the edge."""
    return (depth + _PAST_THE_EDGE) / _LEAST_OUTWARD


def escapes_across_an_edge(
    graph: SearchGraph, solid: CollisionChecker, values: Bytes, start: Floats, depth: float, reach: float
) -> Endpoints:
    """There are none unless the start is in a blocked cell, within `depth` of a free one. Unknown cells are 255."""
    circles, last_cell = solid.obstacles.circles, np.array(values.shape[::-1]) - 1
    is_by_a_circle = (np.hypot(*(circles[:, :2] - start).T) <= circles[:, 2] + longest_inside(depth)).any()
    column, row = np.minimum(start.astype(int), last_cell)
    (left, bottom), (right, top) = (start - depth).clip(0).astype(int), (start + depth + 1).astype(int)
    free_cells = np.argwhere(values[bottom:top, left:right] < INSCRIBED)[:, ::-1] + (left, bottom)
    if is_by_a_circle or values[row, column] < LETHAL or not len(free_cells):
        return NO_ENDS
    to_free_cells = np.clip(start, free_cells + _PAST_THE_EDGE, free_cells + 1 - _PAST_THE_EDGE) - start
    outward = min(to_free_cells, key=np.linalg.norm)
    to_edge = float(np.linalg.norm(outward))
    if to_edge > depth + _PAST_THE_EDGE:
        return NO_ENDS
    ends = centres_near(graph, start, reach + depth, _NEAR_THE_BORDER)
    ends = ends.where((ends.points - start) @ outward / to_edge > np.maximum(_LEAST_OUTWARD * ends.costs, to_edge))
    share_inside = to_edge**2 / ((ends.points - start) @ outward)
    return safe_escapes(graph, solid, start + share_inside[:, None] * (ends.points - start), ends, reach)

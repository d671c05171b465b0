"""The penalty on a whole path that touches, whatever else is being made least.

Any fixed price can be outbid by an objective of another scale. This one is set by the cost of a path that is known to
be clear, so that every path that touches is dearer than that one.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Singles
from swarm_planner.collision.checker import FIELD_ROUNDING, CollisionChecker, segment_clearance
from swarm_planner.collision.field import DistanceField, clearance_field
from swarm_planner.collision.geometry import clamp, norm
from swarm_planner.compiled import kernel, lean_kernel
from swarm_planner.planning.costs.interpolation import interpolate

_DEEPEST = 500.0  # in cells: the slope ends this far inside an obstacle. More takes longer on a map that is mostly wall
_SURELY_INSIDE = -1.0  # in cells, of the field's clearance. Above it the field may be wrong, so the check decides
_SHORTEST_STEP = 1e-3  # in cells: what a step of no length counts for, so that it too is seen to touch


class OverlapPenalty(NamedTuple):
    checker: CollisionChecker
    depths: Singles  # from each cell to the nearest where the robot fits
    length: float  # of the clear path, in cells
    clear_cost: float = math.inf  # what that path costs


def depths_of(field: DistanceField) -> Singles:
    """The field itself is level inside a wall, which would show an optimiser no way out."""
    to_room = clearance_field(field.clearance >= 0, 0.0, np.empty((0, 3)), 0.0, _DEEPEST)
    return np.maximum(to_room, -field.clearance)


@kernel
def overlap_of(penalty: OverlapPenalty, points: Floats) -> float:
    """The depth inside obstacles, summed along the path. It is 0 exactly if the exact check finds the path clear."""
    total = 0.0
    for index in range(len(points) - 1):
        segment = (points[index, 0], points[index, 1], points[index + 1, 0], points[index + 1, 1])
        length = norm(segment[2] - segment[0], segment[3] - segment[1])
        total += _depth_of(penalty, segment) * max(length, _SHORTEST_STEP)
    return total / penalty.length


@lean_kernel
def _depth_of(penalty: OverlapPenalty, segment: tuple[float, float, float, float]) -> float:
    field, x, y = penalty.checker.field, (segment[0] + segment[2]) / 2, (segment[1] + segment[3]) / 2
    clearance = interpolate(field.clearance, x, y)
    if clearance > _SURELY_INSIDE:
        clearance = segment_clearance(penalty.checker, segment, FIELD_ROUNDING)
    if clearance >= 0:
        return 0.0
    off_the_map = norm(x - clamp(x, 0.0, field.width), y - clamp(y, 0.0, field.height))
    return max(-clearance, interpolate(penalty.depths, x, y) + off_the_map)


@kernel
def penalized(cost: float, overlap: float, clear_cost: float) -> float:
    """A path that touches costs at least the clear one's, plus as much again, and more for each cell of depth."""
    if overlap == 0:
        return math.inf if math.isnan(cost) else cost
    if not math.isfinite(clear_cost):
        return math.inf
    scale = abs(clear_cost) if clear_cost != 0 else 1.0
    return (cost if clear_cost < cost < math.inf else clear_cost) + scale * (1 + overlap)

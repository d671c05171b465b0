"""Pulling a route taut: a stretch gives way to a shortest curve wherever that is clear and cheaper."""

from __future__ import annotations

import numpy as np

from swarm_planner.arrays import Bytes, Floats
from swarm_planner.compiled import hot_kernel, kernel, lean_kernel, widened
from swarm_planner.planning.costs.vehicle import Vehicle, cost_of_row, cusp_cost
from swarm_planner.planning.guide.hybrid.analytic_expansion import Expander, PosePair, steer
from swarm_planner.planning.motion.reeds_shepp import WORD_LENGTH
from swarm_planner.planning.motion.route import LENGTH, ROUTE_COLUMNS, SKEW, TURN, end_of, pose_of, put_skewed_motion
from swarm_planner.stopping import RUNNING

_SPANS = (32, 16, 8, 5, 8, 4)  # in motions
_LEAST_GAIN = 0.01  # in cells of cost, for which a stretch is replaced


@kernel
def pulled_taut(
    vehicle: Vehicle, route: Floats, gear: float, flip_cost: float, expander: Expander, stop: Bytes
) -> Floats:
    """`gear` is the direction of travel at the start, or 0, and setting out in the other costs `flip_cost`."""
    for span in _SPANS:
        if stop[0] == RUNNING:
            costs, taut = np.empty(len(route)), np.empty((WORD_LENGTH * len(route), ROUTE_COLUMNS))
            route = taut[: _replace_stretches(vehicle, route, span, gear, flip_cost, expander, costs, taut)]
    return route


@lean_kernel
def _replace_stretches(
    vehicle: Vehicle, route: Floats, span: int, gear: float, flip_cost: float, expander: Expander, costs: Floats,
    taut: Floats,
) -> int:  # fmt: skip
    for row in range(len(route)):
        costs[row] = cost_of_row(vehicle, route, row)
    count, first = widened(0), 0
    while first < len(route):
        end = min(first + span, len(route))
        after = np.sign(route[end, LENGTH]) if end < len(route) else 0.0
        limit, reverses = _stretch_cost(vehicle, route[first:end], costs[first:end], gear, after)
        link = PosePair(pose_of(route, first), end_of(route, end - 1), gear, after)
        cost, motions = steer(vehicle, link, reverses, limit - _LEAST_GAIN, expander)
        if first == 0 and motions and expander.route[0, LENGTH] * gear < 0 <= route[0, LENGTH] * gear:
            cost += flip_cost
        end = end if cost < limit else min(first + max(span // 3, 1), len(route))
        kept = expander.route[:motions] if cost < limit else route[first:end]
        for row in range(len(kept)):
            count = put_skewed_motion(
                taut, count, pose_of(kept, row), kept[row, LENGTH], kept[row, TURN], kept[row, SKEW]
            )
            gear = np.sign(kept[row, LENGTH]) if kept[row, LENGTH] else gear
        first = end
    return count


@hot_kernel
def _stretch_cost(vehicle: Vehicle, stretch: Floats, costs: Floats, gear: float, after: float) -> tuple[float, bool]:
    """With the cusps at its ends; and whether any of it is in reverse."""
    total, reverses = 0.0, False
    for row in range(len(stretch)):
        at_cusp, gear = cusp_cost(vehicle, gear, stretch[row, LENGTH])
        total, reverses = total + at_cusp + costs[row], reverses or stretch[row, LENGTH] < 0
    return total + cusp_cost(vehicle, gear, after)[0], reverses

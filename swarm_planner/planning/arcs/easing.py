"""Turning while driving off or up, in place of on the spot. It saves time, and no move of a point could find it."""

from __future__ import annotations

import cmath
import itertools
import math

import numpy as np

from swarm_planner.planning.arcs.route import route_is_clear
from swarm_planner.planning.arcs.spline import ControlPoints, route_of
from swarm_planner.planning.costs.objective import RouteObjective, cost_of

_MOST_TURNS, _RADII = (1.5, 0.7), (1.0, 0.35)  # the radii are shares of the one that top speed needs


def with_eased_spins(objective: RouteObjective, points: ControlPoints) -> ControlPoints:
    """Add a control point beside each turn on the spot, on either side, where that is clear and faster."""
    if (route := route_of(points, 0.0)) is None:
        return points
    cost = cost_of(objective, route)
    for index in np.flatnonzero(points["sharp"] & ~points["held"])[::-1]:
        for side in (1, -1):
            unchanged = points
            for turn, radius in itertools.product(_MOST_TURNS, _RADII):
                trial = _eased(unchanged, index, side, turn, radius * objective.vehicle.steering.turn_length)
                if trial is None or (route := route_of(trial, 0.0)) is None:
                    continue
                if (trial_cost := cost_of(objective, route)) < cost and route_is_clear(
                    objective.vehicle.checker, route
                ):
                    points, cost = trial, trial_cost
    return points


def _eased(points: ControlPoints, index: int, side: int, most: float, radius: float) -> ControlPoints | None:
    """With part of a point's turn moved onto the edge after it (1) or before it (-1)."""
    point, neighbour, edge = points[index], points[index + side], points[min(index, index + side)]
    turn = math.copysign(min(abs(point["spin"]), most), point["spin"])
    if abs(turn) < 0.05 or neighbour["held"] or not 0 < index + side < len(points) - 1:
        return None
    here = complex(point["x"], point["y"])
    away = complex(neighbour["x"], neighbour["y"]) - here
    added = here + away * min(radius * math.tan(abs(turn) / 2) / abs(away), 0.4) * cmath.rect(1, -side * turn)
    eased = np.insert(points, index + (side > 0), (added.real, added.imag, edge["gear"], 0.0, False, False))
    eased["spin"][index + (side < 0)] -= turn
    return eased

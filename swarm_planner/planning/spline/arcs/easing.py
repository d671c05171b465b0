"""Turning while driving off or up, in place of on the spot. It saves time, and no move of a point could find it."""

from __future__ import annotations

import cmath
import itertools
import math

import numpy as np

from swarm_planner.arrays import Bytes
from swarm_planner.planning.costs.objective import RouteCost, cost_of
from swarm_planner.planning.motion.route import route_is_clear
from swarm_planner.planning.spline.arcs.spline import ControlPoints, EndRules, route_of
from swarm_planner.stopping import RUNNING

_MOST_TURNS = (1.5, 0.7)  # in radians, of a turn on the spot that are moved onto an arc, tried in turn
_RADII = (1.0, 0.35)  # of that arc, as shares of the radius that top speed needs
_WORTH_EASING = 0.05  # in radians, where the robot stops anyway
_LEAST_LEAD = 0.25  # of the radius. A slight turn gets an arc this long, which leaves the optimiser room
_MOST_OF_EDGE = 0.4  # that a new point may take. Under a half, which leaves as much for the far end


def with_eased_spins(objective: RouteCost, points: ControlPoints, ends: EndRules, stop: Bytes) -> ControlPoints:
    """Add a control point beside each turn on the spot, on either side, where that is clear and faster."""
    if (route := route_of(points, 0.0)) is None:
        return points
    cost, last = cost_of(objective, route), len(points) - 2
    for index in np.flatnonzero(points["sharp"] & ~points["held"])[::-1]:
        is_passed_under_way = (index == 1 and ends.held[0]) or (index == last and ends.held[1])
        for side in (1, -1) if stop[0] == RUNNING else ():
            unchanged = points
            for turn, share in itertools.product(_MOST_TURNS, _RADII):
                radius = share * objective.vehicle.steering.turn_length
                trial = _eased(unchanged, index, side, turn, radius, is_passed_under_way)
                if trial is None or (route := route_of(trial, 0.0)) is None:
                    continue
                trial_cost = cost_of(objective, route)
                if trial_cost < cost and route_is_clear(objective.vehicle.checker, route):
                    points, cost = trial, trial_cost
    return points


def _eased(
    points: ControlPoints, index: int, side: int, most: float, radius: float, is_passed_under_way: bool
) -> ControlPoints | None:
    """With a point's turn, or the `most` of it, moved onto the edge after it (1) or before it (-1).

    Where the robot need not stop, it would have to for the least turn that is left. So that point is then held.
    """
    if not 0 < index + side < len(points) - 1 or not points[index]["sharp"]:
        return None
    spin = _spin_at(points, index)
    turn, gear = math.copysign(min(abs(spin), most), spin), points[min(index, index + side)]["gear"]
    if not is_passed_under_way and (abs(turn) < _WORTH_EASING or points[index + side]["held"]):
        return None
    here = _place_of(points, index)
    away = _place_of(points, index + side) - here
    lead = radius * max(math.tan(abs(turn) / 2), _LEAST_LEAD * is_passed_under_way)
    added = [here + away * min(lead / abs(away), _MOST_OF_EDGE) * cmath.rect(1, -side * turn)]
    if points[index + side]["held"]:  # the edge must still reach it as it did
        added.append(here + away * (1 - _MOST_OF_EDGE))
    rows = np.array([(place.real, place.imag, gear, 0.0, False, False) for place in added[::side]], points.dtype)
    eased, moved = np.insert(points, index + (side > 0), rows), index + len(rows) * (side < 0)
    eased["spin"][moved], eased["held"][moved] = spin - turn, is_passed_under_way and turn == spin
    return eased


def _spin_at(points: ControlPoints, index: int) -> float:
    """As it is now: a point's own figure only says which way round. None is needed to or from a free yaw."""
    before, here, after = (_place_of(points, index + step) for step in (-1, 0, 1))
    if not (gears := points[index - 1]["gear"] * points[index]["gear"]):
        return 0.0
    turn, about = cmath.phase(gears * (after - here) / (here - before)), points[index]["spin"]
    return float(about + math.remainder(turn - about, math.tau))


def _place_of(points: ControlPoints, index: int) -> complex:
    return complex(points[index]["x"], points[index]["y"])

"""Least length, with prices on nearness, turning, reversing and cusps."""

from __future__ import annotations

from swarm_planner.arrays import Floats
from swarm_planner.compiled import lean_kernel
from swarm_planner.planning.costs.objective import (
    LegEnds,
    Objective,
    RouteCost,
    address_for_routes,
    cost_of,
    route_cost_at,
)
from swarm_planner.planning.costs.road_calls import FORBIDDEN
from swarm_planner.planning.costs.vehicle import Vehicle, route_cost
from swarm_planner.planning.motion.limits import MotionLimits


class LeastLength(Objective):
    is_b_spline_cost = True
    needs_many_sweeps = False

    def route_cost(self, vehicle: Vehicle, limits: MotionLimits, ends: LegEnds) -> RouteCost:
        return length_cost(vehicle)


OBJECTIVE = LeastLength()


def length_cost(vehicle: Vehicle) -> RouteCost:
    """It is also what a guide costs, under any objective."""
    return RouteCost(address_for_routes(_length_cost), vehicle)


def is_lawful(vehicle: Vehicle, route: Floats) -> bool:
    """Whether a search would take it, as far as the rules of the road go."""
    return not vehicle.weights.road or cost_of(length_cost(vehicle), route) < FORBIDDEN


@lean_kernel
def _length_cost(address: int, route: Floats) -> float:
    return route_cost(route_cost_at(address).vehicle, route)

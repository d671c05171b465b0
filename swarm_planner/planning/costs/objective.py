"""An objective for routes, as the steps that improve a route see it: a kernel that they call by its address."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numba
import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.body import DISC
from swarm_planner.collision.checker import CollisionChecker
from swarm_planner.collision.field import DistanceField
from swarm_planner.collision.obstacles import NO_OBSTACLES
from swarm_planner.collision.sweep import SweepChecker
from swarm_planner.compiled import kernel, lean_kernel
from swarm_planner.compiled.pointers import address_of, call_function, kernel_address, reader_of
from swarm_planner.planning.costs.length import CostWeights
from swarm_planner.planning.costs.limits import Limits
from swarm_planner.planning.costs.motion import Vehicle, route_cost, steering_of

_NO_LIMITS = Limits(1.0, 1.0, 1.0, 1.0, 0.0)


class RouteObjective(NamedTuple):
    """The kernel takes this very tuple's address and a route, which may be any stretch of the whole."""

    address: int
    vehicle: Vehicle
    # For an objective that minds time:
    limits: Limits = _NO_LIMITS
    start: tuple[float, float, float] = (0.0, 0.0, 0.0)  # x, y and speed
    goal: tuple[float, float] = (0.0, 0.0)  # where the robot stops
    scratch: Floats = np.empty((0, 0))


def _objective_type() -> numba.types.Type:
    field = DistanceField(np.empty((1, 1), np.float32), 1.0, 1.0)
    origin = CollisionChecker(field, NO_OBSTACLES, 0.0, 0.0)
    checker = SweepChecker(origin, True, DISC, field.clearance, NO_OBSTACLES, 0.0)
    weights = CostWeights(0.0, 0.0, 0.0, 0.0, np.empty((0, 0), np.uint8))
    return numba.typeof(RouteObjective(0, Vehicle(checker, weights, steering_of(0.0, False, 1.0, 0.0))))


objective_at = reader_of(_objective_type())


def address_for_routes(cost: Callable[[int, Floats], float]) -> int:
    return kernel_address(cost, numba.types.intp, numba.types.float64[:, ::1])


@kernel
def cost_of(objective: RouteObjective, route: Floats) -> float:
    return call_function(objective.address, address_of(objective), route)


@lean_kernel
def _length_cost(address: int, route: Floats) -> float:
    return route_cost(objective_at(address).vehicle, route)


def length_objective(vehicle: Vehicle) -> RouteObjective:
    return RouteObjective(address_for_routes(_length_cost), vehicle)

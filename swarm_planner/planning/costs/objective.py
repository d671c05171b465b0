"""The seam for what a plan makes least: what the guide reads, what a route costs, and in which unit."""

from __future__ import annotations

import abc
from collections.abc import Callable
from typing import ClassVar, NamedTuple

import numba
import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.compiled import call_function, kernel, kernel_address, typed_context
from swarm_planner.planning.costs.length import CostWeights
from swarm_planner.planning.costs.vehicle import Vehicle, example_vehicle
from swarm_planner.planning.motion.limits import MotionLimits


class LegEnds(NamedTuple):
    """What an objective may need to know of the leg whose route it prices."""

    start: tuple[float, float]  # where the trip begins; infinite if that is not on this leg
    start_speed: float
    goal: tuple[float, float]  # where the robot comes to rest; likewise
    most_motions: int  # that a route along it can have


class RouteCost(NamedTuple):
    """An objective as kernels call it: with this tuple's address and a route, which may be any stretch of a leg."""

    address: int  # of that kernel
    vehicle: Vehicle
    limits: MotionLimits = MotionLimits(1.0, 1.0, 1.0, 1.0, 0.0)
    ends: LegEnds = LegEnds((0.0, 0.0), 0.0, (0.0, 0.0), 0)
    scratch: Floats = np.empty((0, 0))  # for the kernel's own use


address_of_route_cost, route_cost_at = typed_context(RouteCost(0, example_vehicle()))


class Objective(abc.ABC):
    """To add one, write a subclass in a file of `objectives/`, with an instance called OBJECTIVE. The file names it."""

    is_time: ClassVar[bool] = False
    """Whether its unit is the second, and its plans are timed. Otherwise it is a length."""

    is_b_spline_cost: ClassVar[bool] = False
    """Whether a disc's B-spline has this very cost. For any other objective a disc is planned for with headings."""

    needs_many_sweeps: ClassVar[bool] = True
    """Whether the guide only resembles the best route, so that the metaheuristic has real work."""

    def for_the_guide(self, vehicle: Vehicle, limits: MotionLimits, trip: float) -> Vehicle:
        """A guide is priced in lengths. Make those resemble this objective, for a trip of about so many cells."""
        return vehicle

    def for_a_first_curve(self, weights: CostWeights, limits: MotionLimits, trip: float) -> CostWeights | None:
        """The weights under which a disc's guide is first optimised as a B-spline; None if that is of no use."""
        return None

    @abc.abstractmethod
    def route_cost(self, vehicle: Vehicle, limits: MotionLimits, ends: LegEnds) -> RouteCost:
        """Its kernel gives costs in cells, and a stretch's costs add up to the whole's, give or take its ends."""


def address_for_routes(cost: Callable[[int, Floats], float]) -> int:
    return kernel_address(cost, numba.types.intp, numba.types.float64[:, ::1])


@kernel
def cost_of(objective: RouteCost, route: Floats) -> float:
    return call_function(objective.address, address_of_route_cost(objective), route)

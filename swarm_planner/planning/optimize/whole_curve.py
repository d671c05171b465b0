"""What a bent curve costs, with the penalty for touching: under the planner's own weights, or a user's function."""

from __future__ import annotations

import functools
import math
import reprlib
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.checker import CollisionChecker
from swarm_planner.collision.field import DistanceField
from swarm_planner.collision.obstacles import NO_OBSTACLES
from swarm_planner.compiled import call_procedure, kernel, kernel_address, typed_context
from swarm_planner.errors import InputError
from swarm_planner.optimizers.core.objective import function_objective
from swarm_planner.optimizers.core.optimizer import Optimizer
from swarm_planner.optimizers.core.run import OBJECTIVE_ARGUMENTS, Run
from swarm_planner.own_code import OwnCode, OwnCodeError, what_was_raised
from swarm_planner.planning.costs.length import NO_COSTS, CostWeights, polyline_cost
from swarm_planner.planning.costs.overlap import OverlapPenalty, overlap_of, penalized
from swarm_planner.planning.spline.bent_curve import BentCurve, bent_path
from swarm_planner.world.frame import Frame


class _Weighted(NamedTuple):
    curve: BentCurve
    penalty: OverlapPenalty
    weights: CostWeights
    resolution: float


class CurveCost(NamedTuple):
    """Costs are in metres, or in the unit of the user's own objective."""

    penalty: OverlapPenalty
    weights: CostWeights
    frame: Frame
    own: OwnCode | None

    def held_against(self, clear_path: Floats) -> CurveCost:
        """With the penalty set by this path, at the price of one evaluation."""
        return self._replace(penalty=self.penalty._replace(clear_cost=self.of_path(clear_path)))

    def of_path(self, points: Floats) -> float:
        """With no penalty."""
        if self.own is None:
            return polyline_cost(self.penalty.checker.field, self.weights, points) * self.frame.resolution
        return _value_of(self.own, self.frame.to_metres(points))

    def of(self, curve: BentCurve, amounts: Floats) -> float:
        points, field = bent_path(curve, amounts), self.penalty.checker.field
        overlap = overlap_of(self.penalty, points)
        # A user's function may look its points up in a table the size of the map.
        is_hidden = overlap and self.own and not ((points >= 0) & (points < (field.width, field.height))).all()
        return penalized(math.nan if is_hidden else self.of_path(points), overlap, self.penalty.clear_cost)

    def search(self, optimizer: Optimizer, curve: BentCurve, run: Run) -> None:
        """Run to the end on this cost, in place of the run's own. Under weights it never enters Python."""
        if self.own is None:
            weighted = _Weighted(curve, self.penalty, self.weights, self.frame.resolution)
            _search_weighted(run._replace(objective=_weighted_cost_address()), weighted, optimizer.addresses)
        else:
            objective = function_objective(functools.partial(self.of, curve))
            optimizer.search(run._replace(objective=objective.address, context=objective.context))
            objective.raise_failure()


def _value_of(objective: OwnCode, points: Floats) -> float:
    try:
        value = objective.target(points)
    except (Exception, SystemExit) as error:
        raise OwnCodeError(f"the objective {objective} {what_was_raised(error)}") from error
    try:
        number = float(value.item() if isinstance(value, np.ndarray) else value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"the objective {objective} must return one number, not {reprlib.repr(value)}") from None
    return math.inf if math.isnan(number) else number


def _example() -> _Weighted:
    table, cells = np.empty((0, 0)), np.empty((0, 0), np.float32)
    checker = CollisionChecker(DistanceField(cells, 0.0, 0.0), NO_OBSTACLES, 0.0, 0.0)
    curve = BentCurve(table, np.empty(0, np.int64), table, table, table)
    return _Weighted(curve, OverlapPenalty(checker, cells, 1.0), CostWeights(0.0, 0.0, 0.0, 0.0, NO_COSTS), 1.0)


_address_of_weighted, _weighted_at = typed_context(_example())


@kernel
def _weighted_cost(address: int, amounts: Floats) -> float:
    curve, penalty, weights, resolution = _weighted_at(address)
    points = bent_path(curve, amounts)
    cost = polyline_cost(penalty.checker.field, weights, points) * resolution
    return penalized(cost, overlap_of(penalty, points), penalty.clear_cost)


@functools.cache
def _weighted_cost_address() -> int:
    return kernel_address(_weighted_cost, *OBJECTIVE_ARGUMENTS)


@kernel
def _search_weighted(run: Run, weighted: _Weighted, optimizer: tuple[int, int]) -> None:
    call_procedure(optimizer[0], Run(run.objective, _address_of_weighted(weighted), *run[2:]), optimizer[1])

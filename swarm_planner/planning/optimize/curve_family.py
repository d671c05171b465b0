"""What an optimiser sees of a path: a few numbers, each of which slides the samples of a curve along one direction."""

from __future__ import annotations

import functools
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.field import DistanceField
from swarm_planner.compiled import call_function, call_procedure, kernel, kernel_address, typed_context, vector_kernel
from swarm_planner.optimizers.core.run import OBJECTIVE_ARGUMENTS, Run, restart
from swarm_planner.planning.costs.length import NO_COSTS, SCRATCH_ROWS, CostWeights, path_cost

CURVE_SCRATCH_ROWS = 2 + SCRATCH_ROWS


class CurveFamily(NamedTuple):
    """Amounts a give the samples (xs, ys) + sum over k of a[k] * basis[k] * directions[k]."""

    field: DistanceField
    weights: CostWeights
    xs: Floats
    ys: Floats
    basis: Floats
    directions: Floats
    scratch: Floats  # CURVE_SCRATCH_ROWS rows, as long as the samples


def _example_curves() -> CurveFamily:
    row, table = np.empty(0), np.empty((0, 0))
    field, weights = DistanceField(table.astype(np.float32), 0.0, 0.0), CostWeights(0.0, 0.0, 0.0, 0.0, NO_COSTS)
    return CurveFamily(field, weights, row, row, table, table, table)


_address_of_curves, _curves_at = typed_context(_example_curves())


@vector_kernel
def _curve_cost(address: int, amounts: Floats) -> float:
    curves = _curves_at(address)
    xs, ys = curves.scratch[0], curves.scratch[1]
    for index in range(len(xs)):
        xs[index], ys[index] = curves.xs[index], curves.ys[index]
    for move in range(len(amounts)):
        basis = curves.basis[move]
        shift_x, shift_y = amounts[move] * curves.directions[move, 0], amounts[move] * curves.directions[move, 1]
        for index in range(len(xs)):
            xs[index] += shift_x * basis[index]
            ys[index] += shift_y * basis[index]
    return path_cost(curves.field, curves.weights, xs, ys, curves.scratch[2:])


@functools.cache
def curve_objective() -> int:
    """The objective for a Run whose context is the address of a CurveFamily."""
    return kernel_address(_curve_cost, *OBJECTIVE_ARGUMENTS)


@kernel
def solve(run: Run, curves: CurveFamily, optimizer: tuple[int, int]) -> float:
    """Run an optimiser, given by its addresses, on these curves. Returns what it saved on the first given candidate."""
    context = _address_of_curves(curves)
    restart(run)
    call_procedure(optimizer[0], Run(run.objective, context, *run[2:]), optimizer[1])
    return call_function(run.objective, context, run.given[0]) - run.tally[0].best_cost

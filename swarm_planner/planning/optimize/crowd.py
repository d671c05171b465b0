"""The metaheuristic among moving circles, where it moves a path's offsets and speeds together.

Which side of each circle to pass is a choice between valleys, so several short runs come first, and a closer one last.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.compiled import kernel
from swarm_planner.compiled.pointers import address_of, call_function, call_procedure
from swarm_planner.optimizers.core.chance import Chance, uniform
from swarm_planner.optimizers.core.run import UNLIMITED, Budget, Run, new_run
from swarm_planner.planning.costs.objective import RouteObjective
from swarm_planner.planning.optimize.job import OptimizerJob
from swarm_planner.planning.timing.crossing import Crossing, crossing_objective
from swarm_planner.stopping import RUNNING

_POPULATION, _EVALUATIONS = 10, 4000
_RESTARTS, _EXPLORING = 10, 0.75  # their share of the budget
# Where the user sets no budget: more restarts while nothing clear is known, and no more once there is little to gain.
_MOST_RESTARTS, _GOOD_ENOUGH = 80, 1.01
_CLOSER = 0.12  # the last run's box, as a share of the whole
_LEAST_SHARE, _MOST_SHARE = 0.03, 2.5  # of the top speed; most of that range is the top speed, as it should be


class Scope(NamedTuple):
    widest: float  # offset
    longest: float  # delay
    earliest: float  # arrival, with no circles


class Found(NamedTuple):
    cost: float
    is_clear: bool  # as far as the cost can tell
    candidate: Floats
    speeds: Floats  # at the crossing's samples


def search_crossing(
    job: OptimizerJob, objective: RouteObjective, crossing: Crossing, scope: Scope, known: Floats
) -> tuple[list[Found], int]:
    """The best of each run, cheapest first, and the evaluations spent. The `known` candidates open the first run."""
    offsets, population = crossing.spans + 1, job.population or _POPULATION
    lower = np.repeat([-scope.widest, _LEAST_SHARE, -scope.longest], [offsets, crossing.speeds, 1])
    upper = np.repeat([scope.widest, _MOST_SHARE, scope.longest], [offsets, crossing.speeds, 1])
    is_ours = job.max_evaluations is None and job.iterations is None
    total = job.max_evaluations or (_EVALUATIONS if is_ours else UNLIMITED)
    iterations = UNLIMITED if job.iterations is None else job.iterations // (_RESTARTS + 1)
    each = max(int(total * _EXPLORING / _RESTARTS), min(total, 4 * population))
    found, spent = list[Found](), list[int]()

    def run_once(least: Floats, most: Floats, given: Floats, evaluations: int) -> None:
        budget = Budget(population, iterations, evaluations)
        run = new_run(crossing_objective(), least, most, budget, job.chance, job.stop, given=given)
        run.best[:] = given[0]
        cost, (_, times, speeds) = _solve(run, objective, crossing, job.optimizer.addresses), crossing.trajectory
        found.append(Found(cost, cost <= times[-1] + max(run.best[-1], 0.0), run.best, speeds.copy()))
        found.sort(key=lambda each: (not each.is_clear, each.cost))
        spent.append(int(run.tally[0]["evaluations"]))

    for restart in range(_MOST_RESTARTS if is_ours else min(_RESTARTS, total // each)):
        given = _first_guesses(job.chance, lower, upper, offsets, population)
        if not restart:
            given[: len(known)] = known[:population].clip(lower, upper)
        run_once(lower, upper, given, each)
        is_done = found[0].is_clear and (restart + 1 >= _RESTARTS or found[0].cost < _GOOD_ENOUGH * scope.earliest)
        if (is_ours and is_done) or job.stop[0] != RUNNING:
            break
    if left := int(total * (1 - _EXPLORING)) if is_ours else total - sum(spent):
        best, box = found[0].candidate, _CLOSER * (upper - lower)
        run_once(np.maximum(best - box, lower), np.minimum(best + box, upper), best[None].copy(), left)
    return found, sum(spent)


@kernel
def _first_guesses(chance: Chance, lower: Floats, upper: Floats, offsets: int, population: int) -> Floats:
    """Smooth swerves at full speed, ever wider and ever later. Uniform offsets would make a slow zigzag."""
    guesses = np.empty((population, len(lower)))
    for member in range(population):
        boldness = (member + 1) / population
        bow, wave = 2 * uniform(chance) - 1, uniform(chance) - 0.5
        for axis in range(len(lower) - 1):
            angle = math.pi * (axis + 0.5) / offsets
            if axis < offsets:
                shape = bow * math.sin(angle) + wave * math.sin(2 * angle) + 0.3 * (uniform(chance) - 0.5)
                guesses[member, axis] = boldness * upper[axis] * shape
            else:
                guesses[member, axis] = upper[axis] - uniform(chance) * (upper[axis] - 1 + 0.6 * boldness)
        guesses[member, len(lower) - 1] = upper[len(lower) - 1] * boldness * (2 * uniform(chance) - 1)
    return guesses


@kernel
def _solve(run: Run, objective: RouteObjective, crossing: Crossing, optimizer: tuple[int, int]) -> float:
    """Returns the best candidate's cost, and leaves its trajectory in the crossing."""
    context = address_of(Crossing(address_of(objective), *crossing[1:]))
    call_procedure(optimizer[0], Run(run.objective, context, *run[2:]), optimizer[1])
    return call_function(run.objective, context, run.best)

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

_POPULATION, _EVALUATIONS = 16, 8000
_RESTARTS, _EXPLORING = 6, 0.75  # their share of the budget
_CLOSER = 0.12  # the last run's box, as a share of the whole
_LEAST_SHARE, _MOST_SHARE = 0.03, 2.5  # of the top speed; most of that range is the top speed, as it should be


class Found(NamedTuple):
    candidate: Floats
    speeds: Floats  # at the crossing's samples


class Searched(NamedTuple):
    best: list[Found]  # of each run, the cheapest first
    evaluations: int


def search_crossing(
    job: OptimizerJob, objective: RouteObjective, crossing: Crossing, reach: tuple[float, float], known: Floats
) -> Searched:
    """`reach` is the widest offset and the longest delay. The `known` candidates open the first run."""
    offsets, (widest, longest) = crossing.spans + 1, reach
    lower = np.concatenate([np.full(offsets, -widest), np.full(crossing.speeds, _LEAST_SHARE), [-longest]])
    upper = np.concatenate([np.full(offsets, widest), np.full(crossing.speeds, _MOST_SHARE), [longest]])
    population, runs = job.population or _POPULATION, list[tuple[float, Found]]()
    left = job.max_evaluations or (_EVALUATIONS if job.iterations is None else UNLIMITED)
    iterations, spent = UNLIMITED if job.iterations is None else job.iterations // (_RESTARTS + 1), 0
    each = max(int(left * _EXPLORING / _RESTARTS), min(left, 4 * population))
    for restart in range(_RESTARTS + 1):
        box, given = (lower, upper), _first_guesses(job.chance, lower, upper, offsets, population)
        if restart == _RESTARTS:
            given, each = min(runs, key=lambda run: run[0])[1].candidate[None], left - spent
            box = tuple(np.clip(given[0] + side * _CLOSER * (upper - lower), lower, upper) for side in (-1, 1))
        elif not restart:
            given[: len(known)] = known[:population].clip(lower, upper)
        budget = Budget(population, iterations, min(each, left - spent))
        if budget.evaluations <= 0:
            break
        run = new_run(crossing_objective(), *box, budget, job.chance, job.stop, given=given)
        run.best[:] = given[0]
        cost = _solve(run, objective, crossing, job.optimizer.addresses)
        runs.append((cost, Found(run.best, crossing.trajectory.speeds.copy())))
        spent += int(run.tally[0]["evaluations"])
    return Searched([found for _, found in sorted(runs, key=lambda run: run[0])], spent)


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

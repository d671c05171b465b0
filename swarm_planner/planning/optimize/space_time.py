"""The metaheuristic among moving circles, where it moves a path's offsets and speeds together.

Which side of each circle to pass is a choice between valleys, so several short runs come first, and a closer one last.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.compiled import call_function, call_procedure, kernel
from swarm_planner.optimizers.core.chance import Chance, uniform
from swarm_planner.optimizers.core.run import UNLIMITED, Budget, Run, new_run
from swarm_planner.planning.optimize.job import OptimizerJob
from swarm_planner.planning.optimize.space_time_problem import SpaceTimeProblem, address_of_problem, arrival_objective
from swarm_planner.planning.spline.offsets import CandidateLayout
from swarm_planner.stopping import RUNNING

_POPULATION = 10  # more members leave fewer iterations for each short run
_EVALUATIONS = 4000  # where the user sets no budget. More arrive a little sooner, after a longer plan
_RESTARTS = 10  # short runs, each of which may find another valley
_EXPLORING = 0.75  # their share of the budget; the rest refines the best
_GOOD_ENOUGH = 1.01  # times the arrival with no circles: there is then little to gain by more restarts
_LEAST_POPULATIONS = 4  # of evaluations for one run: with fewer, no optimiser gets going
_ROUGHNESS = 0.3  # of a first guess's offsets, beside its smooth shape. More finds odd gaps, and mostly slow paths
_MOST_SLOWING = 0.6  # of the top speed, in the boldest first guess
_CLOSER = 0.12  # the last run's box, as a share of the whole
_LEAST_SHARE = 0.03  # of the top speed. Lower would let a candidate all but wait, at the price of long evaluations
_MOST_SHARE = 2.5  # well over 1, so that most of the range is the top speed, as it should be


class SearchScope(NamedTuple):
    widest: float  # offset
    longest: float  # delay
    earliest: float  # arrival, with no circles


class Found(NamedTuple):
    cost: float
    is_clear: bool  # as far as the cost can tell
    candidate: Floats
    speeds: Floats  # at the problem's samples


def search_space_time(
    job: OptimizerJob, problem: SpaceTimeProblem, scope: SearchScope, known: Floats
) -> tuple[list[Found], int]:
    """The best of each run, cheapest first, and the evaluations spent. The `known` candidates open the first run."""
    layout, population = problem.layout, job.population or _POPULATION
    lower = layout.candidate(-scope.widest, _LEAST_SHARE, -scope.longest)
    upper = layout.candidate(scope.widest, _MOST_SHARE, scope.longest)
    is_ours = not job.has_set_budget
    total = job.max_evaluations or (_EVALUATIONS if is_ours else UNLIMITED)
    iterations = UNLIMITED if job.iterations is None else job.iterations // (_RESTARTS + 1)
    each = max(int(total * _EXPLORING / _RESTARTS), min(total, _LEAST_POPULATIONS * population))
    found, spent = list[Found](), list[int]()

    def run_once(least: Floats, most: Floats, given: Floats, evaluations: int) -> None:
        budget = Budget(population, iterations, evaluations)
        run = new_run(arrival_objective(), least, most, budget, job.chance, job.stop, given=given)
        run.best[:] = given[0]
        cost, (_, times, speeds) = _solve(run, problem, job.optimizer.addresses), problem.trajectory
        found.append(Found(cost, cost <= times[-1] + max(run.best[layout.delay], 0.0), run.best, speeds.copy()))
        found.sort(key=lambda each: (not each.is_clear, each.cost))
        spent.append(int(run.tally[0]["evaluations"]))

    for restart in range(min(_RESTARTS, total // each)):
        given = _first_guesses(job.chance, upper, layout, population)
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
def _first_guesses(chance: Chance, upper: Floats, layout: CandidateLayout, population: int) -> Floats:
    """Smooth swerves at full speed, ever wider and ever later. Uniform offsets would make a slow zigzag."""
    guesses = np.empty((population, len(upper)))
    for member in range(population):
        boldness = (member + 1) / population
        bow, wave = 2 * uniform(chance) - 1, uniform(chance) - 0.5
        for axis in range(layout.first_share):
            angle = math.pi * (axis + 0.5) / layout.first_share
            shape = bow * math.sin(angle) + wave * math.sin(2 * angle) + _ROUGHNESS * (uniform(chance) - 0.5)
            guesses[member, axis] = boldness * upper[axis] * shape
        for axis in range(layout.first_share, layout.delay):
            guesses[member, axis] = upper[axis] - uniform(chance) * (upper[axis] - 1 + _MOST_SLOWING * boldness)
        guesses[member, layout.delay] = upper[layout.delay] * boldness * (2 * uniform(chance) - 1)
    return guesses


@kernel
def _solve(run: Run, problem: SpaceTimeProblem, optimizer: tuple[int, int]) -> float:
    """Returns the best candidate's cost, and leaves its trajectory in the problem."""
    context = address_of_problem(problem)
    call_procedure(optimizer[0], Run(run.objective, context, *run[2:]), optimizer[1])
    return call_function(run.objective, context, run.best)

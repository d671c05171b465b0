"""How a search of the whole map spends its budget: restarts from fresh populations, then ever smaller boxes.

One long run often settles on the wrong side of an obstacle, and spends the rest of its budget there. Several short ones
rarely all do, and starting again in a box round the best of them gives any optimiser finer steps.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.optimizers.core.run import UNLIMITED, Budget, Run, new_run
from swarm_planner.planning.optimize.curve_family import CurveFamily, curve_objective, solve
from swarm_planner.planning.optimize.job import OptimizerJob
from swarm_planner.stopping import RUNNING

_EXPLORING = 0.5  # of the budget
_MAX_RESTARTS = 10  # more would each be too short to settle
_RESTART_EVALUATIONS = 300  # a restart's least budget, for each coordinate
_RESTART_POPULATIONS = 5  # and the same in populations
_BOXES = (0.25, 0.06, 0.015)  # how far a point may move, as shares of the map
_FEWEST_POPULATIONS = 15  # a smaller budget is not worth dividing
_HISTORY_ROWS = 2000  # kept of one run
_RECORDED_VALUES = 500_000  # kept of one run's populations: 4 MB


class Restarts:
    """The runs of one search, which share its budget. Each new population after the first counts as an iteration."""

    def __init__(
        self, job: OptimizerJob, curves: CurveFamily, budget: Budget, search: Callable[[Run], None] | None = None
    ) -> None:
        """`search` does each run, if that is to be on another cost than these curves' own."""
        self._job, self._budget = job, budget
        self._search = search or (lambda run: solve(run, curves, job.optimizer.addresses))
        self._extent = np.repeat([curves.field.width, curves.field.height], len(curves.basis) // 2)
        self._evaluations = self._populations = 0
        self._histories: list[Floats] = []

    def search(self, opening: Floats) -> list[Run]:
        """The best restart and the runs that refined it, if any got to start. The last holds the best candidate."""
        whole = self._budget
        if min(whole.iterations, whole.evaluations // whole.population) < _FEWEST_POPULATIONS:
            lineage = [self._run(whole, opening)]
        else:
            lineage = [self._best_restart(opening)]
            for done, box in enumerate(_BOXES):
                share = self._share_of_rest(1 / (len(_BOXES) - done))
                lineage.append(self._run(share, lineage[-1].best[None], box))
        return [run for run in lineage if run.tally[0]["evaluations"]]

    def history(self) -> Floats:
        """Rows of evaluations and the best cost so far, over all the runs."""
        rows = np.vstack(self._histories)
        return np.column_stack([rows[:, 0], np.minimum.accumulate(rows[:, 1])])

    def _best_restart(self, opening: Floats) -> Run:
        allowance = self._share_of_rest(_EXPLORING)
        each = max(_RESTART_EVALUATIONS * len(self._extent), _RESTART_POPULATIONS * allowance.population)
        restarts = min(max(allowance.evaluations // each, 1), _MAX_RESTARTS)
        if allowance.evaluations < UNLIMITED:
            each = allowance.evaluations // restarts
        best = latest = self._run(allowance._replace(evaluations=each), opening)
        for _ in range(restarts - 1):
            iterations = allowance.iterations - self._populations
            if iterations < latest.tally[0]["iterations"] or self._job.stop[0] != RUNNING:
                break
            latest = self._run(Budget(allowance.population, iterations, each), opening)
            best = min(best, latest, key=lambda run: run.tally[0]["best_cost"])
        return best

    def _share_of_rest(self, share: float) -> Budget:
        population, iterations, evaluations, _ = self._budget
        if iterations < UNLIMITED:
            iterations = int((iterations + 1 - self._populations) * share) - 1
        if evaluations < UNLIMITED:
            evaluations = int((evaluations - self._evaluations) * share)
        return Budget(population, iterations, evaluations)

    def _run(self, budget: Budget, given: Floats, box: float = 1.0) -> Run:
        job, rows = self._job, min(budget.iterations + 1, budget.evaluations + 1, _HISTORY_ROWS)
        lower, upper = np.clip(given[0] + np.outer([-box, box], self._extent), 0, self._extent)
        frames = min(_RECORDED_VALUES // (budget.population * len(lower)), rows) if job.record else 0
        run = new_run(
            curve_objective(), lower, upper, budget, job.chance, job.stop,
            given=given, history_rows=rows, snapshots=frames,
        )  # fmt: skip
        self._search(run)
        evaluations, iterations, _, _ = run.tally[0].item()
        self._histories.append(run.history[: iterations + 1 if evaluations else 0] + np.array([self._evaluations, 0]))
        self._evaluations += evaluations
        self._populations += iterations + 1
        return run

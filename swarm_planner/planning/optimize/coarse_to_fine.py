"""The metaheuristic on a user's own objective, which prices only whole paths.

The guide knows nothing of that objective, so the curve may have far to go. A few knots first move all of it, and then
ever more knots move ever shorter stretches. Each search is of a few neighbouring knots, as in `windows.py`.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.optimizers.core.run import new_run
from swarm_planner.planning.motion.polyline import stations_of
from swarm_planner.planning.optimize.job import OptimizerJob, window_budget
from swarm_planner.planning.optimize.whole_curve import CurveCost
from swarm_planner.planning.spline.bent_curve import BentCurve, bent_path, bent_samples, bent_sideways
from swarm_planner.stopping import RUNNING

_KNOTS = (3, 6, 12, 24)  # of each sweep. More follow finer detail, and each three cost another search
_REACHES = (0.8, 0.1)  # of each round of sweeps, as shares of the gap between knots: one to travel, one to settle
_WINDOW = 3  # knots that move at a time
_EVALUATIONS_PER_MEMBER = 16  # in each window. More gain little, and each one is a call of Python
_LEAST_GAP = 3.0  # in cells, between knots. Closer ones would only roughen the path


class Improvement(NamedTuple):
    points: Floats | None  # None if nothing beat the first path
    knots: Floats
    history: Floats
    populations: list[Floats]


def coarse_to_fine(job: OptimizerJob, cost: CurveCost, curve: BentCurve, knots: int | None) -> Improvement:
    """`cost` is held against the unbent curve, which took the first evaluation. `knots` is the user's own number."""
    length, legs = stations_of(curve.samples)[-1], len(curve.pins) - 1
    counts = [knots] * len(_KNOTS) if knots else [each for each in _KNOTS if length / each >= _LEAST_GAP] or [1]
    sweeps = [(count, reach * length / (count + legs)) for reach in _REACHES for count in counts]
    windows = sum(-(-count // _WINDOW) for count, _ in sweeps)
    budget, windows = window_budget(job.allowance(_EVALUATIONS_PER_MEMBER), windows)
    points, history, populations = None, [(1, cost.penalty.clear_cost)], list[Floats]()
    for count, reach in sweeps:
        curve = bent_sideways(curve.samples, curve.pins, count, reach)._replace(spacing=curve.spacing)
        for first in range(0, len(curve.basis), _WINDOW):
            if len(history) > windows or job.stop[0] != RUNNING:
                break
            window = curve.only(slice(first, first + _WINDOW))
            ones, unmoved = np.ones(len(window.basis)), np.zeros((1, len(window.basis)))
            run = new_run(0, -ones, ones, budget, job.chance, job.stop, given=unmoved, snapshots=int(job.record))
            cost.search(job.optimizer, window, run)
            (spent, least), (evaluations, _, best_cost, _) = history[-1], run.tally[0].item()
            if best_cost < least:  # and so it is clear, as whatever touches costs more than the first path
                points, curve = bent_path(window, run.best), curve._replace(samples=bent_samples(window, run.best))
            history.append((spent + evaluations, min(least, best_cost)))
            populations += [curves_of(window, members) for members in run.snapshots]
    return Improvement(points, curve.knots, np.array(history, np.float64), [each for each in populations if len(each)])


def curves_of(curve: BentCurve, members: Floats) -> Floats:
    return np.array([bent_samples(curve, member) for member in members if not np.isnan(member).any()])

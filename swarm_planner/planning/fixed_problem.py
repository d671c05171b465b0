"""A path problem that owes nothing to the planner's guide or weights, so that its costs hold across releases."""

from __future__ import annotations

import math

import numpy as np
from scipy.interpolate import CubicSpline

from swarm_planner.arrays import Floats
from swarm_planner.optimizers.core.optimizer import Optimizer
from swarm_planner.optimizers.core.run import Run
from swarm_planner.planning.motion.polyline import stations_of
from swarm_planner.planning.pipeline.forms.own_objective import curve_cost
from swarm_planner.planning.pipeline.run import prepare
from swarm_planner.planning.problem import CurveProblem, disc_request
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.planning.spline.bent_curve import bent_sideways
from swarm_planner.world.world import World

_SAMPLES = 200  # of the unbent curve


class FixedProblem(CurveProblem):
    """The least length of a curve that is bent about a given spine. The spine, which is `x0`, need not be clear."""

    best_known: float
    """The length of the shortest clear curve that has been found, in metres."""
    best_x: Floats
    """That curve."""

    def __init__(self, world: World, spine: Floats, reach: float, best_known: float, best_x: Floats) -> None:
        settings = PlannerSettings(clearance_weight=0, smoothness_weight=0)
        poses = [(x, y, math.nan) for x, y in spine[[0, -1]].tolist()]
        request = disc_request(prepare(world, settings), settings, poses)
        cells = world.frame.to_cells(spine)
        stations = stations_of(cells)
        samples = CubicSpline(stations, cells, bc_type="natural")(np.linspace(0, stations[-1], _SAMPLES))
        samples[[0, -1]] = request.poses
        curve = bent_sideways(samples, np.array([0, _SAMPLES - 1]), len(best_x), 1 / world.resolution)
        cost = curve_cost(request, stations[-1])
        cost = cost._replace(
            penalty=cost.penalty._replace(clear_cost=stations[-1] * world.resolution),
            weights=cost.weights._replace(margin=-math.inf),  # no price on coming near
        )
        super().__init__(poses, request, curve, cost, np.tile([-reach, reach], (len(best_x), 1)), np.zeros(len(best_x)))
        self.best_known, self.best_x = best_known, best_x

    def search(self, optimizer: Optimizer, run: Run) -> None:
        """Run to the end on this problem. A compiled optimiser never enters Python, as it would under `minimize`."""
        self._cost.search(optimizer, self._curve, run)

"""Cuckoo search: nests try Levy flights, then mixes of other nests, and keep whatever is no worse.

Yang and Deb 2009; the presets follow the programs of Porkhial 2024. Its Eggholder program also starts in the lower-left
quadrant, which we leave to the study file. Our default flight is a hundred times as long as theirs.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from swarm_planner.arrays import Floats, Integers
from swarm_planner.compiled import hot_kernel, kernel
from swarm_planner.optimizers.core.chance import normal, shuffle, uniform
from swarm_planner.optimizers.core.population import offer
from swarm_planner.optimizers.core.run import Run, first_population, next_iteration
from swarm_planner.settings import SettingsGroup, setting

_LEVY_EXPONENT, _MANTEGNA_SIGMA = 1.5, 0.6966


@dataclass(frozen=True)
class Settings(SettingsGroup):
    flight: float = setting(1.0, "Scale of a flight, against the distance to the best nest.", minimum=0, maximum=10)
    discovery: float = setting(0.25, "Chance that a coordinate is left out of a mix (pa).", minimum=0, maximum=1)
    share_each_axis: bool = setting(False, "Whether a mix draws its share for each coordinate, not once an iteration.")


PRESETS = {
    "published": Settings(flight=0.01, discovery=0.6, share_each_axis=True),
    "published_eggholder": Settings(flight=0.01, discovery=0.3),
}


@kernel
def search(run: Run, settings: Settings) -> None:
    nests, costs = first_population(run)
    proposals, partners = np.empty(nests.shape), np.empty((2, len(nests)), np.int64)
    while next_iteration(run, nests):
        _propose_flights(run, settings, nests, proposals)
        _keep_the_no_worse(run, proposals, nests, costs)
        _propose_mixes(run, settings, nests, partners, proposals)
        _keep_the_no_worse(run, proposals, nests, costs)


@hot_kernel
def _propose_flights(run: Run, settings: Settings, nests: Floats, proposals: Floats) -> None:
    for nest in range(len(nests)):
        for axis in range(len(run.best)):
            levy = _MANTEGNA_SIGMA * normal(run.chance) / abs(normal(run.chance)) ** (1 / _LEVY_EXPONENT)
            reach = settings.flight * levy * (nests[nest, axis] - run.best[axis])
            proposals[nest, axis] = nests[nest, axis] + reach * normal(run.chance)


@hot_kernel
def _propose_mixes(run: Run, settings: Settings, nests: Floats, partners: Integers, proposals: Floats) -> None:
    shuffle(run.chance, partners[0])
    shuffle(run.chance, partners[1])
    share = uniform(run.chance)
    for nest in range(len(nests)):
        for axis in range(len(run.best)):
            if settings.share_each_axis:
                share = uniform(run.chance)
            step = share * (nests[partners[0, nest], axis] - nests[partners[1, nest], axis])
            proposals[nest, axis] = nests[nest, axis] + (step if uniform(run.chance) > settings.discovery else 0.0)


@hot_kernel
def _keep_the_no_worse(run: Run, proposals: Floats, nests: Floats, costs: Floats) -> None:
    for nest in range(len(nests)):
        offer(run, proposals[nest], nests, costs, nest)

"""Bat: each bat flies on at a random frequency, or tries a point near the best; success makes it quieter.

Yang 2010. `published` is the textbook chapter's reactor study, whose pulse rate of 0 means that no bat ever flies on:
all walk round the best point. The chapter's step is the loudness itself, and it has no bounds. Ours is a share of the
range between the bounds, and is the chapter's where that range is 2, as the reactor's is.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.compiled import hot_kernel, kernel
from swarm_planner.optimizers.core.chance import signed_uniform, uniform
from swarm_planner.optimizers.core.run import Run, copy_point, evaluate, first_population, next_iteration, span
from swarm_planner.settings import SettingsGroup, setting


@dataclass(frozen=True)
class Settings(SettingsGroup):
    frequency: float = setting(2.0, "Highest frequency.", minimum=0, maximum=10)
    loudness: float = setting(1.0, "Loudness at the outset: the chance of keeping a gain.", minimum=0, maximum=1)
    quieting: float = setting(0.6, "Share of its loudness left when a bat keeps a gain.", minimum=0, maximum=1)
    pulse_rate: float = setting(0.2, "The pulse rate that a bat tends to (r0); it starts at 0.", minimum=0, maximum=1)
    pulse_growth: float = setting(0.9, "How fast the pulse rate rises with the iterations.", minimum=0, maximum=10)
    walk: float = setting(0.2, "Longest step from the best point, at a mean loudness of 1.", minimum=0, maximum=10)


PRESETS = {"published": Settings(loudness=0.5, quieting=0.9, pulse_rate=0.0, walk=0.5)}


@kernel
def search(run: Run, settings: Settings) -> None:
    bats, costs = first_population(run)
    velocities, candidate = np.zeros(bats.shape), np.empty(len(run.lower))
    loudness, pulse_rates = np.full(len(bats), settings.loudness), np.zeros(len(bats))
    while next_iteration(run, bats):
        _hunt(run, settings, bats, costs, velocities, loudness, pulse_rates, candidate)


@hot_kernel
def _hunt(
    run: Run, settings: Settings, bats: Floats, costs: Floats,
    velocities: Floats, loudness: Floats, pulse_rates: Floats, candidate: Floats,
) -> None:  # fmt: skip
    walk = 0.0
    for bat in range(len(bats)):
        walk += settings.walk * loudness[bat] / len(bats)
    for bat in range(len(bats)):
        frequency, walks = settings.frequency * uniform(run.chance), uniform(run.chance) > pulse_rates[bat]
        for axis in range(len(candidate)):
            velocities[bat, axis] += (bats[bat, axis] - run.best[axis]) * frequency
            if walks:
                candidate[axis] = run.best[axis] + signed_uniform(run.chance) * walk * span(run, axis)
            else:
                candidate[axis] = bats[bat, axis] + velocities[bat, axis]
        cost = evaluate(run, candidate)
        if cost < costs[bat] and uniform(run.chance) < loudness[bat]:
            copy_point(candidate, bats[bat])
            costs[bat] = cost
            loudness[bat] *= settings.quieting
            pulse_rates[bat] = settings.pulse_rate * (1.0 - math.exp(-settings.pulse_growth * run.tally[0].iterations))

"""Firefly: each firefly flies toward every brighter one, less the farther it is, with noise that dies away.

Yang 2008; the presets follow the programs of Porkhial 2024. We depart from its Eggholder program, which clips the swarm
and tests for the target once an iteration. We do both at each move, as no point out of bounds is ever evaluated and no
best point lost, and so need far fewer iterations. Our defaults see farther, build on a gain at once, and fit the noise
to the budget.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.compiled import hot_kernel, kernel
from swarm_planner.optimizers.core.chance import signed_uniform
from swarm_planner.optimizers.core.population import copy_population, distance, offer, worst_of
from swarm_planner.optimizers.core.run import (
    Run,
    copy_point,
    evaluate,
    exhausted,
    first_population,
    next_iteration,
    progress,
    scatter,
    span,
)
from swarm_planner.settings import SettingsGroup, setting

_SCHEDULE_ITERATIONS = 1000
_FADED = 0.005  # the share of its noise that `fit_budget` leaves at the end of a run


@dataclass(frozen=True)
class Settings(SettingsGroup):
    attraction: float = setting(1.0, "Share of the way flown toward a near firefly (beta0).", minimum=0, maximum=10)
    visibility: float = setting(
        1.5, "Distance at which attraction falls to 1/e (1/sqrt(gamma)).", minimum=1e-9, maximum=1000
    )
    noise: float = setting(0.9, "Largest random step at the outset (alpha).", minimum=0, maximum=10)
    decay: float = setting(0.95, "Share of the noise that is left after an iteration.", minimum=0, maximum=1)
    fit_budget: bool = setting(True, "Whether the noise fades faster where the budget is short.")
    restart_noise: float = setting(1e-8, "Noise under which the swarm scatters and starts again.", minimum=0, maximum=1)
    eager: bool = setting(True, "Whether a move that is kept attracts others at once, not from the next iteration.")
    in_place: bool = setting(False, "Whether fireflies move, instead of pooling their moves and keeping the best.")


_THESIS = Settings(visibility=10 / 1024, fit_budget=False, restart_noise=0.0, eager=False)
PRESETS = {
    "published": _THESIS,
    # That study draws its noise from half as wide an interval.
    "published_eggholder": _THESIS.changed({"noise": 0.45, "decay": 0.97, "restart_noise": 5e-5, "in_place": True}),
}


@kernel
def search(run: Run, settings: Settings) -> None:
    positions, costs = first_population(run)
    at_once = settings.eager or settings.in_place
    parents, parent_costs = (positions, costs) if at_once else (positions.copy(), costs.copy())
    candidate, noise = np.empty(len(run.lower)), settings.noise
    while next_iteration(run, positions):
        if noise < settings.restart_noise:
            noise = settings.noise
            for firefly in range(len(positions)):
                scatter(run, positions[firefly])
                costs[firefly] = evaluate(run, positions[firefly])
        copy_population(positions, costs, parents, parent_costs)
        _fly(run, settings, noise, parents, parent_costs, positions, costs, candidate)
        noise *= settings.decay


@hot_kernel
def _fly(
    run: Run, settings: Settings, noise: float,
    parents: Floats, parent_costs: Floats, positions: Floats, costs: Floats, candidate: Floats,
) -> None:  # fmt: skip
    for firefly in range(len(parents)):
        if exhausted(run):
            return
        if settings.fit_budget:
            noise = min(noise, settings.noise * _FADED ** progress(run, _SCHEDULE_ITERATIONS))
        for brighter in range(len(parents)):
            if parent_costs[brighter] > parent_costs[firefly]:
                continue
            here, there = parents[firefly], parents[brighter]
            haze = distance(run, here, there) / settings.visibility
            pull = settings.attraction * math.exp(-haze * haze)
            for axis in range(len(candidate)):
                jitter = noise * signed_uniform(run.chance) * span(run, axis)
                candidate[axis] = here[axis] + pull * (there[axis] - here[axis]) + jitter
            if settings.in_place:
                costs[firefly] = evaluate(run, candidate)
                copy_point(candidate, here)
            else:
                offer(run, candidate, positions, costs, worst_of(costs))

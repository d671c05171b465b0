"""Bacterial foraging: bacteria tumble and swim downhill, the healthier half divides, and some are scattered.

Passino 2002; the presets follow the program of Porkhial 2024. We depart from it in one way: it can lose its best point,
and we keep the best that was ever evaluated. Our defaults also shrink the tumble as the run goes on.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from swarm_planner.arrays import Floats, Integers
from swarm_planner.compiled import hot_kernel, kernel
from swarm_planner.optimizers.core.chance import draw_direction, uniform
from swarm_planner.optimizers.core.population import rank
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

_SCHEDULE_ITERATIONS = 200


@dataclass(frozen=True)
class Settings(SettingsGroup):
    step: float = setting(0.2, "Length of a tumble at the outset.", minimum=0, maximum=10)
    shrink: float = setting(0.04, "Share of that length left at the end of the run.", minimum=1e-12, maximum=1)
    swims: int = setting(1, "Further steps the same way, while the cost falls.", minimum=0, maximum=1000)
    swim_on_record: bool = setting(False, "Whether it swims only on beating the best cost of all, not just its own.")
    chemotaxis_steps: int = setting(1, "Tumbles between two reproductions.", minimum=1, maximum=10_000)
    reproductions: int = setting(4, "Reproductions between two dispersals.", minimum=1, maximum=1000)
    dispersals: int = setting(4, "Dispersals in an iteration.", minimum=1, maximum=1000)
    dispersal_chance: float = setting(0.25, "Chance that a dispersal redraws a bacterium.", minimum=0, maximum=1)


_THESIS = Settings(step=0.8 / 1024, shrink=1.0, swims=2, swim_on_record=True, chemotaxis_steps=30, dispersal_chance=0.5)
PRESETS = {"published": _THESIS, "published_eggholder": _THESIS}


@kernel
def search(run: Run, settings: Settings) -> None:
    bacteria, costs = first_population(run)
    health, order, direction = np.empty(len(costs)), np.empty(len(costs), np.int64), np.empty(len(run.lower))
    while next_iteration(run, bacteria):
        for generation in range(1, settings.dispersals * settings.reproductions + 1):
            if exhausted(run):
                break
            _forage(run, settings, bacteria, costs, health, direction)
            _reproduce(bacteria, costs, health, order)
            if generation % settings.reproductions == 0:
                _disperse(run, settings, bacteria, costs)


@hot_kernel
def _forage(run: Run, settings: Settings, bacteria: Floats, costs: Floats, health: Floats, direction: Floats) -> None:
    step = settings.step * settings.shrink ** progress(run, _SCHEDULE_ITERATIONS)
    for bacterium in range(len(bacteria)):
        position = bacteria[bacterium]
        health[bacterium] = 0.0
        for _ in range(settings.chemotaxis_steps):
            if exhausted(run):
                return
            draw_direction(run.chance, direction)
            for _ in range(1 + settings.swims):
                for axis in range(len(position)):
                    position[axis] += step * direction[axis] * span(run, axis)
                to_beat = run.tally[0].best_cost if settings.swim_on_record else costs[bacterium]
                costs[bacterium] = evaluate(run, position)
                if costs[bacterium] >= to_beat:
                    break
            health[bacterium] += costs[bacterium]


@hot_kernel
def _reproduce(bacteria: Floats, costs: Floats, health: Floats, order: Integers) -> None:
    rank(health, order)
    for place in range(len(order) // 2):
        healthy, sick = order[place], order[len(order) - 1 - place]
        copy_point(bacteria[healthy], bacteria[sick])
        costs[sick] = costs[healthy]


@hot_kernel
def _disperse(run: Run, settings: Settings, bacteria: Floats, costs: Floats) -> None:
    for bacterium in range(len(bacteria)):
        if uniform(run.chance) < settings.dispersal_chance:
            scatter(run, bacteria[bacterium])
            costs[bacterium] = evaluate(run, bacteria[bacterium])

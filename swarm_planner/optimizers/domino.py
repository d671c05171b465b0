"""Domino optimisation: ranked by cost, each piece falls to a random share of the next better one's position.

Omidvar, Nejatian, Parvin, Bagherifard and Rezaie 2022. `published` is the printed rule, with a value of ours for its
constant v. That rule shrinks positions toward the origin of the coordinates, which only helps where the optimum lies
there. By default they shrink toward the best point instead. That alone would soon pile every piece on it, so the push
that the first piece gets has a random direction, dies away, and is also given to any piece that has arrived.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from swarm_planner.arrays import Floats, Integers
from swarm_planner.compiled import hot_kernel, kernel
from swarm_planner.optimizers.core.chance import signed_uniform, uniform
from swarm_planner.optimizers.core.population import copy_population, distance, rank
from swarm_planner.optimizers.core.run import Run, evaluate, first_population, next_iteration, progress, span
from swarm_planner.settings import SettingsGroup, setting

_SCHEDULE_ITERATIONS = 300
_LAST_PUSH = 0.01  # as a share of the first
_ARRIVED = 0.3  # as a share of the push


@dataclass(frozen=True)
class Settings(SettingsGroup):
    push: float = setting(0.3, "The push on the best piece (v).", minimum=0, maximum=10)
    about_origin: bool = setting(False, "Whether pieces shrink toward the origin, as printed, not the best point.")


PRESETS = {"published": Settings(push=0.01, about_origin=True)}


@kernel
def search(run: Run, settings: Settings) -> None:
    pieces, costs = first_population(run)
    standing, standing_costs, order = pieces.copy(), costs.copy(), np.empty(len(pieces), np.int64)
    while next_iteration(run, pieces):
        copy_population(pieces, costs, standing, standing_costs)
        rank(standing_costs, order)
        _topple(run, settings, standing, order, pieces, costs)


@hot_kernel
def _topple(run: Run, settings: Settings, standing: Floats, order: Integers, pieces: Floats, costs: Floats) -> None:
    push = settings.push * _LAST_PUSH ** progress(run, _SCHEDULE_ITERATIONS)
    for place in range(len(order)):
        piece, ahead = pieces[place], standing[order[max(place - 1, 0)]]
        if settings.about_origin:
            for axis in range(len(piece)):
                piece[axis] = ahead[axis] * uniform(run.chance) + (place == 0) * settings.push * span(run, axis)
        else:
            pushed = place == 0 or distance(run, ahead, run.best) < _ARRIVED * push
            for axis in range(len(piece)):
                piece[axis] = run.best[axis] + (ahead[axis] - run.best[axis]) * uniform(run.chance)
                piece[axis] += pushed * push * signed_uniform(run.chance) * span(run, axis)
        costs[place] = evaluate(run, piece)

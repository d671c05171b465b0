"""Imperialist competition: colonies move toward their empire's head, and strong empires take weak ones' colonies.

Atashpaz-Gargari and Lucas 2007; the presets follow the programs of Porkhial 2024. We depart from them in three ways.
Its Eggholder study prints a revolution step of 0.1, which misses the minimum in over half of the runs from the eight
regions; the preset has the path study's 0.4, which reaches it in all, as published. A colony moves, revolts, and may
take its head's place in one step, for one evaluation. The roulette is recast to bear costs of zero and below.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from swarm_planner.arrays import Floats, Integers
from swarm_planner.compiled import hot_kernel, kernel
from swarm_planner.optimizers.core.chance import below, normal, roulette, uniform
from swarm_planner.optimizers.core.population import rank
from swarm_planner.optimizers.core.run import Run, declare_converged, evaluate, first_population, next_iteration, span
from swarm_planner.settings import SettingsGroup, setting


@dataclass(frozen=True)
class Settings(SettingsGroup):
    empires: int = setting(3, "Empires at the outset; at most a quarter of the population.", minimum=1, maximum=100)
    assimilation: float = setting(2.0, "Longest move, against the distance to the head.", minimum=0, maximum=10)
    revolution: float = setting(0.3, "Chance of revolt, for a random half of the colonies.", minimum=0, maximum=1)
    revolution_step: float = setting(0.1, "Standard deviation of a revolt's move.", minimum=0, maximum=10)
    colony_weight: float = setting(0.1, "Weight of the colonies' mean in an empire's cost.", minimum=0, maximum=10)
    stop_at_one_empire: bool = setting(False, "Whether the run ends when one empire is left.")


PRESETS = {
    "published": Settings(empires=4, revolution_step=0.4, colony_weight=0.02, stop_at_one_empire=True),
    "published_eggholder": Settings(empires=10, revolution=0.5, revolution_step=0.4),
}


@kernel
def search(run: Run, settings: Settings) -> None:
    countries, costs = first_population(run)
    # `rulers[country]` is the country that heads its empire, so a head rules itself.
    rulers, order = np.empty(len(costs), np.int64), np.empty(len(costs), np.int64)
    empire_costs, weights = np.empty(len(costs)), np.empty(len(costs))
    empires = max(min(settings.empires, len(costs) // 4), 1)
    _found_empires(run, empires, costs, rulers, order, weights)
    while next_iteration(run, countries):
        for head in range(len(countries)):
            if rulers[head] == head:
                _govern(run, settings, head, countries, costs, rulers)
                empire_costs[head] = _empire_cost(settings, head, costs, rulers)
        if empires > 1:
            empires -= _compete(run, costs, rulers, empire_costs, weights)
        if empires == 1 and settings.stop_at_one_empire:
            declare_converged(run)


@hot_kernel
def _found_empires(run: Run, empires: int, costs: Floats, rulers: Integers, order: Integers, weights: Floats) -> None:
    rank(costs, order)
    for place in range(len(order)):
        rulers[order[place]] = order[place] if place < empires else -1
    _weigh_heads(costs, rulers, weights)
    for place in range(empires, len(order)):
        rulers[order[place]] = roulette(run.chance, weights)


@hot_kernel
def _weigh_heads(costs: Floats, rulers: Integers, weights: Floats) -> None:
    """In proportion to exp(-cost / largest cost), in a form that bears zero, negative and infinite costs."""
    least, largest = math.inf, -math.inf
    for country in range(len(costs)):
        if rulers[country] == country and costs[country] < math.inf:
            least, largest = min(least, costs[country]), max(largest, costs[country])
    for country in range(len(costs)):
        excess = (costs[country] - least) / max(abs(largest), largest - least, 1e-300)
        weights[country] = math.exp(-excess if excess < 1.0 else -1.0) if rulers[country] == country else 0.0


@hot_kernel
def _govern(run: Run, settings: Settings, head: int, countries: Floats, costs: Floats, rulers: Integers) -> None:
    """Move one empire's colonies, let some revolt, and put any that is better in the head's place."""
    unvisited = _count_colonies(head, rulers)
    restless = (unvisited + 1) // 2
    for colony in range(len(countries)):
        if rulers[colony] != head or colony == head:
            continue
        position, capital = countries[colony], countries[head]
        is_restless = below(run.chance, unvisited) < restless
        unvisited, restless = unvisited - 1, restless - is_restless
        revolts = is_restless and uniform(run.chance) < settings.revolution
        for axis in range(len(position)):
            position[axis] += settings.assimilation * uniform(run.chance) * (capital[axis] - position[axis])
            if revolts:
                position[axis] += settings.revolution_step * span(run, axis) * normal(run.chance)
        costs[colony] = evaluate(run, position)
        if costs[colony] < costs[head]:
            costs[colony], costs[head] = costs[head], costs[colony]
            for axis in range(len(position)):
                position[axis], capital[axis] = capital[axis], position[axis]


@hot_kernel
def _empire_cost(settings: Settings, head: int, costs: Floats, rulers: Integers) -> float:
    colonies, total = _count_colonies(head, rulers), 0.0
    for colony in range(len(costs)):
        if rulers[colony] == head and colony != head:
            total += costs[colony]
    return costs[head] + settings.colony_weight * total / max(colonies, 1)


@hot_kernel
def _compete(run: Run, costs: Floats, rulers: Integers, empire_costs: Floats, weights: Floats) -> bool:
    """Hand the weakest empire's weakest colony to another. Says whether that empire fell."""
    loser = prize = -1
    for head in range(len(costs)):
        if rulers[head] == head and (loser < 0 or empire_costs[head] > empire_costs[loser]):
            loser = head
    for colony in range(len(costs)):
        if rulers[colony] == loser and colony != loser and (prize < 0 or costs[colony] > costs[prize]):
            prize = colony
    _weigh_heads(empire_costs, rulers, weights)
    weights[loser] = 0.0
    if prize >= 0:
        rulers[prize] = roulette(run.chance, weights)
    if _count_colonies(loser, rulers) == 0:
        rulers[loser] = roulette(run.chance, weights)
    return rulers[loser] != loser


@hot_kernel
def _count_colonies(head: int, rulers: Integers) -> int:
    subjects = 0
    for country in range(len(rulers)):
        subjects += rulers[country] == head
    return subjects - 1

"""Electric fish: good fish probe one coordinate near them, and poor fish swim toward the good ones they sense.

Yilmaz and Sen 2020; the presets follow the programs of Porkhial 2024. We depart from them in measuring distances with
the bounds scaled to a unit cube, which changes nothing where all ranges are equal, as theirs are.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Flags, Floats
from swarm_planner.compiled import hot_kernel, kernel
from swarm_planner.optimizers.core.chance import below, roulette, signed_uniform, uniform
from swarm_planner.optimizers.core.population import best_of, distance, offer
from swarm_planner.optimizers.core.run import Run, copy_point, exhausted, first_population, next_iteration, span
from swarm_planner.settings import SettingsGroup, setting

_NEAREST = 1e-12  # keeps the signal of a fish in the same place finite


@dataclass(frozen=True)
class Settings(SettingsGroup):
    memory: float = setting(0.9, "Share of its amplitude that a fish keeps each iteration.", minimum=0, maximum=1)
    sensed: int = setting(3, "Active fish that a passive one listens to (K).", minimum=1, maximum=1000)
    with_replacement: bool = setting(False, "Whether it may draw the same active fish more than once.")
    redraw: float = setting(0.1, "Chance that a passive fish redraws one coordinate.", minimum=0, maximum=1)
    flat_deviation: float = setting(
        0.0, "Standard deviation of the costs at or under which frequencies are random.", minimum=0, maximum=1e9
    )


_THESIS = Settings(memory=0.99999, sensed=7, with_replacement=True, redraw=0.5, flat_deviation=1e-5)
PRESETS = {"published": _THESIS, "published_eggholder": _THESIS.changed({"memory": 0.9999, "sensed": 21})}


class _School(NamedTuple):
    positions: Floats
    costs: Floats
    frequencies: Floats
    amplitudes: Floats
    active: Flags


@kernel
def search(run: Run, settings: Settings) -> None:
    positions, costs = first_population(run)
    school = _School(positions, costs, np.empty(len(costs)), np.zeros(len(costs)), np.empty(len(costs), np.bool_))
    candidate, weights = np.empty(len(run.lower)), np.empty(len(costs))
    while next_iteration(run, positions):
        _discharge(run, settings, school)
        _swim(run, settings, school, weights, candidate)


@hot_kernel
def _discharge(run: Run, settings: Settings, school: _School) -> None:
    """Set each fish's frequency and amplitude from its cost, and decide whether it is active."""
    best, worst, deviation = _spread(school.costs)
    memory = settings.memory if run.tally[0].iterations > 1 else 0.0
    for fish in range(len(school.costs)):
        if deviation > settings.flat_deviation and worst > best:
            school.frequencies[fish] = max(worst - school.costs[fish], 0.0) / (worst - best)
        else:
            school.frequencies[fish] = uniform(run.chance)
        school.amplitudes[fish] = memory * school.amplitudes[fish] + (1.0 - memory) * school.frequencies[fish]
        school.active[fish] = school.frequencies[fish] > uniform(run.chance)


@hot_kernel
def _spread(costs: Floats) -> tuple[float, float, float]:
    """The least, the largest and the standard deviation of the finite costs."""
    best = worst = costs[best_of(costs)]
    count, total, squares = 0, 0.0, 0.0
    for fish in range(len(costs)):
        if costs[fish] < math.inf:
            worst, excess = max(worst, costs[fish]), costs[fish] - best
            count, total, squares = count + 1, total + excess, squares + excess * excess
    return best, worst, math.sqrt((squares - total * total / count) / count)


@hot_kernel
def _swim(run: Run, settings: Settings, school: _School, weights: Floats, candidate: Floats) -> None:
    for fish in range(len(school.costs)):
        if exhausted(run):
            return
        if school.active[fish]:
            _probe(run, school, fish, weights, candidate)
        else:
            _follow(run, settings, school, fish, weights, candidate)
        offer(run, candidate, school.positions, school.costs, fish)


@hot_kernel
def _probe(run: Run, school: _School, fish: int, weights: Floats, candidate: Floats) -> None:
    here, amplitude = school.positions[fish], school.amplitudes[fish]
    for other in range(len(weights)):
        weights[other] = other != fish and distance(run, here, school.positions[other]) < amplitude
    neighbour, axis = roulette(run.chance, weights), below(run.chance, len(here))
    reach = school.positions[neighbour, axis] - here[axis] if neighbour >= 0 else span(run, axis) * amplitude
    copy_point(here, candidate)
    candidate[axis] += signed_uniform(run.chance) * reach


@hot_kernel
def _follow(run: Run, settings: Settings, school: _School, fish: int, weights: Floats, candidate: Floats) -> None:
    here = school.positions[fish]
    for other in range(len(weights)):
        weights[other] = 0.0
        if school.active[other]:
            weights[other] = school.amplitudes[other] / (distance(run, here, school.positions[other]) + _NEAREST)
    # The candidate first holds the reference: a running mean of the sensed fish, weighted by amplitude.
    copy_point(here, candidate)
    total_amplitude = 0.0
    for _ in range(settings.sensed):
        sensed = roulette(run.chance, weights)
        if sensed < 0:
            break
        if not settings.with_replacement:
            weights[sensed] = 0.0
        total_amplitude += school.amplitudes[sensed]
        share = school.amplitudes[sensed] / total_amplitude
        for axis in range(len(here)):
            candidate[axis] += share * (school.positions[sensed, axis] - candidate[axis])
    for axis in range(len(here)):
        share = signed_uniform(run.chance) if uniform(run.chance) > school.frequencies[fish] else 0.0
        candidate[axis] = here[axis] + share * (candidate[axis] - here[axis])
    if uniform(run.chance) < settings.redraw:
        axis = below(run.chance, len(here))
        candidate[axis] = run.lower[axis] + uniform(run.chance) * span(run, axis)

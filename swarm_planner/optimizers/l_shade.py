"""L-SHADE: differential evolution that learns its two rates from its successes, while its population shrinks.

Tanabe and Fukunaga 2014: current-to-pbest/1/bin with an archive of replaced parents. The published settings begin with
18 members for each dimension; by default it begins with the population that it is given, as the other optimisers do.
In the paper a slot of the memory that reaches the terminal value keeps it. Here, as in the authors' program, it is
written over in its turn.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Integers
from swarm_planner.compiled import hot_kernel, kernel, lean_kernel
from swarm_planner.optimizers.core.chance import Chance, below, normal, uniform
from swarm_planner.optimizers.core.population import rank, worst_of
from swarm_planner.optimizers.core.run import UNLIMITED, Run, copy_point, evaluate, next_iteration, progress, scatter
from swarm_planner.settings import SettingsGroup, setting

_FEWEST_MEMBERS = 4  # at the end of the budget: as many as one mutation reads
_FEWEST_LEADERS = 2  # with one, every member would head for the same point
_SPREAD = 0.1  # of a drawn rate about the remembered one, as published
_FIRST_RATE = 0.5  # that the memory holds of both
_NO_CROSSOVER = -1.0  # the paper's terminal value: this slot of the memory crosses only one coordinate
_LARGEST_GAIN = 1e300  # stands for the gain on an infinite cost, so that gains still add up


@dataclass(frozen=True)
class Settings(SettingsGroup):
    members_per_dimension: int = setting(
        0, "Size of the first population, if that is more than `population`.", minimum=0, maximum=100
    )
    memory: int = setting(6, "Generations whose successful rates are remembered (H).", minimum=1, maximum=1000)
    leaders: float = setting(0.11, "Share of the members that the others head for (p).", minimum=0, maximum=1)
    archive: float = setting(2.6, "Replaced parents that are kept, for each member.", minimum=0, maximum=10)


PRESETS = {"published": Settings(members_per_dimension=18)}


class _Generation(NamedTuple):
    """A row for each member. Only the first rows are alive, and fewer as the search goes on."""

    members: Floats
    costs: Floats
    order: Integers  # from the best to the worst
    trials: Floats
    trial_costs: Floats
    weights: Floats  # of each trial's differences (F)
    crossovers: Floats  # each trial's chance of taking a coordinate from the mutant (CR)


@kernel
def search(run: Run, settings: Settings) -> None:
    size = len(run.lower)
    most = alive = max(run.budget.population, settings.members_per_dimension * size)
    generation = _Generation(
        np.empty((most, size)), np.empty(most), np.empty(most, np.int64),
        np.empty((most, size)), np.empty(most), np.empty(most), np.empty(most),
    )  # fmt: skip
    archive, archived = np.empty((_rounded(settings.archive * most), size)), 0
    memory, slot = np.full((settings.memory, 2), _FIRST_RATE), 0  # rows of F and CR
    _populate(run, generation)
    while next_iteration(run, generation.members):
        _try_trials(run, settings, generation, alive, memory, archive[:archived])
        if _remember(generation, alive, memory[slot]):
            slot = (slot + 1) % len(memory)
        archived = _select(run.chance, generation, alive, archive[: _rounded(settings.archive * alive)], archived)
        wanted = _rounded(most - (most - min(_FEWEST_MEMBERS, most)) * progress(run, UNLIMITED))
        alive = _drop_the_worst(generation, alive, wanted)
        archived = min(archived, _rounded(settings.archive * alive))


@hot_kernel
def _rounded(count: float) -> int:
    return int(count + 0.5)


@lean_kernel
def _populate(run: Run, generation: _Generation) -> None:
    """As `first_population`, for a population that may be larger than the run's."""
    for member in range(len(generation.members)):
        if member < len(run.given):
            copy_point(run.given[member], generation.members[member])
        else:
            scatter(run, generation.members[member])
        generation.costs[member] = evaluate(run, generation.members[member])


@lean_kernel
def _try_trials(
    run: Run, settings: Settings, generation: _Generation, alive: int, memory: Floats, archive: Floats
) -> None:
    members, chance = generation.members, run.chance
    rank(generation.costs[:alive], generation.order[:alive])
    leaders = max(_rounded(settings.leaders * alive), _FEWEST_LEADERS)
    for member in range(alive):
        weight, crossover = _draw_rates(chance, memory[below(chance, len(memory))])
        parent, leader = members[member], members[generation.order[below(chance, leaders)]]
        first, second = _draw_two_others(chance, member, alive, len(archive))
        plus, minus = members[first], members[second] if second < alive else archive[second - alive]
        trial, surely_crossed = generation.trials[member], below(chance, len(parent))
        for axis in range(len(trial)):
            trial[axis] = parent[axis]
            if uniform(chance) < crossover or axis == surely_crossed:
                mutant = parent[axis] + weight * (leader[axis] - parent[axis] + plus[axis] - minus[axis])
                bounded = min(max(mutant, run.lower[axis]), run.upper[axis])
                trial[axis] = mutant if bounded == mutant else (bounded + parent[axis]) / 2
        generation.weights[member], generation.crossovers[member] = weight, crossover
        generation.trial_costs[member] = evaluate(run, trial)


@hot_kernel
def _draw_rates(chance: Chance, remembered: Floats) -> tuple[float, float]:
    """F from a Cauchy distribution, drawn again until it is positive, and CR from a normal one."""
    weight = 0.0
    while weight <= 0.0:
        weight = remembered[0] + _SPREAD * math.tan(math.pi * (uniform(chance) - 0.5))
    crossover = 0.0 if remembered[1] == _NO_CROSSOVER else remembered[1] + _SPREAD * normal(chance)
    return min(weight, 1.0), min(max(crossover, 0.0), 1.0)


@hot_kernel
def _draw_two_others(chance: Chance, member: int, alive: int, archived: int) -> tuple[int, int]:
    """Another member, and a third from the members followed by the archive, if there is a third."""
    first = (member + 1 + below(chance, alive - 1)) % alive
    second = member
    while alive + archived > 2 and (second == member or second == first):  # noqa: SIM109, which numba compiles slowly
        second = below(chance, alive + archived)
    return first, second


@lean_kernel
def _remember(generation: _Generation, alive: int, remembered: Floats) -> bool:
    """Lehmer's means of the rates that succeeded, each weighted by its gain. Says whether any did."""
    weights = squared_weights = crossovers = squared_crossovers = 0.0
    for member in range(alive):
        if generation.trial_costs[member] < generation.costs[member]:
            gain = min(generation.costs[member] - generation.trial_costs[member], _LARGEST_GAIN)
            weights += gain * generation.weights[member]
            squared_weights += gain * generation.weights[member] ** 2
            crossovers += gain * generation.crossovers[member]
            squared_crossovers += gain * generation.crossovers[member] ** 2
    if weights == 0.0:
        return False
    remembered[0] = squared_weights / weights
    remembered[1] = _NO_CROSSOVER if crossovers == 0.0 else squared_crossovers / crossovers
    return True


@lean_kernel
def _select(chance: Chance, generation: _Generation, alive: int, archive: Floats, archived: int) -> int:
    """A trial that is no worse replaces its parent, and a beaten parent is archived. Returns how many now are."""
    for member in range(alive):
        if generation.trial_costs[member] < generation.costs[member] and len(archive) > 0:
            place = archived if archived < len(archive) else below(chance, len(archive))
            copy_point(generation.members[member], archive[place])
            archived = min(archived + 1, len(archive))
        if generation.trial_costs[member] <= generation.costs[member]:
            copy_point(generation.trials[member], generation.members[member])
            generation.costs[member] = generation.trial_costs[member]
    return archived


@hot_kernel
def _drop_the_worst(generation: _Generation, alive: int, wanted: int) -> int:
    while alive > wanted:
        worst = worst_of(generation.costs[:alive])
        alive -= 1
        copy_point(generation.members[alive], generation.members[worst])
        generation.costs[worst] = generation.costs[alive]
    return alive

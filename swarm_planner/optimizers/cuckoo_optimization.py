"""Cuckoo optimisation: cuckoos lay eggs around them, the best survive, and all migrate toward the best society.

Rajabioun 2011. It is not cuckoo search. In `published`, as in its author's code, fitter birds lay more eggs and the
flock grows until it meets the population. The five founders, the clutch in step with rank, and the radius are our
choices. Eggs must reach the next valley, or the flock settles in the first: a full flock's reach about radius /
population of the range. We depart from the paper in that a tenth as many die as there are eggs, but they are the worst
of eggs and birds alike. Our defaults lay fewer eggs, nearer, and never stop by themselves.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from swarm_planner.arrays import Floats, Integers
from swarm_planner.compiled import hot_kernel, kernel
from swarm_planner.optimizers.core.chance import below, draw_direction, signed_uniform, uniform
from swarm_planner.optimizers.core.population import best_of, distance, offer, offset, worst_of
from swarm_planner.optimizers.core.run import (
    Run,
    copy_point,
    declare_converged,
    evaluate,
    exhausted,
    next_iteration,
    scatter,
    span,
)
from swarm_planner.settings import SettingsGroup, setting

_CLUSTERING_ROUNDS = 3
_CONVERGED_DISTANCE, _CONVERGED_SHARE = 1e-4, 0.95


@dataclass(frozen=True)
class Settings(SettingsGroup):
    fewest_eggs: int = setting(2, "Fewest eggs that a cuckoo lays.", minimum=2, maximum=1000)
    extra_eggs: int = setting(2, "Most eggs that it lays beyond those.", minimum=0, maximum=1000)
    eggs_by_rank: bool = setting(False, "Whether fitter birds lay more eggs, in place of a random number.")
    founders: int = setting(
        10_000, "Birds at the outset, at most. They multiply up to the population.", minimum=1, maximum=10_000
    )
    radius: float = setting(2.0, "Laying radius of a cuckoo that had all the eggs (alpha).", minimum=0, maximum=1000)
    clusters: int = setting(3, "Societies that k-means groups the birds into.", minimum=1, maximum=100)
    deviation: float = setting(math.pi / 6, "Widest turn from the way, in radians.", minimum=0, maximum=math.pi)
    stop_when_converged: bool = setting(False, "Whether the run ends when 95% of the birds are at the target.")


PRESETS = {
    "published": Settings(
        fewest_eggs=5, extra_eggs=15, eggs_by_rank=True, founders=5, radius=5.0, stop_when_converged=True
    )
}


@kernel
def search(run: Run, settings: Settings) -> None:
    cap, size = run.budget.population, len(run.lower)
    birds, costs, parents = np.empty((cap, size)), np.empty(cap), np.empty((cap, size))
    clutches, societies, direction = np.empty(cap, np.int64), np.empty(cap, np.int64), np.empty(size)
    centres = np.empty((settings.clusters, size))
    living = min(max(settings.founders, len(run.given)), cap)
    _found(run, living, birds, costs)
    while next_iteration(run, birds):
        laying = living
        eggs = _choose_clutches(run, settings, costs[:laying], clutches)
        living = min(laying + eggs - eggs // 10, cap)
        flock, flock_costs, clusters = birds[:living], costs[:living], min(settings.clusters, living)
        for bird in range(laying):
            copy_point(birds[bird], parents[bird])
        _lay(run, settings, parents[:laying], clutches, eggs, flock, flock_costs, direction)
        _cluster(run, flock, centres[:clusters], societies)
        _migrate(run, settings, flock, flock_costs, _target(flock_costs, societies, clusters), direction)


@hot_kernel
def _found(run: Run, founders: int, birds: Floats, costs: Floats) -> None:
    """The first birds. The places of those yet to hatch repeat them, at a cost that any egg beats."""
    for bird in range(len(birds)):
        if bird >= founders:
            copy_point(birds[bird - founders], birds[bird])
        elif bird < len(run.given):
            copy_point(run.given[bird], birds[bird])
        else:
            scatter(run, birds[bird])
        costs[bird] = evaluate(run, birds[bird]) if bird < founders else math.inf


@hot_kernel
def _choose_clutches(run: Run, settings: Settings, costs: Floats, clutches: Integers) -> int:
    """Fill in how many eggs each bird lays, and return their sum."""
    eggs = 0
    for bird in range(len(costs)):
        if settings.eggs_by_rank:
            no_fitter = -1  # not counting itself
            for other in range(len(costs)):
                no_fitter += costs[other] >= costs[bird]
            extra = settings.extra_eggs * no_fitter // max(len(costs) - 1, 1)
        else:
            extra = below(run.chance, settings.extra_eggs + 1)
        clutches[bird] = settings.fewest_eggs + extra
        eggs += clutches[bird]
    return eggs


@hot_kernel
def _lay(
    run: Run, settings: Settings, parents: Floats, clutches: Integers, all_eggs: int,
    birds: Floats, costs: Floats, egg: Floats,
) -> None:  # fmt: skip
    for parent in range(len(parents)):
        for _ in range(clutches[parent]):
            if exhausted(run):
                return
            draw_direction(run.chance, egg)
            reach = uniform(run.chance) * settings.radius * clutches[parent] / all_eggs
            for axis in range(len(egg)):
                egg[axis] = parents[parent, axis] + reach * egg[axis] * span(run, axis)
            offer(run, egg, birds, costs, worst_of(costs))


@hot_kernel
def _cluster(run: Run, birds: Floats, centres: Floats, societies: Integers) -> None:
    """A few rounds of k-means, from the first birds: their order is random already."""
    for society in range(len(centres)):
        copy_point(birds[society], centres[society])
    for _ in range(_CLUSTERING_ROUNDS):
        for bird in range(len(birds)):
            nearest = math.inf
            for society in range(len(centres)):
                apart = distance(run, birds[bird], centres[society])
                if society == 0 or apart < nearest:
                    nearest, societies[bird] = apart, society
        for society in range(len(centres)):
            members = 0
            for bird in range(len(birds)):
                if societies[bird] == society:
                    members += 1
                    for axis in range(len(run.lower)):
                        centres[society, axis] += (birds[bird, axis] - centres[society, axis]) / members


@hot_kernel
def _target(costs: Floats, societies: Integers, count: int) -> int:
    """The best bird of the society with the best mean cost."""
    target, least_mean = best_of(costs), math.inf
    for society in range(count):
        leader, members, total = 0, 0, 0.0
        for bird in range(len(costs)):
            if societies[bird] == society:
                leader = bird if members == 0 or costs[bird] < costs[leader] else leader
                members, total = members + 1, total + costs[bird]
        if members > 0 and total / members < least_mean:
            target, least_mean = leader, total / members
    return target


@hot_kernel
def _migrate(run: Run, settings: Settings, birds: Floats, costs: Floats, target: int, aside: Floats) -> None:
    arrived = 0
    for bird in range(len(birds)):
        position, goal = birds[bird], birds[target]
        way = distance(run, position, goal)
        arrived += way < _CONVERGED_DISTANCE
        if way == 0.0:
            continue
        _draw_perpendicular(run, position, goal, way, aside)
        share, turn = uniform(run.chance), settings.deviation * signed_uniform(run.chance)
        ahead, sideways = share * math.cos(turn), share * math.sin(turn) * way
        for axis in range(len(position)):
            position[axis] += ahead * (goal[axis] - position[axis]) + sideways * aside[axis] * span(run, axis)
        costs[bird] = evaluate(run, position)
    if settings.stop_when_converged and arrived >= _CONVERGED_SHARE * len(birds):
        declare_converged(run)


@hot_kernel
def _draw_perpendicular(run: Run, position: Floats, goal: Floats, way: float, aside: Floats) -> None:
    """A random unit vector at right angles to the way; zero where there is only one dimension."""
    draw_direction(run.chance, aside)
    along = 0.0
    for axis in range(len(aside)):
        along += aside[axis] * offset(run, position, goal, axis) / way
    across = math.sqrt(max(1.0 - along * along, 1e-12))
    for axis in range(len(aside)):
        aside[axis] = (aside[axis] - along * offset(run, position, goal, axis) / way) / across

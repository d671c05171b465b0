"""Evaluations a second on the classic path problem, beside niapy, for each optimiser that both have.

Niapy gets the cost as its users would write it, in NumPy. A second ratio gives it our compiled cost, which leaves only
the difference between the optimisers. Each side has its own default settings and a population of 20.
"""

import logging
import sys

import numpy as np
from niapy.algorithms import basic, other
from niapy.problems import Problem
from niapy.task import Task

from benchmarks.measure import print_table, timed, with_geometric_mean
from swarm_planner.optimizers.core.chance import new_chance
from swarm_planner.optimizers.core.limits import SearchLimits
from swarm_planner.optimizers.core.minimize import search
from swarm_planner.optimizers.core.optimizer import Optimizer
from swarm_planner.studies import classic

PEERS = {
    "bacterial_foraging": basic.BacterialForagingOptimization,
    "bat": basic.BatAlgorithm,
    "cuckoo_search": basic.CuckooSearch,
    "differential_evolution": basic.DifferentialEvolution,
    "firefly": basic.FireflyAlgorithm,
    "genetic": basic.GeneticAlgorithm,
    "particle_swarm": basic.ParticleSwarmAlgorithm,
    "random_search": other.RandomSearch,
    "simulated_annealing": other.SimulatedAnnealing,
}
POPULATION, EVALUATIONS, ROUNDS = 20, 4000, 5
SIZE, BOUND = 2 * classic.FREE_POINTS, 512.0
TARGET = 25


class NumpyCost(Problem):
    def __init__(self):
        super().__init__(SIZE, -BOUND, BOUND)
        self.free_basis, self.fixed_part = classic.basis()[:, 1:-1].T.copy(), classic.curve(np.zeros(SIZE)).T.copy()
        self.circle_xs, self.circle_ys, self.radii = classic.world().circles.T[:, :, None].copy()

    def _evaluate(self, candidate):
        xs, ys = self.fixed_part + candidate.reshape(2, -1) @ self.free_basis
        length = np.sqrt((xs[1:] - xs[:-1]) ** 2 + (ys[1:] - ys[:-1]) ** 2).sum()
        distances = np.sqrt((xs - self.circle_xs) ** 2 + (ys - self.circle_ys) ** 2)
        return length * (1 + classic.PENALTY * np.maximum(1 - distances / self.radii, 0).sum() / classic.SAMPLES)


class CompiledCost(Problem):
    def __init__(self):
        super().__init__(SIZE, -BOUND, BOUND)
        self.objective = classic.objective()

    def _evaluate(self, candidate):
        return self.objective.values(candidate[None])[0]


def our_rate(name, seed):
    optimizer, upper = Optimizer(name), np.full(SIZE, BOUND)
    optimizer.compile()
    limits = SearchLimits(POPULATION, max_evaluations=EVALUATIONS)
    run, seconds = timed(search, optimizer, classic.objective(), -upper, upper, limits, new_chance(seed))
    return run.tally[0]["evaluations"] / seconds


def peer_rate(name, seed, problem):
    is_single_point = name in ("random_search", "simulated_annealing")
    algorithm = PEERS[name](seed=seed, **({} if is_single_point else {"population_size": POPULATION}))
    # Niapy's random search compares each candidate with all before it, so a long run would be unfair to it.
    task = Task(problem, max_evals=POPULATION if name == "random_search" else EVALUATIONS)
    with np.errstate(all="ignore"):
        _, seconds = timed(algorithm.run, task)
    if algorithm.bad_run():
        raise algorithm.exception
    return task.evals / seconds


def main():
    logging.disable(logging.INFO)
    costs = NumpyCost(), CompiledCost()
    for candidate in np.random.default_rng(0).uniform(-BOUND, BOUND, (100, SIZE)):
        np.testing.assert_allclose(*(cost.evaluate(candidate) for cost in costs), rtol=1e-9)
    rows = []
    for name in PEERS:
        # The sides take turns, and each keeps its best round, so that a busy moment cannot fall on one alone.
        rounds = [[our_rate(name, seed), *(peer_rate(name, seed, cost) for cost in costs)] for seed in range(ROUNDS)]
        ours, with_numpy, with_ours = np.max(rounds, axis=0)
        rows.append((name, ours, with_numpy, ours / with_numpy, ours / with_ours))
    headers = ["optimiser", "ours", "niapy", "ours / niapy", "ours / niapy with our compiled cost"]
    print_table("Evaluations a second on the classic problem", headers, with_geometric_mean(rows))
    slow = [name for name, _, _, ratio, _ in rows if ratio < TARGET]
    return f"under {TARGET} times niapy: {', '.join(slow)}" if slow else 0


if __name__ == "__main__":
    sys.exit(main())

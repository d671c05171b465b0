"""Write a grey wolf optimiser, compare it with three rivals on the suite, and make a paper's tables and figures."""

import numpy as np

from swarm_planner import compare, minimize, path_suite


def grey_wolf(cost, bounds, budget, rng, pack=20):
    """Mirjalili, Mirjalili and Lewis 2014: the pack closes in on its three best finds. `cost` ends the search."""
    wolves = rng.uniform(*bounds.T, (pack, len(bounds)))
    leaders, leaders_costs = np.empty((0, len(bounds))), np.empty(0)
    for spent in range(0, budget, pack):
        costs = np.append(leaders_costs, [cost(wolf) for wolf in wolves])
        best = np.argsort(costs)[:3]
        leaders, leaders_costs = np.vstack([leaders, wolves])[best], costs[best]
        shape = (3, *wolves.shape)
        strides = 2 * (1 - spent / budget) * rng.uniform(-1, 1, shape)
        distances = np.abs(rng.uniform(0, 2, shape) * leaders[:, None] - wolves)
        wolves = np.clip((leaders[:, None] - strides * distances).mean(axis=0), *bounds.T)


# A quick look. For a paper, take 30 runs of 3,000 evaluations or more, and leave out `workers` to use every core.
comparison = compare(
    [grey_wolf, "l_shade", "cma_es", "mealpy:OriginalWOA"],
    runs=5,
    population=20,
    max_evaluations=300,
    output="wolves",
    workers=1,
)
print(comparison)
print("For pdflatex:", comparison.write_paper())

problem = path_suite()["forest_8"]
found = minimize(problem, problem.bounds, grey_wolf, seed=0, max_evaluations=3000)
plan = problem.plan(found.x)
print(f"Through the forest in {plan.length:.2f} m; the best known is {problem.best_known:.2f} m")
plan.plot(problem.world.plot()).figure.savefig("07_own_optimizer.png", bbox_inches="tight")

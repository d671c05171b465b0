name: The classic path problem
description: >-
  Porkhial 2024: five optimisers move three free points of a spline among ten circles. The published figures are
  means of 5 runs in MATLAB. The published cost checks only 100 samples of the curve, so a run can end on a curve that
  cuts a circle between two: it counts toward the length, as in the thesis, but is no success. The last three problems
  go through the planner, with our defaults, and every path of theirs is certified.
runs: 30
population: 20
optimizers: [firefly, electric_fish, cuckoo_search, imperialist, bacterial_foraging, random_search]
problems:
  - function: classic
    label: As published, 100 iterations
    preset: published
    iterations: 100
    published: &long
      firefly: {mean: 1099.94, deviation: 0.7, seconds: 41.9}
      electric_fish: {mean: 1130.86, deviation: 37.4, seconds: 3.7}
      cuckoo_search: {mean: 1137.04, deviation: 22.2, seconds: 6.5}
      imperialist: {mean: 1137.9, deviation: 42.0, seconds: 3.8}
      bacterial_foraging: {mean: 1204.6, deviation: 175.6, seconds: 1556.4}
  - function: classic
    label: As published, 20 iterations
    preset: published
    iterations: 20
    published: &short
      firefly: {mean: 1176.06, deviation: 40.46, seconds: 7.29}
      electric_fish: {mean: 1257.06, deviation: 75.32, seconds: 0.86}
      cuckoo_search: {mean: 1360.04, deviation: 43.97, seconds: 1.31}
      imperialist: {mean: 1291.38, deviation: 124.8, seconds: 0.65}
      bacterial_foraging: {mean: 1161.18, deviation: 51.41, seconds: 322.37}
  - world: classic
    label: The planner from random points, 100 iterations
    iterations: 100
    planner: &random {initialization: random, control_points: 3, clearance_weight: 0, smoothness_weight: 0}
    published: *long
  - world: classic
    label: The planner from random points, 20 iterations
    iterations: 20
    planner: *random
    published: *short
  - world: classic
    label: The planner, guided; the shortest path is 1099.215
    planner: {clearance_weight: 0, smoothness_weight: 0}

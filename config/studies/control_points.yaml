name: The number of control points
description: >-
  Porkhial 2024 tried from 3 to 100 free points on the classic path problem, and found that 3 gave the best path
  soonest. It prints no figures. The first sweep has its cost and settings; the cap on evaluations is what firefly
  spends, and cuts short only bacterial foraging. The second is the guided planner with our defaults, whose every path
  is certified. The shortest path is 1099.215.
runs: 10
optimizers: [firefly, electric_fish, cuckoo_search, imperialist, bacterial_foraging, random_search]
problems:
  - function: classic
    label: As published
    control_points: &counts [3, 5, 10, 20, 30, 40, 50, 100]
    preset: published
    population: 20
    iterations: 100
    max_evaluations: 21020
  - world: classic
    label: The guided planner
    control_points: *counts
    planner: {clearance_weight: 0, smoothness_weight: 0}

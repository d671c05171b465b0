name: Over the hills
description: >-
  A robot crosses a warehouse whose floor rolls, and pays for climbing and for leaning. The guide reads the same prices,
  but knows only a few directions, so the optimisers have real work. Each has the same budget of evaluations.
runs: 10
max_evaluations: 3000
optimizers: [
  bacterial_foraging, bat, cma_es, cuckoo_optimization, cuckoo_search, differential_evolution, domino,
  electric_fish, firefly, frog_leaping, genetic, imperialist, l_shade, particle_swarm, random_search,
  simulated_annealing, xcos_tanh,
]
problems:
  - world: warehouse
    label: Hills
    trips: 8
    cost_per_metre: swarm_planner.studies.hills:effort
    planner: {clearance_weight: 0, smoothness_weight: 0}

# What we found is in docs/performance.md.

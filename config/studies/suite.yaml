name: The suite of path problems
description: >-
  Twelve fixed problems, from open circles to rooms and a trap, in 4 to 30 dimensions. The cost is the length of a disc's
  path, and at least twice that of the problem's rough first curve if it touches. No optimiser is given a point to
  start from, and all have the same evaluations.
runs: 10
population: 30
max_evaluations: 3000
baseline: l_shade
optimizers: [
  bacterial_foraging, bat, cma_es, cuckoo_optimization, cuckoo_search, differential_evolution, domino,
  electric_fish, firefly, frog_leaping, genetic, imperialist, l_shade, particle_swarm, random_search,
  simulated_annealing, xcos_tanh,
]
problems:
  - suite: 1

name: Through a crowd
description: >-
  A robot crosses a square while about 25 people walk over it, and must touch nobody at any moment. Every optimiser has
  the same budget of evaluations. With no optimiser the robot takes its guide's way, or waits for gaps. Arrival is the time
  to the goal, and delay is what the people add to it.
runs: 10
max_evaluations: 4000
optimizers: [
  bacterial_foraging, bat, cma_es, cuckoo_optimization, cuckoo_search, differential_evolution, domino,
  electric_fish, firefly, frog_leaping, genetic, imperialist, l_shade, particle_swarm, random_search,
  simulated_annealing, xcos_tanh,
]
problems:
  - &trip
    world: crossing
    planner: {objective: time}
    label: East
  - {<<: *trip, label: West, start: [15, 4.5, 3.1416], goal: [1, 4.5]}
  - {<<: *trip, label: North-east, start: [1, 2.5, 0.28], goal: [15, 6.5]}
  - {<<: *trip, label: South-west, start: [15, 6.5, -2.86], goal: [1, 2.5]}
  - {<<: *trip, label: South-east, start: [1, 6.5, -0.28], goal: [15, 2.5]}
  - {<<: *trip, label: North-west, start: [15, 2.5, 2.86], goal: [1, 6.5]}

# What we found is in docs/performance.md.

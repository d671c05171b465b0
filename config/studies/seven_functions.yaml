name: Seven functions
description: >-
  The functions of Mirghaderi and Zandieh, with costs and run times put to Welch's test. Only "xcos_tanh as printed" is
  the paper's. "Our xcos_tanh" is our variant, and the annealer is ours too: the paper ran no rival, but tested against
  the figures that Lv, Yuan and Zhang 2009 report for two annealers. The printed rule shrinks points toward the origin,
  where four of these functions have their minimum; our variant does not.
runs: 100
population: 30
iterations: 300
optimizers:
  - {algorithm: xcos_tanh, preset: published, label: xcos_tanh as printed}
  - {algorithm: xcos_tanh, label: our xcos_tanh}
  - {algorithm: simulated_annealing, label: our annealer}
baseline: our annealer
problems:
  - sphere
  - ellipsoid
  - rastrigin
  - branin
  - griewank
  - rosenbrock
  - function: six_hump_camel
    published:
      xcos_tanh as printed: {best: -1.031628453, mean: -1.031627917, worst: -1.031623874}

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

# What we found, with seeds from 0 on x86-64:
#
# - On the six-hump camel, whose minimum is -1.031628453, the published mean is -1.031627917. The printed rule gives
#   -1.031628426, and our variant -1.031628159.
# - The printed rule reaches exactly 0 on the four functions whose minimum is at the origin. Our variant has no such
#   pull, and the annealer has a lower mean than it on five of the seven.
# - On equal evaluations, either xcos_tanh takes 30 to 70% of the annealer's time, with p < 1e-20 on every function.
#   That compares our programs, not the paper's.

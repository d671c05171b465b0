name: Cuckoo optimisation on Rastrigin
description: >-
  Rajabioun 2011 shows cuckoo optimisation on Rastrigin's function, whose valleys lie 1 apart. Its code gives fitter
  birds more eggs, and lets the flock grow to its cap. Here it runs with and without those two rules, and with eggs that
  reach a fifth as far: too short, once the flock is full, to land in the next valley.
runs: 100
population: 30
max_evaluations: 10000
preset: published
optimizers:
  - cuckoo_optimization
  - {algorithm: cuckoo_optimization, label: without the two rules, settings: {eggs_by_rank: false, founders: 30}}
  - {algorithm: cuckoo_optimization, label: short reach, settings: {radius: 1}}
  - algorithm: cuckoo_optimization
    label: short reach, without the rules
    settings: {radius: 1, eggs_by_rank: false, founders: 30}
  - {algorithm: cuckoo_optimization, label: our defaults, preset: default}
  - random_search
problems:
  - {function: rastrigin, label: 2 dimensions, dimensions: 2}
  - {function: rastrigin, label: "2 dimensions, twice as wide", dimensions: 2, bounds: [-5.12, 5.12]}
  - {function: rastrigin, label: 10 dimensions, dimensions: 10}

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

# What we found, with seeds from 0 on x86-64:
#
# Mean cost of 100 runs in ±2.56, with a population of 30 and up to 10,000 evaluations. The minimum is 0. The author's
# code has two rules that the preset follows: fitter birds lay more eggs, and the flock grows to its cap.
#
#   cuckoo_optimization                        2 dimensions  10 dimensions
#   published, whose radius is 5                     0.0037           12.7
#   without the two rules                           1.3e-07           12.7
#   with a radius of 1                                 0.65           15.5
#   with a radius of 1, without the two rules          0.72           14.5
#   our defaults, whose radius is 2                    0.57           13.3
#   random_search                                      0.18           38.9
#
# The two rules change little; the laying radius decides. A full flock's eggs reach about radius / population of the
# range. At a radius of 1 that is 0.17, and the valleys lie 1 apart, so the flock gathers in one valley and stays there.
# In two dimensions that loses to random search, as our defaults do. The radius of 5 is our choice, made on this
# function.

name: CEC 2014
description: >-
  The protocol of the domino paper, by Omidvar, Nejatian, Parvin, Bagherifard and Rezaie 2022: 30 functions in 30
  dimensions, ranked by Friedman's test. Function i has its minimum at 100 i. The paper reports values below those
  minima, such as 368 for the fourth and 473 for the fifth, so its table cannot be reproduced. The functions are pygmo's.
runs: 30
population: 50
max_evaluations: 150000
optimizers:
  - {algorithm: domino, preset: published, label: domino as printed}
  - domino
  - particle_swarm
  - genetic
  - simulated_annealing
  - frog_leaping
  - differential_evolution
  - cma_es
  - random_search
problems:
  - cec2014_1
  - cec2014_2
  - cec2014_3
  - function: cec2014_4
    published:
      domino as printed: {best: 368}
  - function: cec2014_5
    published:
      domino as printed: {best: 473}
  - cec2014_6
  - cec2014_7
  - cec2014_8
  - cec2014_9
  - cec2014_10
  - cec2014_11
  - cec2014_12
  - cec2014_13
  - cec2014_14
  - cec2014_15
  - cec2014_16
  - cec2014_17
  - cec2014_18
  - cec2014_19
  - cec2014_20
  - cec2014_21
  - cec2014_22
  - cec2014_23
  - cec2014_24
  - cec2014_25
  - cec2014_26
  - cec2014_27
  - cec2014_28
  - cec2014_29
  - cec2014_30

# What we found, with seeds from 0 on x86-64:
#
# On the fourth and fifth functions, the printed rule gives us 18,724 and 521.
#
#   optimiser               mean rank (Friedman's test: p = 1e-08)
#   differential_evolution                                    1.50
#   domino                                                    2.07
#   random_search                                             3.20
#   domino, as printed                                        3.23
#
# That is one seed on each function, and takes about five minutes of a core. The whole study, with nine entrants and 30
# seeds, takes hours and has not been run.

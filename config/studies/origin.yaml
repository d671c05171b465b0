name: The pull of the origin
description: >-
  As printed, domino and xcos_tanh shrink points toward the origin. Here are both rules, and our defaults, on one bowl
  with its minimum at the origin and then at 20 on every axis.
runs: 30
population: 30
max_evaluations: 9000
optimizers:
  - {algorithm: domino, preset: published, label: domino as printed}
  - domino
  - {algorithm: xcos_tanh, preset: published, label: xcos_tanh as printed}
  - xcos_tanh
  - random_search
problems: [sphere, shifted_sphere]

# What we found, with seeds from 0 on x86-64:
#
# These are mean errors of 30 runs, in 5 dimensions within ±30.
#
#                          minimum at the origin  minimum at 20 on every axis
#   domino, as printed                    7e-253                          633
#   domino                               7.1e-05                      7.1e-05
#   xcos_tanh, as printed                      0                      2.3e-05
#   xcos_tanh                            3.7e-04                      4.2e-04
#   random_search                             42                           42
#
# The printed xcos_tanh wastes its jumps on the shifted bowl, but its steps, shorter than our default's, still find it.

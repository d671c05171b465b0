name: Domino by dimensions
description: >-
  Omidvar, Nejatian, Parvin, Bagherifard and Rezaie 2022 run the first CEC 2014 function for 500 iterations in 20, 25,
  30, 40, 50, 60, 80 and 100 dimensions, and plot a member's trajectory, the mean cost and the diversity. The function's
  rotation is defined for only four of those. The function is pygmo's.
runs: 10
population: 50
iterations: 500
optimizers:
  - {algorithm: domino, preset: published, label: domino as printed}
  - domino
  - random_search
problems:
  - {function: cec2014_1, dimensions: [20, 30, 50, 100], trace: true}

# What we found, with seeds from 0 on x86-64:
#
# Mean costs of 10 runs, each of 25,050 evaluations:
#
#   dimensions  domino, as printed  domino  random_search
#   20                       1.6e9   1.4e6          3.2e8
#   30                       1.6e9   8.2e6          9.7e8
#   50                       7.1e9   2.1e7          3.4e9
#   100                     1.3e10   1.7e8         1.1e10
#
# The plots show why the printed rule loses to random search: its pieces soon pile up at the origin, and stay there.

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

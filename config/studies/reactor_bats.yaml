name: The reactor with 20 to 50 bats
description: >-
  The chapter's own settings: a loudness of 0.5, a pulse rate of 0, a local step of the loudness itself, and no bounds on
  the control. Bounds that no bat comes near stand in for none, and the walk is one over their range. The first controls
  are drawn from 0 to 2. The chapter's best, 0.0273, is shown beside every flock.
runs: 10
population: 20
iterations: 800
preset: published
optimizers:
  - {algorithm: bat, label: 20 bats, population: 20, settings: &step {walk: 0.01}}
  - {algorithm: bat, label: 30 bats, population: 30, settings: *step}
  - {algorithm: bat, label: 40 bats, population: 40, settings: *step}
  - {algorithm: bat, label: 50 bats, population: 50, settings: *step}
problems:
  - function: reactor
    bounds: [-50, 50]
    first_bounds: [0, 2]
    published:
      20 bats: {best: 0.0273}
      30 bats: {best: 0.0273}
      40 bats: {best: 0.0273}
      50 bats: {best: 0.0273}

# What we found, with seeds from 0 on x86-64:
#
# These are mean costs over ten runs.
#
#   bats  800 iterations  evaluations  at an equal 16,020 evaluations
#   20          0.027273       16,020                        0.027273
#   30          0.027274       24,030                        0.027300
#   40          0.027273       32,040                        0.027330
#   50          0.027271       40,050                        0.027358
#
# More bats gain nothing that Friedman's test can tell (p = 0.29), and at an equal budget the smallest flock wins on
# every seed.

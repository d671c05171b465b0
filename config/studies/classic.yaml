name: The classic path problem
description: >-
  Porkhial 2024: five optimisers move three free points of a spline among ten circles. The published figures are
  means of 5 runs in MATLAB. The published cost checks only 100 samples of the curve, so a run can end on a curve that
  cuts a circle between two: it counts toward the length, as in the thesis, but is no success. The last three problems
  go through the planner, with our defaults, and every path of theirs is certified.
runs: 30
population: 20
optimizers: [firefly, electric_fish, cuckoo_search, imperialist, bacterial_foraging, random_search]
problems:
  - function: classic
    label: As published, 100 iterations
    preset: published
    iterations: 100
    published: &long
      firefly: {mean: 1099.94, deviation: 0.7, seconds: 41.9}
      electric_fish: {mean: 1130.86, deviation: 37.4, seconds: 3.7}
      cuckoo_search: {mean: 1137.04, deviation: 22.2, seconds: 6.5}
      imperialist: {mean: 1137.9, deviation: 42.0, seconds: 3.8}
      bacterial_foraging: {mean: 1204.6, deviation: 175.6, seconds: 1556.4}
  - function: classic
    label: As published, 20 iterations
    preset: published
    iterations: 20
    published: &short
      firefly: {mean: 1176.06, deviation: 40.46, seconds: 7.29}
      electric_fish: {mean: 1257.06, deviation: 75.32, seconds: 0.86}
      cuckoo_search: {mean: 1360.04, deviation: 43.97, seconds: 1.31}
      imperialist: {mean: 1291.38, deviation: 124.8, seconds: 0.65}
      bacterial_foraging: {mean: 1161.18, deviation: 51.41, seconds: 322.37}
  - world: classic
    label: The planner from random points, 100 iterations
    iterations: 100
    planner: &random {initialization: random, control_points: 3, clearance_weight: 0, smoothness_weight: 0}
    published: *long
  - world: classic
    label: The planner from random points, 20 iterations
    iterations: 20
    planner: *random
    published: *short
  - world: classic
    label: The planner, guided; the shortest path is 1099.215
    planner: {clearance_weight: 0, smoothness_weight: 0}

# What we found, with seeds from 0 on x86-64:
#
# Three free points of a spline among ten circles, with a population of 20. Ours are means of 30 runs, and the published
# ones of 5. With the thesis's cost and settings:
#
#   optimiser           20 iterations: published     ours  evaluations  100 iterations: published     ours  evaluations  cut a circle
#   firefly                              1176.06  1186.36        4,220                    1099.94  1099.56       21,020             6
#   electric_fish                        1257.06  1274.11          420                    1130.86  1120.87        2,020             5
#   cuckoo_search                        1360.04  1306.61          820                    1137.04  1121.42        4,020             1
#   imperialist                          1291.38  1241.53          355                     1137.9  1121.86        1,568            23
#   bacterial_foraging                   1161.18  1161.14      193,402                     1204.6  1120.62      964,712            19
#   random_search                                 1346.05          420                             1230.00        2,020             1
#
# The last column counts the runs of 100 iterations whose curve cuts a circle. The published mean of bacterial foraging
# is worse at 100 iterations than at 20; its program can lose its best point, and ours keeps it.
#
# At an equal 2,020 evaluations the order changes. Firefly and bacterial foraging lose to random search, and imperialist
# leads only while cuts go unpunished:
#
#   optimiser           mean length  rank  cut a circle  rank if cuts come last
#   imperialist             1120.50  1.50            25                    5.03
#   electric_fish           1120.87  1.60             5                    1.85
#   cuckoo_search           1196.89  3.33             0                    2.40
#   random_search           1230.00  3.80             1                    2.88
#   firefly                 1299.17  4.83             0                    3.77
#   bacterial_foraging      1956.26  5.93             7                    5.07
#
# The study also runs the planner from random points, with our default settings and both weights at 0. Its mean lengths,
# all of certified paths:
#
#   optimiser           100 iterations  20 iterations
#   firefly                    1099.61        1112.16
#   electric_fish              1117.08        1297.11
#   cuckoo_search              1105.81        1167.07
#   imperialist                1126.54        1187.00
#   bacterial_foraging         1099.79        1128.85
#   random_search              1112.05        1208.65
#
# - These iterations cost unequal evaluations too; the study prints them, and the ranks at an equal budget.
# - Much of what our defaults gain comes from the planner's shrinking boxes: in them, random_search beats electric fish
#   and imperialist at 100 iterations.
# - The planner's default weights trade a little length for clearance: with them, and its default budget, firefly's mean
#   is 1099.97.
# - The shortest path is 1099.215; two tangents and an arc round the large circle alone give 1095.912, but cut the small
#   circle beside it. Guided, each of the five has a mean under 1099.74.

name: The number of control points
description: >-
  Porkhial 2024 tried from 3 to 100 free points on the classic path problem, and found that 3 gave the best path
  soonest. It prints no figures. The first sweep has its cost and settings; the cap on evaluations is what firefly
  spends, and cuts short only bacterial foraging. The second is the guided planner with our defaults, whose every path
  is certified. The shortest path is 1099.215.
runs: 10
optimizers: [firefly, electric_fish, cuckoo_search, imperialist, bacterial_foraging, random_search]
problems:
  - function: classic
    label: As published
    control_points: &counts [3, 5, 10, 20, 30, 40, 50, 100]
    preset: published
    population: 20
    iterations: 100
    max_evaluations: 21020
  - world: classic
    label: The guided planner
    control_points: *counts
    planner: {clearance_weight: 0, smoothness_weight: 0}

# What we found, with seeds from 0 on x86-64:
#
# These are the mean length of the clear paths among 10 runs, and their share where some cut a circle. "Published" has
# the thesis's cost and settings, for 100 iterations or 21,020 evaluations. "Guided" is the planner with both weights at
# 0.
#
#   control points  published firefly  published cuckoo_search  guided firefly  guided, no optimiser
#   3                   1099.56 (80%)                  1125.19         1100.06               1099.99
#   5                   1110.22 (70%)            1312.67 (90%)         1099.73               1100.12
#   10                  1186.48 (40%)            2597.86 (70%)         1099.59               1100.39
#   20                   1776.4 (60%)            6361.55 (40%)         1099.69               1100.56
#   40                  6051.93 (50%)                     none         1100.24               1100.65
#   100                          none                     none         1100.55               1100.72
#
# From random points, 3 is best for all five optimisers, and from 50 up none finds a clear path. With a guide the count
# moves the length by about 0.1%, and 10 or 20 is best.

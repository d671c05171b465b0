name: Eggholder
description: >-
  Porkhial 2024: how many iterations each optimiser needs to come within 0.01 of the minimum, in a corner of a rugged
  function. The thesis gives cuckoo search 136 iterations in its text and 161 in its table, and starts it in the
  lower-left quadrant, which the second problem does for all. Imperialist's revolution step is printed as 0.1; the preset
  has 0.4.
runs: 10
population: 60
iterations: 3000
preset: published_eggholder
optimizers:
  - bacterial_foraging
  - imperialist
  - {algorithm: imperialist, label: "imperialist, printed step", settings: {revolution_step: 0.1}}
  - cuckoo_search
  - electric_fish
  - firefly
problems:
  - function: eggholder
    label: From anywhere
    tolerance: 0.01
    published:
      bacterial_foraging: {iterations: 27, seconds: 2.42}
      imperialist: &imperialist {iterations: 33, seconds: 0.174}
      imperialist, printed step: *imperialist
      electric_fish: {iterations: 264, seconds: 1.57}
      firefly: {iterations: 317, seconds: 3.89}
  - function: eggholder
    label: From the lower left
    tolerance: 0.01
    quadrants: [lower_left]
    published:
      cuckoo_search: {iterations: 161, seconds: 0.147}

# What we found, with seeds from 0 on x86-64:
#
# Mean iterations to come within 0.01 of the minimum, ± their standard error: 10 runs from anywhere, and 5 from each of
# eight regions. Every run got there within 3,000. The rank is from the regions, at an equal 180,060 evaluations, among
# the study's six entrants. The reports draw the first and last populations on the contours.
#
#   optimiser           anywhere: published      ours  evaluations  regions: published      ours  evaluations  rank
#   imperialist                          33    28 ± 8        1,524                  79    32 ± 3        1,723  1.25
#   electric_fish                       264  185 ± 45       11,127                 180  188 ± 17       11,299  2.75
#   cuckoo_search                       161  130 ± 16       15,674                 683  181 ± 17       21,797  3.50
#   firefly                             317  137 ± 66      259,244                 460   88 ± 21      168,666  4.39
#   bacterial_foraging                   27  101 ± 29    2,913,274                 144  188 ± 47    5,412,151  5.41
#
# - Imperialist depends on its revolution step. With the 0.1 that the thesis prints, its revolts are too short to leave
#   a far valley, and only 18 of the 40 runs from the regions reach the minimum. The preset has the path study's 0.4.
#   Why it then needs fewer iterations than published is not known.
# - Firefly is clipped and tested for the target at each move, and in the thesis once an iteration. A trial of both
#   rules over 40 seeds took 114 and 432 iterations, which accounts for the gap.
# - Bacterial foraging takes from 1 to 246 iterations from anywhere, so a mean of ten is loose. The thesis's program can
#   also lose the best point that a swim must beat, and ours cannot; how much that adds was not measured.
# - Cuckoo search starts in the lower-left quadrant in the thesis's program, and from there ours takes 303 ± 40. The
#   thesis's 683 from the regions is four times its own figure from that far quadrant, which suggests other settings.
#   With the path study's, ours takes 356. The cause is not known.

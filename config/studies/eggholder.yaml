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

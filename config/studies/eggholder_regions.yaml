name: Eggholder from eight starting regions
description: >-
  Porkhial 2024: the Eggholder study again, with the first population confined to part of the square. The minimum is in
  the upper right. A diagonal is taken to be two opposite quadrants. Imperialist reaches it from every region, as
  published, with the preset's revolution step of 0.4, but not with the 0.1 that the thesis prints.
runs: 5
population: 60
iterations: 3000
preset: published_eggholder
optimizers:
  - imperialist
  - {algorithm: imperialist, label: "imperialist, printed step", settings: {revolution_step: 0.1}}
  - bacterial_foraging
  - electric_fish
  - firefly
  - cuckoo_search
published:
  imperialist: {iterations: 79}
  imperialist, printed step: {iterations: 79}
  bacterial_foraging: {iterations: 144}
  electric_fish: {iterations: 180}
  firefly: {iterations: 460}
  cuckoo_search: {iterations: 683}
problems:
  - {function: eggholder, tolerance: 0.01, label: Upper right, quadrants: [upper_right]}
  - {function: eggholder, tolerance: 0.01, label: Upper left, quadrants: [upper_left]}
  - {function: eggholder, tolerance: 0.01, label: Lower left, quadrants: [lower_left]}
  - {function: eggholder, tolerance: 0.01, label: Lower right, quadrants: [lower_right]}
  - {function: eggholder, tolerance: 0.01, label: Left half, quadrants: [upper_left, lower_left]}
  - {function: eggholder, tolerance: 0.01, label: Right half, quadrants: [upper_right, lower_right]}
  - {function: eggholder, tolerance: 0.01, label: Rising diagonal, quadrants: [lower_left, upper_right]}
  - {function: eggholder, tolerance: 0.01, label: Falling diagonal, quadrants: [upper_left, lower_right]}

# What we found is in eggholder.yaml.

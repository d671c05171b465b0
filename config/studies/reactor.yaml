name: The stirred-tank reactor
description: >-
  The bat algorithm chooses the coolant flow for each of 78 steps, to bring a reactor to its steady state. The chapter
  omits the weight of the control; 0.1 gives its minimum. Here the flow is held from 0 to 2; the study reactor_bats
  leaves it free, as the chapter does.
runs: 10
population: 50
iterations: 800
optimizers:
  - {algorithm: bat, preset: published}
  - random_search
problems:
  - function: reactor
    published:
      bat: {best: 0.0273}

# What we found, with seeds from 0 on x86-64:
#
# The ten runs end between 0.027270 and 0.027277.

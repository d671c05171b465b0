version: 1
name: Two bats
description: A study as the first release read it.
runs: 2
seed: 3
max_evaluations: 60
population: 6
optimizers:
  - bat
  - {algorithm: bat, label: quiet bat, preset: published, settings: {loudness: 0.2}}
problems:
  - {function: rastrigin, dimensions: 3}
  - {world: yard.yaml, planner: {robot_radius: 0.2}}

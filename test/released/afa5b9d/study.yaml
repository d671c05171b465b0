version: 1
name: A car and a crowd
description: A study with the keys that the second release added.
runs: 2
seed: 5
max_evaluations: 200
optimizers: [xcos_tanh]
problems:
  - {world: lane.yaml, planner: {objective: time}}
  - {world: bay.yaml, goal: [6, 3, 1.0], planner: {min_turning_radius: 0.6, goal_heading: either}}

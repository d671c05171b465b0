image: bay.pgm
resolution: 0.25
origin: [0.0, 0.0, 0.0]
mode: trinary
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
name: bay
start: [1.0, 2.0, 0.25]
goal: [7.0, 2.5, -0.5]
robot:
  footprint:
  - [0.4, 0.2]
  - [0.4, -0.2]
  - [-0.1, -0.2]
  - [-0.1, 0.2]
  min_turning_radius: 0.5
  allow_reverse: true
  max_speed: 0.8
  max_acceleration: 0.6
  max_turn_rate: 1.25
  max_lateral_acceleration: 0.4
  slow_clearance: 0.2

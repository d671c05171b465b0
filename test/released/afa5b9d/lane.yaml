version: 1
name: lane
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
moving:
- radius: 0.3
  track:
  - [-1.0, 5.0, 4.0]
  - [8.5, 5.0, 0.0]
- radius: 0.25
  track:
  - [0.0, 1.0, 3.5]
  - [6.0, 3.0, 3.5]
  - [.inf, 3.0, 3.5]
bounds: [0.0, 0.0, 8.0, 4.0]
resolution: 0.05
circles:
- {x: 3.0, y: 1.0, radius: 0.5}

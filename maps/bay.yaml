# Loading bays off an aisle that is too narrow to turn in. The cart can enter one only sideways.
image: bay.png
mode: trinary
resolution: 0.05
origin: [0.0, 0.0, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
start: [1.2, 2.4, 0.0]
goal: [6.025, 2.15, 0.0]
robot:
  footprint: [[0.45, 0.3], [0.45, -0.3], [-0.45, -0.3], [-0.45, 0.3]]
  drive: holonomic
  max_sideways_speed: 0.3

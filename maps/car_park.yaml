# A car park of 8 x 5 m for robots of 0.9 x 0.5 m, with a few free bays.
image: car_park.png
mode: trinary
resolution: 0.025
origin: [0.0, 0.0, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
# A car that backs into a bay. Its origin is the middle of its rear axle. Nav2 passes over these.
start: [0.8, 2.5, 0.0]
goal: [4.8, 0.6, 1.5708]
robot:
  footprint: [[0.7, 0.25], [0.7, -0.25], [-0.2, -0.25], [-0.2, 0.25]]
  min_turning_radius: 0.8
  allow_reverse: true

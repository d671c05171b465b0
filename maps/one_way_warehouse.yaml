# The warehouse with rules of the road: its aisles run east and west by turns, and people work beside the booth.
image: warehouse.png
mode: trinary
resolution: 0.05
origin: [-0.4, -0.4, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
start: [1.5, 1.6]
goal: [13.0, 8.6]
zones:
  - {name: south aisle, polygon: [[2, 5.2], [22, 5.2], [22, 6.9], [2, 6.9]], one_way: 0}
  - {name: middle aisle, polygon: [[2, 7.9], [22, 7.9], [22, 9.6], [2, 9.6]], one_way: 3.1416}
  - {name: north aisle, polygon: [[2, 10.6], [22, 10.6], [22, 12.3], [2, 12.3]], one_way: 0}
  - {name: packing, polygon: [[4.1, 0], [6.8, 0], [6.8, 4.2], [4.1, 4.2]], max_speed: 0.2}
  - {name: chargers, polygon: [[14.8, 0], [17.2, 0], [17.2, 1.8], [14.8, 1.8]], keep_out: true}

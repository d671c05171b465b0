# The warehouse with a team: six round robots and two carts, which swap places in pairs.
image: warehouse.png
mode: trinary
resolution: 0.05
origin: [-0.4, -0.4, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
robot_radius: 0.3
robot: {max_speed: 1.0}
team:
  - {name: amber, start: [2.5, 6.1, 0], goal: [21.5, 6.1, 0]}
  - {name: birch, start: [21.5, 6.1, 3.14], goal: [2.5, 6.1, 3.14]}
  - {name: cedar, start: [7.4, 14.0, -1.57], goal: [10.6, 1.5, -1.57]}
  - {name: dune, start: [10.6, 1.5, 1.57], goal: [7.4, 14.0, 1.57]}
  - {name: ember, start: [15.2, 14.0, -1.57], goal: [17.5, 3.0, -1.57]}
  - {name: fern, start: [17.5, 3.0, 1.57], goal: [15.2, 14.0, 1.57]}
  - name: east_cart
    start: [3.0, 8.75, 0]
    goal: [21.0, 11.4, 0]
    robot: {footprint: [[0.45, 0.3], [0.45, -0.3], [-0.45, -0.3], [-0.45, 0.3]], max_speed: 0.8}
  - name: west_cart
    start: [21.0, 11.4, 3.14]
    goal: [3.0, 8.75, 3.14]
    robot: {footprint: [[0.45, 0.3], [0.45, -0.3], [-0.45, -0.3], [-0.45, 0.3]], max_speed: 0.8}

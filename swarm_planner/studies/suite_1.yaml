# Version 1 of the suite of path problems. Lengths are in metres. Only `best_known` and `best_x` may ever change.
#
# A world has circles (x, y, radius), walls (left, bottom, right, top), and a spine from the start to the goal. Each of a
# problem's numbers moves the spine sideways by up to `reach`. The spines are rough on purpose, so that no optimiser
# gains by a pull toward zero. `best_x` is the best that long runs of our optimisers found; it is not proved least.
size: [16, 10]
resolution: 0.1
robot_radius: 0.2
worlds:
  open:
    reach: 3
    spine: [[1, 5], [8, 6], [15, 5]]
    circles: [[4, 5.2, 1.2], [7.5, 3.4, 1.3], [8.5, 7, 1], [11.8, 4.8, 1.4], [12, 8.4, 0.7]]
  forest:
    reach: 2.5
    spine: [[1, 2], [8, 4], [15, 8]]
    circles: [
      [1.7, 7.8, 0.52], [2.4, 9.5, 0.39], [2.6, 2.6, 0.7], [3.1, 4.8, 0.57], [3.4, 6.8, 0.45], [4.0, 0.5, 0.43],
      [4.6, 2.9, 0.4], [5.0, 5.3, 0.37], [5.4, 7.2, 0.66], [6.4, 1.3, 0.63], [6.6, 3.6, 0.47], [7.1, 5.8, 0.67],
      [7.1, 9.0, 0.36], [8.9, 3.4, 0.61], [8.9, 8.8, 0.4], [9.1, 1.3, 0.52], [9.6, 6.0, 0.79], [10.4, 7.9, 0.51],
      [10.6, 3.1, 0.3], [11.4, 5.0, 0.51], [11.6, 0.8, 0.65], [12.1, 3.4, 0.35], [12.1, 7.9, 0.43], [13.1, 5.8, 0.54],
      [13.9, 3.1, 0.62], [14.4, 0.6, 0.65],
    ]
  slalom:
    reach: 2
    spine: [[1, 2], [3.5, 7.5], [6.5, 2.5], [9.5, 7.5], [12.5, 2.5], [15, 8]]
    walls: [[3.3, 0, 3.7, 6], [6.3, 4, 6.7, 10], [9.3, 0, 9.7, 6], [12.3, 4, 12.7, 10]]
  trap:
    reach: 2.5
    spine: [[8, 5], [4, 6], [3.5, 8], [7, 9], [12, 8.5], [15, 5]]
    walls: [[5, 2.6, 11, 3], [5, 7, 11, 7.4], [10.6, 3, 11, 7]]
  rooms:
    reach: 1.5
    spine: [[1.5, 1.5], [2.5, 5], [5.3, 7.5], [8.5, 5], [10.7, 2.5], [13.5, 5], [14.5, 8.5]]
    walls: [
      [5.2, 0, 5.4, 7.4], [5.2, 8.6, 5.4, 10], [10.6, 0, 10.8, 1.4], [10.6, 2.6, 10.8, 10], [0, 4.9, 1.2, 5.1],
      [2.4, 4.9, 7, 5.1], [8.2, 4.9, 13.6, 5.1], [14.8, 4.9, 16, 5.1],
    ]
  aisles:
    reach: 2
    spine: [[1, 1], [5, 3], [8, 5], [11, 7], [15, 9]]
    walls: [
      [1, 2.2, 3, 3], [4.2, 2.2, 9, 3], [10.2, 2.2, 15, 3], [1, 4.6, 5.5, 5.4], [6.7, 4.6, 11, 5.4],
      [12.2, 4.6, 15, 5.4], [1, 7, 4, 7.8], [5.2, 7, 11.6, 7.8], [12.8, 7, 15, 7.8],
    ]
problems:
  open_4:
    world: open
    best_known: 0
    best_x: [0, 0, 0, 0]
  open_16:
    world: open
    best_known: 0
    best_x: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
  forest_8:
    world: forest
    best_known: 0
    best_x: [0, 0, 0, 0, 0, 0, 0, 0]
  forest_24:
    world: forest
    best_known: 0
    best_x: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
  slalom_10:
    world: slalom
    best_known: 0
    best_x: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
  slalom_20:
    world: slalom
    best_known: 0
    best_x: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
  trap_6:
    world: trap
    best_known: 0
    best_x: [0, 0, 0, 0, 0, 0]
  trap_18:
    world: trap
    best_known: 0
    best_x: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
  rooms_12:
    world: rooms
    best_known: 0
    best_x: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
  rooms_30:
    world: rooms
    best_known: 0
    best_x: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
  aisles_10:
    world: aisles
    best_known: 0
    best_x: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
  aisles_20:
    world: aisles
    best_known: 0
    best_x: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]

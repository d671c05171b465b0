image: room.pgm
resolution: 0.1
origin: [-1.0, 2.0, 0.25]
mode: trinary
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
name: room
start: [-0.6, 3.0]
goal: [1.2, 3.6]
robot_radius: 0.1

version: 1
name: yard
start: [0.0, 1.0]
goal: [6.0, 4.5]
robot_radius: 0.15
bounds: [-1.0, 0.0, 7.0, 5.0]
resolution: 0.05
circles:
- {x: 2.0, y: 1.5, radius: 0.5}
- {x: 4.25, y: 3.0, radius: 1.0}

"""Back a car into a bay. A third number in a pose is its yaw, in radians."""

from swarm_planner import Planner, load_world

world = load_world("car_park")
planner = Planner(
    world,
    footprint=[(0.7, 0.25), (0.7, -0.25), (-0.2, -0.25), (-0.2, 0.25)],  # about the middle of the rear axle
    min_turning_radius=0.8,
    allow_reverse=True,
)
plan = planner.plan((0.8, 2.5, 0.0), (4.8, 0.6, 1.57), seed=7)
print(f"It ends {'in reverse' if plan.gears[-1] < 0 else 'forwards'}")
print(f"Its tightest turn has a radius of {1 / abs(plan.curvatures).max():.2f} m")

axes = plan.plot(world.plot())
axes.figure.savefig("03_car.png", bbox_inches="tight")

"""Plan across a shipped map, and draw the path."""

from swarm_planner import Planner, load_world

world = load_world("office")
plan = Planner(world, robot_radius=0.22).plan(start=(1.0, 2.0), goal=(8.5, 4.0), seed=7)
print(f"{plan.length:.2f} m long, and never nearer than {plan.clearance:.2f} m to a wall")

axes = plan.plot(world.plot())
axes.figure.savefig("01_first_plan.png", bbox_inches="tight")

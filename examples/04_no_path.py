"""Find out why a wide robot has no path, and how narrow it would have to be."""

from swarm_planner import Planner, PlanningError, load_world

planner = Planner(load_world("office"), robot_radius=0.55)
start, goal = (1.0, 2.0), (8.5, 4.0)
try:
    planner.plan(start, goal)
except PlanningError as error:
    print(error)
    error.plot().figure.savefig("04_no_path.png", bbox_inches="tight")

    radius = error.width / 2 - 0.01
    plan = planner.replace(robot_radius=radius).plan(start, goal, seed=7)
    print(f"With a radius of {radius:.2f} m there is a path of {plan.length:.2f} m")

"""Save a plan, and replan from it when something new is in the way."""

from swarm_planner import Plan, Planner, load_world

world = load_world("warehouse")
planner = Planner(world)
planner.plan(world.start, world.goal, seed=7).save("trip.json")

earlier = Plan.load("trip.json")
x, y = earlier.points[len(earlier.points) // 2]
with_a_pallet = world.with_circles([(x, y + 0.1, 0.25)])
# `with_world` prepares only what is new.
# With `previous`, the path keeps to its old route unless another is clearly better.
plan = planner.with_world(with_a_pallet).plan(world.start, world.goal, seed=7, previous=earlier)
print(f"{earlier.length:.2f} m before, and {plan.length:.2f} m now")

axes = plan.plot(with_a_pallet.plot())
axes.plot(*earlier.points.T, "--", color="grey")
axes.figure.savefig("06_replan.png", bbox_inches="tight")

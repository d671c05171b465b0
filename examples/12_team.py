"""Plan for three round robots and a cart at once, and see where they are after six seconds."""

from swarm_planner import Planner, World, plan_team

world = World.from_circles([(5.0, 1.0, 0.8), (5.0, 5.0, 0.8)], bounds=(0, 0, 10, 6), resolution=0.05)
disc = Planner(world, robot_radius=0.3, max_speed=1.0, tracking_margin=0.1)
cart = disc.replace(footprint=[(0.45, 0.3), (0.45, -0.3), (-0.45, -0.3), (-0.45, 0.3)])
trips = [((1, 1), (9, 5)), ((9, 5), (1, 1)), ((9, 3), (1, 3)), ((1, 3, 0), (9, 3, 0))]
plans = plan_team([disc, disc, disc, cart], trips, seed=7)

axes = world.plot()
for robot, plan in enumerate(plans):
    print(f"Robot {robot} arrives after {plan.times[-1]:.1f} s")
    (line,) = axes.plot(*plan.points.T)
    axes.plot(*plan.at(6.0)[:2], "o", markersize=12, color=line.get_color())
axes.figure.savefig("12_team.png", bbox_inches="tight")

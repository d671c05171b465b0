"""A forklift needs half a metre to steer from straight ahead to its tightest arc, so its curvature must not jump."""

import matplotlib.pyplot as plt

from swarm_planner import Planner, load_world

world = load_world("car_park")  # which suggests a reversing car that turns on 0.8 m
figure, (above, below) = plt.subplots(2, height_ratios=(2, 1), layout="constrained")
for rate, label in ((None, "may jump"), (1 / 0.8 / 0.5, "max_curvature_rate 2.5")):
    plan = Planner(world, max_curvature_rate=rate).plan((0.8, 2.5, 0.0), (7.0, 2.6, 3.14), seed=7)
    print(f"{label}: {plan.length:.2f} m")
    below.plot(plan.distances, plan.curvatures, label=label)

plan.plot(world.plot(above))
below.set(xlabel="distance (m)", ylabel="curvature (1/m)")
below.legend(loc="upper center", bbox_to_anchor=(0.5, -0.4), ncol=2, title="At the cusp it stands, and steers freely")
figure.savefig("14_gradual_steering.png", bbox_inches="tight")

"""The goal is straight behind a car. What a metre in reverse costs decides whether it turns round."""

import math

import matplotlib.pyplot as plt
import numpy as np

from swarm_planner import Planner, World

world = World.from_grid(np.zeros((80, 240)), resolution=0.05)
car = Planner(world, min_turning_radius=0.8, allow_reverse=True, objective="time", max_reverse_speed=0.4)

figure, panels = plt.subplots(2, layout="constrained")
for weight, axes in zip((1, 3), panels, strict=True):
    plan = car.replace(reverse_weight=weight).plan((2, 2, math.pi), (10, 2, math.pi), seed=7)
    in_reverse = np.diff(plan.distances)[plan.gears < 0].sum()
    print(summary := f"reverse_weight {weight}: {in_reverse:.1f} m in reverse (green), {plan.times[-1]:.1f} s")
    plan.plot(world.plot(axes)).set_title(summary)
figure.savefig("13_reversing.png", bbox_inches="tight")

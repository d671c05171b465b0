"""Rules of the road: a one-way aisle, a slow zone and a closed one."""

import math

from swarm_planner import Planner, Zone, load_world

world = load_world("warehouse").with_zones(
    [
        Zone([(2, 5.2), (22, 5.2), (22, 6.9), (2, 6.9)], one_way=0.0),  # eastward
        Zone([(2, 7.9), (22, 7.9), (22, 9.6), (2, 9.6)], one_way=math.pi),
        Zone([(4.1, 0), (6.8, 0), (6.8, 4.2), (4.1, 4.2)], max_speed=0.2, name="packing"),
        Zone([(9.5, 9.6), (11.3, 9.6), (11.3, 10.6), (9.5, 10.6)], keep_out=True),
    ]
)
plan = Planner(world, objective="time").plan(world.start, world.goal, seed=7)
print(f"{plan.length:.2f} m in {plan.times[-1]:.1f} s")

plan.plot(world.plot()).figure.savefig("10_zones.png", bbox_inches="tight")

"""A new objective and a new base are each one file, and a base one word more where the bases are listed."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
from support import motion
from support.geometry import Checker

import swarm_planner

KEEP_NORTH = '''
"""Length, at a price that falls toward the north."""

from swarm_planner.compiled import lean_kernel
from swarm_planner.planning.costs.objective import Objective, RouteCost, address_for_routes, route_cost_at
from swarm_planner.planning.costs.vehicle import route_cost
from swarm_planner.planning.motion.route import LENGTH, Y, end_of


@lean_kernel
def _cost(address, route):
    total = route_cost(route_cost_at(address).vehicle, route)
    for row in range(len(route)):
        total += abs(route[row, LENGTH]) * (80 - (route[row, Y] + end_of(route, row)[1]) / 2) / 4
    return total


class KeepNorth(Objective):
    def route_cost(self, vehicle, limits, ends):
        return RouteCost(address_for_routes(_cost), vehicle)


OBJECTIVE = KeepNorth()
'''
LEFT_HANDED = '''
"""A car whose steering turns only to the left."""

import numpy as np

from swarm_planner.compiled import lean_kernel
from swarm_planner.planning.motion.kinematics import Kinematics, arcs_in_each_gear, join_at, shortest_curves


@lean_kernel
def _join(address, words):
    count = 0
    for word in range(shortest_curves(join_at(address), words)):
        turns_right = False
        for motion in range(words.shape[1]):
            words[count, motion, 0], words[count, motion, 1] = words[word, motion, 0], words[word, motion, 1]
            turns_right |= words[word, motion, 1] < 0
        count += not turns_right
    return float(count)


class Base(Kinematics):
    turns_on_the_spot = False
    join = staticmethod(_join)

    @staticmethod
    def suits(settings):
        return settings.min_turning_radius == 0.55

    def primitives(self):
        arcs = arcs_in_each_gear(False)
        return arcs[arcs[:, 1] >= 0]

    def can_drive(self, poses):
        return super().can_drive(poses) and bool((np.diff(poses[:, 2]) > -1e-9).all())
'''
PROGRAM = """
import json, numpy as np
from swarm_planner import Planner, World
values = np.zeros((80, 80), int)
values[20:40, 35:45] = 100
world, trip = World.from_grid(values, 0.1), ((1.0, 4.0, 0.0), (7.0, 3.0, -1.0))
settings = [{"allow_reverse": True}, {"objective": "keep_north"}, {"min_turning_radius": 0.55}]
print(json.dumps([Planner(world, **each).plan(*trip, seed=0).poses.tolist() for each in settings]))
"""


def test_a_toy_objective_and_a_toy_base_plan_with_no_edit_but_their_registration(tmp_path):
    package = shutil.copytree(Path(swarm_planner.__file__).parent, tmp_path / "swarm_planner")
    (package / "planning/costs/objectives/keep_north.py").write_text(KEEP_NORTH)
    (package / "planning/motion/bases/left_handed.py").write_text(LEFT_HANDED)
    listing = package / "planning/motion/bases/__init__.py"
    listing.write_text(listing.read_text().replace("BASES = (", 'BASES = ("left_handed", '))

    done = subprocess.run([sys.executable, "-c", PROGRAM], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    shortest, northerly, left_handed = map(np.array, json.loads(done.stdout))
    assert northerly[:, 1].mean() > shortest[:, 1].mean() + 0.05
    turns = motion.steps_of(left_handed)[1]
    assert turns.min() > -1e-9 and turns.sum() > 5
    motion.assert_steerable(left_handed, {"min_turning_radius": 0.55}, 0.1)
    blocked = np.zeros((80, 80), bool)
    blocked[20:40, 35:45] = True
    assert all(Checker(blocked, 0.1).is_clear(path[:, :2], 0.22) for path in (northerly, left_handed))

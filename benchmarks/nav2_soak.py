"""Random goals, cancels and costmap clears in a real Nav2 stack: is any goal lost, and does the node's memory grow?"""

import argparse
import collections
import contextlib
import math
import subprocess
import sys
import time

import numpy as np
from support.gated_node import Gates
from support.real_nav2 import NAVFN, OURS, Navigation, why_no_nav2
from support.ros import Ros, megabytes_of, values_of

from benchmarks.measure import checker_of, print_table
from swarm_planner import load_world
from swarm_planner.world.raster import as_grid

MAP, ROOM_AT_A_GOAL = "pillars", 0.5
SHARE_CANCELLED, SHARE_CLEARED = 0.4, 0.5
LONGEST_BEFORE_EITHER = 4.0  # seconds
READINGS = 6


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.nav2_soak", description=__doc__)
    parser.add_argument("--minutes", type=float, default=60)
    minutes = parser.parse_args().minutes
    if reason := why_no_nav2():
        return reason
    world, chance, rows, endings = as_grid(load_world(MAP), 0.05), np.random.default_rng(0), [], collections.Counter()
    places = roomy_places(world, chance)
    with contextlib.suppress(subprocess.TimeoutExpired), contextlib.redirect_stdout(sys.stderr), Ros() as ros:
        gates = Gates(ros.folder)
        nav2 = Navigation(ros, OURS, MAP, places[0], gates=gates).wait_until_up()
        began = time.monotonic()
        for reading in range(1, READINGS + 1):
            while time.monotonic() < began + 60 * minutes * reading / READINGS:
                endings[errand(nav2, chance.choice(places, chance.choice([1, 1, 2])), chance)] += 1
                del ros.diagnostics[:-100]
            counts = values_of(ros.status("swarm_planner: nav2"))
            figures = (
                endings["arrived"],
                endings["cancelled"],
                endings["lost"],
                counts["ours"],
                nav2.paths_from(NAVFN),
            )
            rows.append(((time.monotonic() - began) / 60, *map(str, figures), f"{megabytes_of(gates.pid):.1f}"))
            print(*rows[-1], flush=True)
    headers = ("minutes", "arrived", "cancelled", "lost", "our plans", "NavFn's", "megabytes")
    print_table("Goals in Nav2, and the node's memory", headers, rows)
    return int(endings["lost"] > 0)


def roomy_places(world, chance):
    checker, border = checker_of(world), ROOM_AT_A_GOAL / world.resolution
    places = checker.to_metres(chance.uniform(border, np.subtract(world.shape[::-1], border), (2000, 2)))
    columns, rows = checker.to_cells(places).astype(int).T
    return np.array(
        [each for each in places[~world.blocked()[rows, columns]] if checker.clearance(each) > ROOM_AT_A_GOAL]
    )


def errand(nav2, places, chance):
    """How a trip ends that may be cancelled, or have the costmap cleared under it."""
    is_cancelled = chance.random() < SHARE_CANCELLED

    def meddle():
        if chance.random() < SHARE_CLEARED:
            time.sleep(chance.uniform(0, LONGEST_BEFORE_EITHER))
            nav2.clear("global_costmap")
        if is_cancelled:
            time.sleep(chance.uniform(0, LONGEST_BEFORE_EITHER))
            nav2.cancel()

    trip = nav2.drive(*((x, y, chance.uniform(-math.pi, math.pi)) for x, y in places), meanwhile=meddle)
    if not (trip.arrived or is_cancelled):
        print(f"lost the goal {places[-1]} at {trip.poses[-1]}, with code {trip.code}", flush=True)
    return "arrived" if trip.arrived else "cancelled" if is_cancelled else "lost"


if __name__ == "__main__":
    sys.exit(main())

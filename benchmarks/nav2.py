"""The same trips in two real Nav2 stacks, one as it comes and one with our include. They run at the same time.

To fit both on two cores, the simulator, its laser and the local costmap run at lower rates than stock. config/nav2.yaml
was tuned on each map's first 20 trips, so the manual's figures are with `--skip 20`.
"""

import argparse
import contextlib
import json
import math
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from support.real_nav2 import MPPI, NAVFN, OURS, PURE_PURSUIT, Navigation, why_no_nav2
from support.ros import Ros

from benchmarks.measure import checker_of, print_table
from swarm_planner import load_world

CONTROLLERS = {"pure_pursuit": PURE_PURSUIT, "mppi": MPPI}
HEADERS = (
    *("map", "planner", "arrived", "recoveries", "seconds", "metres"),
    *("least clearance", "mean of each trip's least", "paths from NavFn"),
)


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.nav2", description=__doc__)
    parser.add_argument("maps", nargs="*", default=["tb3_sandbox", "depot"], help="names in queries.json")
    parser.add_argument("--controller", choices=CONTROLLERS, default="pure_pursuit")
    parser.add_argument("--trips", type=int, default=10, help="how many of each map's")
    parser.add_argument("--skip", type=int, default=0, help="how many of each map's to leave out first")
    arguments = parser.parse_args()
    if reason := why_no_nav2():
        return reason
    if not (data := os.environ.get("SWARM_PLANNER_DATA")):
        return "set SWARM_PLANNER_DATA to the folder of public maps"
    listed, rows = json.loads(Path(data, "queries.json").read_text()), []
    for name in arguments.maps:
        file, queries = Path(data, listed[name]["map"]), listed[name]["queries"][arguments.skip :][: arguments.trips]
        checker = checker_of(load_world(file))
        for planner, trips in drive_side_by_side(file, queries, CONTROLLERS[arguments.controller], checker).items():
            rows.append((name, planner, *totals(trips, checker)))
    print_table(f"Trips in Nav2 under {arguments.controller}", HEADERS, rows)
    return 0


def drive_side_by_side(file, queries, controller, checker):
    with (
        contextlib.suppress(subprocess.TimeoutExpired),  # a Nav2 that hangs as it shuts down must not lose the figures
        contextlib.redirect_stdout(sys.stderr),
        contextlib.ExitStack() as running,
        ThreadPoolExecutor(2) as threads,
    ):
        stacks = [
            Navigation(running.enter_context(Ros()), planner, file, queries[0]["start"], controller)
            for planner in (NAVFN, OURS)
        ]
        for stack in stacks:
            stack.wait_until_up()
        pairs = []
        for query in queries:
            pairs.append(list(threads.map(drive, stacks, [query] * 2)))
            print(*(in_words(trip, checker) for trip in pairs[-1]), sep=" | ", flush=True)
    return dict(zip((NAVFN, OURS), zip(*pairs, strict=True), strict=True))


def drive(nav2, query):
    """The robot starts and ends facing from the start toward the goal."""
    (x, y), (goal_x, goal_y) = query["start"], query["goal"]
    yaw = math.atan2(goal_y - y, goal_x - x)
    nav2.place(x, y, yaw)
    return nav2.drive((goal_x, goal_y, yaw))


def in_words(trip, checker):
    ending, clearance = "arrived" if trip.arrived else "failed", checker.clearance(trip.poses[:, :2])
    return f"{ending}, {trip.recoveries} recoveries, {trip.seconds:.1f} s, {trip.length:.1f} m, {clearance:.3f} m clear"


def totals(trips, checker):
    clearances = [checker.clearance(trip.poses[:, :2]) for trip in trips]
    return (
        f"{sum(trip.arrived for trip in trips)} of {len(trips)}",
        sum(trip.recoveries for trip in trips),
        sum(trip.seconds for trip in trips),
        sum(trip.length for trip in trips),
        min(clearances),
        sum(clearances) / len(clearances),
        f"{sum(trip.paths[NAVFN] for trip in trips)} of {sum(sum(trip.paths.values()) for trip in trips)}",
    )


if __name__ == "__main__":
    sys.exit(main())

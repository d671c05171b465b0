"""The processor time that planner_node takes from a robot's computer, while it plans and while it is idle."""

import contextlib
import io
import re
import time
from pathlib import Path

import numpy as np
from rosgraph_msgs.msg import Clock
from support.nav2_client import COSTMAP
from support.real_nav2 import OURS, PURE_PURSUIT, Navigation, why_no_nav2
from support.ros import Ros
from support.ros_planner import LATCHED, grid, pose
from support.ros_time import stamp_at

from benchmarks.measure import print_table
from benchmarks.node import Bench
from benchmarks.paths import grid_search
from benchmarks.trips import courses, inflated_values
from swarm_planner.ros.loopback import stay_on_loopback

SECONDS = 20
STOCK_TF_RATE = {"loopback_simulator.update_duration": 0.02}


def processor_seconds(pid):
    """Of all its threads that are still there, the middleware's too."""
    return sum(int(file.read_text().split()[0]) for file in Path(f"/proc/{pid}/task").glob("*/schedstat")) / 1e9


def share_of_a_core(pid, each_second=lambda _: None):
    began, before = time.monotonic(), processor_seconds(pid)
    for second in range(SECONDS):
        each_second(second)
        time.sleep(max(began + second + 1 - time.monotonic(), 0))
    return (processor_seconds(pid) - before) / (time.monotonic() - began)


def navigating(course):
    """Each second the costmap changes near the robot, and one of the longer trips is asked for."""
    world, values, peer = course.world, inflated_values(course.world), grid_search(course.world)
    trips = sorted(course.trips, key=lambda trip: -len(peer(trip)[0]))[:SECONDS]
    with Ros() as ros:
        bench = Bench(ros, hears_status=True)

        def replan(second):
            start, goal = trips[second]["start"], trips[second]["goal"]
            column, row = world.frame.to_cells(start).astype(int)
            changed = values.copy()
            changed[row, column] += 1
            ros.publish(COSTMAP, grid(changed, world.resolution, world.origin), LATCHED)
            time.sleep(0.3)
            bench.time_goals([(pose(*start), pose(*goal))], 1)

        replan(-1)
        seconds = share_of_a_core(bench.pid, replan)
    return seconds, np.median([peer(trip)[1] for trip in trips])


def idle_in_nav2(ticks_a_second):
    """The simulator's own clock ticks at 10 Hz, so a faster one is added that tells the same time."""
    with Ros() as ros:
        nav2 = Navigation(ros, OURS, "office", (1.0, 2.0), PURE_PURSUIT | STOCK_TF_RATE).wait_until_up()
        pid = int(re.search(r"planner_node-\d+]: process started with pid \[(\d+)", nav2.process.log)[1])
        publisher = ros.node.create_publisher(Clock, "/clock", 1)

        def tick(_):
            for _ in range(ticks_a_second):
                publisher.publish(Clock(clock=stamp_at(time.time())))
                time.sleep(0.8 / ticks_a_second)

        return share_of_a_core(pid, tick)


def main():
    stay_on_loopback()
    course = [course for course in courses() if course.name.endswith("warehouse")][-1]
    with contextlib.redirect_stdout(io.StringIO()):  # the processes' logs
        ours, peers = navigating(course)
        idle = (
            []
            if why_no_nav2()
            else [(name, 100 * idle_in_nav2(rate)) for name, rate in (("its own", 0), ("1 kHz", 1000))]
        )
    headers = ["map", "ms", "pyastar2d's ms", "over pyastar2d's"]
    print_table("One second of Nav2", headers, [(course.name, 1000 * ours, 1000 * peers, ours / peers)])
    if idle:
        print_table("Idle in a real Nav2 stack", ["clock", "% of a core"], idle)
    else:
        print(f"The idle node is left out. {why_no_nav2()}.\n")


if __name__ == "__main__":
    main()

"""planner_node as Nav2 meets it: latency and memory through the actions, seen from a Python client in another process.

The costmap is republished each second with a cell changed, so each one is prepared anew. While goals are timed on one
action, an endless search runs on the other.

At this rate each status message lists hundreds of goals, and the client's decoding of them counts as our latency.
`--skip-status` leaves that topic out.
"""

import argparse
import contextlib
import io
import itertools
import threading
import time

import numpy as np
from support import nav2_client
from support.nav2_client import COSTMAP
from support.nav2_stack import CANCELED, SUCCEEDED, nav2_environment
from support.ros import Ros
from support.ros_planner import ENDLESS, LATCHED, free_cells, grid, pose

from benchmarks.measure import print_table
from benchmarks.trips import courses, inflated_values
from swarm_planner.ros.loopback import stay_on_loopback
from swarm_planner.shipped import shipped

CANCELS, CANCEL_AFTER, HUGE_TRIPS = 200, 0.02, 100
COLUMNS = ("status", "acknowledged", "arrived", "decoded", "megabytes")


class Bench:
    def __init__(self, ros, hears_status):
        environment = {**nav2_environment(), "ROS_PYTHON_CHECK_FIELDS": "0"}
        self._ros = ros
        self._node = ros.start("planner_node", "--params-file", shipped("config/nav2.yaml"), environment=environment)
        self._node.wait_for_log("Ready")
        self.pid = self._node.popen.pid
        self._client = nav2_client.remote(ros, environment, hears_status=hears_status)

    def set(self, **values):
        assert not self._ros.set_parameters("swarm_planner", **values)

    @contextlib.contextmanager
    def costmap(self, message):
        def republish():
            while not done.wait(1.0):
                message.data[0] = (message.data[0] + 1) % 99
                self._ros.publish(COSTMAP, message, LATCHED)

        done, thread = threading.Event(), threading.Thread(target=republish)
        thread.start()
        try:
            self._ros.status("swarm_planner: map", "accepted")
            yield
        finally:
            done.set()
            thread.join()

    @contextlib.contextmanager
    def endless_search(self, start, goal):
        self.set(**ENDLESS, time_limit=0.0)
        ticket = self._client.send(start, [goal])
        time.sleep(1.0)  # for it to read those parameters
        self.set(iterations=-1, time_limit=0.9)
        yield
        assert self._client.cancel(ticket), "the endless search ended early"

    def time_goals(self, trips, count, cancel_after=None, pause=0.0):
        rows = []
        for trip in itertools.islice(itertools.cycle(trips), count):
            rows.append((*self._client.time_goal(*trip, cancel_after), self._node.megabytes))
            time.sleep(pause)
        return np.rec.fromrecords(rows, names=COLUMNS)


def on_the_warehouse(course, requests, hears_status):
    world, trips = course.world, [(pose(*trip["start"]), pose(*trip["goal"])) for trip in course.trips]
    with Ros() as ros:
        bench = Bench(ros, hears_status)
        with bench.costmap(grid(inflated_values(world), world.resolution, world.origin)):
            with bench.endless_search(*trips[0]):
                answered = bench.time_goals(trips, requests)
            bench.set(**ENDLESS)
            return answered, bench.time_goals(trips[:1], CANCELS, CANCEL_AFTER)


def on_a_huge_costmap(hears_status):
    with Ros() as ros:
        bench = Bench(ros, hears_status)
        with bench.costmap(grid(free_cells(4000), 0.05)):
            return bench.time_goals([(pose(10, 10), pose(190, 180))], HUGE_TRIPS, pause=0.11)


def latency(name, seconds, target):
    return name, len(seconds), *1000 * np.percentile(seconds, [50, 95, 99, 100]), target


def outcomes(name, timings, wanted):
    fifths = [part.mean() for part in np.array_split(timings.megabytes, 5)]
    return name, len(timings), int((timings.status != wanted).sum()), *fifths


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.node", description=__doc__)
    parser.add_argument("--requests", type=int, default=5000)
    parser.add_argument(
        "--skip-status",
        action="store_true",
        help="keep the client off the status topic, which at this rate lists hundreds of goals for Python to decode",
    )
    options = parser.parse_args()
    stay_on_loopback()
    course = [course for course in courses() if course.name.endswith("warehouse")][-1]
    with contextlib.redirect_stdout(io.StringIO()):  # the processes' logs
        answered, cancelled = on_the_warehouse(course, options.requests, not options.skip_status)
        huge = on_a_huge_costmap(not options.skip_status)
    height, width = course.world.shape
    print_table(
        f"Latency of the actions in ms, on {course.name} ({width} x {height} cells) as a costmap",
        ["until", "goals", "median", "95%", "99%", "worst", "target"],
        [
            latency("acknowledged", np.r_[answered.acknowledged, cancelled.acknowledged], "99% in 20"),
            latency("answered", answered.arrived, "95% in 100"),
            latency("answered, and decoded by the Python client", answered.decoded, ""),
            latency("cancelled", cancelled.arrived, "in 50"),
            latency("answered, 250 m on 4000 x 4000 cells", huge.arrived, ""),
        ],
    )
    print_table(
        "Goals that did not end as asked, and the node's memory in each fifth of the run",
        ["run", "goals", "lost or failed", "MB: first", "second", "third", "fourth", "last"],
        [
            outcomes("answered", answered, SUCCEEDED),
            outcomes("cancelled", cancelled, CANCELED),
            outcomes("4000 x 4000 cells", huge, SUCCEEDED),
        ],
    )


if __name__ == "__main__":
    main()

"""A whole replan beside NavFn's, in a real Nav2 stack, on the very costmaps that it publishes.

A crate is put into the map, on the last path. Once the costmap has it, planner_server is asked, and reports its own
planning time. Ours is from that costmap's raw cells to the path, with the settings of config/nav2.yaml. Neither time
has the messages in it. Each is the least of three, since planner_server may have to wait for its costmap's update.
"""

import argparse
import contextlib
import io
import sys
import time

import numpy as np
import yaml
from action_msgs.msg import GoalStatus
from nav_msgs.msg import OccupancyGrid
from rclpy.action import ActionClient
from support.nav2_client import COSTMAP
from support.real_nav2 import NAVFN, PURE_PURSUIT, Navigation, why_no_nav2
from support.ros import Ros, result_of, wait_for
from support.ros_planner import LATCHED, pose

from benchmarks.measure import print_table, timed, with_geometric_mean
from benchmarks.preparation import LEAST_TRIP, start_and_crate
from benchmarks.trips import RADIUS, courses
from swarm_planner import Planner, PlanningError, World
from swarm_planner.formats.map_server import write_map
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.ros.messages.grids import read_grid
from swarm_planner.shipped import shipped

TRIES = 3


class Stack:
    def __init__(self, ros, course):
        from nav2_msgs.action import ComputePathToPose

        self._goal_kind = ComputePathToPose.Goal
        write_map(course.world, file := ros.folder / "map.yaml")
        changes = PURE_PURSUIT | {"global_costmap.plugins": ["static_layer", "inflation_layer"]}
        self.nav2 = Navigation(ros, NAVFN, file, course.trips[0]["start"], changes).wait_until_up()
        ros.set_parameters("planner_server", use_sim_time=False)  # the simulated clock ticks in tenths of a second
        self.world, self._costmap = course.world, None
        self._planner_server = ActionClient(ros.node, ComputePathToPose, "compute_path_to_pose")
        ros.node.create_subscription(OccupancyGrid, COSTMAP, lambda grid: setattr(self, "_costmap", grid), LATCHED)

    def costmap(self, with_crate_at=None):
        """The first message that shows the map as it now is."""
        if with_crate_at is None:
            return wait_for(lambda: self._costmap or time.sleep(0.05), "the costmap")
        values = self.world.values.copy()
        column, row = self.world.frame.to_cells(with_crate_at).astype(int)
        values[row : row + 2, column : column + 2] = 100
        self.world = World.from_grid(values, self.world.resolution, self.world.origin)
        self.nav2.change_map(self.world)
        cell = row * values.shape[1] + column
        wait_for(lambda: self._costmap.data[cell] == 100 or time.sleep(0.05), "the crate")
        return self._costmap

    def navfns_seconds(self, start, goal):
        request = self._goal_kind(start=pose(*start), goal=pose(*goal), use_start=True)
        answer = result_of(result_of(self._planner_server.send_goal_async(request)).get_result_async())
        spent = answer.result.planning_time
        return spent.sec + spent.nanosec / 1e9 if answer.status == GoalStatus.STATUS_SUCCEEDED else None


def replan(planner, costmap, start, goal, previous):
    planner = planner.with_world(read_grid(costmap, inflated=True))
    planner.plan(start, goal, 0, previous=previous)
    return planner


def compare(course, trips):
    parameters = yaml.safe_load(shipped("config/nav2.yaml").read_text())["/**"]["ros__parameters"]
    settings = {name: value for name, value in parameters.items() if name in PlannerSettings.__dataclass_fields__}
    with Ros() as ros:
        stack, times = Stack(ros, course), []
        planner = Planner(read_grid(stack.costmap(), inflated=True), robot_radius=RADIUS, **settings)
        planner.warm_up()
        for trip in course.trips[: 2 * trips]:  # NavFn fails on some
            with contextlib.suppress(PlanningError):
                if len(times) == trips or (last := planner.plan(trip["start"], trip["goal"], 0)).length < LEAST_TRIP:
                    continue
                start, crate = start_and_crate(last)
                costmap = stack.costmap(crate)
                theirs = [stack.navfns_seconds(start.tolist(), trip["goal"]) for _ in range(TRIES)]
                ours = [timed(replan, planner, costmap, start, trip["goal"], last) for _ in range(TRIES)]
                planner = ours[0][0]
                if any(theirs):
                    times.append((min(seconds for _, seconds in ours), min(filter(None, theirs))))
    print(f"{course.name}: {len(times)} replans that both solved", file=sys.stderr)
    if not times:
        return None
    ours, theirs = 1000 * np.median(times, axis=0)
    return course.name, len(times), ours, theirs, ours / theirs


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("maps", nargs="*", help="unset: all the public ones, or else ours")
    parser.add_argument("--trips", type=int, default=9)
    arguments = parser.parse_args()
    if reason := why_no_nav2():
        print(f"The replans beside NavFn's are left out. {reason}.\n")
        return
    known = list(courses())
    chosen = [each for each in known if each.name in arguments.maps] or [each for each in known if each.is_public]
    with contextlib.redirect_stdout(io.StringIO()):  # the processes' logs
        rows = [row for course in chosen or known if (row := compare(course, arguments.trips))]
    headers = ("map", "replans", "our ms", "NavFn's ms", "over NavFn's")
    print_table("From a changed costmap to a new path, medians", headers, with_geometric_mean(rows))


if __name__ == "__main__":
    main()

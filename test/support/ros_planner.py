"""planner_node as its clients see it, and the small grids that its tests share."""

import array
import math

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from nav_msgs.msg import OccupancyGrid, Odometry, Path
from nav_msgs.srv import GetPlan
from rclpy.qos import DurabilityPolicy, QoSProfile
from rosgraph_msgs.msg import Clock
from visualization_msgs.msg import Marker, MarkerArray

from support.ros import COMPILING_PATIENCE, values_of, wait_for

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
CELL = 0.1
# Enough evaluations to outlast any test: only a cancel or a time limit ends such a plan.
ENDLESS = {"iterations": 10**9}


def free_cells(side=40):
    return np.zeros((side, side), np.int8)


def with_block(rows=slice(15, 25), columns=slice(15, 25)):
    values = free_cells()
    values[rows, columns] = 100
    return values


def with_wall(column=20):
    return with_block(slice(None), column)


def maze(side=1000, lane=20):
    """One corridor that winds up the whole grid."""
    values = free_cells(side)
    values[lane :: 2 * lane, :-lane] = values[2 * lane :: 2 * lane, lane:] = 100
    return values


def grid(values, resolution=CELL, origin=(0.0, 0.0, 0.0), frame="map"):
    message = OccupancyGrid(data=array.array("b", values.tobytes()))
    message.header.frame_id = frame
    message.info.height, message.info.width = values.shape
    message.info.resolution = resolution
    message.info.origin = pose(*origin).pose
    return message


def pose(x, y, yaw=0.0, frame="map"):
    message = PoseStamped()
    message.header.frame_id = frame
    message.pose.position.x, message.pose.position.y = float(x), float(y)
    message.pose.orientation.z, message.pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
    return message


def with_covariance(kind, stamped):
    message = kind(header=stamped.header)
    message.pose.pose = stamped.pose
    return message


def cylinder(x, y, radius, frame="map", **fields):
    marker = Marker(**{"type": Marker.CYLINDER, **fields}, pose=pose(x, y).pose)
    marker.header.frame_id = frame
    marker.scale.x = marker.scale.y = marker.scale.z = 2.0 * radius
    return marker


def points_of(path):
    return np.array([(each.pose.position.x, each.pose.position.y) for each in path.poses]).reshape(-1, 2)


def yaws_of(path):
    return np.array([2 * math.atan2(each.pose.orientation.z, each.pose.orientation.w) for each in path.poses])


class PlannerClient:
    """Starts a planner_node for a point robot, unless the parameters say otherwise, and waits until it is ready."""

    def __init__(self, ros, *ros_arguments, process=None, **parameters):
        self.ros = ros
        self.paths = ros.listen("plan", Path, QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL))
        self.process = process or ros.start("planner_node", *ros_arguments, **{"robot_radius": 0.0, **parameters})
        self.process.wait_for_log("[swarm_planner]: Ready")
        wait_for(lambda: ros.node.count_publishers("plan") and ros.diagnostics, "discovery")

    def send_map(self, values, **options):
        self.ros.publish("map", grid(values, **options), LATCHED)

    def send_circles(self, *markers):
        self.ros.publish("obstacles", MarkerArray(markers=list(markers)))

    def send_start(self, *where, **options):
        self.ros.publish("initialpose", with_covariance(PoseWithCovarianceStamped, pose(*where, **options)))

    def stream_odometry(self, *where, **options):
        self.ros.stream("odom", with_covariance(Odometry, pose(*where, **options)))

    def set_clock(self, second):
        """Move simulated time, and wait until the node has heard."""
        self.ros.stream("/clock", Clock(clock=Time(sec=second)))
        wait_for(lambda: self.ros.diagnostics[-1].header.stamp.sec == second, "the simulated time")

    def send_goal(self, *where, **options):
        self.ros.publish("goal_pose", pose(*where, **options))

    def path(self, condition=len):
        """Wait until the points of the newest path on `plan` meet a condition, and return that path."""
        newest = wait_for(lambda: [path for path in self.paths[-1:] if condition(points_of(path))], "such a path")
        return newest[0]

    def path_to(self, x, y):
        return self.path(lambda points: len(points) and np.allclose(points[-1], (x, y)))

    def empty_path(self):
        return self.path(lambda points: not len(points))

    def get_plan(self, start, goal, **fields):
        request = {"start": pose(*start), "goal": pose(*goal), **fields}
        return points_of(self.ros.call("swarm_planner/get_plan", GetPlan, **request).plan)

    def set(self, **values):
        assert self.ros.set_parameters("swarm_planner", **values) == []

    def wait_until_compiled(self, algorithm):
        def is_ready():
            return any(
                each.message == f"{algorithm} is ready" for array in self.ros.diagnostics for each in array.status
            )

        wait_for(is_ready, f"{algorithm} to be compiled", COMPILING_PATIENCE)

    def status(self, subject, containing=""):
        return self.ros.status(f"swarm_planner: {subject}", containing)

    def wait_for_value(self, subject, key, value):
        wait_for(lambda: values_of(self.status(subject)).get(key) == str(value), f"{key} = {value}")

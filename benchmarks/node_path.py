"""Building and publishing a nav_msgs/Path, beside filling the same message pose by pose."""

import math

import numpy as np
import rclpy
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path
from std_msgs.msg import Header

from benchmarks.measure import best_seconds, print_table
from swarm_planner.ros.loopback import stay_on_loopback
from swarm_planner.ros.messages.paths import path_bytes, path_message

HEADER = Header(frame_id="map")


def pose_by_pose(poses):
    path = Path(header=HEADER)
    for x, y, yaw in poses.tolist():
        stamped = PoseStamped(header=HEADER)
        position, orientation = stamped.pose.position, stamped.pose.orientation
        position.x, position.y, orientation.z, orientation.w = x, y, math.sin(yaw / 2), math.cos(yaw / 2)
        path.poses.append(stamped)
    return path


def compare(publisher, count):
    poses = np.random.default_rng(0).uniform(-3, 3, (count, 3))
    filling, plain, topic, result = best_seconds(
        lambda: pose_by_pose(poses),
        lambda: publisher.publish(pose_by_pose(poses)),
        lambda: publisher.publish(path_bytes(HEADER, poses)),
        lambda: publisher.publish(path_message(HEADER, poses)),
        rounds=25,
    )
    return count, 1000 * filling, 1000 * plain, 1000 * topic, topic / plain, 1000 * result, result / plain


def main():
    stay_on_loopback()
    rclpy.init(args=[])
    publisher = rclpy.create_node("benchmark").create_publisher(Path, "plan", 1)
    print_table(
        "Building and sending a Path",
        ["poses", "filling it, ms", "and sending, ms", "ours on plan, ms", "ratio", "in a result, ms", "its ratio"],
        [compare(publisher, count) for count in (100, 1000, 5000)],
    )
    rclpy.shutdown()


if __name__ == "__main__":
    main()

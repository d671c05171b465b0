"""Messages for the tests that drive a robot."""

import math

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from nav_msgs.msg import Odometry, Path
from std_msgs.msg import Header

from swarm_planner.ros.messages.poses import pose_message


def goal_at(x, y, yaw=0.0, frame="map"):
    return PoseStamped(header=Header(frame_id=frame), pose=pose_message(x, y, yaw))


def path_through(*poses, frame="map"):
    return Path(header=Header(frame_id=frame), poses=[goal_at(*pose, frame=frame) for pose in poses])


def odometry_at(x, y, yaw=0.0):
    odometry = Odometry(header=Header(frame_id="map"), child_frame_id="base_link")
    odometry.pose.pose = pose_message(x, y, yaw)
    return odometry


def placed_at(x, y, yaw=0.0):
    placed = PoseWithCovarianceStamped(header=Header(frame_id="map"))
    placed.pose.pose = pose_message(x, y, yaw)
    return placed


def pose_in(odometry):
    position, turn = odometry.pose.pose.position, odometry.pose.pose.orientation
    return position.x, position.y, 2 * math.atan2(turn.z, turn.w)

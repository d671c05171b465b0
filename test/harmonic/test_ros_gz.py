"""gazebo.launch.py as users run it: in real Harmonic, through the real ros_gz."""

import math

import numpy as np
import pytest
from nav_msgs.msg import Odometry
from support.driving import pose_in
from support.geometry import Checker
from support.harmonic import LOADING_PATIENCE, kill, own_partition, require_harmonic
from support.motion import CAR, swept_clearance
from support.ros import wait_for
from support.ros_launch import launch

from swarm_planner import load_world


def test_the_robot_drives_to_its_goal_without_contact(ros):
    assert_clean_trip(ros, "office", "1.5 2", (2.5, 4, -1))


def test_it_crosses_turtlebot3_world_as_its_authors_made_it(ros, public_data):
    assert_clean_trip(ros, public_data / "gazebo/turtlebot3_world/model.sdf", "-2 -0.5", (1.7, 1.1, 1))


def test_a_car_parks_without_contact(ros):
    assert_clean_trip(ros, "car_park", "", (4.8, 0.6, 1.5708), CAR["footprint"])


def assert_clean_trip(ros, file, start, goal, footprint=None):
    require_harmonic()
    contacts = ros.listen("contacts", pytest.importorskip("ros_gz_interfaces.msg").Contacts)
    odometry = ros.listen("odom", Odometry)
    trip = {"map": file, "start": start, "goal": " ".join(map(str, goal)), "headless": "true"}
    process = launch(ros, "gazebo.launch.py", own_partition(ros), **{name: each for name, each in trip.items() if each})

    def positions():
        return [(each.pose.pose.position.x, each.pose.pose.position.y) for each in odometry[:]]

    try:
        wait_for(lambda: odometry and math.dist(positions()[-1], goal[:2]) < 0.05, "arrival", LOADING_PATIENCE)
        ros.status("follower: drive", "at its goal")
        assert ros.node.count_publishers("contacts") == 1
    finally:
        kill(process)
    turn, world = odometry[-1].pose.pose.orientation, load_world(file)
    assert 2 * math.atan2(turn.z, turn.w) == pytest.approx(goal[2], abs=0.05)
    assert not contacts
    checker = Checker(world.blocked(), world.resolution, world.origin, world.circles)
    if footprint:
        assert swept_clearance(checker, np.array([pose_in(each) for each in odometry[:]]), footprint) > 0
    else:
        assert checker.is_clear(positions(), 0.22)

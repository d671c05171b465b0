import math
import sys

import numpy as np
import pytest
from geometry_msgs.msg import Twist, Vector3
from nav_msgs.msg import Odometry
from PIL import Image
from std_msgs.msg import Bool
from support.courses import course
from support.driving import path_through, placed_at, pose_in
from support.motion import REVERSING_CAR, cusps
from support.ros import COMPILING_PATIENCE, wait_for
from support.ros_planner import pose

from swarm_planner import load_world
from swarm_planner.ros.messages.interfaces import LATCHED


@pytest.fixture
def post(tmp_path):
    file = tmp_path / "post.yaml"
    file.write_text("{bounds: [-1, -1, 3, 2], start: [0, 0], circles: [{x: 1, y: 0, radius: 0.3}]}")
    return str(file)


def test_it_reports_contact_where_the_geometry_says(ros, post):
    odometry, contact = ros.listen("odom", Odometry), ros.listen("contact", Bool, LATCHED)
    ros.start("simulator_node", map=post).wait_for_log("Ready")
    ros.publish("cmd_vel", Twist(linear=Vector3(x=math.nan)))
    ros.status("simulator: cmd_vel", "finite")
    ros.publish("cmd_vel", Twist(linear=Vector3(x=1.1)))
    ros.status("simulator: contact", "hit an obstacle at (0.462, 0.000)")  # one more step would pass 1 - 0.3 - 0.22
    wait_for(lambda: contact and contact[-1].data, "contact")

    ros.publish("initialpose", placed_at(2, 1, 0.5))
    wait_for(lambda: not contact[-1].data and pose_in(odometry[-1]) == pytest.approx((2, 1, 0.5)), "the new pose")


def test_a_holonomic_robot_is_driven_to_its_goal_and_heading_by_stamped_twists(ros, post):
    odometry = ros.listen("odom", Odometry)
    both = {"drive": "holonomic", "enable_stamped_cmd_vel": True}
    ros.start("simulator_node", map=post, **both)
    ros.start("follower_node", odom_topic="odom", **both).wait_for_log("Ready")
    ros.publish("plan", path_through((0, 0), (0, 0.7, 1.0)))
    ros.status("follower: drive", "at its goal")
    assert pose_in(odometry[-1]) == pytest.approx((0, 0.7, 1.0), abs=0.05)


def test_a_car_is_driven_through_a_cusp_by_the_same_parameters_and_hits_with_its_nose(ros, post):
    odometry = ros.listen("odom", Odometry)
    car = {**REVERSING_CAR, "footprint": "[[0.6, 0.25], [0.6, -0.25], [-0.2, -0.25], [-0.2, 0.25]]"}
    ros.start("simulator_node", map=post, footprint=car["footprint"], min_turning_radius=0.8)
    limits = {"max_speed": 0.2, "arrival_distance": 0.05, "arrival_angle": 0.1}  # a busy machine's base is late
    ros.start("follower_node", odom_topic="odom", **car, **limits).wait_for_log("Ready")
    ros.publish("plan", path_through((0, 0, 0), (0, 0, 1.0)))
    ros.status("follower: drive", "more tightly than the min_turning_radius")

    wait_for(lambda: odometry, "odometry from before the trip")
    poses = course((-0.4, 0.3), (0.15, 0))
    ros.publish("plan", path_through(*poses.tolist()))
    ros.status("follower: drive", "at its goal")
    assert pose_in(odometry[-1]) == pytest.approx(poses[-1], abs=0.1)
    assert cusps(np.array([pose_in(each) for each in odometry[:]])) == 1

    ros.publish("initialpose", placed_at(0, 0))
    wait_for(lambda: [pose_in(each) for each in odometry[-25:]] == [(0, 0, 0)] * 25, "the follower to hear of it")
    ros.publish("plan", path_through((0, 0), (0.3, 0)))
    ros.status("simulator: contact", "hit an obstacle at (0.")
    assert pose_in(odometry[-1])[0] == pytest.approx(1 - 0.3 - 0.6, abs=0.01)


def test_without_a_world_it_says_so_and_exits(ros):
    process = ros.start("simulator_node")
    assert process.popen.wait(60) == 2
    assert "map must name a file" in process.log


def test_the_demo_ends_at_the_goal_with_a_gif(ros, tmp_path):
    demo = ros.run([sys.executable, "-m", "swarm_planner.ros.demo", str(tmp_path)])
    assert demo.popen.wait(COMPILING_PATIENCE) == 0
    assert "arrived" in demo.log
    with Image.open(tmp_path / "demo.gif") as gif:
        assert gif.n_frames > 50


def test_a_mecanum_cart_slides_into_a_bay_through_the_three_nodes(ros):
    bay, odometry, contact = load_world("bay"), ros.listen("odom", Odometry), ros.listen("contact", Bool, LATCHED)
    cart = {"drive": "holonomic", "footprint": bay.robot["footprint"]}
    ros.start("simulator_node", map="bay", **cart).wait_for_log("Ready")
    ros.publish("initialpose", placed_at(4.9, 1.05, 0.0))
    ros.start("map_publisher", map="bay")
    cart |= {"odom_topic": "odom", "max_speed": 0.3, "max_sideways_speed": 0.2}
    ros.start("follower_node", **cart).wait_for_log("Ready")
    ros.start("planner_node", **cart, tracking_margin=0.05).wait_for_log("Ready")
    ros.status("swarm_planner: map", "accepted")
    ros.publish("goal_pose", pose(*bay.goal_pose))
    wait_for(lambda: math.dist(pose_in(odometry[-1])[:2], bay.goal) < 0.05, "the bay", COMPILING_PATIENCE)
    ros.status("follower: drive", "at its goal")
    trail = np.array([pose_in(each) for each in odometry[:]])
    assert not contact[-1].data and abs(trail[(trail[:, :2] > (4, 1.6)).all(axis=1), 2]).max() < 0.1

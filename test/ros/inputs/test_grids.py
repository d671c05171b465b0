"""Grids as other nodes publish them."""

import math

import numpy as np
import pytest
from geometry_msgs.msg import Twist, Vector3
from rclpy.qos import QoSProfile, ReliabilityPolicy
from std_msgs.msg import Bool
from support.driving import placed_at
from support.files import save_graded_map
from support.follower_bench import Bench
from support.geometry import Checker
from support.ros import wait_for
from support.ros_planner import CELL, LATCHED, PlannerClient, free_cells, grid, with_block

START, GOAL = (0.5, 1.0), (3.5, 1.0)


def wall_with_a_door(value):
    values = free_cells()
    values[:28, 20] = value
    return values


def test_a_map_is_heard_whatever_its_publisher_offers(ros):
    planner = PlannerClient(ros)
    for side, qos in enumerate(
        [QoSProfile(depth=1), QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)], 40
    ):
        message = grid(free_cells(side))
        publisher = ros.node.create_publisher(type(message), "map", qos)
        timer = ros.node.create_timer(0.05, lambda publisher=publisher, message=message: publisher.publish(message))
        planner.wait_for_value("map", "width", side)
        timer.cancel()
        assert len(planner.get_plan(START, GOAL))
    ros.node.create_publisher(type(message), "map", LATCHED).publish(grid(free_cells(50)))
    planner.wait_for_value("map", "width", 50)


@pytest.mark.parametrize(("ignored", "verdict"), [(False, "ignore_origin_yaw"), (True, "accepted")])
def test_a_turned_map_is_warned_of_or_taken_as_amcl_takes_it(ros, ignored, verdict):
    planner = PlannerClient(ros, ignore_origin_yaw=ignored)
    planner.send_map(with_block(), origin=(0, 0, 0.3))
    status = planner.status("map", verdict)
    assert status.level == (status.OK if ignored else status.WARN)
    checker = Checker(with_block() == 100, CELL, (0, 0, 0 if ignored else 0.3))
    for start, goal in [((0.3, 1.6), (3.2, 1.6)), ((0.3, 2.8), (3.0, 2.8))]:
        assert checker.is_clear(planner.get_plan(start, goal))


def test_the_planner_keeps_its_radius_from_a_keepout_zone(ros):
    planner, values = PlannerClient(ros, costmap_topic="costmap", robot_radius=0.22), wall_with_a_door(100)
    values[9:11] = 0
    ros.publish("costmap", grid(values), LATCHED)
    assert Checker(values > 0, CELL).is_clear(planner.get_plan(START, GOAL), 0.22)


def test_the_planner_takes_a_threshold(ros):
    planner, values = PlannerClient(ros, robot_radius=0.22), wall_with_a_door(60)
    planner.send_map(values)
    planner.send_start(*START)
    planner.send_goal(*GOAL)
    planner.path(lambda points: len(points) and points[:, 1].max() < 1.1)
    planner.set(occupied_threshold=60)
    planner.path(lambda points: len(points) and Checker(values > 0, CELL).is_clear(points, 0.22))


def test_the_follower_takes_a_threshold_and_ignores_a_yaw(ros):
    bench = Bench(ros, ignore_origin_yaw=True)
    corridor = np.pad(np.zeros((9, 120), np.int8), ((1, 1), (0, 0)), constant_values=60)
    ros.publish("map", grid(corridor, 0.05, (-0.5, -0.275, math.pi)), LATCHED)
    ros.status("follower: map", "accepted")
    bench.set_off()
    assert ros.set_parameters("follower", occupied_threshold=60) == []
    wait_for(lambda: bench.is_at_speed(0.05), "it to slow between the walls")


def test_the_simulator_takes_a_threshold(ros, tmp_path):
    file = save_graded_map(tmp_path, wall_with_a_door(60), CELL)
    contacts = ros.listen("contact", Bool, LATCHED)
    ros.start("simulator_node", map=str(file), occupied_threshold=60).wait_for_log("Ready")
    wait_for(lambda: contacts)
    ros.publish("initialpose", placed_at(1.7, 1))
    wait_for(lambda: len(contacts) > 1)
    ros.stream("cmd_vel", Twist(linear=Vector3(x=0.5)))
    ros.status("simulator: contact", "hit an obstacle at (1.7")

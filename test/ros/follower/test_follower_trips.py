"""The real follower node, on a robot that moves: it arrives when it has, and says so when it cannot."""

import math

import numpy as np
import pytest
from geometry_msgs.msg import Twist
from support.driving import path_through
from support.follower_bench import Bench, Wheels
from support.foreign_paths import lap
from support.ros import wait_for
from support.ros_planner import PlannerClient, free_cells


def test_a_lap_is_driven_from_just_short_of_its_start(ros):
    bench = Bench(ros)
    wheels = Wheels(bench, -0.05, 0)
    ros.publish("plan", path_through(*lap(0.4).tolist()))
    bench.assert_stopped("arrived")
    assert np.hypot(*np.diff(wheels.poses, axis=0).T[:2]).sum() == pytest.approx(2.5, abs=0.2)


def test_motors_that_ignore_small_commands_stall_until_it_is_told_of_them(ros):
    bench = Bench(ros, stall_timeout=1.0, arrival_distance=0.01)
    wheels = Wheels(bench, least_speed=0.05, least_turn=0.15)
    ros.publish("plan", path_through((0, 0), (0.1, 0, 0.3)))
    bench.assert_stopped("stalled")
    assert ros.set_parameters("follower", min_speed=0.06, min_turn_rate=0.16) == []
    bench.assert_stopped("arrived")
    assert wheels.poses[-1] == pytest.approx((0.1, 0, 0.3), abs=0.03)


def test_a_reached_goal_stays_reached_as_the_map_and_the_pose_shift(ros):
    bench, planner = Bench(ros), PlannerClient(ros, odom_topic="odom")
    wheels = Wheels(bench, 1.8, 2.0)
    planner.send_map(free_cells())
    planner.send_goal(2, 2)
    bench.assert_stopped("arrived")
    parked = len(bench.commands)
    for side in (41, 42, 43):
        wheels.shift(leftward=0.03)
        assert all(bench.is_at_speed(0) for _ in range(2))
        planner.send_map(free_cells(side))
        planner.wait_for_value("map", "width", side)
    wheels.shift(leftward=-0.09)
    planner.status("goal_pose", "reached")

    wheels.shift(leftward=0.5)  # carried away
    assert all(bench.is_at_speed(0) for _ in range(2))
    planner.send_map(free_cells())
    planner.wait_for_value("map", "width", 40)
    assert all(bench.is_at_speed(0) for _ in range(10))
    assert all(command == Twist() for command in bench.commands[parked:])

    planner.send_goal(2, 2)
    wait_for(lambda: math.dist(wheels.poses[-1][:2], (2, 2)) < 0.45, "the robot to go back when it is told to")

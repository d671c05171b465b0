"""A robot with a shape and steering, on every way of asking for a path."""

import math
import time

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from nav_msgs.srv import GetPlan
from support import nav2_client
from support.geometry import Checker
from support.motion import REVERSING_CAR, assert_steerable, steps_of, swept_clearance, wrapped
from support.nav2_stack import nav2_environment
from support.ros import wait_for
from support.ros_planner import CELL, PlannerClient, free_cells, points_of, pose, yaws_of

CAR = {**REVERSING_CAR, "footprint": str(REVERSING_CAR["footprint"])}
START, BEHIND, FAR = (3.0, 1.5, 0.0), (1.5, 1.5, 0.0), (6.0, 6.5, math.pi)
CELLS = free_cells(80)
CELLS[35:45, :50] = 100


def driven(path, start, goal):
    """The path's poses, once they are seen to join the two and to suit the car."""
    poses = np.column_stack([points_of(path), yaws_of(path)])
    np.testing.assert_allclose(wrapped(poses[[0, -1]] - [start, goal]), 0, atol=1e-6)
    assert_steerable(poses, REVERSING_CAR, CELL)
    assert swept_clearance(Checker(CELLS > 0, CELL), poses, REVERSING_CAR["footprint"]) > 0
    return poses


def test_a_car_is_given_its_bodys_yaws_on_the_topic_the_service_and_the_actions(ros):
    environment = nav2_environment("jazzy")
    planner = PlannerClient(ros, process=ros.start("planner_node", environment=environment, **CAR))
    planner.send_map(CELLS)
    planner.send_start(*START)
    planner.send_goal(*BEHIND)
    assert (steps_of(driven(planner.path(), START, BEHIND))[0] < 0).all()

    driven(ros.call("swarm_planner/get_plan", GetPlan, start=pose(*START), goal=pose(*FAR)).plan, START, FAR)
    client, on_the_way = nav2_client.remote(ros, environment), (6.5, 4.0, 1.2)
    driven(client.answer(client.send(pose(*START), pose(*FAR))).path, START, FAR)
    through = driven(client.answer(client.send(pose(*START), [pose(*on_the_way), pose(*FAR)])).path, START, FAR)
    assert np.abs(through - on_the_way).max(axis=1).min() < 1e-6

    planner.set(goal_heading="either")
    path = ros.call("swarm_planner/get_plan", GetPlan, start=pose(*START), goal=pose(5, 1.5, math.pi)).plan
    driven(path, START, (5, 1.5, 0))


def test_a_replan_on_an_action_goes_on_along_the_last_path_though_a_setting_has_changed(ros):
    environment, goal = nav2_environment("jazzy"), (5.0, 2.5, 1.57)
    planner = PlannerClient(ros, process=ros.start("planner_node", environment=environment, min_turning_radius=0.8))
    planner.send_map(free_cells(80))
    client = nav2_client.remote(ros, environment)
    for goals in (pose(*goal), [pose(*goal)]):
        path = client.answer(client.send(pose(*START), goals)).path
        near = np.append(points_of(path)[-5], yaws_of(path)[-5]) + np.array([0.02, -0.02, 0.02])
        planner.set(max_speed=0.3 + 0.1 * isinstance(goals, list))
        rest = points_of(client.answer(client.send(pose(*near), goals)).path)
        np.testing.assert_allclose(rest[-3:], points_of(path)[-3:], atol=1e-9)
        assert len(rest) <= 7


@pytest.mark.parametrize("goal", [(4.05, 4.0, 1.57), (3.95, 4.0, 0.0)])
def test_with_no_word_from_a_follower_a_goal_is_reached_by_place_heading_and_what_is_left_of_the_path(ros, goal):
    planner = PlannerClient(ros, odom_topic="odom", min_turning_radius=0.8)
    planner.send_map(free_cells(80))
    planner.stream_odometry(4, 4, 0)
    planner.send_goal(*goal)
    path, heard = planner.path(), len(ros.diagnostics)
    wait_for(lambda: len(ros.diagnostics) > heard + 3, "some seconds of standing at the start")
    assert planner.status("goal_pose").message == "accepted"
    for place in np.column_stack([points_of(path), yaws_of(path)])[::6]:
        planner.stream_odometry(*place)
        time.sleep(0.15)
    planner.stream_odometry(*goal)
    planner.status("goal_pose", "reached")


def test_a_status_that_makes_no_sense_is_refused(ros):
    planner = PlannerClient(ros)
    for cause, status in (
        ("'flying'", DiagnosticStatus(message="flying")),
        ("'path'", DiagnosticStatus(message="arrived")),
    ):
        ros.publish("drive_status", status)
        planner.status("drive_status", cause)

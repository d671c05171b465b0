"""A robot with a shape and steering, on every way of asking for a path."""

import math

import numpy as np
from nav_msgs.srv import GetPlan
from support import nav2_client
from support.geometry import Checker
from support.motion import REVERSING_CAR, assert_steerable, steps_of, swept_clearance, wrapped
from support.nav2_stack import nav2_environment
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

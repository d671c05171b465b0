"""A start that overlaps a little is an error of localisation, and the robot leaves it."""

import math

import numpy as np
import pytest
from support import motion
from support.geometry import Checker
from support.worlds import failure_of, nav2_costmap

from swarm_planner import Planner, World

CELL, FLOOR = 0.05, 0.5
DEEPENING = 0.02 + CELL / 10
LONG_CART = {"footprint": [(0.5, 0.3), (0.5, -0.3), (-0.5, -0.3), (-0.5, 0.3)]}
ROOM = np.pad(np.zeros((80, 100), bool), 10, constant_values=True)


def depth_in_the_wall(poses, robot):
    return FLOOR - motion.bodies(poses, robot["footprint"])[..., 1].min()


def room_for(robot, is_costmap, lethal=ROOM):
    return (
        nav2_costmap(lethal, inscribed=robot["footprint"][0][1]) if is_costmap else World.from_grid(lethal * 100, CELL)
    )


@pytest.mark.parametrize("is_costmap", [False, True])
@pytest.mark.parametrize("robot", [LONG_CART, LONG_CART | {"allow_reverse": True}, motion.CAR])
@pytest.mark.parametrize(("overlap", "yaw"), [(0.0, 0.0), (0.02, 0.0), (0.06, 0.0), (0.02, 0.02), (0.02, -0.01)])
@pytest.mark.parametrize("ahead", [1.7, 3.5])
def test_a_robot_that_overlaps_the_wall_beside_it_leaves(robot, is_costmap, overlap, yaw, ahead):
    start = (5.0 - ahead, FLOOR + robot["footprint"][0][1] - overlap, yaw)
    plan = Planner(room_for(robot, is_costmap), **robot).plan(start, (3.0, 3.5, math.pi), seed=0)
    motion.assert_steerable(plan.poses, robot, CELL)
    motion.assert_joins(plan.poses, start, (3.0, 3.5, math.pi))
    assert depth_in_the_wall(plan.poses, robot) <= depth_in_the_wall(plan.poses[:1], robot) + DEEPENING
    driven = np.append(0, abs(motion.steps_of(plan.poses)[0]).cumsum())
    assert motion.swept_clearance(Checker(ROOM, CELL), plan.poses[driven >= plan.escape_length], robot["footprint"]) > 0


@pytest.mark.parametrize("is_costmap", [False, True])
@pytest.mark.parametrize("gap", [0.0005, 0.002, 0.01])
def test_a_robot_that_only_nearly_touches_never_does(is_costmap, gap):
    plan = Planner(room_for(LONG_CART, is_costmap), **LONG_CART).plan((1.2, FLOOR + 0.3 + gap, 0), (3, 3.5), seed=0)
    assert motion.swept_clearance(Checker(ROOM, CELL), plan.poses, LONG_CART["footprint"]) > 0


def test_going_deeper_into_one_thing_is_no_licence_to_touch_another():
    post = [(2.9, FLOOR + 0.7, 0.01), (3.6, FLOOR + 0.3, 0.01)]
    planner = Planner(room_for(LONG_CART, False).with_circles(post), allow_reverse=True, **LONG_CART)
    plan = planner.plan((3.0, FLOOR + 0.28, 0), (3, 3.5), seed=0)
    assert motion.swept_clearance(Checker(None, CELL, circles=post), plan.poses, LONG_CART["footprint"]) > 0


def test_replans_on_the_way_out_do_not_creep_into_the_wall():
    planner, pose, deepest = Planner(room_for(LONG_CART, True), **LONG_CART), (3.3, FLOOR + 0.28, 0.0), 0.0
    for _ in range(12):
        poses = planner.plan(pose, (3.0, 3.5), seed=0).poses[:3]
        pose, deepest = poses[-1], max(deepest, depth_in_the_wall(poses, LONG_CART))
    assert deepest <= 0.02 + DEEPENING


def zone(value):
    values = nav2_costmap(ROOM).values.copy()
    values[40:70, 40:80] = value
    return World.from_costmap(values, CELL)


@pytest.mark.parametrize("value", [100, -1])
@pytest.mark.parametrize("start", [(3.0, 2.02), (2.0, 2.7), (2.04, 2.03), (3.98, 3.0, 1.0)])
@pytest.mark.parametrize("settings", [{}, {"allow_reverse": True}, {"objective": "time"}])
def test_a_disc_just_inside_a_keepout_zone_or_unknown_space_leaves_by_the_nearest_edge(value, start, settings):
    plan = Planner(zone(value), **settings).plan(start, (3.0, 4.0), seed=0)
    inside = np.minimum(plan.points - (2.0, 2.0), (4.0, 3.5) - plan.points).min(axis=1)
    assert inside.max() <= inside[0] + 1e-9
    assert (inside[np.hypot(*(plan.points - start[:2]).T) > 0.1] < 0).all()
    assert plan.escape_length > 0


def test_a_centre_deep_in_a_zone_or_in_a_wall_or_a_circle_is_still_refused():
    assert failure_of(Planner(zone(100)).plan, (3.0, 2.1), (3.0, 4.0)) == "start_blocked"
    assert failure_of(Planner(zone(100)).plan, (3.0, FLOOR - 0.02), (3.0, 4.0)) == "start_blocked"
    assert failure_of(Planner(zone(100).with_circles([(3, 1.99, 0.01)])).plan, (3.0, 2.02), (3, 4)) == "start_blocked"

import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from support.courses import course
from support.motion import CART, REVERSING_CAR, bodies
from support.supervised_robot import Robot

from swarm_planner.driving.motion import Pose, Sweep
from swarm_planner.driving.settings import FollowerSettings
from swarm_planner.driving.stop_zone import is_in_footprint_sweep

FORKLIFT = [(-0.4, -0.3), (0.8, -0.3), (0.8, -0.28), (0.2, -0.28), (0.2, 0.28), (0.8, 0.28), (0.8, 0.3), (-0.4, 0.3)]


def facing(returns, body, **limits):
    robot = Robot(FollowerSettings(**body, **limits))
    robot.returns = np.array(returns, complex)
    return robot


def gap(robot, body):
    outlines = shapely.polygons(bodies(np.array(robot.trail), body["footprint"]))
    return shapely.distance(outlines, shapely.MultiPoint([(each.real, each.imag) for each in robot.returns])).min()


@settings(max_examples=25)
@given(st.sampled_from([FORKLIFT, FORKLIFT[::-1], CART["footprint"]]), st.floats(-1, 1), st.floats(-3, 3))
def test_the_zone_is_the_floor_that_the_footprint_sweeps(footprint, length, turn):
    shares = np.linspace(0, 1, 300)[:, None]
    outlines = shapely.polygons(bodies(shares * (length, 0, turn), footprint))
    sweep, corners = Sweep(np.array([0j, length]), np.array([0, turn])), FollowerSettings(footprint=footprint).corners
    for x, y in np.random.default_rng(0).uniform(-1, 1, (25, 2)):
        gaps = shapely.distance(outlines, shapely.Point(x, y))
        if gaps[0] > 0.005 and (gaps.min() > 0.005 or np.count_nonzero(gaps == 0) > 1):
            depth = shapely.distance(shapely.boundary(outlines[gaps == 0]), shapely.Point(x, y)).max(initial=0)
            stops = is_in_footprint_sweep(np.array([complex(x, y)]), sweep, corners)
            assert stops == (gaps.min() == 0) or 0 < depth < 0.002


@pytest.mark.parametrize(
    ("body", "motions", "where", "state"),
    [
        (REVERSING_CAR, [(2, 0)], 2 + 0.24j, "obstacle"),
        (REVERSING_CAR, [(2, 0)], 2 + 0.26j, "arrived"),
        (REVERSING_CAR, [(2, 0)], -0.22, "arrived"),
        (REVERSING_CAR, [(-2, 0)], -1.5 + 0.2j, "obstacle"),
        (REVERSING_CAR, [(-2, 0)], 0.72, "arrived"),
        (REVERSING_CAR, [(1, 0)], 1.72, "arrived"),
        (REVERSING_CAR, [(1.2, 1.5)], 1.2 + 0.8j, "obstacle"),  # the nose swings wide of the path
        (CART, [(0, math.pi)], 0.5j, "obstacle"),
        (CART, [(0, math.pi)], 0.56j, "arrived"),
        (CART, [(0, -0.5)], 0.3 + 0.35j, "arrived"),
        (CART, [(1, 0)], -0.44, "arrived"),  # it leaves what it was touching
        (CART, [(1, 0)], 0.44, "obstacle"),
    ],
)
def test_it_stops_for_just_what_its_body_would_meet(body, motions, where, state):
    robot = facing([where], body)
    assert robot.drive_poses(course(*motions)) == state
    assert gap(robot, body) > 0 or state == "arrived" or robot.pose == Pose(0j, 0.0)


def test_a_new_path_in_the_other_gear_does_not_hide_what_it_is_still_rolling_towards():
    robot = facing([], REVERSING_CAR)
    assert robot.drive_poses(course((3, 0)), seconds=2) == "following"
    robot.returns = np.array([robot.pose.position + 0.75])
    assert robot.drive_poses(course((-1, 0)) + np.append(robot.pose.xy, 0), seconds=0.05) == "obstacle"


@pytest.mark.parametrize(("kind", "state"), [("differential", "obstacle"), ("holonomic", "arrived")])
@pytest.mark.parametrize("points", [[(0, 0), (-0.2, 0)], [(0, 0), (0.2, 0), (0, 0)]])
def test_on_a_path_of_positions_the_zone_holds_the_turns_that_the_follower_adds(kind, state, points):
    robot = facing(0.45j + np.linspace(-1, 1, 100), CART, drive=kind)
    assert robot.drive(points, 0.0) == state
    assert robot.drive([robot.pose.xy], 2.0) == "obstacle"
    assert gap(robot, CART) > 0

"""A cart and a car in Nav2's own bring-up, driven by its regulated pure pursuit."""

import math
from pathlib import Path

import numpy as np
import pytest
from support.geometry import Checker
from support.motion import CAR, cusps, swept_clearance, wrapped
from support.nav2_bodies import CarNavigation, ShapedNavigation
from support.real_nav2 import MPPI, PURE_PURSUIT, why_no_nav2
from support.ros import Ros

from swarm_planner import Planner, World, load_world
from swarm_planner.formats.map_server import write_map

pytestmark = pytest.mark.skipif(why_no_nav2() is not None, reason=str(why_no_nav2()))

CART = [(0.5, 0.3), (0.5, -0.3), (-0.5, -0.3), (-0.5, 0.3)]
# From the depot's corner, since its origin differs between distros.
BETWEEN_SHELVES = np.array([(19.78, 7.13, -2.06), (22.42, 1.93, 0.0)])
PATIENT_PURSUIT = PURE_PURSUIT | {"controller_server.FollowPath.transform_tolerance": 5.0}  # for a busy computer
FOR_A_CAR = PATIENT_PURSUIT | {
    "controller_server.FollowPath.allow_reversing": True,
    "controller_server.FollowPath.use_rotate_to_heading": False,
    "controller_server.FollowPath.desired_linear_vel": 0.25,
    "controller_server.FollowPath.lookahead_dist": 0.3,
    "controller_server.FollowPath.max_robot_pose_search_dist": 0.3,
    "controller_server.progress_checker.required_movement_radius": 0.1,
}


def checker_of(world):
    return Checker(world.values == 100, world.resolution, world.origin)


def assert_arrives_untouched(trip, goal, world, footprint):
    clearance = swept_clearance(checker_of(world), trip.poses, footprint)
    print(f"ended at {trip.poses[-1]} after {cusps(trip.poses)} cusps and {trip.recoveries} recoveries, {clearance=}")
    assert trip.arrived, trip.code
    assert abs(wrapped(trip.poses[-1, 2] - goal[2])) < 0.3
    assert clearance > 0


class TestACartInTheDepot:
    """Our node is told only half the cart's width, as a robot_radius."""

    @pytest.fixture(scope="class")
    @classmethod
    def file(cls):
        from ament_index_python.packages import get_package_share_directory

        return Path(get_package_share_directory("nav2_bringup"), "maps/depot.yaml")

    @pytest.fixture(scope="class")
    @classmethod
    def depot(cls, file):
        return load_world(file)

    @pytest.fixture(scope="class")
    @classmethod
    def ends(cls, depot):
        return (BETWEEN_SHELVES + depot.origin).tolist()

    @pytest.fixture(scope="class")
    @classmethod
    def nav2(cls, loopback, file, ends):
        with Ros() as ros:
            yield ShapedNavigation(ros, file, ends[0], CART, PATIENT_PURSUIT, robot_radius=0.3).wait_until_up()

    def test_our_paths_are_valid(self, nav2, depot, ends):
        checker, random = checker_of(depot), np.random.default_rng(0)
        places = random.uniform((14, 0.5, -math.pi), (29, 8, math.pi), (400, 3)) + depot.origin
        free = [place for place in places if swept_clearance(checker, place[None], CART) > 0.1]
        paths = [nav2.plan(*trip) for trip in [ends, *zip(free[:20], free[20:40], strict=True)]]
        found = [path for path in paths if len(path)]
        print(f"{len(found)} of {len(paths)} trips have a path")
        assert len(paths[0]) and len(found) >= 15
        assert [path[[0, -1]].tolist() for path in found if not nav2.is_valid(path)] == []

    def test_the_shortest_path_for_half_the_width_is_not(self, nav2, depot, ends):
        plan = Planner(depot, robot_radius=0.3, clearance_weight=0).plan(ends[0][:2], ends[1][:2], seed=0)
        assert not nav2.is_valid(np.column_stack([plan.points, plan.headings]))

    def test_it_arrives(self, nav2, depot, ends):
        assert_arrives_untouched(nav2.drive(ends[1]), ends[1], depot, CART)


def test_a_car_backs_into_a_bay(ros):
    """With the manual's settings, and steering that locks at 0.8 m."""
    car_park, start, goal = load_world("car_park"), (3.5, 2.5, 0.0), (4.8, 0.6, math.pi / 2)
    settings = {"min_turning_radius": 1.0, "allow_reverse": True, "tracking_margin": 0.1}
    nav2 = CarNavigation(ros, "car_park", start, CAR["footprint"], FOR_A_CAR, lock=0.8, **settings).wait_until_up()
    path = nav2.plan(start, goal)
    assert cusps(path) == 1
    assert nav2.is_valid(path)

    trip = nav2.drive(goal)
    assert_arrives_untouched(trip, goal, car_park, CAR["footprint"])
    assert cusps(trip.poses) >= 1


OMNI_MPPI = MPPI | {
    f"controller_server.FollowPath.{name}": value
    for name, value in {
        "motion_model": "Omni",
        "batch_size": 600,  # for a busy computer
        "transform_tolerance": 5.0,
        "vx_max": 0.3,
        "vy_max": 0.3,
        "CostCritic.consider_footprint": True,
        "PreferForwardCritic.enabled": False,
        "PathAngleCritic.mode": 2,
        "PathAlignCritic.use_path_orientations": True,
    }.items()
}
OMNI_MPPI |= {  # or the stock smoother takes every sideways command away
    "controller_server.min_y_velocity_threshold": 0.001,
    "velocity_smoother.max_velocity": [0.5, 0.5, 2.0],
    "velocity_smoother.min_velocity": [-0.5, -0.5, -2.0],
    "velocity_smoother.max_accel": [2.5, 2.5, 3.2],
    "velocity_smoother.max_decel": [-2.5, -2.5, -3.2],
}


def test_a_mecanum_cart_slides_into_a_bay_under_the_omni_model(ros):
    """The aisle and the bay leave it 15 cm on each side."""
    cart, values = [(0.6, 0.25), (0.6, -0.25), (-0.6, -0.25), (-0.6, 0.25)], np.full((70, 160), 100, np.int8)
    values[12:28, 10:150] = values[28:43, 90:120] = 0
    world, file, goal = World.from_grid(values, 0.05), ros.folder / "bay.yaml", (5.25, 1.7, 0.0)
    write_map(world, file)
    tight = {"controller_server.general_goal_checker.xy_goal_tolerance": 0.1}
    nav2 = ShapedNavigation(ros, file, (2.0, 1.0, 0.0), cart, OMNI_MPPI | tight, drive="holonomic").wait_until_up()
    trip = nav2.drive(goal)
    assert_arrives_untouched(trip, goal, world, cart)
    assert abs(trip.poses[trip.poses[:, 1] > 1.3, 2]).max() < 0.4

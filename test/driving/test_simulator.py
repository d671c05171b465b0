import math

import numpy as np
import pytest
from support.geometry import Checker
from support.motion import CAR

from swarm_planner import World
from swarm_planner.driving.motion import Pose, Velocity
from swarm_planner.driving.room import Surroundings
from swarm_planner.driving.settings import FollowerSettings
from swarm_planner.driving.simulator import Simulator
from swarm_planner.driving.trip import drive

WALL = np.zeros((40, 40), int)
WALL[:, 20] = 100


def robot_at(x, radius=0.2, kind="holonomic", make=World.from_grid):
    return Simulator(Surroundings(make(WALL, 0.1), radius), Pose(complex(x, 2), 0.0), kind)


@pytest.mark.parametrize(("distance", "contacts"), [(0.8 - 1e-6, 0), (0.8 + 1e-6, 1), (2.5, 1)])
def test_contact_is_exact_at_any_speed(distance, contacts):
    robot = robot_at(1.0)
    robot.step(Velocity(distance), 1.0)
    assert robot.contacts == contacts
    assert robot.pose.xy == pytest.approx((1.0 if contacts else 1.0 + distance, 2))


def test_a_point_cannot_pass_a_wall():
    robot = robot_at(1.0, radius=0.0)
    robot.step(Velocity(2.0), 1.0)
    assert robot.contacts == 1


def test_a_costmap_already_allows_for_the_robot():
    assert robot_at(1.9, make=World.from_costmap).clearance == pytest.approx(0.1)


def test_a_robot_that_starts_in_a_wall_may_leave_but_not_go_deeper():
    robot = robot_at(1.9)
    robot.step(Velocity(0.01), 1.0)
    robot.step(Velocity(-0.05), 1.0)
    assert (robot.contacts, robot.pose.xy, robot.clearance) == (1, pytest.approx((1.85, 2)), pytest.approx(-0.1))


def test_a_differential_drive_turns_but_does_not_slide():
    robot = robot_at(1.0, kind="differential")
    for _ in range(100):
        robot.step(Velocity(0.25 + 1j, 1.0), math.pi / 100)
    assert robot.pose.xy == pytest.approx((1.0, 2.5), abs=1e-4)


@pytest.mark.parametrize(("y", "outcome"), [(0.6, "arrived"), (0.4, "contact")])
def test_a_trip_reports_what_independent_geometry_sees(y, outcome):
    post = [(1, 0, 0.3)]
    surroundings = Surroundings(World.from_circles(post, (0, 0, 2, 1)), 0.2)
    trip = drive(surroundings, np.array([(0, y), (2, y)]), 0.5, None, FollowerSettings())
    assert trip.outcome == outcome
    assert trip.clearance == pytest.approx(Checker(circles=post).clearance(trip.poses[:, :2]) - 0.2, abs=0.003)
    assert trip.tracking_error == pytest.approx(np.abs(trip.poses[:, 1] - y).max())


def car_at(x, yaw=0.0, radius=0.0, world=None):
    surroundings = Surroundings(world or World.from_grid(WALL, 0.1), 5.0, footprint=CAR["footprint"])
    return Simulator(surroundings, Pose(complex(x, 2), yaw), "holonomic", radius)


@pytest.mark.parametrize(
    ("x", "yaw", "velocity", "contacts"),
    [
        (1.0, 0, Velocity(0.299), 0),
        (1.0, 0, Velocity(0.301), 1),
        (1.0, 0, Velocity(2.0), 1),
        (1.0, math.pi, Velocity(-0.799), 0),
        (1.0, math.pi, Velocity(-0.801), 1),
        (1.25, -1.5, Velocity(turn=3.0), 0),
        (1.26, -1.5, Velocity(turn=3.0), 1),  # a corner, 0.743 m out, touches only in passing
        (1.35, 0, Velocity(-0.5), 0),
        (1.35, 0, Velocity(1.0), 1),
    ],
)
def test_a_footprints_whole_sweep_is_checked(x, yaw, velocity, contacts):
    robot = car_at(x, yaw)
    robot.step(velocity, 1.0)
    assert robot.contacts == contacts


def test_a_footprint_that_starts_in_a_wall_has_no_clearance_and_cannot_go_back_once_it_has_left():
    robot = car_at(1.35)
    robot.step(Velocity(-0.1), 1.0)
    robot.step(Velocity(0.1), 1.0)
    assert (robot.clearance, robot.contacts) == (0, 1)


def test_on_a_costmap_a_footprint_meets_only_lethal_cells():
    costs = WALL.copy()
    costs[:, 17:20] = 99
    assert car_at(1.0, world=World.from_costmap(costs, 0.1)).clearance == pytest.approx(0.3)


@pytest.mark.parametrize(("asked", "done"), [((0, 1), (0, 0)), ((-0.08 + 1j, 3), (-0.08, 0.1)), ((0.2, -0.1),) * 2])
def test_a_car_turns_no_tighter_than_it_can(asked, done):
    robot = car_at(1.0, radius=0.8)
    robot.step(Velocity(*asked), 0.1)
    assert robot.velocity == pytest.approx(done)

"""Robots with a footprint, a turning radius or a reverse gear, on paths of the body's poses."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import example, given, settings
from hypothesis import strategies as st
from support.courses import PARKING, course
from support.foreign_paths import curve
from support.geometry import Checker
from support.motion import CAR, CART, REVERSING_CAR, bodies, cusps, steps_of, swept_clearance, wrapped
from support.supervised_robot import Robot

from swarm_planner import InputError, World
from swarm_planner.driving.motion import Pose, Velocity
from swarm_planner.driving.room import Surroundings
from swarm_planner.driving.settings import FollowerSettings
from swarm_planner.driving.trip import drive

EMPTY = World.from_circles([], (0, 0, 1, 1))
any_limits = st.fixed_dictionaries(
    {
        "max_speed": st.floats(0.3, 2),
        "max_acceleration": st.floats(0.3, 3),
        "max_turn_rate": st.floats(0.5, 4),
        "max_turn_acceleration": st.floats(0.5, 8),
        "max_lateral_acceleration": st.none() | st.floats(0.1, 2),
        "control_rate": st.floats(8, 25),
        "slow_clearance": st.sampled_from([0, 0.15]),
    }
)
lengths = st.sampled_from([-1, -0.3, 0.01, 0.3, 1])
arcs = st.builds(lambda length, bend: (length, length * bend), lengths, st.sampled_from([-1.25, -0.4, 0, 1.25]))
any_motions = st.one_of(arcs, st.tuples(st.sampled_from([0, 0.1]), st.floats(-4, 4)))
robots_on_courses = st.one_of(
    st.tuples(st.just(REVERSING_CAR), st.lists(arcs, min_size=1, max_size=4)),
    st.tuples(st.just({**CART, "allow_reverse": True}), st.lists(any_motions, min_size=1, max_size=4)),
)


def limits_of(speed, acceleration, turn_acceleration, control_rate):
    return {
        "max_speed": speed,
        "max_acceleration": acceleration,
        "max_turn_rate": 1.0,
        "max_turn_acceleration": turn_acceleration,
        "max_lateral_acceleration": None,
        "control_rate": control_rate,
        "slow_clearance": 0,
    }


def trip_along(poses, world=EMPTY, **robot):
    limits = FollowerSettings(**robot)
    surroundings = Surroundings(world, 0.22, footprint=limits.footprint)
    return drive(surroundings, poses[:, :2], poses[0, 2], poses[-1, 2], limits, poses[:, 2])


def furthest_corner_from(poses, driven, footprint):
    """From the line that the plan draws with that corner."""
    planned, seen = bodies(poses[[0, *range(len(poses))]], footprint), bodies(np.asarray(driven), footprint)
    lines = shapely.linestrings(planned.transpose(1, 0, 2))
    return shapely.distance(lines, shapely.points(seen)).max()


@settings(max_examples=40)
@given(robots_on_courses, any_limits)
@example((REVERSING_CAR, [(1, -1.25), (0.01, -0.004)]), limits_of(1.0, 2.0, 1.5, control_rate=14.0))
@example((REVERSING_CAR, [(-1, 1.25), (-1, 0.4)]), limits_of(0.3125, 1.0, 1.0, control_rate=8.0))
def test_any_course_is_driven_closely_and_within_any_limits(robot_and_motions, limits):
    robot, motions = robot_and_motions
    trip, rate = trip_along(poses := course(*motions), **robot, **limits), limits["control_rate"]
    assert trip.arrived
    assert math.dist(trip.poses[-1, :2], poses[-1, :2]) <= 0.02
    assert abs(wrapped(trip.poses[-1, 2] - poses[-1, 2])) <= 0.03
    assert furthest_corner_from(poses, trip.poses, robot["footprint"]) <= 0.03

    speeds, turns = (np.pad(steps, 1) * rate for steps in steps_of(trip.poses)[:2])
    for rates, top, change in ((speeds, "speed", "acceleration"), (turns, "turn_rate", "turn_acceleration")):
        assert abs(rates).max() <= limits[f"max_{top}"] + 1e-6
        assert abs(np.diff(rates)).max() * rate <= limits[f"max_{change}"] + 1e-6
    assert abs(speeds * turns).max() <= (limits["max_lateral_acceleration"] or math.inf) + 1e-6


def test_a_car_stops_at_each_cusp_and_is_never_asked_for_too_tight_a_turn():
    commands = []
    robot = Robot(FollowerSettings(**REVERSING_CAR), lambda command: commands.append(command) or command)
    assert robot.drive_poses(PARKING) == "arrived"
    speeds, turns = np.array(commands).real.T
    assert np.count_nonzero(np.diff(np.sign(speeds[speeds != 0]))) == cusps(PARKING) == 2
    assert (speeds[1:] * speeds[:-1] >= 0).all()
    assert (abs(turns) * 0.8 <= abs(speeds) + 1e-12).all()


def test_a_cart_turns_on_the_spot_only_where_the_plan_does_and_the_same_way_round():
    trip = trip_along(course((1, 0), (0, 4), (0.6, -3), (0.5, 0)), **CART)
    lengths, turns, _ = steps_of(trip.poses)
    on_the_spot = (lengths == 0) & (turns != 0)
    assert trip.arrived
    assert abs(trip.poses[1:][on_the_spot, :2] - (1, 0)).max() < 0.005
    assert turns[on_the_spot].sum() == pytest.approx(4, abs=0.02)


def test_it_slows_in_a_gap_and_reports_what_independent_geometry_sees():
    posts, poses = [(2, 0.42, 0.1), (2, -0.42, 0.1)], course((4, 0))
    trip = trip_along(poses, World.from_circles(posts, (-1, -1, 5, 1)), **CART)
    assert trip.arrived
    assert trip.clearance == pytest.approx(swept_clearance(Checker(circles=posts), trip.poses, CART["footprint"]))
    assert steps_of(trip.poses)[0][abs(trip.poses[1:, 0] - 2) < 0.4].max() * 20 < 0.08


@pytest.mark.parametrize("gear", [1, -1])
@pytest.mark.parametrize("start", [Pose(0.08j, 0.0), Pose(-0.1 - 0.03j, -0.15)])
def test_a_car_closes_with_its_path_in_either_gear(start, gear):
    robot = Robot(FollowerSettings(**REVERSING_CAR))
    robot.pose = start
    assert robot.drive_poses(course((3 * gear, 0))) == "arrived"


@pytest.mark.parametrize(
    ("periods", "delay", "state"), [(1, 0, "arrived"), (4, 0, "missed_goal"), (4, 0.18, "arrived")]
)
def test_a_car_with_late_wheels_and_a_noisy_pose_parks_if_it_is_told_how_late(periods, delay, state):
    late = [Velocity()] * periods
    robot = Robot(
        FollowerSettings(**REVERSING_CAR), lambda command: late.append(command) or late.pop(0), command_delay=delay
    )
    robot.noise = 0.002
    assert robot.drive_poses(PARKING) == state
    assert (furthest_corner_from(PARKING, robot.trail, CAR["footprint"]) < 0.02) == (state == "arrived")


@pytest.mark.parametrize(("start", "state"), [(Pose(0.1j, 0.0), "missed_goal"), (Pose(0j, 1.0), "strayed")])
@pytest.mark.parametrize("body", [CART, CAR], ids=["cart", "car"])
def test_it_neither_claims_a_goal_that_it_is_beside_nor_spins_to_join(body, start, state):
    robot = Robot(FollowerSettings(**body))
    robot.pose = start
    assert robot.drive_poses(course((0.1, 0))) == state
    assert abs(robot.pose.yaw - start.yaw) < 0.2


@pytest.mark.parametrize("poses", [PARKING, course((1, 0), (-1, 0), (1, 0)), course((1.6 * math.pi, math.tau))])
def test_a_course_that_is_sent_again_and_again_is_driven_once_and_whole(poses):
    robot, chance = Robot(FollowerSettings(**REVERSING_CAR)), np.random.default_rng(0)
    while (state := robot.drive_poses(poses + chance.normal(0, 0.001, 3) * (1, 1, 0), seconds=0.5)) == "following":
        assert robot.now < 640
    assert state == "arrived"
    driven, planned = (abs(steps_of(np.array(each))[0]).sum() for each in (robot.trail, poses))
    assert driven == pytest.approx(planned, abs=0.05)


def test_a_parked_car_does_not_manoeuvre_for_a_shift_in_its_pose():
    robot = Robot(FollowerSettings(**REVERSING_CAR))
    assert robot.drive_poses(course((1, 0))) == "arrived"
    shuffle = course((0.2, 0.25), (0.2, -0.25), (-0.4, 0))
    shuffle[:, :2] += (1, 0) - shuffle[-1, :2]
    moved = robot.pose = Pose(complex(*shuffle[0, :2]), 0.0)
    assert (robot.drive_poses(shuffle), robot.pose) == ("arrived", moved)


def test_a_path_for_another_shape_is_dropped():
    robot = Robot(FollowerSettings(**CART))
    assert robot.drive_poses(course((2, 0)), seconds=1) == "following"
    robot.configure(FollowerSettings(**CART, max_speed=0.2))
    assert robot.run(1) == "following"
    robot.configure(FollowerSettings(**CAR))
    assert robot.run(1) == "no_path"


@pytest.mark.parametrize(
    ("poses", "why"),
    [
        (PARKING, "allow_reverse is not set"),
        (course((1, 0), (0, 1)), "more tightly than the min_turning_radius of 0.8 m"),
        (course((1, 2)), "more tightly"),
        (course((1, 1)) * (1, 1, 0), "the body's yaw"),
        (course((1, 0)) * (1, 1, math.nan), "yaws"),
    ],
)
def test_a_path_that_a_car_cannot_drive_is_refused(poses, why):
    with pytest.raises(InputError, match=why):
        trip_along(poses, **CAR)


@pytest.mark.parametrize(
    ("robot", "poses"),
    [({}, PARKING), (CART, course((2, 1.5)) * (1, 1, 0)), (CART, course((-1, 0)))],
    ids=["a disc", "blank yaws", "blank yaws that look like reversing"],
)
def test_other_paths_are_driven_by_their_positions(robot, poses):
    by_positions = drive(Surroundings(EMPTY, 0.22), poses[:, :2], 0.0, poses[-1, 2], FollowerSettings())
    np.testing.assert_allclose(trip_along(poses, **robot).poses, by_positions.poses, atol=1e-12)


def test_a_disc_keeps_to_its_lateral_acceleration_and_to_the_path():
    limits = FollowerSettings(max_speed=1.5, max_lateral_acceleration=0.1, slow_clearance=0)
    trip = drive(Surroundings(EMPTY, 0.22), curve(), 0.0, None, limits)
    lengths, turns, _ = steps_of(trip.poses)
    assert trip.arrived
    assert trip.tracking_error < 0.03
    assert 0.05 < abs(lengths * turns).max() * 400 <= 0.1 + 1e-9

import cmath
import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from support.geometry import Checker, steps

from swarm_planner import InputError, World
from swarm_planner.driving.controllers.controller import Phase
from swarm_planner.driving.controllers.pure_pursuit import PurePursuit
from swarm_planner.driving.motion import STILL, Pose
from swarm_planner.driving.room import Surroundings
from swarm_planner.driving.settings import FollowerSettings
from swarm_planner.driving.trip import drive

OPEN_FLOOR = Surroundings(World.from_circles([], (0, 0, 1, 1)), 0.22)
STRAIGHT = np.array([(0.0, 0.0), (4.0, 0.0)])
both_drives = pytest.mark.parametrize("kind", ["differential", "holonomic"])
any_limits = st.builds(
    FollowerSettings,
    drive=st.sampled_from(["differential", "holonomic"]),
    max_speed=st.floats(0.2, 2),
    max_acceleration=st.floats(0.2, 3),
    max_turn_rate=st.floats(0.4, 4),
    max_turn_acceleration=st.floats(0.4, 8),
    control_rate=st.floats(5, 30),
    lookahead_time=st.floats(0.1, 1),
    tracking_tolerance=st.floats(0.002, 0.1),
)


def commands(follower, pose, periods, period=0.05):
    """Drive for a while. Returns the last pose and the commands."""
    sent = []
    for _ in range(periods):
        sent.append(follower.command(pose))
        pose = pose.after(sent[-1], period)
    return pose, sent


def speeds(trip):
    return steps(trip.poses[:, :2]) * 20


@settings(max_examples=60)
@given(any_limits, st.lists(st.tuples(*[st.floats(-0.7, 0.7)] * 2), min_size=1, max_size=5), st.floats(-3, 3))
def test_any_polyline_is_driven_closely_and_within_any_limits(limits, corners, goal_yaw):
    points = np.array(corners)
    trip = drive(OPEN_FLOOR, points, 1.0, goal_yaw, limits)
    assert trip.arrived
    assert math.dist(trip.poses[-1, :2], points[-1]) <= limits.arrival_distance + limits.tracking_tolerance
    assert abs(math.remainder(trip.poses[-1, 2] - goal_yaw, math.tau)) <= limits.arrival_angle
    path = shapely.LineString([*points, points[-1]])
    assert shapely.distance(path, shapely.points(trip.poses[:, :2])).max() <= 1.5 * limits.tracking_tolerance

    yaws = np.unwrap(trip.poses[:, 2])
    moves = np.diff(trip.poses[:, :2] @ [1, 1j]) * np.exp(-0.5j * (yaws[1:] + yaws[:-1]))
    for change, top_rate, acceleration in (
        (moves, limits.max_speed, limits.max_acceleration),
        (np.diff(yaws), limits.max_turn_rate, limits.max_turn_acceleration),
    ):
        rates = np.pad(change * limits.control_rate, 1)
        assert np.abs(rates).max() <= top_rate + 1e-9
        assert np.abs(np.diff(rates)).max() * limits.control_rate <= acceleration + 1e-6
    assert limits.drive == "holonomic" or np.abs(moves.imag).max() < 1e-12


@both_drives
@pytest.mark.parametrize(
    "corners", [[(0, 0), (2, 0), (0, 0)], [(0, 0), (2, 0), (1, 1), (1, -1)], [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]]
)
def test_a_path_that_meets_itself_is_driven_whole(kind, corners):
    trip = drive(OPEN_FLOOR, np.array(corners, float), 0.0, None, FollowerSettings(drive=kind))
    assert trip.arrived
    assert steps(trip.poses[:, :2]).sum() == pytest.approx(steps(corners).sum(), abs=0.15)


@both_drives
def test_it_slows_for_a_curve_and_for_the_goal(kind):
    bend = 2 + 0.2j - 0.2j * np.exp(1j * np.linspace(0, math.pi / 2, 12))
    points = np.array([(0, 0), *zip(bend.real, bend.imag, strict=True), (2.2, 2)])
    trip = drive(OPEN_FLOOR, points, 0.0, None, FollowerSettings(drive=kind))
    x, y = trip.poses[1:, :2].T
    assert speeds(trip)[(x > 0.5) & (x < 1.3)] == pytest.approx(0.5)
    assert speeds(trip)[(x > 2) & (y < 0.2)].max() < 0.3
    assert speeds(trip)[y > 1.95].max() < 0.15


@both_drives
def test_it_creeps_round_a_corner_and_through_a_door_with_a_millimetre_to_spare(kind):
    posts = [(1, 0.321, 0.1), (1, -0.321, 0.1)]
    points = np.array([(0, 1), (0.6, 0), (3, 0)])
    surroundings = Surroundings(World.from_circles(posts, (0, -1, 3, 1)), 0.22)
    trip = drive(surroundings, points, 2.0, None, FollowerSettings(drive=kind))
    assert trip.arrived
    assert Checker(circles=posts).is_clear(trip.poses[:, :2], 0.22)
    assert speeds(trip)[np.abs(trip.poses[1:, 0] - 1) < 0.05].max() <= 0.05 + 1e-9
    assert speeds(trip).max() == pytest.approx(0.5)


def test_facing_away_it_turns_on_the_spot():
    trip = drive(OPEN_FLOOR, STRAIGHT, 3.0, None, FollowerSettings())
    assert not trip.poses[trip.poses[:, 2] > 1, :2].any()
    assert trip.arrived


@both_drives
def test_a_new_path_is_taken_without_a_jerk(kind):
    limits = FollowerSettings(drive=kind)
    first = PurePursuit(STRAIGHT, None, limits)
    pose, before = commands(first, Pose(0j, 0.0), 40)
    _, unchanged = commands(PurePursuit(STRAIGHT, None, limits, velocity=first.velocity), pose, 20)
    assert [each.linear for each in unchanged] == pytest.approx([0.5] * 20)

    sideways = PurePursuit([pose.xy, (pose.xy[0], 2)], None, limits, velocity=first.velocity)
    _, after = commands(sideways, pose, 300)
    assert np.abs(np.diff([each.linear for each in before + after])).max() <= 0.05 + 1e-12
    assert sideways.phase is Phase.ARRIVED


@both_drives
def test_it_copes_with_delay_slip_and_a_noisy_pose(kind):
    chance = np.random.default_rng(0)
    x = np.linspace(0, 6, 150)
    follower = PurePursuit(np.column_stack([x, 0.6 * np.sin(1.5 * x)]), 0.0, FollowerSettings(drive=kind))
    pose, on_the_way, worst = Pose(0j, 0.0), [STILL, STILL], 0.0
    for _ in range(1200):
        seen = Pose(pose.position + cmath.rect(0.005, chance.uniform(0, 7)), pose.yaw + chance.normal(0, 0.01))
        on_the_way.append(follower.command(seen))
        pose = pose.after(on_the_way.pop(0), 0.9 * 0.05)
        worst = max(worst, follower.deviation)
    assert follower.phase is Phase.ARRIVED
    assert worst < 0.05


def test_once_it_has_strayed_it_stays_stopped():
    follower = PurePursuit(STRAIGHT, None, FollowerSettings())
    pose, _ = commands(follower, Pose(0j, 0.0), 20)
    assert follower.command(Pose(pose.position + 0.31j, 0.0)) == follower.command(pose) == STILL
    assert follower.phase is Phase.STRAYED


@pytest.mark.parametrize("points", [[], [(0, math.nan)], [(0, 0), (1e9, 0)], [(1e99, 0)]])
def test_a_malformed_path_is_refused(points):
    with pytest.raises(InputError, match="a path"):
        PurePursuit(points, None, FollowerSettings())

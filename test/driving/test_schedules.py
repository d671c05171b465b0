"""Keeping a timed plan's schedule, and meeting moving circles, in the built-in simulator."""

import json

import numpy as np
import pytest
from support.motion import REVERSING_CAR, poses_at

from swarm_planner import Planner, World, load_world
from swarm_planner.cli import main
from swarm_planner.driving.controllers.choice import controller_for
from swarm_planner.driving.motion import STILL, Pose, Velocity
from swarm_planner.driving.room import Surroundings
from swarm_planner.driving.senses import Scan
from swarm_planner.driving.settings import DIFFERENTIAL, FollowerSettings, SafetySettings
from swarm_planner.driving.simulator import Simulator
from swarm_planner.driving.supervisor import Supervisor
from swarm_planner.driving.timed.reference import ReferenceTrajectory, is_schedule
from swarm_planner.driving.timed.watch import Outlook, TrajectoryWatch
from swarm_planner.driving.trip import drive
from swarm_planner.errors import InputError
from swarm_planner.world.prediction import Forecast
from swarm_planner.world.tracks import moving_circles

OPEN = World.from_grid(np.zeros((160, 160)), 0.05)
FAST = {"max_speed": 1.5, "max_turn_rate": 1.0, "max_lateral_acceleration": 0.5}
CORRIDOR = World.from_grid(np.pad(np.zeros((12, 120)), 1, constant_values=100), 0.05)
IN_THE_WAY = moving_circles([(0.3, [(0, 3.0, 0.35), (8, 3.0, 0.35)])])


def driven(plan, world, robot, start_yaw=None, moving=()):
    surroundings, yaw = Surroundings(world, 0.22, footprint=robot.get("footprint")), plan.yaws[0]
    yaw = yaw if start_yaw is None else start_yaw
    return drive(surroundings, plan.points, yaw, None, FollowerSettings(**robot), plan.yaws, plan.times, moving)


def off_schedule(trip, plan):
    return np.hypot(*(trip.poses - poses_at(plan, trip.times.clip(max=plan.times[-1])))[:, :2].T).max()


@pytest.mark.parametrize(
    ("robot", "goal"), [({}, (6, 5, -2)), (FAST, (1, 7, 0)), (FAST, (3, 3, 2)), (REVERSING_CAR, (3, 4, 3.1))]
)
def test_the_robot_is_where_the_plan_has_it_through_turns_and_cusps(robot, goal):
    plan = Planner(OPEN, objective="time", **robot).plan((3, 3, 0), goal, seed=0)
    trip = driven(plan, OPEN, robot)
    assert trip.arrived
    assert trip.poses[-1] == pytest.approx(goal, abs=0.03)
    assert off_schedule(trip, plan) < 0.08
    assert trip.seconds < plan.times[-1] + 1


def test_a_wait_is_kept_and_without_the_times_the_robot_runs_into_the_circle():
    plan = Planner(CORRIDOR).plan((0.5, 0.35, 0), (5.5, 0.35, 0), seed=0, moving=IN_THE_WAY)
    trip = driven(plan, CORRIDOR, {}, moving=IN_THE_WAY)
    assert trip.arrived
    assert trip.poses[trip.times <= 8, 0].max() < 3 - 0.3 - 0.22
    untimed = drive(Surroundings(CORRIDOR, 0.22), plan.points, 0, None, FollowerSettings(), moving=IN_THE_WAY)
    assert untimed.outcome == "contact"
    assert untimed.poses[-1, 0] == pytest.approx(3 - 0.3 - 0.22, abs=0.03)


def test_a_robot_that_is_held_up_or_faces_away_is_late_and_cuts_no_corner():
    plan = Planner(load_world("office"), objective="time", **FAST).plan((1, 2, 0), (8.5, 4, 1), seed=0)
    limits, pose, trail = FollowerSettings(**FAST), Pose(1 + 2j, 3.0), []
    follower = controller_for(plan.points, None, plan.yaws, limits, None, plan.times)
    for now in np.arange(0, 40, limits.period):
        follower.now = now
        command = follower.command(pose)
        if 6 < now < 9:
            command = follower.velocity = STILL
        trail.append((pose := pose.after(command, limits.period)).position)
    assert follower.phase.value == "arrived"
    path = poses_at(plan, np.linspace(0, plan.times[-1], 5000))[:, :2] @ (1, 1j)
    assert np.abs(np.array(trail)[:, None] - path).min(axis=1).max() < 0.04


@pytest.mark.parametrize(
    ("ahead", "now", "state"), [(0.3, 0, "obstacle"), (0.8, 0, "following"), (0.3, 3, "following")]
)
def test_the_stop_zone_reaches_along_a_slow_schedule_but_not_beyond_a_wait(ahead, now, state):
    supervisor, xs = Supervisor(FollowerSettings(), SafetySettings(), 0.22), np.array([0, 0.1, 0.1, 2])
    supervisor.follow(np.column_stack([xs, 0 * xs]), 0.0, 0 * xs, np.array([0.0, 2.0, 9.0, 20.0]))
    supervisor.poses.add(Pose(0.1 * bool(now) + 0j, 0.0), now)
    supervisor.scan = Scan(now, now, np.array([ahead + 0j]), valid_share=1.0)
    assert supervisor.decide(now).state == state


def test_only_rising_stamps_that_reach_the_future_are_a_schedule():
    assert is_schedule(np.array([9.9, 10.5, 11.0]), 10.0)
    for stamps in ([], [11.0], [0.0, 0.0], [11.0, 11.0, 12.0], [9.0, 9.001, 9.002], [12.0, 11.0]):
        assert not is_schedule(np.array(stamps), 10.0)


def test_a_schedule_with_no_yaws_is_driven_along_its_steps_and_one_that_reverses_needs_leave():
    points, times = np.array([(1.0, 1.0), (1.0, 2.0), (1.0, 3.0)]), np.array([0.0, 5.0, 10.0])
    trip = drive(Surroundings(OPEN, 0.22), points, 0, None, FollowerSettings(), np.zeros(3), times)
    assert trip.arrived
    assert 10 <= trip.seconds < 12
    with pytest.raises(InputError, match="allow_reverse"):
        controller_for(points, None, np.full(3, -np.pi / 2), FollowerSettings(), None, times)


@pytest.mark.parametrize(("footprint", "half_width"), [(None, 0.22), (REVERSING_CAR["footprint"], 0.25)])
@pytest.mark.parametrize("gap", [-0.005, 0.005])
def test_a_small_fast_circle_is_felt_within_one_step(footprint, half_width, gap):
    y = 4 + half_width + 0.01 + gap
    bullet = moving_circles([(0.01, [(0.001, 0, y), (0.019, 8, y)])])
    robot = Simulator(Surroundings(OPEN, 0.22, footprint=footprint), Pose(4 + 4j, 0.0), DIFFERENTIAL, moving=bullet)
    robot.step(Velocity(0.5 + 0j), 0.02)
    assert robot.contacts == (gap < 0)
    assert robot.crowd_clearance == pytest.approx(gap, abs=1e-3)


def test_the_command_threads_the_shipped_crossing(capsys):
    assert main(["drive", "crossing", "--seed", "1", "--json"]) == 0
    trip, world = json.loads(capsys.readouterr().out), load_world("crossing")
    positions, times = np.array(trip["poses"])[:, :2] @ (1, 1j), np.linspace(0, trip["seconds"], len(trip["poses"]))
    gaps = [
        np.abs(positions - np.interp(times, track[:, 0], track[:, 1:] @ (1, 1j), np.inf, np.inf)).min() - radius
        for radius, track in world.moving
    ]
    assert 0 < trip["clearance"] == pytest.approx(min(gaps) - world.robot_radius, abs=0.01)


def test_a_plan_holds_until_the_robot_is_late_or_a_circle_that_matters_strays():
    def forecast(*rows):
        rows = np.reshape(rows, (-1, 4)).astype(float)
        return Forecast(0.0, rows[:, :2], rows[:, 2:], np.full(len(rows), 0.3))

    along = np.linspace(0, 10, 101)
    schedule, just_ahead = ReferenceTrajectory(np.column_stack([along, 0 * along, 0 * along]), along), (3, -1.6, 0, 1)
    watch = TrajectoryWatch(schedule, forecast(just_ahead, (0, 9, 1, 0)), 0.22, Outlook(horizon=5, growth=0.1))
    assert not watch.is_off_schedule(2.9 + 0j, 3.0, within=0.15)
    assert watch.is_off_schedule(2.8 + 0j, 3.0, within=0.15)
    assert not watch.has_circle_strayed(forecast(just_ahead, (0, 9, -1, 0)), 1.0, within=0.15)
    for circles in ([(3, -1.6, 0, 1.5)], [], [just_ahead, (8, 0, -1, 0)]):  # it hurries; it is gone; another comes
        assert watch.has_circle_strayed(forecast(*circles), 1.0, within=0.15)
    assert watch.is_near(np.array([(6, 0.7, 0.3)]), 5.0)
    assert not watch.is_near(np.array([(2, 0.7, 0.3), (6, 2, 0.3)]), 5.0)

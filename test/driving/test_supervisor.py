"""The control law with its guards, on a robot and a clock that the tests move."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.foreign_paths import curve, lap
from support.motion import CART
from support.supervised_robot import Robot

from swarm_planner.driving.motion import STILL, Pose, Velocity
from swarm_planner.driving.senses import Halt, Scan
from swarm_planner.driving.settings import FollowerSettings

AHEAD = [(0, 0), (1, 0)]


def with_dead_band(command):
    return Velocity(command.linear * (abs(command.linear) >= 0.05), command.turn * (abs(command.turn) >= 0.15))


SHAPES = [np.array(corners) for corners in ([0, 0.7], [0, 0.5, 0], [0, 0.4, 0.4 + 0.4j, 0.4j, 0], [0, 0.4, 0.4 + 0.4j])]
lateness = st.sampled_from([0, 0, 0, 0.2, 0.5, 2, 60, -60])
events = st.one_of(
    st.tuples(st.just("path"), st.sampled_from(SHAPES), st.complex_numbers(max_magnitude=0.06)),
    st.tuples(st.sampled_from(["same_path", "no_path", "no_pose"])),
    st.tuples(st.just("pose"), lateness),
    st.tuples(st.just("scan"), lateness, st.sampled_from([0.0, 0.01, 1.0])),
    st.tuples(st.just("silence"), st.integers(1, 30)),
    st.tuples(st.just("jump"), st.sampled_from([-500, -5, -0.5, 0.5, 5, 500]), st.sampled_from([0, 0.1j, 0.4, -2])),
    st.tuples(st.just("periods"), st.sampled_from([1, 5, 30, 200]), st.booleans(), st.booleans()),
    st.tuples(st.just("periods"), st.sampled_from([40, 300]), st.just(True), st.just(True)),
)


class Witness:
    """Plays events to a robot, and keeps its own record of what the robot may know and where it has been."""

    def __init__(self, require_scan, body):
        self.robot = Robot(FollowerSettings(**body), require_scan=require_scan)
        self.needs_scan, self.states, self.has_yaws = require_scan, set(), bool(body)
        self.pose_stamp = self.scan_stamp = math.inf
        self.corners, self.unvisited = None, []

    def path(self, shape, offset):
        self.corners = self.robot.pose.position + offset + shape
        self.first_yaw = self.robot.pose.yaw
        self.same_path()
        self.unvisited = list(self.corners[1:])

    def same_path(self):
        if self.corners is not None and self.has_yaws:  # it turns on the spot at each corner
            points = self.corners.repeat(2)[:-1]
            yaws = np.append(self.first_yaw, np.angle(np.diff(self.corners)).repeat(2))
            self.robot.supervisor.follow(np.column_stack([points.real, points.imag]), yaws[-1], yaws)
        elif self.corners is not None:
            self.robot.supervisor.follow(np.column_stack([self.corners.real, self.corners.imag]), None)

    def no_path(self):
        self.robot.supervisor.drop_path(Halt("empty_path", ""))
        self.corners = None

    def pose(self, late):
        self.pose_stamp = self.robot.now - late
        self.robot.supervisor.poses.add(self.robot.pose, self.pose_stamp)

    def no_pose(self):
        self.robot.supervisor.poses.lose("a NaN")
        self.pose_stamp = math.inf

    def scan(self, late, valid_share):
        self.robot.supervisor.scan = Scan(self.robot.now - late, self.robot.now, valid_share=valid_share)
        self.needs_scan, self.scan_stamp = True, self.robot.now - late if valid_share == 1 else math.inf

    def jump(self, seconds, shift):
        self.robot.now += seconds
        if seconds < 0:  # a reset, which also puts the robot somewhere else
            self.robot.supervisor.forget_the_past()
            self.robot.pose = Pose(self.robot.pose.position + shift, 0.0)
            self.pose_stamp = self.scan_stamp = math.inf
            if self.corners is not None and "following" not in self.states:
                self.unvisited = self.unvisited[-1:]  # a path that it has not begun is joined wherever it passes

    def silence(self, count):
        self.periods(count, False, False)

    def periods(self, count, with_poses, with_scans):
        for _ in range(count):
            if with_poses:
                self.pose(0)
            if with_scans:
                self.scan(0, 1.0)
            now, decision = self.robot.now, self.robot.act()
            if decision.velocity != STILL:
                assert abs(now - self.pose_stamp) <= 0.3
                assert not self.needs_scan or abs(now - self.scan_stamp) <= 1.0
                assert self.corners is not None
            if self.unvisited and abs(self.unvisited[0] - self.robot.pose.position) < 0.16:
                self.unvisited.pop(0)
            self.states.add(decision.state)
            assert decision.state != "arrived" or not self.unvisited


@pytest.mark.parametrize(("body", "examples"), [({}, 150), (CART, 50)], ids=["positions", "poses"])
def test_no_interleaving_moves_it_blind_or_lets_it_arrive_early(body, examples):
    states = set()

    @settings(max_examples=examples)
    @given(st.booleans(), st.sampled_from(SHAPES), st.lists(events, min_size=4, max_size=14))
    def play(require_scan, shape, script):
        witness = Witness(require_scan, body)
        for name, *arguments in [("path", shape, 0.05), *script]:
            if name == "path":
                witness.states = set()
            getattr(witness, name)(*arguments)
            states.update(witness.states)

    play()
    assert states >= {"following", "arrived", "strayed", "no_pose", "stale_pose", "no_scan"}
    assert body or "empty_path" in states


@pytest.mark.parametrize("yaw", [0, 2, math.pi])
@pytest.mark.parametrize(
    ("goal", "state"), [((1, 0), "arrived"), ((1, 1), "arrived"), ((-1, 0), "obstacle"), ((-0.1, 1), "obstacle")]
)
def test_parked_against_a_wall_it_may_leave_and_may_not_close_in(goal, state, yaw):
    robot = Robot()
    robot.pose, robot.returns = Pose(0j, yaw), -0.28 + 1j * np.linspace(-2, 2, 400)
    assert robot.drive([(0, 0), goal]) == state
    assert robot.pose.position.real >= -0.001


@pytest.mark.parametrize("shift", [0, 0.005])
def test_a_lap_that_is_sent_again_and_again_is_driven_once_and_then_again(shift):
    robot, top, chance = Robot(), 0.0, np.random.default_rng(0)
    while robot.drive(lap(0.5) + chance.normal(0, shift, 2), seconds=0.5) != "arrived":
        top = max(top, robot.pose.position.imag)
        assert robot.now < 630
    assert top > 0.9
    assert robot.drive(lap(0.5), seconds=1) == "following"


@pytest.mark.parametrize(
    ("shift", "turn", "safety", "stays"),
    [(0.03j, 0.05, {}, True), (0.25j, 0, {}, False), (0, 1, {}, False), (0.03j, 0, {"parked_distance": 0}, False)],
)
def test_a_replan_to_a_reached_goal_moves_only_a_robot_that_has_left_it(shift, turn, safety, stays):
    robot = Robot(**safety)
    assert robot.drive(AHEAD, 0.0) == "arrived"
    moved = robot.pose = Pose(robot.pose.position + shift, turn)
    assert robot.drive([moved.xy, AHEAD[-1]], 0.0) == "arrived"
    assert (robot.pose == moved) == stays


def test_a_reached_goal_is_no_longer_claimed_once_time_has_jumped_back():
    robot = Robot()
    assert robot.drive(AHEAD) == "arrived"
    robot.supervisor.forget_the_past()
    assert robot.run() == "no_path"


@pytest.mark.parametrize("noise", [0, 0.002])
@pytest.mark.parametrize("base", [with_dead_band, lambda _: STILL], ids=["dead band", "jammed"])
@pytest.mark.parametrize("kind", ["differential", "holonomic"])
def test_a_robot_that_does_not_obey_says_so(kind, base, noise):
    robot = Robot(FollowerSettings(drive=kind, arrival_distance=0.01), base)
    robot.noise = noise
    assert robot.drive(curve(), 2.0, seconds=30) == "stalled"


@pytest.mark.parametrize("kind", ["differential", "holonomic"])
def test_told_of_the_dead_band_it_arrives(kind):
    robot = Robot(FollowerSettings(drive=kind, min_speed=0.06, min_turn_rate=0.16), with_dead_band)
    assert robot.drive([(0, 0), (1, 0), (1, 1), (0, 0.5)], 2.0) == "arrived"
    assert (*robot.pose.xy, robot.pose.yaw) == pytest.approx((0, 0.5, 2), abs=0.03)


def test_a_slow_or_slipping_robot_has_not_stalled():
    robot = Robot(FollowerSettings(max_speed=0.01), lambda command: Velocity(command.linear / 2, command.turn / 2))
    assert robot.drive([(0, 0), (0.1, 0.1)]) == "arrived"


def test_replans_do_not_keep_a_jammed_robot_pushing_but_resuming_does():
    robot = Robot(base=lambda _: STILL)
    assert [robot.drive(AHEAD, seconds=1) for _ in range(20)][-8:] == ["stalled"] * 8
    robot.base = lambda command: command
    robot.supervisor.resume()
    assert robot.run() == "arrived"


def test_a_return_just_ahead_is_not_stepped_over_at_speed():
    robot = Robot(FollowerSettings(max_speed=3.0))
    robot.returns = np.array([0.04 + 0j])
    assert robot.drive([(0, 0), (9, 0)]) == "obstacle"
    assert robot.pose.position == 0

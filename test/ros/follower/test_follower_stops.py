"""Each reason to stop, through the real node. The test plays a robot that never moves."""

import math
import os
import re
import signal
from pathlib import Path

import numpy as np
import pytest
import rclpy
from geometry_msgs.msg import Twist, TwistStamped
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Header
from std_srvs.srv import Trigger
from support.driving import goal_at, odometry_at, path_through
from support.follower_bench import AHEAD, Bench, scan_with
from support.ros import Ros, wait_for

from swarm_planner import World
from swarm_planner.ros.messages.grids import grid_message
from swarm_planner.ros.messages.interfaces import LATCHED


@pytest.fixture(scope="module")
def shared_bench(loopback):
    with Ros() as ros:
        yield Bench(ros)


@pytest.fixture
def bench(shared_bench):
    shared_bench.set_off()
    return shared_bench


def stamped_long_ago():
    odometry = odometry_at(0, 0)
    odometry.header.stamp.sec = 1000
    return odometry


def in_two_frames():
    path = path_through((0, 0))
    path.poses.append(goal_at(5, 0, frame="odom"))
    return path


@pytest.mark.parametrize(
    ("path", "why"),
    [
        (path_through(), "empty_path"),
        (path_through((0, 0), (math.nan, 0)), "malformed_path: pose 1"),
        (path_through((0, 0), (1e9, 0)), "malformed_path: a path of"),
        (in_two_frames(), "malformed_path: its poses are in several frames"),
        (path_through((0, 0), (5, 0), frame="moon"), "no_pose: cannot transform from frame 'map' to 'moon'"),
        (path_through((0, 1), (5, 1)), "strayed"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_path_that_cannot_be_followed(bench, path, why):
    bench.ros.publish("plan", path)
    bench.assert_stopped(why)


@pytest.mark.parametrize(
    ("odometry", "why"),
    [
        (None, "stale_pose"),
        (stamped_long_ago(), "stale_pose"),
        (odometry_at(math.nan, 0), "no_pose: odometry position.x must be finite"),
    ],
    ids=["silent", "frozen", "NaN"],
)
def test_a_lost_pose_stops_it_until_the_pose_is_back(bench, odometry, why):
    bench.odometry = odometry
    bench.assert_stopped(why)
    stopped = len(bench.commands)
    bench.odometry = odometry_at(0, 0)
    bench.assert_drives_on()
    assert np.diff([each.linear.x for each in bench.commands[stopped - 1 :]]).max() <= 0.05 + 1e-9


def test_straying_stops_it_for_good(bench):
    bench.odometry = odometry_at(0, 0.4)
    bench.assert_stopped("strayed: the robot is 0.4")
    bench.odometry = odometry_at(0, 0)
    assert all(bench.is_at_speed(0) for _ in range(5))


def test_the_stop_service_holds_against_new_paths(bench):
    assert bench.ros.call("follower/stop", Trigger).success
    bench.assert_stopped("stop_requested")
    bench.ros.publish("plan", AHEAD)
    assert all(bench.is_at_speed(0) for _ in range(5))
    assert bench.ros.call("follower/resume", Trigger).success
    bench.assert_drives_on()


def test_the_scan(ros):
    bench = Bench(ros, require_scan=True, scan_timeout=0.5)
    ros.publish("plan", AHEAD)
    bench.assert_stopped("no_scan: none has arrived")
    for harmless, alarming, why in [
        (scan_with(0.6), scan_with(0.45), "obstacle"),
        (scan_with(0.25, bearing=90), scan_with(-math.inf), "obstacle"),
        (scan_with(0.25, bearing=180), scan_with(5.0, frame="laser"), "no_scan: cannot transform from frame 'laser'"),
        (scan_with(math.inf), LaserScan(range_max=9.0), "no_scan: it holds no reading"),
        (scan_with(math.inf), None, "no_scan: none has arrived for 0.5 s"),
    ]:
        bench.scan = harmless
        bench.assert_drives_on()
        bench.scan = alarming
        bench.assert_stopped(why)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_leaves_a_zero_as_the_last_word(ros, how):
    bench = Bench(ros, pose_timeout=10.0)
    bench.set_off()
    assert bench.process.stop(how) == 0
    wait_for(lambda: bench.commands[-1] == Twist(), "a zero")
    ros.status("follower: drive", "shutdown")


def test_no_signal_that_can_be_caught_is_left_to_kill_it(bench):
    status = Path(f"/proc/{bench.process.popen.pid}/status").read_text()
    caught, ignored = (int(re.search(rf"{key}:\s+(\w+)", status)[1], 16) for key in ("SigCgt", "SigIgn"))
    left = {number for number in signal.valid_signals() if not (caught | ignored) >> (number - 1) & 1}
    uncatchable, faults, harmless = "KILL STOP", "SEGV BUS FPE ILL", "CHLD CONT URG WINCH TTIN TTOU"
    assert left <= {getattr(signal, f"SIG{name}") for name in f"{uncatchable} {faults} {harmless}".split()}


def test_ctrl_z_leaves_a_zero_too(bench):
    bench.process.popen.send_signal(signal.SIGTSTP)
    try:
        os.waitid(os.P_PID, bench.process.popen.pid, os.WSTOPPED)
        bench.assert_stopped("suspended")
    finally:
        bench.process.popen.send_signal(signal.SIGCONT)
    bench.assert_drives_on()


def test_a_latched_path_from_before_its_start_is_not_driven(ros):
    ros.node.create_publisher(type(AHEAD), "plan", LATCHED).publish(AHEAD)
    bench = Bench(ros, TwistStamped, enable_stamped_cmd_vel=True)
    wait_for(lambda: len(bench.commands) > 20, "commands")
    assert all(each.twist == Twist() and each.header.frame_id == "base_link" for each in bench.commands)
    ros.publish("plan", AHEAD)
    wait_for(lambda: bench.commands[-1].twist.linear.x > 0, "motion")


def test_a_path_that_goes_out_before_its_planner_has_discovered_the_follower_is_driven(ros):
    bench = Bench(ros)
    bench.assert_stopped("no_path")
    newcomer = rclpy.Context()
    newcomer.init(args=[], domain_id=ros.node.context.get_domain_id())
    bench.process.popen.send_signal(signal.SIGSTOP)
    try:
        planner = rclpy.create_node("planner", context=newcomer)
        planner.create_publisher(type(AHEAD), "plan", LATCHED).publish(AHEAD)
        bench.process.popen.send_signal(signal.SIGCONT)
        bench.assert_drives_on()
    finally:
        bench.process.popen.send_signal(signal.SIGCONT)
        newcomer.shutdown()


def test_new_limits_and_a_new_map_apply_on_the_way(bench):
    assert bench.ros.set_parameters("follower", max_speed=0.2) == []
    wait_for(lambda: bench.is_at_speed(0.2), "the new top speed")
    assert bench.ros.set_parameters("follower", max_speed=0.5) == []
    corridor = np.pad(np.zeros((9, 120), int), ((1, 1), (0, 0)), constant_values=100)
    for values, speed in ((corridor, 0.05), (0 * corridor, 0.5)):
        world = World.from_grid(values, 0.05, (-0.5, -0.275, 0))
        bench.ros.publish("map", grid_message(Header(frame_id="map"), world), LATCHED)
        wait_for(lambda speed=speed: bench.is_at_speed(speed), f"a speed of {speed}")

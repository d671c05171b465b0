"""A laser, a pose or a clock that is there, but blind, late, frozen or from before a jump."""

import math
import time

import numpy as np
import pytest
import yaml
from sensor_msgs.msg import LaserScan
from support.driving import odometry_at, path_through
from support.follower_bench import AHEAD, Bench, scan_with
from support.ros import Ros, wait_for
from support.ros_time import SimulatedTime, dated

from swarm_planner.shipped import shipped

CLEAR = scan_with(math.inf)


@pytest.fixture(scope="module")
def shared_bench(loopback):
    with Ros() as ros:
        yield Bench(ros, robot_radius=0.29, scan_timeout=2.0)


@pytest.fixture
def bench(shared_bench):
    shared_bench.scan = CLEAR
    shared_bench.set_off()
    return shared_bench


def scan_of(ranges):
    return LaserScan(angle_increment=math.radians(1), range_min=0.12, range_max=3.5, ranges=ranges)


@pytest.mark.parametrize(
    "ranges",
    [[0.0] * 360, [0.05] * 360, [math.nan] * 360, [-1.0] * 360, [0.0] * 357 + [2.0] * 3],
    ids=["zeros", "under range_min", "NaN", "negative", "a chink in the cover"],
)
def test_a_blind_laser_is_no_laser(bench, ranges):
    bench.scan = scan_of(ranges)
    bench.assert_stopped("no_scan")
    bench.scan = scan_of([0.0] * 300 + [2.0] * 60)  # a TurtleBot3's in a hall, where most beams find nothing
    bench.assert_drives_on()


def test_with_a_real_robots_settings_a_laser_that_finds_nothing_at_all_is_blind(ros):
    cautious = yaml.safe_load(shipped("config/robot.yaml").read_text())["/**"]["ros__parameters"]
    bench = Bench(ros, inf_is_valid=cautious["inf_is_valid"], scan_timeout=2.0)
    in_a_hall = bench.scan = scan_of([math.inf] * 300 + [2.0] * 60)
    bench.set_off()
    for no_measurement in (math.inf, 3.5, 4.5):
        bench.scan = scan_of([no_measurement] * 360)
        bench.assert_stopped("no_scan")
        bench.scan = in_a_hall
        bench.assert_drives_on()


@pytest.mark.parametrize(("late", "why"), [(60, "s old"), (-60, "s ahead")])
def test_a_scan_ages_by_its_stamp(bench, late, why):
    bench.scan = lambda: dated(CLEAR, time.time() - late)
    bench.assert_stopped(why)
    bench.scan = lambda: dated(CLEAR, time.time())
    bench.assert_drives_on()


def test_a_late_scans_returns_are_placed_from_where_the_robot_was(bench):
    assert all(bench.is_at_speed(0.5) for _ in range(4))
    taken = time.time() - 0.1
    bench.odometry = odometry_at(0.25, 0)
    assert all(bench.is_at_speed(0.5) for _ in range(2))
    bench.scan = dated(scan_with(0.75), taken)  # from here, that would be outside the zone
    bench.assert_stopped("obstacle")


def test_a_wall_within_the_radius_stops_only_a_robot_that_closes_with_it(bench):
    cosines = np.cos(np.radians(np.arange(360)))
    behind, ahead = ([0.28 / each if each > 0.1 else math.inf for each in side * cosines] for side in (-1, 1))
    bench.scan = scan_of(ahead)
    bench.assert_stopped("obstacle")
    bench.scan = scan_of(behind)
    bench.assert_drives_on()


def test_a_pose_that_is_dated_ahead_serves_only_while_it_is_renewed(bench):
    bench.odometry = lambda: dated(odometry_at(0, 0), time.time() + 60)
    bench.assert_stopped("s ahead")
    bench.odometry = lambda: dated(odometry_at(0, 0), time.time() + 1.9)
    bench.assert_drives_on()
    bench.odometry = dated(odometry_at(0, 0), frozen := time.time() + 1.9)
    bench.assert_stopped("s old")
    assert time.time() < frozen


def test_a_simulation_that_is_paused_and_then_reset(ros):
    clock, bench = SimulatedTime(ros, 600), Bench(ros, use_sim_time=True)
    bench.odometry, bench.scan = (lambda: dated(odometry_at(2, 0), clock.now())), (lambda: dated(CLEAR, clock.now()))
    ros.publish("plan", AHEAD)
    bench.assert_drives_on()
    clock.is_paused = True
    bench.assert_stopped("clock_stopped")

    bench.odometry, bench.scan = dated(odometry_at(2, 0), clock.now()), None  # still on its way
    clock.set(0)
    clock.is_paused = False
    bench.assert_stopped("no_pose")
    bench.odometry = lambda: dated(odometry_at(0, 0), clock.now())
    bench.assert_stopped("no_scan")
    bench.scan = lambda: dated(CLEAR, clock.now())
    bench.assert_drives_on()

    ros.publish("plan", path_through((0, 0)))
    bench.assert_stopped("arrived")
    wait_for(lambda: clock.now() > 0.5)
    clock.set(0)
    bench.assert_stopped("no_path")

"""The follower on the real tf2_ros: a robot whose odometry frame is not the map's, with a laser of its own."""

import math

import pytest
from geometry_msgs.msg import Quaternion
from support.driving import odometry_at
from support.follower_bench import AHEAD, Bench, scan_with
from support.ros_time import SimulatedTime

tf2_ros = pytest.importorskip("tf2_ros")

from support.ros_tf import Broadcast, transform  # noqa: E402

LEFT, RIGHT = (Quaternion(z=side * math.sqrt(0.5), w=math.sqrt(0.5)) for side in (1, -1))
# Together they put the robot at the map's origin, facing along x.
LOCALISATION = ("map", "odom", 1.0, 2.0, LEFT)
WHEELS = ("odom", "base_link", -2.0, 1.0, RIGHT)


def test_it_drives_only_while_every_link_is_fresh(ros):
    bench = Bench(ros, odom_topic="")
    ros.publish("plan", AHEAD)
    bench.assert_stopped("no_pose: cannot transform from frame 'base_link' to 'map'")
    broadcast = Broadcast(ros)
    for alone in (LOCALISATION, WHEELS):
        broadcast.links = LOCALISATION, WHEELS
        bench.assert_drives_on()
        assert bench.commands[-1].angular.z == pytest.approx(0, abs=1e-6)
        broadcast.links = [alone]
        bench.assert_stopped("stale_pose")
    broadcast.links = ("map", "odom", 1.0, 2.5, LEFT), WHEELS
    bench.assert_stopped("strayed")


def test_odometry_is_carried_into_the_paths_frame(ros):
    broadcast, bench = Broadcast(ros, LOCALISATION), Bench(ros)
    odometry = odometry_at(-2, 1, -math.pi / 2)
    odometry.header.frame_id = "odom"
    bench.odometry = odometry
    ros.publish("plan", AHEAD)
    bench.assert_drives_on()
    broadcast.links = []
    bench.assert_stopped("stale_pose")


def test_the_stop_zone_allows_for_how_the_laser_is_mounted(ros):
    upside_down_facing_left = Quaternion(x=math.sqrt(0.5), y=math.sqrt(0.5), w=0.0)
    mount = transform("base_link", "laser", 0.2, 0.0, upside_down_facing_left)
    tf2_ros.StaticTransformBroadcaster(ros.node).sendTransform(mount)
    bench = Bench(ros)
    bench.set_off()
    for harmless in (scan_with(0.4, 90, "laser"), scan_with(0.25, 0, "laser"), scan_with(0.5, 270, "laser")):
        bench.scan = scan_with(0.25, 90, "laser")
        bench.assert_stopped("obstacle")
        bench.scan = harmless
        bench.assert_drives_on()


def test_a_localiser_that_dates_the_whole_pose_ahead_is_believed_while_it_runs(ros):
    broadcast, bench = Broadcast(ros, ("map", "base_link", 0.0, 0.0)), Bench(ros, odom_topic="")
    ros.publish("plan", AHEAD)
    bench.assert_drives_on()
    broadcast.links = []
    bench.assert_stopped("stale_pose")


def test_the_lasers_mount_outlasts_a_jump_back_in_time(ros):
    mount = tf2_ros.StaticTransformBroadcaster(ros.node)
    mount.sendTransform(transform("base_link", "laser", 0.2, 0.0))
    clock, bench = SimulatedTime(ros, 600), Bench(ros, use_sim_time=True, require_scan=True)
    bench.scan = scan_with(5.0, frame="laser")
    bench.set_off()
    clock.set(0)
    bench.process.wait_for_log("Time jumped back")
    bench.scan = scan_with(0.25, frame="laser")
    bench.assert_stopped("obstacle")

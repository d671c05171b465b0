"""Ordinary set-ups in which someone who adds our include must lose nothing, with NavFn as the control."""

import math
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from geometry_msgs.msg import TransformStamped
from nav_msgs.msg import Path as PathMessage
from support.geometry import Checker
from support.motion import bodies
from support.real_nav2 import MPPI, NAVFN, OURS, PURE_PURSUIT, Navigation, for_both_costmaps, why_no_nav2
from support.ros import COMPILING_PATIENCE, values_of, wait_for
from support.ros_launch import ROS2
from support.ros_planner import LATCHED, grid, points_of

from swarm_planner import World
from swarm_planner.formats.map_server import write_map
from swarm_planner.shipped import shipped

pytestmark = pytest.mark.skipif(why_no_nav2() is not None, reason=str(why_no_nav2()))
with_the_control = pytest.mark.parametrize("planner", [NAVFN, OURS])

CELL, WALL, START, GOAL = 0.05, 1.0, (2.0, 2.0), (4.0, 2.0)
ROOM = np.pad(np.zeros((136, 196), np.int8), 2, constant_values=100)
CART = [(0.5, 0.3), (0.5, -0.3), (-0.5, -0.3), (-0.5, 0.3)]
PATIENT = {"server_timeout": 4000, "answer_timeout": 10_000}
UNUSED = "Nav2 navigates without asking us"
KEEPOUT_FILTER = {
    "global_costmap.filters": ["keepout_filter"],
    "global_costmap.keepout_filter": {"plugin": "nav2_costmap_2d::KeepoutFilter", "filter_info_topic": "/filter_info"},
}
WITH_A_LATE_REMAP = """
from launch import LaunchDescription
from launch.actions import IncludeLaunchDescription, LogInfo, TimerAction
from launch_ros.actions import SetParameter, SetRemap

def generate_launch_description():
    late = [SetRemap("/a", "/b"), SetParameter("late", True), LogInfo(msg="The timer's actions ran")]
    return LaunchDescription([IncludeLaunchDescription({ours!r}), TimerAction(period=0.1, actions=late)])
"""


def start_nav2(ros, planner=OURS, changes=PURE_PURSUIT, start=START, **arguments):
    write_map(World.from_grid(ROOM, CELL), ros.folder / "room.yaml")
    return Navigation(ros, planner, ros.folder / "room.yaml", start, changes, **PATIENT | arguments)


def stock_tree():
    from ament_index_python.packages import get_package_share_directory

    folder = Path(get_package_share_directory("nav2_bt_navigator"), "behavior_trees")
    return folder / "navigate_to_pose_w_replanning_and_recovery.xml"


def painted(value, *boxes, elsewhere=0):
    mask = np.full(ROOM.shape, elsewhere, np.int8)
    for left, bottom, right, top in np.rint(np.divide(boxes, CELL)).astype(int):
        mask[bottom:top, left:right] = value
    return mask


def lay_mask(ros, mask):
    from nav2_msgs.msg import CostmapFilterInfo

    ros.publish("filter_info", CostmapFilterInfo(filter_mask_topic="/mask", multiplier=1.0), LATCHED)
    ros.publish("mask", grid(mask, CELL), LATCHED)


def assert_arrives_at_once(trip, by):
    assert (trip.arrived, trip.recoveries) == (True, 0), trip.code
    assert {planner for planner, count in trip.paths.items() if count} == {by}


def wait_until_we_plan_for_the_footprint(nav2):
    if nav2.planner == OURS:
        wait_for(lambda: "is ready" in nav2.ros.status("swarm_planner: compiler").message, timeout=COMPILING_PATIENCE)


@with_the_control
def test_a_cart_that_is_localised_into_a_wall_or_grows_into_it_drives_off(ros, planner):
    """The wall is on the costmaps alone. The laser sees none there, as it would not on a robot that is only mislaid."""
    nav2 = start_nav2(ros, planner, MPPI | for_both_costmaps(footprint=str(np.array(CART).tolist()))).wait_until_up()
    wait_until_we_plan_for_the_footprint(nav2)
    nav2.change_map(World.from_grid(np.maximum(ROOM, painted(100, (0, 0, 10, WALL))), CELL))
    for half_width, y in [(0.3, WALL + 0.28), (0.4, WALL + 0.38)]:
        outline = np.array(CART) * (1, half_width / 0.3)
        for costmap in ("local_costmap", "global_costmap"):
            assert ros.set_parameters(f"{costmap}/{costmap}", footprint=str(outline.tolist())) == []
        nav2.place(3.0, y)
        trip = nav2.drive((6.0, 3.0, 0.0))
        print("deepest:", WALL - bodies(trip.poses, outline)[..., 1].min())
        assert_arrives_at_once(trip, by=planner)


@with_the_control
def test_a_disc_just_inside_a_keepout_zone_drives_off(ros, planner):
    nav2 = start_nav2(ros, planner, PURE_PURSUIT | KEEPOUT_FILTER).wait_until_up()
    lay_mask(ros, painted(100, (1.0, 3.0, 3.0, 5.0)))
    nav2.place(2.0, 3.02, -1.0)
    assert_arrives_at_once(nav2.drive(GOAL), by=planner)


@with_the_control
def test_the_robot_keeps_to_a_preferred_lane(ros, planner):
    nav2 = start_nav2(ros, planner, PURE_PURSUIT | KEEPOUT_FILTER).wait_until_up()
    paths = ros.listen("plan", PathMessage)
    for elsewhere in (30, 50):
        mask = painted(0, (1.5, 1.5, 2.5, 4.5), (7.5, 1.5, 8.5, 4.5), (2, 3.5, 8, 4.5), elsewhere=elsewhere)
        lay_mask(ros, mask)
        nav2.place(*START, math.pi / 2)
        paths.clear()
        assert_arrives_at_once(nav2.drive((8.0, 2.0, -math.pi / 2)), by=planner)
        points = points_of(paths[0])
        columns, rows = (points / CELL).astype(int).T
        print(
            f"off the lane: {(mask[rows, columns] > 0).mean():.1%}, {np.hypot(*np.diff(points, axis=0).T).sum():.2f} m"
        )
        assert (mask[rows, columns] > 0).mean() < 0.1
        assert Checker(ROOM > 0, CELL).is_clear(points, 0.22)


def test_a_tree_named_in_nav2s_parameters_is_warned_of_once(ros):
    nav2 = start_nav2(ros, changes=PURE_PURSUIT | {"bt_navigator.default_nav_to_pose_bt_xml": str(stock_tree())})
    assert_arrives_at_once(nav2.wait_until_up().drive(GOAL), by=NAVFN)
    status = ros.status("swarm_planner: nav2", UNUSED)
    assert str(stock_tree()) in status.message and "to_pose_tree" in status.message
    assert int(values_of(status)["unasked"]) > 1
    assert nav2.process.log.count(UNUSED) == 1


@pytest.mark.parametrize("stock_names", [False, True])
def test_a_tree_named_in_the_goal_is_warned_of_and_the_cure_works(ros, stock_names):
    nav2 = start_nav2(ros, stock_names=stock_names).wait_until_up()
    assert_arrives_at_once(nav2.drive(GOAL), by=OURS)
    assert_arrives_at_once(nav2.drive(START, behavior_tree=str(stock_tree())), by=OURS if stock_names else NAVFN)
    assert ("stock_names:=true" in nav2.process.log) == (UNUSED in nav2.process.log) == (not stock_names)


@pytest.mark.parametrize("selects", [False, True])
def test_we_take_the_place_of_a_plugin_that_is_not_called_grid_based(ros, selects):
    tree = stock_tree().read_text().replace("GridBased", "NavFn")
    (ros.folder / "tree.xml").write_text(tree if selects else tree.replace('id="{selected_planner}"', 'id="NavFn"'))
    plugin = {"planner_plugins": ["NavFn"], "NavFn": {"plugin": "nav2_navfn_planner::NavfnPlanner"}}
    changes = PURE_PURSUIT | {f"planner_server.{name}": value for name, value in plugin.items()}
    nav2 = start_nav2(ros, changes=changes, to_pose_tree=ros.folder / "tree.xml").wait_until_up()
    assert_arrives_at_once(nav2.drive(GOAL), by=OURS)
    assert ros.set_parameters("swarm_planner", replaced_plugins="") == []
    assert_arrives_at_once(nav2.drive(START), by=NAVFN)
    assert int(values_of(ros.status("swarm_planner: nav2", "in our place"))["fell_back"]) > 1


@with_the_control
def test_the_robots_frame_is_the_costmaps(ros, planner):
    """It stands beside base_link, so that a plan for that frame shows."""
    from tf2_msgs.msg import TFMessage

    nodes = ("bt_navigator", "behavior_server", "local_costmap", "global_costmap")
    nav2 = start_nav2(ros, planner, PURE_PURSUIT | {f"{node}.robot_base_frame": "r1/base_link" for node in nodes})
    link = TransformStamped(child_frame_id="r1/base_link")
    link.header.frame_id, link.transform.translation.x = "base_link", 0.08
    ros.publish("/tf_static", TFMessage(transforms=[link]), LATCHED)
    paths = ros.listen("plan", PathMessage)
    nav2.wait_until_up().place(*START)
    assert_arrives_at_once(nav2.drive(GOAL), by=planner)
    if planner == OURS:
        assert points_of(paths[0])[0] == pytest.approx((START[0] + 0.08, START[1]))


@pytest.mark.parametrize("stock_names", [False, True])
def test_a_remapping_in_a_timer_after_our_include_works_as_without_us(ros, stock_names):
    from support.ros_launch import launch

    file = ros.folder / "late.launch.py"
    file.write_text(WITH_A_LATE_REMAP.format(ours=str(shipped("launch/nav2.launch.py"))))
    process = launch(ros, file, stock_names=stock_names)
    process.wait_for_log("The timer's actions ran")
    process.wait_for_log("[swarm_planner]: Ready")


def test_a_dump_of_our_parameters_can_be_loaded_and_started_from(ros):
    def ros2_param(*arguments):
        process = ros.run(
            [sys.executable, "-c", ROS2, "param", *map(str, arguments), "--no-daemon", "--spin-time", "5"]
        )
        assert process.popen.wait(60) == 0, process.log
        return process.log

    def assert_follows_the_costmap(radius):
        assert ros.set_parameters("global_costmap/global_costmap", robot_radius=radius) == []
        wait_for(lambda: abs(planners_radius() - radius - 0.014) < 0.002 or time.sleep(0.1), "the new radius")

    def planners_radius():
        from rcl_interfaces.srv import GetParameters

        return ros.call("swarm_planner/get_parameters", GetParameters, names=["robot_radius"]).values[0].double_value

    nav2, file = start_nav2(ros).wait_until_up(), ros.folder / "dump.yaml"
    assert_follows_the_costmap(0.22)
    file.write_text(ros2_param("dump", "/swarm_planner"))
    failures = [line for line in ros2_param("load", "/swarm_planner", file).splitlines() if "failed" in line]
    assert [line for line in failures if "read-only" not in line] == []
    assert ros2_param("dump", "/swarm_planner") == file.read_text()
    assert_follows_the_costmap(0.3)

    nav2.process.stop()
    start_nav2(ros, planner_params_file=file).wait_until_up()
    assert_follows_the_costmap(0.35)

"""The planner on topics."""

import contextlib
import itertools
import math
import signal
import subprocess

import numpy as np
import pytest
from builtin_interfaces.msg import Duration
from support.geometry import Checker, steps
from support.ros import values_of, wait_for
from support.ros_planner import (
    CELL,
    ENDLESS,
    LATCHED,
    PlannerClient,
    cylinder,
    free_cells,
    grid,
    points_of,
    pose,
    with_block,
    with_wall,
    yaws_of,
)
from visualization_msgs.msg import Marker, MarkerArray

START, GOAL = (0.3, 2.0), (3.7, 2.0)


def under_way(ros, values, **parameters):
    planner = PlannerClient(ros, **parameters)
    planner.send_map(values)
    planner.send_start(*START)
    planner.send_goal(*GOAL, 2.0)
    planner.path_to(*GOAL)
    return planner


def clear_of(*circles):
    return lambda points: len(points) and Checker(circles=circles).is_clear(points)


def is_straight(points):
    return len(points) and np.abs(points[:, 1] - 2.0).max() < 0.05


def test_a_path_is_published_with_headings_markers_and_diagnostics(ros):
    control_points = ros.listen("swarm_planner/control_points", MarkerArray, LATCHED)
    planner = under_way(ros, with_block(), robot_radius=0.2)
    path = planner.path()
    points, yaws = points_of(path), yaws_of(path)
    checker = Checker(with_block() == 100, CELL)
    assert checker.is_clear(points, 0.2)
    assert points[[0, -1]].tolist() == [list(START), list(GOAL)]
    assert 0 < steps(points).min() <= steps(points).max() <= CELL + 1e-9
    assert yaws[-1] == pytest.approx(2.0)
    chords = points[2:] - points[:-2]
    np.testing.assert_allclose(yaws[1:-1], np.arctan2(chords[:, 1], chords[:, 0]), atol=0.02)
    assert {path.header.frame_id, *(each.header.frame_id for each in path.poses)} == {"map"}
    reported = values_of(planner.status("plan", "path found"))
    assert float(reported["length"]) == pytest.approx(steps(points).sum(), rel=1e-4)
    assert float(reported["clearance"]) == pytest.approx(checker.clearance(points), rel=1e-4)
    assert float(reported["planning_time"]) > 0
    assert len(wait_for(lambda: control_points)[-1].markers[0].points) > 2


def test_messages_that_come_before_the_map_all_count_for_the_first_path(ros):
    ros.node.create_publisher(MarkerArray, "obstacles", LATCHED).publish(MarkerArray(markers=[cylinder(2, 2, 0.5)]))
    planner = PlannerClient(ros)
    planner.send_goal(*GOAL)
    planner.send_start(*START)
    planner.get_plan(START, GOAL)  # it waits in vain for a map, which gives the rest time to arrive
    planner.status("plan", "no grid has arrived")
    planner.send_map(free_cells())
    planner.path_to(*GOAL)
    assert all(clear_of((2, 2, 0.5))(points_of(path)) for path in planner.paths)


def test_a_goal_waits_for_the_robots_odometry_and_replans_start_from_it(ros):
    planner = PlannerClient(ros, odom_topic="odom")
    planner.send_map(free_cells())
    planner.send_start(1, 1)
    planner.send_goal(*GOAL)
    planner.status("plan", "no odometry has arrived")
    planner.stream_odometry(*START)
    assert points_of(planner.path_to(*GOAL))[0].tolist() == list(START)
    maps = itertools.cycle([with_block(), free_cells()])

    def start_after_a_new_map():
        count = len(planner.paths)
        planner.send_map(next(maps))
        return points_of(wait_for(lambda: planner.paths[count:], "a replan")[-1])[0].tolist()

    planner.stream_odometry(0.5, 0.5)
    wait_for(lambda: start_after_a_new_map() == [0.5, 0.5], "a replan from the new pose")


def test_each_new_map_replans_and_a_failure_takes_the_path_back(ros):
    planner = under_way(ros, free_cells())
    planner.send_map(with_wall())
    planner.empty_path()
    planner.wait_for_value("plan", "code", "no_path")
    turned, diamond = (2.0, -1.5, math.pi / 4), with_block(slice(17, 25), slice(17, 25))
    planner.send_map(diamond.repeat(2, 0).repeat(2, 1), resolution=0.065, origin=turned)
    points = points_of(planner.path_to(*GOAL))
    assert Checker(diamond == 100, 0.13, turned).is_clear(points)
    assert not is_straight(points)
    for goal in [(-0.01, -5), (1e30, 2)]:
        planner.send_goal(*goal)
        planner.status("plan", f"({goal[0]:g}, {goal[1]:g}) is outside the map")
        planner.empty_path()


def test_circles_add_up_and_go_as_they_do_in_rviz(ros):
    shown = ros.listen("swarm_planner/circles", MarkerArray, LATCHED)
    planner = under_way(ros, free_cells())
    planner.send_circles(cylinder(1.2, 2, 0.3, id=1), cylinder(9, 9, 0.1, type=Marker.TEXT_VIEW_FACING))
    planner.send_circles(cylinder(2.8, 2, 0.3, id=2, type=Marker.SPHERE))
    planner.path(clear_of((1.2, 2, 0.3), (2.8, 2, 0.3)))
    wait_for(lambda: shown and [marker.pose.position.x for marker in shown[-1].markers[1:]] == [1.2, 2.8])
    planner.send_circles(Marker(id=1, action=Marker.DELETE))
    planner.wait_for_value("obstacles", "circles", 1)
    planner.send_circles(Marker(action=Marker.DELETEALL), cylinder(1, 2, 0.2), cylinder(2, 2, 0.2), cylinder(3, 2, 0.2))
    planner.path(clear_of((1, 2, 0.2), (2, 2, 0.2), (3, 2, 0.2)))
    planner.send_circles()
    planner.wait_for_value("obstacles", "circles", 0)


def test_a_circle_with_a_lifetime_goes_when_that_is_over(ros):
    planner = under_way(ros, free_cells(), use_sim_time=True)
    planner.send_circles(cylinder(*GOAL, 0.2, lifetime=Duration(sec=5)))
    planner.empty_path()
    planner.set_clock(4)
    assert not len(planner.get_plan(START, GOAL))
    planner.set_clock(5)
    planner.path_to(*GOAL)


def spoiled(message, field, value):
    *parents, name = field.split(".")
    part = message
    for parent in parents:
        part = getattr(part, parent)
    setattr(part, name, value)
    return message


def test_malformed_messages_are_refused_with_the_cause_and_change_nothing(ros):
    planner = under_way(ros, with_block())
    bad_maps = {
        "origin orientation.z": ("info.origin.orientation.z", math.nan),
        "tilted": ("info.origin.orientation.x", 0.5),
        "resolution": ("info.resolution", 0.0),
        "data has 1599 cells": ("data", grid(free_cells()).data[1:]),
        "past the limit": ("info.width", 4_000_000_000),
        "0 to 100": ("data", grid(free_cells() - 7).data),
    }
    for cause, fault in bad_maps.items():
        ros.publish("map", spoiled(grid(free_cells()), *fault), LATCHED)
        planner.status("map", cause)
    bad_markers = {
        "position.x": cylinder(math.nan, 2, 0.3),
        "scale": cylinder(2, 2, -1),
        "must be CYLINDER": cylinder(2, 2, 0.3, type=Marker.CUBE),
        "'moon'": cylinder(2, 2, 0.3, frame="moon"),
    }
    for cause, marker in bad_markers.items():
        planner.send_circles(cylinder(*GOAL, 0.2, id=7), marker)
        planner.status("obstacles", cause)
    planner.send_goal(math.nan, 2)
    planner.status("goal_pose", "position.x must be finite")
    planner.send_goal(1, 1, frame="moon")
    planner.status("goal_pose", "'moon'")
    planner.send_start(1, math.inf)
    planner.status("initialpose", "position.y must be finite")
    assert len(planner.paths) == 1

    ros.publish("goal_pose", spoiled(pose(3.5, 2, frame=""), "pose.orientation.w", 0.0))
    path = planner.path_to(3.5, 2)
    assert yaws_of(path)[-1] == 0
    assert points_of(path)[0].tolist() == list(START)
    assert Checker(with_block() == 100, CELL).is_clear(points_of(path))


def test_a_flood_of_goals_and_maps_leaves_the_newest_and_flat_memory(ros):
    planner = under_way(ros, free_cells())
    values = free_cells(1000)

    def flood(last_goal):
        for index in range(150):
            values[500, 500] = index % 60
            planner.send_map(values)
            planner.send_goal(1 + index / 100, 3)
        planner.send_map(values[:, : last_goal * 20])
        planner.send_goal(last_goal, 1)
        planner.wait_for_value("map", "width", last_goal * 20)
        planner.path_to(last_goal, 1)
        return planner.process.megabytes

    settled = flood(40)
    flood(41)
    assert flood(42) - settled < 60  # the maps of two floods come to 300 MB


def test_a_new_goal_ends_the_search_for_the_old_one_and_a_signal_ends_the_node(ros):
    planner = PlannerClient(ros, **ENDLESS)
    planner.send_map(with_block())
    planner.send_start(*START)
    planner.send_goal(*GOAL)
    planner.status("goal_pose", "accepted")
    planner.send_goal(*START, 1.0)
    assert yaws_of(planner.path_to(*START)).tolist() == pytest.approx([1.0])
    planner.send_goal(*GOAL)
    assert planner.process.stop(signal.SIGTERM) == 0
    planner.empty_path()
    assert "Traceback" not in planner.process.log


def test_a_follower_that_is_held_up_as_the_planner_ends_still_hears_that_the_path_is_gone(ros):
    follower = ros.start("follower_node", odom_topic="odom", accept_latched_plan=True)
    planner = under_way(ros, free_cells())
    planner.stream_odometry(*START)
    ros.status("follower: drive", "following")
    follower.popen.send_signal(signal.SIGSTOP)
    try:
        planner.process.popen.send_signal(signal.SIGTERM)
        with contextlib.suppress(subprocess.TimeoutExpired):
            planner.process.popen.wait(1)  # long enough for a planner that does not wait to be gone
    finally:
        follower.popen.send_signal(signal.SIGCONT)
    ros.status("follower: drive", "empty_path")

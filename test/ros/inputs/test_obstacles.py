"""What can remove a circle or move it, and what cannot."""

import pytest
from builtin_interfaces.msg import Duration
from support.geometry import Checker
from support.ros import values_of, wait_for
from support.ros_planner import PlannerClient, cylinder, free_cells
from support.ros_time import SimulatedTime
from visualization_msgs.msg import Marker, MarkerArray

from swarm_planner import load_world


def test_a_worlds_circles_stand_until_the_world_changes(ros):
    world = load_world("pillars")
    publisher = ros.start("map_publisher", map="pillars")
    ros.start("follower_node")
    planner = PlannerClient(ros, robot_radius=0.2)

    def both_count(circles):
        for node in ("swarm_planner", "follower"):
            wait_for(lambda node=node: values_of(ros.status(f"{node}: obstacles")).get("circles") == str(circles), node)

    both_count(35)
    detector = ros.node.create_publisher(MarkerArray, "obstacles", 10)
    wait_for(lambda: detector.get_subscription_count() >= 2)
    for removal in (
        [],
        [Marker(action=Marker.DELETEALL)],
        [Marker(ns="circles", action=Marker.DELETEALL)],
        [Marker(ns="circles", id=3, action=Marker.DELETE)],
    ):
        detector.publish(MarkerArray(markers=[cylinder(-9, -9, 0.1, ns="circles", id=3)]))
        both_count(36)
        detector.publish(MarkerArray(markers=removal))
        both_count(35)
    assert Checker(circles=world.circles).is_clear(planner.get_plan(world.start, world.goal), 0.2)

    publisher.stop()
    ros.start("map_publisher", map="office")
    both_count(0)


def test_a_jump_back_in_time_removes_only_what_was_to_expire(ros):
    clock, planner = SimulatedTime(ros, 600), PlannerClient(ros, use_sim_time=True)
    planner.send_map(free_cells())
    wait_for(lambda: ros.diagnostics[-1].header.stamp.sec >= 600, "the simulated time")
    planner.send_circles(cylinder(1, 1, 0.2, id=1), cylinder(3, 3, 0.2, id=2, lifetime=Duration(sec=100)))
    planner.wait_for_value("obstacles", "circles", 2)
    clock.set(0)
    planner.wait_for_value("obstacles", "circles", 1)
    assert not len(planner.get_plan((2, 2), (1, 1)))

    planner.send_map(free_cells(), frame="elsewhere")
    planner.status("obstacles", "no transform brings the circles in 'map' to 'elsewhere'")
    planner.send_map(free_cells())
    planner.wait_for_value("obstacles", "circles", 1)


def test_only_a_frame_locked_circle_moves_with_its_frame(ros):
    pytest.importorskip("tf2_ros")
    from support.ros_tf import Broadcast

    broadcast, planner = Broadcast(ros, ("map", "cart", 1.0, 1.0)), PlannerClient(ros)
    planner.send_map(free_cells())
    planner.send_circles(cylinder(0, 0, 0.3, "cart", id=1, frame_locked=True), cylinder(1, 0, 0.3, "cart", id=2))
    planner.wait_for_value("obstacles", "circles", 2)
    planner.send_start(0.3, 3)
    planner.send_goal(3.7, 3)
    planner.path_to(3.7, 3)
    broadcast.links = [("map", "cart", 2.0, 3.0)]
    planner.path(lambda points: len(points) and Checker(circles=[(2, 3, 0.3)]).is_clear(points))
    broadcast.links = []
    assert [len(planner.get_plan((0.3, 3), goal)) > 0 for goal in [(1, 1), (2, 1), (2, 3)]] == [True, False, False]

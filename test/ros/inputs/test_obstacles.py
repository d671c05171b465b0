"""What can remove a circle or move it, and what cannot."""

import itertools

import pytest
from builtin_interfaces.msg import Duration
from nav_msgs.srv import GetPlan
from rosgraph_msgs.msg import Clock
from support.geometry import Checker
from support.ros import values_of, wait_for
from support.ros_planner import LATCHED, PlannerClient, cylinder, free_cells, pose
from support.ros_time import SimulatedTime, stamp_at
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


GAPS = {
    "DELETEALL": ([Marker(action=Marker.DELETEALL)], {}),
    "DELETE": ([Marker(action=Marker.DELETE)], {}),
    "an empty array": ([], {}),
    "a report without them": ([Marker(action=Marker.DELETEALL), cylinder(0.5, 3.5, 0.1, id=5)], {}),
    "a lifetime that is too short": (None, {"lifetime": Duration(nanosec=50_000_000)}),
}


def test_a_gap_between_a_trackers_reports_opens_no_way_through_a_person(ros):
    """Time is simulated, so that a busy machine makes no gap longer."""
    planner, corridor = PlannerClient(ros, use_sim_time=True, robot_radius=0.2), free_cells()
    corridor[:15] = corridor[25:] = 100
    ticks = (100 + tick / 20 for tick in itertools.count())

    def report(markers):
        now = stamp_at(next(ticks))
        ros.stream("/clock", Clock(clock=now))
        if markers is not None:
            planner.send_circles(*markers)
        on_the_spot = {"start": pose(0.5, 2), "goal": pose(0.5, 2)}
        wait_for(lambda: ros.call("swarm_planner/get_plan", GetPlan, **on_the_spot).plan.header.stamp == now, "time")

    planner.send_map(corridor)
    report([cylinder(2, 2, 0.3)])
    planner.wait_for_value("obstacles", "circles", 1)
    planner.send_start(0.5, 2)
    planner.send_goal(3.5, 2)
    planner.wait_for_value("plan", "code", "no_path")
    for removal, fields in GAPS.values():
        for _ in range(3):
            report([cylinder(2, 2, 0.3, **fields)])
            report(removal)
            report(None)
    assert not any(path.poses for path in planner.paths)
    for _ in range(10):
        report(None)
    planner.path_to(3.5, 2)


def test_a_circle_that_gets_a_new_id_each_time_leaves_no_trail(ros):
    shown = ros.listen("swarm_planner/circles", MarkerArray, LATCHED)
    planner = PlannerClient(ros, removal_hold=60.0)
    planner.send_map(free_cells())
    planner.send_circles(cylinder(3, 3, 0.3, id=99))
    for step in range(9):
        planner.send_circles(Marker(action=Marker.DELETEALL))
        planner.send_circles(cylinder(1 + step / 8, 1, 0.3, id=step))
        expected = [3, 1 + step / 8]
        wait_for(lambda xs=expected: shown and [marker.pose.position.x for marker in shown[-1].markers[1:]] == xs)

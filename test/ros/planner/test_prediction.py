"""Moving markers and timed paths, through the real nodes."""

import numpy as np
from nav_msgs.msg import Odometry, Path
from nav_msgs.srv import GetPlan
from std_msgs.msg import Bool
from support import nav2_client
from support.lockstep import TICK, Lockstep
from support.nav2_stack import nav2_environment
from support.ros import wait_for
from support.ros_planner import LATCHED, PlannerClient, cylinder, free_cells, grid, points_of, pose
from visualization_msgs.msg import MarkerArray

from swarm_planner.ros.messages.paths import read_times

CORRIDOR = np.pad(np.zeros((8, 60), np.int8), 1, constant_values=100)


def test_the_robot_gives_way_to_someone_it_has_only_seen_coming_and_replans_when_it_is_held_up(ros):
    nodes = Lockstep(ros, grid(CORRIDOR), prediction_horizon=5.0, max_speed=1.0, seed=0)
    paths, drawn = ros.listen("plan", Path, 100), ros.listen("swarm_planner/predictions", MarkerArray, 100)
    nodes.place(0.5, 0.5, 0.0)
    began, gaps, random = nodes.now + 1, [], np.random.default_rng(0)
    for tick in range(-10, 120):
        if tick == 0:
            nodes.send_goal(5.5, 0.5, 0.0)
        person = 3.0 + 1j * (0.5 + 0.8 * (tick * TICK - 3))  # just where and when a robot that did not look would be
        gaps.append(abs(person - nodes.pose.position) - 0.3 - 0.22)
        is_held = 55 <= tick < 65
        nodes.tick({7: (*random.normal((person.real, person.imag), 0.03), 0.3)}, is_held)
    assert min(gaps) > 0.05
    assert abs(nodes.pose.position - (5.5 + 0.5j)) < 0.03

    schedules = [read_times(path) - began for path in paths if path.poses]
    assert all((np.diff(times) > 0).all() for times in schedules)
    assert any(5.5 < times[0] < 6.1 for times in schedules)
    assert len(schedules) < 25
    outline = np.array([(point.x, point.y) for point in drawn[-1].markers[0].points])
    assert abs(outline[:, 1].max() - (person.imag + 0.8 * 5 + 0.3 + 0.1 * 5)) < 0.5


def test_only_a_marker_that_moves_is_predicted_and_only_while_it_is_reported(ros):
    environment = nav2_environment("jazzy")
    planner = PlannerClient(ros, process=ros.start("planner_node", environment=environment, prediction_horizon=3.0))
    planner.send_map(free_cells(80))
    walker, post = cylinder(1, 7, 0.3, id=1), cylinder(4, 4, 0.5, id=2)

    def walk():
        walker.header.stamp = (now := ros.node.get_clock().now()).to_msg()
        walker.pose.position.x = (now - began).nanoseconds / 1e9 * 0.5
        planner.send_circles(walker, post)

    began = ros.node.get_clock().now()
    planner.send_circles(post)
    timer = ros.node.create_timer(0.1, walk)
    planner.wait_for_value("obstacles", "moving", 1)
    planner.wait_for_value("obstacles", "circles", 1)
    path = ros.call("swarm_planner/get_plan", GetPlan, start=pose(1, 4), goal=pose(7, 4)).plan
    assert np.hypot(*(points_of(path) - (4, 4)).T).min() >= 0.5 + 0.22
    assert 12 < np.ptp(read_times(path)) < 16
    client = nav2_client.remote(ros, environment)
    for_nav2 = client.answer(client.send(pose(1, 4), pose(7, 4))).path
    assert {each.header.stamp.nanosec for each in for_nav2.poses} == {for_nav2.header.stamp.nanosec}

    planner.set(prediction_horizon=0.0)
    planner.wait_for_value("obstacles", "circles", 2)
    assert not np.ptp(read_times(ros.call("swarm_planner/get_plan", GetPlan, start=pose(1, 4), goal=pose(7, 4)).plan))
    planner.set(prediction_horizon=3.0)
    planner.wait_for_value("obstacles", "moving", 1)
    timer.cancel()
    planner.wait_for_value("obstacles", "circles", 2)


def test_the_simulator_plays_a_worlds_moving_circles_and_feels_them(ros, tmp_path):
    file = tmp_path / "ball.yaml"
    file.write_text(
        "{bounds: [-9, -2, 2, 2], start: [0, 0], circles: [], "
        "moving: [{radius: 0.3, track: [[0, -2, 0], [2, 0, 0], [.inf, 0, 0]]}]}"
    )
    markers, contact = ros.listen("obstacles", MarkerArray, LATCHED), ros.listen("contact", Bool, LATCHED)
    odometry = ros.listen("odom", Odometry)
    ros.start("simulator_node", map=str(file))
    ros.start("map_publisher", map=str(file), leave_out_moving=True).wait_for_log("Ready")
    wait_for(lambda: contact and contact[-1].data and odometry, "contact")

    def places():
        return [
            each.pose.position.x for array in markers for each in array.markers if each.ns == "moving" and not each.id
        ]

    wait_for(lambda: places()[-1:] == [0.0], "the ball to stop")
    assert places() == sorted(places())
    assert odometry[-1].pose.pose.position.x == 0

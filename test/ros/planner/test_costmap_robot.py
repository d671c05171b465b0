"""The robot's shape comes from the costmap's published footprint, unless the user gives one."""

import json
import math
import sys

import numpy as np
import pytest
import yaml
from geometry_msgs.msg import Point32, PolygonStamped, TransformStamped
from rcl_interfaces.srv import GetParameters, ListParameters, SetParameters
from rclpy.parameter import parameter_dict_from_yaml_file, parameter_value_to_python
from support.nav2_client import COSTMAP
from support.nav2_stack import Stack, nav2_environment
from support.ros import wait_for
from support.ros_planner import LATCHED, PlannerClient, free_cells, pose

from swarm_planner.shipped import shipped

TOPIC = "global_costmap/published_footprint"
BOX = np.array([(0.4, 0.3), (-0.2, 0.3), (-0.2, -0.3), (0.4, -0.3)])  # its front corners are 0.5 m away


def start(ros, **parameters):
    return PlannerClient(ros, process=ros.start("planner_node", costmap_topic=COSTMAP, **parameters))


def footprint(corners, frame="base_link"):
    message = PolygonStamped()
    message.header.frame_id = frame
    message.polygon.points = [Point32(x=x, y=y) for x, y in corners.tolist()]
    return message


def radius(ros):
    return ros.call("swarm_planner/get_parameters", GetParameters, names=["robot_radius"]).values[0].double_value


def corners(ros):
    answer = ros.call("swarm_planner/get_parameters", GetParameters, names=["footprint"])
    return json.loads(answer.values[0].string_value or "[]")


def padded_disc(radius, padding):
    angles = np.arange(16) * math.tau / 16
    on_the_circle = radius * np.column_stack([np.cos(angles), np.sin(angles)])
    return on_the_circle + padding * np.sign(on_the_circle)


def test_the_shape_follows_the_costmap_until_the_user_asks_for_a_disc(ros):
    planner = start(ros)
    for scale in (1.0, 0.6):
        ros.stream(TOPIC, footprint(BOX * scale))
        planner.wait_for_value("footprint", "radius", 0.5 * scale)
        assert radius(ros) == 0.5 * scale
        np.testing.assert_allclose(corners(ros), BOX * scale)

    for unusable, cause in [(BOX * math.nan, "finite"), (BOX[:0], "corners"), (BOX * 1e9, "footprint")]:
        ros.stream(TOPIC, footprint(unusable))
        planner.status("footprint", cause)
    assert radius(ros) == 0.3

    planner.set(robot_radius=0.25)
    ros.stream(TOPIC, footprint(BOX))
    planner.wait_for_value("footprint", "radius", 0.5)
    np.testing.assert_allclose(corners(ros), BOX)

    planner.set(footprint="[]")
    planner.status("footprint", "robot_radius is 0.25 m, but the costmap's robot reaches 0.5 m")
    assert (radius(ros), corners(ros)) == (0.25, [])


def test_a_round_robot_stays_a_disc_and_a_footprint_that_the_user_sets_stays(ros):
    planner = start(ros)
    oval = padded_disc(0.3, 0.01) * (1, 0.8)
    for outline, count in [(oval, 16), (padded_disc(0.22, 0.01), 0), (oval, 16), (padded_disc(0.3, 0.1), 0)]:
        ros.stream(TOPIC, footprint(outline))
        wait_for(lambda count=count: len(corners(ros)) == count, f"{count} corners")

    planner.set(footprint=str((2 * BOX).tolist()))
    ros.stream(TOPIC, footprint(BOX))
    planner.status("footprint", "footprint reaches 1 m, but the costmap's robot reaches 0.5 m")
    assert corners(ros) == (2 * BOX).tolist()


def test_a_radius_given_at_the_start_stays_and_nav2s_padding_is_no_disagreement(ros):
    planner = start(ros, robot_radius=0.22)
    ros.stream(TOPIC, footprint(padded_disc(0.22, 0.01)))
    planner.wait_for_value("footprint", "radius", 0.234)
    assert planner.status("footprint").message == "accepted"
    assert radius(ros) == 0.22


def test_a_footprint_on_the_map_is_brought_back_to_the_robot(ros):
    pytest.importorskip("tf2_ros")
    from tf2_msgs.msg import TFMessage

    start(ros)
    robot = TransformStamped(child_frame_id="base_link")
    robot.header.frame_id, robot.transform.rotation = "map", pose(0, 0, math.pi / 2).pose.orientation
    robot.transform.translation.x, robot.transform.translation.y = 5.0, -3.0
    ros.publish("/tf_static", TFMessage(transforms=[robot]), LATCHED)
    ros.stream(TOPIC, footprint(BOX @ [(0, 1), (-1, 0)] + (5, -3), "map"))
    np.testing.assert_allclose(wait_for(lambda: corners(ros), "the footprint"), BOX)


@pytest.mark.parametrize(
    ("outline", "described"), [(BOX, {"footprint": str(BOX.tolist())}), (padded_disc(0.2, 0.01), {"robot_radius": 0.2})]
)
def test_a_footprint_that_float32_has_rounded_is_refused_until_the_user_describes_the_robot(ros, outline, described):
    node = ros.start("planner_node", "--params-file", shipped("config/nav2.yaml"), environment=nav2_environment())
    stack, in_utm = Stack(ros, process=node), (500_000, 5_400_000)
    stack.send_costmap(free_cells())
    ros.stream(TOPIC, footprint(outline + in_utm, "map"))
    stack.status("footprint", "set the planner's footprint")
    assert "set the planner's footprint" in stack.failure((1, 2), (3, 2))[1]
    assert corners(ros) == []
    stack.set(**described)
    stack.status("footprint", "as set")
    assert stack.points((1, 2), (3, 2))[-1].tolist() == [3, 2]


COSTMAP_NODE = """
import rclpy
rclpy.init()
node = rclpy.create_node("global_costmap", namespace="global_costmap")
node.declare_parameter("robot_base_frame", "r1/base_link")
rclpy.spin(node)
"""


@pytest.mark.parametrize(("given", "frame"), [({}, "r1/base_link"), ({"robot_base_frame": "axle"}, "axle")])
def test_the_robots_frame_is_the_costmaps_unless_another_is_named(ros, given, frame):
    ros.run([sys.executable, "-c", COSTMAP_NODE])
    planner = start(ros, **given)
    ros.stream(TOPIC, footprint(BOX, frame))
    planner.wait_for_value("footprint", "frame", frame)
    np.testing.assert_allclose(corners(ros), BOX)


def dump(ros):
    """As `ros2 param dump` writes it."""
    names = ros.call("swarm_planner/list_parameters", ListParameters).result.names
    values = ros.call("swarm_planner/get_parameters", GetParameters, names=names).values
    return dict(zip(names, map(parameter_value_to_python, values), strict=True))


def load(ros, parameters):
    """As `ros2 param load` sets it, guessing each type. Returns why any was refused."""
    file = ros.folder / "dump.yaml"
    file.write_text(yaml.safe_dump({"/swarm_planner": {"ros__parameters": parameters}}))
    messages = list(parameter_dict_from_yaml_file(str(file)).values())
    results = ros.call("swarm_planner/set_parameters", SetParameters, parameters=messages).results
    return [result.reason for result in results if not result.successful and "read-only" not in result.reason]


@pytest.mark.parametrize("is_dumped_early", [False, True])
@pytest.mark.parametrize("is_loaded", [False, True])
def test_a_dump_of_the_parameters_that_is_given_back_changes_nothing(ros, is_dumped_early, is_loaded):
    planner = start(ros)
    if not is_dumped_early:
        ros.stream(TOPIC, footprint(BOX))
        planner.wait_for_value("footprint", "radius", 0.5)
    dumped = dump(ros)
    assert 1e-08 in dumped.values()
    if is_loaded:
        assert load(ros, dumped) == []
    else:
        planner.process.stop()
        planner = PlannerClient(ros, process=ros.start("planner_node", **dumped))
    assert dump(ros) == dumped
    ros.stream(TOPIC, footprint(BOX * 2))
    planner.wait_for_value("footprint", "radius", 1)
    assert (radius(ros), corners(ros)) == (1.0, (2 * BOX).tolist())


def test_what_the_user_set_is_still_theirs_after_a_dump_is_given_back(ros):
    planner = start(ros, robot_radius=0.22, footprint="[]")
    assert load(ros, dump(ros)) == []
    ros.stream(TOPIC, footprint(BOX))
    planner.wait_for_value("footprint", "radius", 0.5)
    assert (radius(ros), corners(ros)) == (0.22, [])

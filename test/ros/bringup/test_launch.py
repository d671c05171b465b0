"""The launch files, on the real launch_ros. Nav2's nodes are stand-ins that only show what they were given."""

import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml
from nav_msgs.msg import Path as PathMessage
from rcl_interfaces.srv import GetParameters
from rclpy.parameter import parameter_value_to_python
from support import nav2_client
from support.geometry import Checker
from support.nav2_stack import SUCCEEDED, nav2_environment
from support.ros import PATIENCE, wait_for
from support.ros_launch import add_package, launch
from support.ros_planner import LATCHED, PlannerClient, grid, points_of, pose, with_block

from swarm_planner import load_world
from swarm_planner.ros import planner_node
from swarm_planner.ros.loopback import is_isolated
from swarm_planner.shipped import shipped

STAND_IN = """
import rclpy
from nav2_msgs.action import ComputePathToPose
from rclpy.action import ActionServer
rclpy.init()
node = rclpy.create_node("stand_in", automatically_declare_parameters_from_overrides=True)
if node.get_name() == "planner_server":
    ActionServer(node, ComputePathToPose, "compute_path_to_pose", lambda handle: ComputePathToPose.Result())
rclpy.spin(node)
"""
BRING_UP = """<launch>
  <include file="{ours}"><arg name="namespace" value="robot1"/></include>
  <group>
    <set_parameter name="of_one_group" value="true"/>
    <set_remap from="compute_path_to_pose/_action/send_goal" to="of_one_group"/>
  </group>
  <node pkg="nav2_stand_in" exec="node" name="planner_server" namespace="robot1"/>
  <node pkg="nav2_stand_in" exec="node" name="bt_navigator" namespace="robot1"/>
</launch>"""
TREE = '<root BTCPP_format="4"><BehaviorTree ID="Main"><{} name="{}"/></BehaviorTree></root>'


def parameters_of(ros, node, *names):
    return list(map(parameter_value_to_python, ros.call(f"{node}/get_parameters", GetParameters, names=names).values))


@pytest.mark.parametrize("section", ["/**", "swarm_planner"])
def test_a_map_file_and_a_goal_give_a_path_and_arguments_override_the_file(ros, section):
    pytest.importorskip("ros2launch")
    file = ros.folder / "mine.yaml"
    file.write_text(yaml.safe_dump({section: {"ros__parameters": {"algorithm": "bat", "robot_radius": 0.3}}}))
    world = load_world("pillars")
    process = launch(ros, "planner.launch.py", map="pillars", algorithm="firefly", params_file=file)
    planner = PlannerClient(ros, process=process)
    planner.wait_for_value("obstacles", "circles", len(world.circles))
    planner.send_start(*world.start)
    planner.send_goal(*world.goal)
    assert Checker(circles=world.circles).is_clear(points_of(planner.path_to(*world.goal)), 0.3)
    assert parameters_of(ros, "swarm_planner", "algorithm", "robot_radius") == ["firefly", 0.3]
    assert process.stop() == 0
    assert "Traceback" not in process.log


def test_the_planner_takes_the_robot_that_the_map_file_suggests(ros):
    process, robot = launch(ros, "planner.launch.py", map="car_park"), load_world("car_park").robot
    assert parameters_of(ros, "swarm_planner", *robot) == list(robot.values())
    assert "Traceback" not in process.log


@pytest.mark.parametrize("argument", ["map", "params_file"])
def test_a_missing_file_stops_the_launch_and_is_named(ros, argument):
    process = launch(ros, "planner.launch.py", **{argument: "nowhere.yaml"})
    assert process.popen.wait(60) != 0
    assert "nowhere.yaml" in process.log


@pytest.mark.parametrize(
    ("stock_names", "ours", "theirs"), [(False, "swarm_planner/", ""), (True, "", "planner_server/")]
)
def test_one_include_points_a_namespaced_bt_navigator_at_the_planner(ros, stock_names, ours, theirs):
    pytest.importorskip("ros2launch")
    environment = nav2_environment()
    add_package(ros, "nav2_stand_in", {"node": [sys.executable, "-c", STAND_IN]})
    stock = add_package(ros, "nav2_bt_navigator") / "behavior_trees"
    stock.mkdir()
    (stock / "navigate_to_pose_w_replanning_and_recovery.xml").write_text(TREE.format("ComputePathToPose", "stock"))
    (ros.folder / "my tree.xml").write_text(TREE.format("ComputePathThroughPoses", "mine"))
    (ros.folder / "bring_up.xml").write_text(BRING_UP.format(ours=shipped("launch/nav2.launch.py")))
    arguments = {"through_poses_tree": ros.folder / "my tree.xml", "stock_names": stock_names, "use_sim_time": True}
    process = launch(ros, ros.folder / "bring_up.xml", environment, **arguments)
    process.wait_for_log("Ready")

    files = parameters_of(ros, "robot1/bt_navigator", "default_nav_to_pose_bt_xml", "default_nav_through_poses_bt_xml")
    calls = [call for file in files for call in ElementTree.parse(file).iterfind(".//*[@server_name]")]
    assert [(call.get("name"), call.get("server_name")) for call in calls] == [
        ("stock", f"{ours}compute_path_to_pose"),
        ("StockPlanner", f"{theirs}compute_path_to_pose"),
        ("mine", f"{ours}compute_path_through_poses"),
        ("StockPlanner", f"{theirs}compute_path_through_poses"),
    ]
    assert not any(parameters_of(ros, "robot1/bt_navigator", "of_one_group"))
    assert not any(parameters_of(ros, "robot1/planner_server", "default_nav_to_pose_bt_xml"))
    settings = parameters_of(ros, "robot1/swarm_planner", "use_sim_time", "allow_unknown", "goal_tolerance")
    assert settings == [True, True, 0.5]
    for node, prefix in [("swarm_planner", ours), ("planner_server", theirs)]:
        wait_until_served(ros, node, f"/robot1/{prefix}compute_path_to_pose/_action/send_goal")

    shown = ros.listen("robot1/plan", PathMessage, LATCHED)
    ros.publish("robot1/global_costmap/costmap", grid(with_block()), LATCHED)
    ros.status("swarm_planner: map", "accepted")
    wait_for(lambda: ros.node.count_publishers(f"robot1/{ours}compute_path_to_pose/_action/status") == 1, "handover")
    client = nav2_client.remote(ros, environment, prefix=f"robot1/{ours}")
    assert client.answer(client.send(pose(0.3, 2), pose(3.7, 2), planner_id="GridBased")).status == SUCCEEDED
    wait_for(lambda: shown)
    process.stop()
    assert not any(Path(file).exists() for file in files)


def wait_until_served(ros, node, service):
    wait_for(lambda: node in ros.node.get_node_names(), node)
    wait_for(lambda: service in dict(ros.node.get_service_names_and_types_by_node(node, "/robot1")), service)


def test_the_rviz_layout_shows_and_sends_on_the_nodes_topics():
    layout = yaml.safe_load(shipped("config/planner.rviz").read_text())["Visualization Manager"]
    shown = {each["Topic"]["Value"] for each in layout["Displays"] + layout["Tools"] if "Topic" in each}
    ours = {"/" + interface.name.replace("~", "swarm_planner") for interface in planner_node.INTERFACES}
    assert shown - ours == {"/odom"}
    assert {"/plan", "/goal_pose", "/initialpose"} <= shown


def test_every_process_of_a_gazebo_simulation_keeps_to_this_computer(ros):
    if not is_isolated():
        pytest.skip("this opens discovery to the subnet, so it needs a network namespace")
    tells = ["sh", "-c", 'echo "$0: $ROS_AUTOMATIC_DISCOVERY_RANGE <$ROS_STATIC_PEERS> $GZ_IP"; exec sleep 600']
    folder = add_package(ros, "ros_gz_sim") / "launch"
    folder.mkdir()
    (folder / "gz_sim.launch.py").write_text("from launch import LaunchDescription as generate_launch_description")
    add_package(ros, "ros_gz_bridge", {"parameter_bridge": [*tells, "bridge"]})
    nodes = {name: [*tells, name] for name in ("planner_node", "follower_node", "map_publisher")}
    on_the_network = {"ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET", "ROS_STATIC_PEERS": "127.0.0.1"}
    process = launch(ros, "gazebo.launch.py", {**on_the_network, "OVERRIDE_LAUNCH_PROCESS_OUTPUT": "screen"}, nodes)
    for name in ("bridge", *nodes):
        process.wait_for_log(f"{name}: LOCALHOST <> 127.0.0.1", PATIENCE)

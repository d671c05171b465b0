"""It is plain who plans. bt_navigator and planner_server are played by their status topics and one parameter."""

import sys
import time
import uuid

import pytest
from action_msgs.msg import GoalInfo, GoalStatus, GoalStatusArray
from support.nav2_stack import Stack
from support.ros import values_of, wait_for
from support.ros_planner import free_cells, with_wall

START, GOAL, UNUSED = (0.3, 2.0), (3.7, 2.0), "Nav2 navigates without asking us"
NAVIGATOR = """
import rclpy, sys
rclpy.init()
node = rclpy.create_node("bt_navigator")
node.declare_parameter("default_nav_to_pose_bt_xml", sys.argv[1])
rclpy.spin(node)
"""


class OtherServer:
    def __init__(self, ros, action):
        self._ros, self._topic, self._goals = ros, f"{action}/_action/status", []

    @property
    def goal_count(self):
        return len(self._goals)

    def begin(self):
        self._goals.append(GoalStatus(goal_info=GoalInfo(), status=GoalStatus.STATUS_EXECUTING))
        self._goals[-1].goal_info.goal_id.uuid = list(uuid.uuid4().bytes)
        self._goals[-1].goal_info.stamp.sec = len(self._goals)
        self._ros.publish(self._topic, GoalStatusArray(status_list=self._goals))

    def end(self, status=GoalStatus.STATUS_SUCCEEDED):
        self._goals[-1].status = status
        self._ros.publish(self._topic, GoalStatusArray(status_list=self._goals))


def counts(stack):
    return {name: int(count) for name, count in values_of(stack.status("nav2")).items()}


def test_our_plans_and_those_that_fell_back_are_counted(ros):
    stack, planner_server = Stack(ros, goal_tolerance=0.0, map_wait=0.0), OtherServer(ros, "compute_path_to_pose")
    stack.send_costmap(free_cells())
    stack.points(START, GOAL)
    stack.send_costmap(with_wall())
    stack.failure(START, GOAL)
    stack.wait_for_value("nav2", "ours", 2)

    assert "replaced_plugins" in stack.failure(START, GOAL, planner_id="NavFn")[1]
    planner_server.begin()
    stack.status("nav2", "planner_server planned in our place: unknown planner_id 'NavFn'")
    stack.set(replaced_plugins="Theta NavFn")
    stack.points(START, (1.0, 1.0), planner_id="NavFn")
    stack.status("nav2", "the last plan was ours")
    assert counts(stack) == {"ours": 3, "fell_back": 1, "unasked": 0}
    assert UNUSED not in stack.process.log


@pytest.mark.parametrize(
    ("tree", "cure"), [("/robot/mine.xml", "argument to_pose_tree"), ("/t/swarm_planner_to_pose.xml", "stock_names")]
)
def test_navigation_that_never_asks_us_is_warned_of_once_with_its_cure(ros, tree, cure):
    ros.run([sys.executable, "-c", NAVIGATOR, tree])
    stack = Stack(ros)
    navigator, planner_server = OtherServer(ros, "navigate_to_pose"), OtherServer(ros, "compute_path_to_pose")
    wait_for(lambda: "/bt_navigator/get_parameters" in dict(ros.node.get_service_names_and_types()), "bt_navigator")
    stack.send_costmap(free_cells())
    for _ in range(2):
        navigator.begin()
        unasked = counts(stack)["unasked"]
        while counts(stack)["unasked"] == unasked:  # the two topics may overtake each other
            assert planner_server.goal_count < 100
            planner_server.begin()
            time.sleep(0.1)
        assert cure in stack.status("nav2", UNUSED).message
        navigator.end(GoalStatus.STATUS_CANCELED)
        stack.points(START, GOAL)
        time.sleep(1.5)  # or that request would count toward the next navigation
    assert stack.process.log.count(UNUSED) == 1


def test_an_arrival_with_no_plan_from_anyone_that_we_know_is_warned_of_too(ros):
    stack, navigator = Stack(ros), OtherServer(ros, "navigate_through_poses")
    navigator.begin()
    navigator.end()
    assert "default_nav_through_poses_bt_xml" in stack.status("nav2", UNUSED).message

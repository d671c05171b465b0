"""The team node, with the simulator and a follower for each robot, each in a process of its own."""

import pytest
from geometry_msgs.msg import PoseStamped
from support.ros_launch import launch
from support.team_bench import NAMES, Watch, swap_file
from support.teams import DISC, SWAP

GOALS = [goal for _, goal in SWAP]


def goal_at(x, y):
    goal = PoseStamped()
    goal.pose.position.x, goal.pose.position.y = float(x), float(y)
    return goal


def test_four_robots_swap_places_and_then_one_takes_a_new_goal(ros):
    file, watch = swap_file(ros), Watch(ros)
    ros.start("map_publisher", map=file)
    ros.start("team_simulator_node", map=file)
    ros.start("team_node", team_file=file, drive_to_goals=True)
    for name in NAMES:
        ros.start("follower_node", "-r", f"__ns:=/{name}", odom_topic="odom", **DISC)
    watch.wait_until_at(GOALS)

    ros.publish("east/goal_pose", goal_at(float("nan"), 1))
    ros.status("team: east/goal_pose", "must be finite")
    ros.publish("east/goal_pose", goal_at(*GOALS[1][:2]))
    ros.status("team: east", "overlap")
    ros.publish("east/goal_pose", goal_at(3.4, 2.6))
    watch.wait_until_at([(3.4, 2.6), *GOALS[1:]])
    assert watch.least_gap() > 0.05
    ros.status("team_simulator: contact", "none")


@pytest.mark.parametrize(("parameters", "message"), [({}, "robots and team_file"), ({"robots": "a, a"}, "both called")])
def test_a_bad_roster_is_refused(ros, parameters, message):
    node = ros.start("team_node", **parameters)
    node.wait_for_log(message)
    assert node.popen.wait(30) == 2


def test_the_launch_file_runs_the_swap(ros):
    watch = Watch(ros)
    launch(ros, "team.launch.py", map=swap_file(ros))
    watch.wait_until_at(GOALS)
    assert watch.least_gap() > 0.05

"""The servers that let bt_navigator start before the planner does."""

import sys

from support import nav2_client
from support.nav2_stack import ABORTED, nav2_environment
from support.ros import wait_for
from support.ros_planner import PlannerClient, pose

LAUNCH = """
import signal
from swarm_planner.ros.bringup.placeholder import Placeholder
placeholder = Placeholder("/", "swarm_planner/")
try:
    signal.pause()
except KeyboardInterrupt:
    placeholder.close()
"""


def test_goals_are_rejected_before_and_after_the_planner_and_reach_it_in_between(ros):
    def servers():
        topic = "swarm_planner/compute_path_through_poses/_action/status"
        return [each.node_name for each in ros.node.get_publishers_info_by_topic(topic)]

    environment = nav2_environment()
    launch = ros.run([sys.executable, "-c", LAUNCH], environment)
    client = nav2_client.remote(ros, environment)
    assert [client.send(None, goal) for goal in (pose(1, 1), [pose(1, 1)])] == [None, None]
    launch.wait_for_log("swarm_planner is not running")

    planner = PlannerClient(ros, environment=environment)
    wait_for(lambda: servers() == ["swarm_planner"], "the handover")
    assert client.answer(client.send(None, [])).status == ABORTED

    planner.process.stop()
    wait_for(lambda: servers() == ["swarm_planner_placeholder"], "the placeholder to return")
    assert launch.stop() == 0

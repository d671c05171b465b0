import os
import socket
import struct
import sys
from pathlib import Path

import pytest
from std_msgs.msg import String
from support.ros import wait_for

from swarm_planner.ros.loopback import for_a_simulation, is_isolated, namespace_prefix

RANGE = "ROS_AUTOMATIC_DISCOVERY_RANGE"
TALKER = """
import rclpy, std_msgs.msg
from swarm_planner.ros import loopback
loopback.is_isolated = lambda: False
loopback.confine_environment()
rclpy.init(domain_id={domain})
node = rclpy.create_node("talker")
publisher = node.create_publisher(std_msgs.msg.String, "chatter", 1)
node.create_timer(0.05, lambda: publisher.publish(std_msgs.msg.String(data="hello")))
try:
    rclpy.spin(node)
except KeyboardInterrupt:
    pass
"""


def bound_addresses(pid):
    sockets = {os.readlink(link) for link in Path(f"/proc/{pid}/fd").iterdir()}
    rows = [line.split() for line in Path(f"/proc/{pid}/net/udp").read_text().splitlines()[1:]]
    return {socket.inet_ntoa(struct.pack("=I", int(row[1][:8], 16))) for row in rows if f"socket:[{row[9]}]" in sockets}


def test_the_tests_have_a_namespace_of_their_own_wherever_the_system_allows_one(loopback):
    assert is_isolated() or not namespace_prefix()


def test_without_a_namespace_no_socket_listens_beyond_loopback(ros):
    heard = ros.listen("chatter", String)
    talker = ros.run([sys.executable, "-c", TALKER.format(domain=ros.node.context.get_domain_id())])
    wait_for(lambda: heard)
    assert bound_addresses(talker.popen.pid) - {"239.255.0.1"} == {"127.0.0.1"}


@pytest.mark.parametrize(
    ("environment", "changes"),
    [
        ({}, {RANGE: "LOCALHOST"}),
        ({RANGE: "SUBNET", "ROS_STATIC_PEERS": "robot"}, {RANGE: "LOCALHOST", "ROS_STATIC_PEERS": None}),
        ({RANGE: "LOCALHOST", "ROS_DISCOVERY_SERVER": "robot"}, {RANGE: "LOCALHOST", "ROS_DISCOVERY_SERVER": None}),
        ({"ROS_DISTRO": "humble"}, {RANGE: "LOCALHOST", "ROS_LOCALHOST_ONLY": "1"}),
        ({RANGE: "OFF"}, {RANGE: "OFF"}),
        ({RANGE: "SYSTEM_DEFAULT", "ROS_STATIC_PEERS": "robot"}, {}),
    ],
)
def test_a_simulation_keeps_to_this_computer_unless_the_user_has_taken_over_discovery(environment, changes):
    assert for_a_simulation(environment) == changes

"""A subscription that is read on demand, in a process of its own."""

import sys

from rosgraph_msgs.msg import Clock
from support.ros import wait_for
from support.ros_time import stamp_at

COUNT_THE_WAITS = """
import time
import rclpy
from rclpy.executors import SingleThreadedExecutor
from rosgraph_msgs.msg import Clock
from swarm_planner.ros.common.on_demand import OnDemand

class Counting(SingleThreadedExecutor):
    waits = 0

    def can_execute(self, entity):
        self.waits += entity is ticks.subscription  # asked once before each wait
        return super().can_execute(entity)

rclpy.init()
node, executor, heard = rclpy.create_node("reader"), Counting(), []
ticks = OnDemand(node.create_subscription(Clock, "ticks", heard.append, 10))
executor.add_node(node)
while not heard:
    time.sleep(0.01)
    ticks.catch_up()
heard.clear()
executor.spin_once(1.0)
unasked = len(heard)
ticks.catch_up()
print("counted", executor.waits, unasked, len(heard), flush=True)
"""


def test_unread_messages_do_not_wake_the_executor(ros):
    publisher = ros.node.create_publisher(Clock, "ticks", 10)
    reader = ros.run([sys.executable, "-c", COUNT_THE_WAITS])
    wait_for(lambda: publisher.publish(Clock(clock=stamp_at(1.0))) or not reader.alive, "the reader")
    waits, heard_unasked, heard = map(int, reader.log.split("counted")[1].split()[:3])
    assert waits <= 3  # adding a node wakes an executor too
    assert heard_unasked == 0
    assert heard == 10

"""Time as the tests of nodes tell it."""

import copy
import time

from rclpy.time import Time
from rosgraph_msgs.msg import Clock


class SimulatedTime:
    """Publishes `/clock`, which runs on from wherever it is `set`, unless `is_paused`."""

    def __init__(self, ros, second):
        self.is_paused, self._publisher = False, ros.node.create_publisher(Clock, "/clock", 1)
        self.set(second)
        ros.node.create_timer(0.01, self._tick)

    def set(self, second):
        self._offset = second - time.monotonic()

    def now(self):
        return self._offset + time.monotonic()

    def _tick(self):
        if not self.is_paused:
            self._publisher.publish(Clock(clock=stamp_at(self.now())))


def stamp_at(second):
    return Time(nanoseconds=round(second * 1e9)).to_msg()


def dated(message, second):
    message = copy.deepcopy(message)
    message.header.stamp = stamp_at(second)
    return message

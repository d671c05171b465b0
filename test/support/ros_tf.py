"""Transforms for the tests that have the real tf2_ros."""

import time

import tf2_ros
from geometry_msgs.msg import Quaternion, Transform, TransformStamped, Vector3
from std_msgs.msg import Header

from support.ros_time import dated


class Broadcast:
    """Sends whichever `links` it holds. Like AMCL, it dates the localisation ahead."""

    def __init__(self, ros, *links, now=time.time):
        self.links, self._now, self._sender = links, now, tf2_ros.TransformBroadcaster(ros.node)
        ros.node.create_timer(0.02, self._send)

    def _send(self):
        now = self._now()
        for link in self.links:
            self._sender.sendTransform(dated(transform(*link), now + (link[0] == "map")))


def transform(parent, child, x, y, rotation=None):
    placed = Transform(translation=Vector3(x=x, y=y), rotation=rotation or Quaternion())
    return TransformStamped(header=Header(frame_id=parent), child_frame_id=child, transform=placed)

"""`cmd_vel`, as Twist or TwistStamped."""

from __future__ import annotations

import dataclasses
import math

from geometry_msgs.msg import Twist, TwistStamped, Vector3

from swarm_planner.driving.motion import Velocity
from swarm_planner.errors import InputError
from swarm_planner.ros.messages.interfaces import Interface
from swarm_planner.settings import SettingsGroup, setting


@dataclasses.dataclass(frozen=True)
class TwistSettings(SettingsGroup):
    enable_stamped_cmd_vel: bool = setting(False, "Whether `cmd_vel` is TwistStamped, as from Kilted on, or Twist.")

    def applied_to(self, cmd_vel: Interface) -> Interface:
        return dataclasses.replace(cmd_vel, kind=TwistStamped) if self.enable_stamped_cmd_vel else cmd_vel


def twist_message(velocity: Velocity) -> Twist:
    linear = complex(velocity.linear)
    return Twist(linear=Vector3(x=linear.real, y=linear.imag), angular=Vector3(z=float(velocity.turn)))


def read_twist(message: Twist | TwistStamped) -> Velocity:
    twist = message.twist if isinstance(message, TwistStamped) else message
    if not math.hypot(twist.linear.x, twist.linear.y, twist.angular.z) < 1e6:
        raise InputError("a velocity must be finite and below a million")
    return Velocity(complex(twist.linear.x, twist.linear.y), twist.angular.z)

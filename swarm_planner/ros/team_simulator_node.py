"""The kinematic robots of a world file's team, each with odometry and a bumper, in its own namespace NAME."""

from __future__ import annotations

import dataclasses
import functools
import sys

from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rclpy.node import Node
from std_msgs.msg import Bool, Header

from swarm_planner.driving.motion import STILL
from swarm_planner.driving.team.bodies import TeamSimulator, body_of
from swarm_planner.errors import InputError
from swarm_planner.formats import load_world
from swarm_planner.formats.moving import refuse_moving
from swarm_planner.formats.team import whole_team
from swarm_planner.ros.common.diagnostics import DIAGNOSTICS, ERROR, OK, Diagnostics
from swarm_planner.ros.common.parameters import Parameters
from swarm_planner.ros.common.running import run_node
from swarm_planner.ros.inputs.live_world import DEFAULT_FRAME
from swarm_planner.ros.messages.interfaces import LATCHED, Interface
from swarm_planner.ros.messages.poses import pose_message
from swarm_planner.ros.messages.twists import read_twist, twist_message
from swarm_planner.settings import SettingsGroup, setting

_STEP_SECONDS = 0.025
_STEPS_PER_COMMAND = 20  # a base stops when its commands do


@dataclasses.dataclass(frozen=True)
class TeamSimulatorSettings(SettingsGroup):
    map: str = setting("", "A world file that lists a team, or the name of a shipped one.")


CMD_VEL = Interface("in", "NAME/cmd_vel", Twist, "Obeyed for half a second.")
ODOMETRY = Interface("out", "NAME/odom", Odometry, "The true pose in frame `map`, at 40 Hz.")
CONTACT = Interface("out", "NAME/contact", Bool, "Whether an obstacle or another robot has touched it.", LATCHED)

INTERFACES = (CMD_VEL, ODOMETRY, CONTACT, DIAGNOSTICS)
STARTUP_SETTINGS = (TeamSimulatorSettings(),)


class TeamSimulatorNode(Node):
    def __init__(self) -> None:
        super().__init__("team_simulator")
        parameters = Parameters(self)
        settings = parameters.declare(TeamSimulatorSettings(), read_only=True).value
        parameters.warn_of_misspellings()
        if not settings.map:
            raise InputError("the parameter map must name a file or a shipped map")
        world = load_world(settings.map)
        refuse_moving(world, "team_simulator_node")
        team = whole_team(world)
        self._names, self._diagnostics = [member.name for member in team], Diagnostics(self)
        self._team = TeamSimulator([body_of(world, member.robot) for member in team], [member.start for member in team])
        self._commands, self._steps_left = [STILL] * len(team), [0] * len(team)
        self._odometry = [ODOMETRY.of(name).publisher(self) for name in self._names]
        self._contacts = [CONTACT.of(name).publisher(self) for name in self._names]
        for robot, name in enumerate(self._names):
            CMD_VEL.of(name).subscribe(self, functools.partial(self._obey, robot))
            self._contacts[robot].publish(Bool(data=False))
        self._diagnostics.report("contact", OK, "none")
        self.create_timer(_STEP_SECONDS, self._step)
        self.get_logger().info("Ready")

    def _obey(self, robot: int, message: Twist) -> None:
        try:
            self._commands[robot], self._steps_left[robot] = read_twist(message), _STEPS_PER_COMMAND
        except InputError as error:
            self._steps_left[robot] = 0
            self._diagnostics.refuse(CMD_VEL.of(self._names[robot]).name, error)

    def _step(self) -> None:
        untouched = [not robot.contacts for robot in self._team.robots]
        commands = [
            command if left > 0 else STILL for command, left in zip(self._commands, self._steps_left, strict=True)
        ]
        self._team.step(commands, _STEP_SECONDS)
        header = Header(stamp=self.get_clock().now().to_msg(), frame_id=DEFAULT_FRAME)
        for index, (name, robot) in enumerate(zip(self._names, self._team.robots, strict=True)):
            self._steps_left[index] -= 1
            x, y = robot.pose.xy
            if untouched[index] and robot.contacts:
                self._contacts[index].publish(Bool(data=True))
                self._diagnostics.report("contact", ERROR, f"{name} touched something at ({x:.3f}, {y:.3f})")
            odometry = Odometry(header=header, child_frame_id=f"{name}/base_link")
            odometry.pose.pose, odometry.twist.twist = pose_message(x, y, robot.pose.yaw), twist_message(robot.velocity)
            self._odometry[index].publish(odometry)


def main() -> int:
    return run_node(TeamSimulatorNode)


if __name__ == "__main__":
    sys.exit(main())

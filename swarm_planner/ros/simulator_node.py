"""A kinematic robot in any world, with odometry and a bumper."""

from __future__ import annotations

import dataclasses
import sys
from typing import Any

from geometry_msgs.msg import PoseWithCovarianceStamped, Transform, TransformStamped, Twist, TwistStamped, Vector3
from nav_msgs.msg import Odometry
from rclpy.node import Node
from std_msgs.msg import Bool, Header

from swarm_planner import robot
from swarm_planner.driving.motion import STILL, Pose
from swarm_planner.driving.room import Surroundings
from swarm_planner.driving.settings import BodySettings, DriveSettings
from swarm_planner.driving.simulator import Simulator
from swarm_planner.errors import InputError
from swarm_planner.formats import load_world
from swarm_planner.ros.common.diagnostics import DIAGNOSTICS, ERROR, OK, Diagnostics
from swarm_planner.ros.common.parameters import Parameters
from swarm_planner.ros.common.running import run_node
from swarm_planner.ros.inputs.live_world import DEFAULT_FRAME
from swarm_planner.ros.inputs.marker_obstacles import OBSTACLES
from swarm_planner.ros.messages.interfaces import LATCHED, Interface
from swarm_planner.ros.messages.markers import tracked_markers
from swarm_planner.ros.messages.poses import flatten, pose_message, read_stamped
from swarm_planner.ros.messages.twists import TwistSettings, read_twist, twist_message
from swarm_planner.settings import setting
from swarm_planner.world import checks
from swarm_planner.world.open_space import roomiest_place

ROBOT_FRAME = "base_link"
_STEP_SECONDS = 0.02
_STEPS_PER_SIGHTING = 5
_STEPS_PER_COMMAND = 25  # a base stops when its commands do


@dataclasses.dataclass(frozen=True)
class SimulatorSettings(TwistSettings, BodySettings, DriveSettings):
    map: str = setting("", "The world's file, or the name of a shipped map. The robot begins at its start.")
    footprint: str | None = robot.footprint()
    min_turning_radius: float = robot.min_turning_radius()
    max_curvature_rate: float | None = robot.max_curvature_rate()


CMD_VEL = Interface("in", "cmd_vel", Twist, "Obeyed for half a second. TwistStamped if asked for.")
PLACE = Interface(
    "in", "initialpose", PoseWithCovarianceStamped, "Puts the robot there, clears `contact`, and restarts the circles."
)
ODOMETRY = Interface("out", "odom", Odometry, "The true pose in frame `map`, at 50 Hz; also on TF, with tf2_ros.")
CONTACT = Interface("out", "contact", Bool, "Whether an obstacle has touched the robot since it was placed.", LATCHED)
MOVING = dataclasses.replace(
    OBSTACLES, role="out", description="The world's moving circles, if any, at 10 Hz.", qos=LATCHED
)

INTERFACES = (CMD_VEL, PLACE, ODOMETRY, CONTACT, MOVING, DIAGNOSTICS)
STARTUP_SETTINGS = (SimulatorSettings(),)


class SimulatorNode(Node):
    def __init__(self) -> None:
        super().__init__("simulator")
        parameters = Parameters(self)
        self._settings = settings = parameters.declare(SimulatorSettings(), read_only=True).value
        parameters.warn_of_misspellings()
        if not settings.map:
            raise InputError("the parameter map must name a file or a shipped map")
        world = load_world(settings.map)
        self._surroundings = Surroundings.of_body(world, settings, settings.footprint)
        self._diagnostics = Diagnostics(self)
        self._odometry, self._contact = ODOMETRY.publisher(self), CONTACT.publisher(self)
        self._moving, self._steps = world.moving, 0
        self._tracker = MOVING.publisher(self) if world.moving else None
        self._transforms = _broadcaster(self)
        self._place(Pose(complex(*(world.start or roomiest_place(world))), world.start_yaw or 0.0))
        settings.applied_to(CMD_VEL).subscribe(self, self._obey)
        PLACE.subscribe(self, self._receive_pose)
        self.create_timer(_STEP_SECONDS, self._step)
        self.get_logger().info("Ready")

    def _place(self, pose: Pose) -> None:
        settings = self._settings
        self._robot = Simulator(
            self._surroundings, pose, settings.drive, settings.min_turning_radius, self._moving,
            settings.max_curvature_rate,
        )  # fmt: skip
        self._command, self._steps_left = STILL, 0
        self._contact.publish(Bool(data=False))
        self._diagnostics.report("contact", OK, "none")

    def _receive_pose(self, message: PoseWithCovarianceStamped) -> None:
        try:
            stamped = read_stamped(PLACE.name, message.header, message.pose.pose)
            if stamped.frame not in ("", DEFAULT_FRAME):
                raise InputError(f"the pose is in frame {stamped.frame!r}, not {DEFAULT_FRAME!r}")
            x, y, yaw = flatten(stamped.matrix)
            self._place(Pose(complex(*checks.coordinates(PLACE.name, (x, y), 2)), yaw))
        except InputError as error:
            self._diagnostics.refuse(PLACE.name, error)

    def _obey(self, message: Twist | TwistStamped) -> None:
        try:
            self._command, self._steps_left = read_twist(message), _STEPS_PER_COMMAND
        except InputError as error:
            self._steps_left = 0
            self._diagnostics.refuse(CMD_VEL.name, error)

    def _step(self) -> None:
        """Steps are of equal length, so on a busy machine the robot slows down and does not leap."""
        untouched = not self._robot.contacts
        self._robot.step(self._command if self._steps_left > 0 else STILL, _STEP_SECONDS)
        self._steps_left -= 1
        if untouched and self._robot.contacts:
            x, y = self._robot.pose.xy
            self._contact.publish(Bool(data=True))
            self._diagnostics.report("contact", ERROR, f"the robot hit an obstacle at ({x:.3f}, {y:.3f})")
        self._publish_pose()
        self._steps += 1
        if self._tracker is not None and self._robot.crowd is not None and self._steps % _STEPS_PER_SIGHTING == 0:
            header = Header(stamp=self.get_clock().now().to_msg(), frame_id=DEFAULT_FRAME)
            self._tracker.publish(tracked_markers(header, self._robot.crowd.circles_at(self._robot.time)))

    def _publish_pose(self) -> None:
        header = Header(stamp=self.get_clock().now().to_msg(), frame_id=DEFAULT_FRAME)
        odometry = Odometry(header=header, child_frame_id=ROBOT_FRAME)
        odometry.pose.pose = pose = pose_message(*self._robot.pose.xy, self._robot.pose.yaw)
        odometry.twist.twist = twist_message(self._robot.velocity)
        self._odometry.publish(odometry)
        if self._transforms is not None:
            moved = Transform(translation=Vector3(x=pose.position.x, y=pose.position.y), rotation=pose.orientation)
            self._transforms.sendTransform(TransformStamped(header=header, child_frame_id=ROBOT_FRAME, transform=moved))


def _broadcaster(node: Node) -> Any:
    try:
        from tf2_ros import TransformBroadcaster
    except ImportError:
        return None
    return TransformBroadcaster(node)


def main() -> int:
    return run_node(SimulatorNode)


if __name__ == "__main__":
    sys.exit(main())

"""follower_node: drives along `plan`, and stands still whenever anything is in doubt."""

from __future__ import annotations

import contextlib
import dataclasses
import sys
from collections.abc import Iterator

from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Path
from rclpy.node import Node
from std_msgs.msg import Header
from std_srvs.srv import Trigger

from swarm_planner.driving.follower import Follower, Phase
from swarm_planner.driving.motion import STILL, Pose, Velocity
from swarm_planner.driving.room import Surroundings, compile_kernels
from swarm_planner.driving.settings import BodySettings, FollowerSettings
from swarm_planner.errors import InputError
from swarm_planner.ros.common.diagnostics import DIAGNOSTICS, ERROR, OK, WARN, Diagnostics
from swarm_planner.ros.common.frames import Frames, PoseSettings, RobotPose
from swarm_planner.ros.common.parameters import Parameters
from swarm_planner.ros.common.running import run_node, wait_until_heard
from swarm_planner.ros.follower.scan import SCAN, ScanWatch
from swarm_planner.ros.inputs.live_world import DEFAULT_FRAME, MAP, LiveWorld
from swarm_planner.ros.inputs.marker_obstacles import OBSTACLES
from swarm_planner.ros.messages.interfaces import LATCHED, Interface
from swarm_planner.ros.messages.paths import read_path
from swarm_planner.ros.messages.poses import frame_of
from swarm_planner.ros.messages.twists import TwistSettings, twist_message
from swarm_planner.settings import SettingsGroup, setting


@dataclasses.dataclass(frozen=True)
class SafetySettings(SettingsGroup):
    pose_timeout: float = setting(0.3, "Seconds after which the pose is stale.", minimum=0.01, maximum=60)
    scan_timeout: float = setting(1.0, "Seconds after which a scan is stale.", minimum=0.01, maximum=60)
    require_scan: bool = setting(False, "Whether to stand still until the first scan.")
    stop_distance: float = setting(
        0.15, "How far the stop zone reaches past the braking distance, in metres.", minimum=0, maximum=100
    )


@dataclasses.dataclass(frozen=True)
class StartupSettings(TwistSettings):
    accept_latched_plan: bool = setting(False, "Whether to drive a path that was latched before this node started.")


PLAN = Interface("in", "plan", Path, "The path to follow, to its last pose's heading. An empty one stops the robot.")
CMD_VEL = Interface("out", "cmd_vel", Twist, "Every period; zero unless following. TwistStamped if asked for.")
STOP = Interface("service", "~/stop", Trigger, "Stand still, whatever paths come, until `~/resume`.")
RESUME = Interface("service", "~/resume", Trigger, "Go on along the latest path.")
_MAP = dataclasses.replace(MAP, description="Optional. With it the robot slows in tight places.")
_OBSTACLES = dataclasses.replace(OBSTACLES, description="Optional. Circles on that map.")

INTERFACES = (PLAN, _MAP, _OBSTACLES, SCAN, CMD_VEL, DIAGNOSTICS, STOP, RESUME)
SETTINGS = (FollowerSettings(), BodySettings(), SafetySettings())
STARTUP_SETTINGS = (StartupSettings(), PoseSettings())


class Halt(Exception):
    """A reason to stand still, as diagnostics show it."""

    def __init__(self, level: bytes, reason: str, detail: str) -> None:
        super().__init__(detail)
        self.level, self.reason, self.detail = level, reason, detail


class FollowerNode(Node):
    def __init__(self) -> None:
        super().__init__("follower")
        parameters = Parameters(self, self._reconfigure)
        self._limits = parameters.declare(FollowerSettings())
        self._body = parameters.declare(BodySettings())
        self._safety = parameters.declare(SafetySettings())
        startup = parameters.declare(StartupSettings(), read_only=True).value
        pose_settings = parameters.declare(PoseSettings(), read_only=True).value
        parameters.warn_of_misspellings()
        compile_kernels()

        self._task: Follower | Halt = Halt(OK, "no_path", "waiting for a path")
        self._frame, self._robot_frame = DEFAULT_FRAME, pose_settings.robot_base_frame
        self._held, self._stamped = False, startup.enable_stamped_cmd_vel
        self._diagnostics, frames = Diagnostics(self), Frames(self)
        self._robot = RobotPose(self, frames, pose_settings)
        self._live_world = LiveWorld(self, frames, self._diagnostics, self._reconfigure)
        self._scan = ScanWatch(self, frames, self._robot_frame)
        self._cmd_vel = startup.applied_to(CMD_VEL).publisher(self)
        (dataclasses.replace(PLAN, qos=LATCHED) if startup.accept_latched_plan else PLAN).subscribe(self, self._take)
        STOP.serve(self, lambda _, response: self._hold(True, response))
        RESUME.serve(self, lambda _, response: self._hold(False, response))
        self._timer = self.create_timer(self._limits.value.period, self._control)
        self.get_logger().info("Ready")

    def stop_for_good(self) -> None:
        self._stand_still(Halt(WARN, "shutdown", "the node is shutting down"))
        wait_until_heard(self._cmd_vel)  # many bases keep their last command for ever

    def _take(self, message: Path) -> None:
        velocity = self._task.velocity if isinstance(self._task, Follower) else STILL
        try:
            with _halting("malformed_path"):
                poses, self._frame = read_path(message), _frame_of_path(message)
                if not len(poses):
                    raise Halt(WARN, "empty_path", "the path is empty")
                self._task = Follower(poses[:, :2], poses[-1, 2], self._limits.value, self._surroundings(), velocity)
        except Halt as halt:
            self._task = halt
            self._control()

    def _hold(self, held: bool, response: Trigger.Response) -> Trigger.Response:
        self._held = held
        if held:
            self._control()
        response.success, response.message = True, "stopped" if held else "resumed"
        return response

    def _reconfigure(self) -> None:
        self._timer.timer_period_ns = round(1e9 * self._limits.value.period)
        if isinstance(self._task, Follower):
            self._task.configure(self._limits.value, self._surroundings())

    def _surroundings(self) -> Surroundings | None:
        snapshot, body = self._live_world.current, self._body.value
        if snapshot is None or snapshot.frame != self._frame:
            return None
        return Surroundings(snapshot.world, body.robot_radius, body.allow_unknown)

    def _control(self) -> None:
        try:
            self._follow()
        except Halt as halt:
            self._stand_still(halt)

    def _follow(self) -> None:
        if self._held:
            raise Halt(WARN, "stop_requested", "the stop service was called")
        if isinstance(follower := self._task, Halt):
            self._stand_still(follower)
            return
        pose = self._present_pose(follower.velocity)
        velocity = follower.command(pose)
        if follower.phase in (Phase.ARRIVED, Phase.STRAYED):
            self._task = _ending(follower)
            raise self._task
        self._check_scan(follower, pose)
        self._send(velocity)
        self._diagnostics.report("drive", OK, follower.phase.value, state=follower.phase.value)

    def _present_pose(self, velocity: Velocity) -> Pose:
        with _halting("no_pose"):
            (x, y, yaw), age = self._robot.latest(self._frame)
        timeout = self._safety.value.pose_timeout
        if abs(age) > timeout:
            raise Halt(ERROR, "stale_pose", f"the pose is more than {timeout:g} s {'old' if age > 0 else 'ahead'}")
        return Pose(complex(x, y), yaw).after(velocity, max(age, 0.0))

    def _check_scan(self, follower: Follower, pose: Pose) -> None:
        safety = self._safety.value
        with _halting("no_scan"):
            returns = self._scan.returns(safety.scan_timeout, safety.require_scan)
        if returns and returns.in_zone(
            self._frame, pose, follower.sweep(pose, safety.stop_distance), self._body.value.robot_radius
        ):
            raise Halt(WARN, "obstacle", "the scan has a return in the stop zone")

    def _stand_still(self, halt: Halt) -> None:
        self._send(STILL)
        if isinstance(self._task, Follower):
            self._task.velocity = STILL
        self._diagnostics.report("drive", halt.level, f"{halt.reason}: {halt.detail}", state=halt.reason)

    def _send(self, velocity: Velocity) -> None:
        twist = twist_message(velocity)
        header = Header(stamp=self.get_clock().now().to_msg(), frame_id=self._robot_frame)
        self._cmd_vel.publish(TwistStamped(header=header, twist=twist) if self._stamped else twist)


@contextlib.contextmanager
def _halting(reason: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise Halt(ERROR, reason, str(error)) from error


def _ending(follower: Follower) -> Halt:
    if follower.phase is Phase.ARRIVED:
        return Halt(OK, "arrived", "the robot is at its goal")
    return Halt(ERROR, "strayed", f"the robot is {follower.deviation:.3g} m from the path; send a new one")


def _frame_of_path(message: Path) -> str:
    frames = {frame_of(each.header) for each in (message, *message.poses)} - {""}
    if len(frames) > 1:
        raise InputError(f"its poses are in several frames: {', '.join(sorted(frames)[:3])}")
    return frames.pop() if frames else DEFAULT_FRAME


def main() -> int:
    return run_node(FollowerNode, FollowerNode.stop_for_good)


if __name__ == "__main__":
    sys.exit(main())

"""Drives along `plan`, and stands still whenever anything is in doubt."""

from __future__ import annotations

import dataclasses
import sys
import time

from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Path
from rclpy.node import Node
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Header
from std_srvs.srv import Trigger

from swarm_planner.driving.motion import Pose
from swarm_planner.driving.room import Surroundings, compile_kernels
from swarm_planner.driving.senses import Halt
from swarm_planner.driving.settings import BodySettings, FollowerSettings, SafetySettings
from swarm_planner.driving.status import DriveStatus
from swarm_planner.driving.supervisor import Decision, Supervisor
from swarm_planner.driving.timed.reference import is_schedule
from swarm_planner.errors import InputError
from swarm_planner.ros.common.clock import clock_watch
from swarm_planner.ros.common.diagnostics import DIAGNOSTICS, ERROR, OK, WARN, Diagnostics
from swarm_planner.ros.common.frames import Frames, PoseSettings, RobotPose
from swarm_planner.ros.common.parameters import Parameters
from swarm_planner.ros.common.running import run_node, wait_until_heard
from swarm_planner.ros.follower.scan import SCAN, read_scan
from swarm_planner.ros.inputs.live_rules import ZONES, LiveRules, RuleSettings
from swarm_planner.ros.inputs.live_world import DEFAULT_FRAME, MAP, GridSettings, LiveWorld
from swarm_planner.ros.inputs.marker_obstacles import OBSTACLES, ObstacleSettings
from swarm_planner.ros.messages.drive_status import EVERY_CHANGE, path_id, status_message
from swarm_planner.ros.messages.interfaces import LATCHED, Interface
from swarm_planner.ros.messages.paths import read_path, read_times
from swarm_planner.ros.messages.poses import frame_of
from swarm_planner.ros.messages.twists import TwistSettings, twist_message
from swarm_planner.settings import setting


@dataclasses.dataclass(frozen=True)
class StartupSettings(TwistSettings):
    accept_latched_plan: bool = setting(False, "Whether to drive a path that was latched before this node started.")


PLAN = Interface("in", "plan", Path, "The path to follow, to its last pose's heading. An empty one stops the robot.")
CMD_VEL = Interface("out", "cmd_vel", Twist, "Every period; zero unless following. TwistStamped if asked for.")
DRIVE_STATUS = Interface(
    "out", "drive_status", DiagnosticStatus, "For the planner: what has become of the latest path.", EVERY_CHANGE
)
STOP = Interface("service", "~/stop", Trigger, "Stand still, whatever paths come, until `~/resume`.")
RESUME = Interface("service", "~/resume", Trigger, "Go on along the latest path, after a stall too.")
_MAP = dataclasses.replace(MAP, description="Optional. With it the robot slows in tight places.")
_OBSTACLES = dataclasses.replace(OBSTACLES, description="Optional. Circles on that map.")
_ZONES = dataclasses.replace(ZONES, description="Optional. Zones on that map, whose speeds it keeps.")

INTERFACES = (PLAN, _MAP, _OBSTACLES, _ZONES, SCAN, CMD_VEL, DRIVE_STATUS, DIAGNOSTICS, STOP, RESUME)
SETTINGS = (FollowerSettings(), BodySettings(), SafetySettings())
STARTUP_SETTINGS = (StartupSettings(), PoseSettings(), GridSettings(), ObstacleSettings(), RuleSettings())

_LEVELS = {  # any other state is an error
    **dict.fromkeys(["following", "turning_at_goal", "arrived", "no_path"], OK),
    **dict.fromkeys(["empty_path", "obstacle", "stop_requested", "clock_stopped", "suspended", "shutdown"], WARN),
}
_LAST_ZEROS, _SECONDS_BETWEEN_ZEROS = 5, 0.02


class FollowerNode(Node):
    """Feeds a Supervisor from topics, and publishes its decisions."""

    def __init__(self) -> None:
        super().__init__("follower")
        parameters = Parameters(self, self._take_parameters)
        self._limits = parameters.declare(FollowerSettings())
        self._body = parameters.declare(BodySettings())
        self._safety = parameters.declare(SafetySettings())
        startup = parameters.declare(StartupSettings(), read_only=True).value
        pose_settings = parameters.declare(PoseSettings(), read_only=True).value
        ignore_yaw = parameters.declare(GridSettings(), read_only=True).value.ignore_origin_yaw
        removal_hold = parameters.declare(ObstacleSettings(), read_only=True).value.removal_hold
        rule_settings = parameters.declare(RuleSettings(), read_only=True).value
        parameters.warn_of_misspellings()
        compile_kernels()

        self._supervisor = Supervisor(self._limits.value, self._safety.value, self._body.value.robot_radius)
        self._frame, self._robot_frame = DEFAULT_FRAME, pose_settings.robot_base_frame
        self._stamped = startup.enable_stamped_cmd_vel
        self._diagnostics, self._frames = Diagnostics(self), Frames(self)
        self._robot = RobotPose(self, self._frames, pose_settings)
        self._rules = LiveRules(self, self._diagnostics, rule_settings, self._limits.value.max_speed)
        self._live_world = LiveWorld(
            self,
            self._frames,
            self._diagnostics,
            self._reconfigure,
            ignore_origin_yaw=ignore_yaw,
            hold=removal_hold,
            rules=self._rules,
        )
        self._cmd_vel = startup.applied_to(CMD_VEL).publisher(self)
        self._drive_status = DRIVE_STATUS.publisher(self)
        self._path_id = ""
        self._reported: tuple[str, DriveStatus] | None = None
        if startup.accept_latched_plan:
            dataclasses.replace(PLAN, qos=LATCHED).subscribe(self, self._take)
        else:
            PLAN.subscribe(self, self._take).hear_from_now_on(LATCHED)
        SCAN.subscribe(self, self._take_scan)
        STOP.serve(self, self._stop)
        RESUME.serve(self, self._resume)
        self._timer = self.create_timer(self._limits.value.period, self._control)
        self._time = clock_watch(self)
        self._time.on_jump += [self._supervisor.forget_the_past, self._timer.reset, self._control]
        self._time.while_stopped.append(self._wait_for_clock)
        self.get_logger().info("Ready")

    def stop_for_good(self) -> None:
        self._leave_standing(Halt("shutdown", "the node is shutting down"))

    def suspend(self) -> None:
        self._leave_standing(Halt("suspended", "the process is suspended"))

    def _leave_standing(self, why: Halt) -> None:
        """Many bases keep their last command for ever, and a best-effort one may miss a single zero."""
        for _ in range(_LAST_ZEROS):
            self._publish(self._supervisor.stand_still(why))
            time.sleep(_SECONDS_BETWEEN_ZEROS)
        wait_until_heard(self._cmd_vel)

    def _wait_for_clock(self) -> None:
        why = Halt("clock_stopped", "use_sim_time is set, and /clock is paused or missing")
        self._publish(self._supervisor.stand_still(why))

    def _take(self, message: Path) -> None:
        self._path_id = path_id(message.header.stamp)
        try:
            poses, frame = read_path(message), _frame_of_path(message)
            if len(poses):
                self._move_to(frame)
                times = read_times(message)
                schedule = times if is_schedule(times, self._time.now()) else None
                self._supervisor.follow(poses[:, :2], poses[-1, 2], poses[:, 2], schedule)
                return
            self._supervisor.drop_path(Halt("empty_path", "the path is empty"))
        except InputError as error:
            self._supervisor.drop_path(Halt("malformed_path", str(error)))
        self._control()

    def _move_to(self, frame: str) -> None:
        if frame != self._frame:
            self._frame = frame
            self._supervisor.change_frame()
            self._reconfigure()

    def _take_scan(self, message: LaserScan) -> None:
        if not self._time.is_from_before_jump(message.header.stamp):
            now, inf_is_valid = self._time.now(), self._safety.value.inf_is_valid
            self._supervisor.scan = read_scan(message, self._frames, self._robot_frame, now, inf_is_valid)

    def _stop(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        self._supervisor.hold()
        self._control()
        response.success, response.message = True, "stopped"
        return response

    def _resume(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        self._supervisor.resume()
        response.success, response.message = True, "resumed"
        return response

    def _take_parameters(self) -> None:
        self._timer.timer_period_ns = round(1e9 * self._limits.value.period)
        self._supervisor.retry()
        self._rules.set_top_speed(self._limits.value.max_speed)
        self._reconfigure()

    def _reconfigure(self) -> None:
        snapshot, body = self._live_world.current, self._body.value
        surroundings = (
            Surroundings.of_body(snapshot.world, body, self._limits.value.footprint)
            if snapshot and snapshot.frame == self._frame
            else None
        )
        self._supervisor.configure(self._limits.value, self._safety.value, body.robot_radius, surroundings)

    def _control(self) -> None:
        """The pose is read while idle too, since a scan is placed where the robot was when it was taken."""
        try:
            (x, y, yaw), age = self._robot.latest(self._frame)
            self._supervisor.poses.add(Pose(complex(x, y), yaw), self._time.now() - age)
        except InputError as error:
            self._supervisor.poses.lose(str(error))
        self._publish(self._supervisor.decide(self._time.now()))

    def _publish(self, decision: Decision) -> None:
        twist = twist_message(decision.velocity)
        header = Header(stamp=self.get_clock().now().to_msg(), frame_id=self._robot_frame)
        self._cmd_vel.publish(TwistStamped(header=header, twist=twist) if self._stamped else twist)
        self._diagnostics.report("drive", _LEVELS.get(decision.state, ERROR), decision.message, state=decision.state)
        if (latest := (self._path_id, self._supervisor.status)) != self._reported:
            self._reported = latest
            self._drive_status.publish(status_message(*latest))


def _frame_of_path(message: Path) -> str:
    frames = {frame_of(each.header) for each in (message, *message.poses)} - {""}
    if len(frames) > 1:
        raise InputError(f"its poses are in several frames: {', '.join(sorted(frames)[:3])}")
    return frames.pop() if frames else DEFAULT_FRAME


def main() -> int:
    return run_node(FollowerNode, FollowerNode.stop_for_good, FollowerNode.suspend)


if __name__ == "__main__":
    sys.exit(main())

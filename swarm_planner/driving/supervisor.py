"""Decides each period whether the robot may follow its path, and otherwise says why it stands still."""

from __future__ import annotations

import math
from collections import deque
from typing import TYPE_CHECKING, NamedTuple

from numpy.typing import ArrayLike

from swarm_planner.arrays import Floats
from swarm_planner.driving.controllers.choice import controller_for
from swarm_planner.driving.controllers.controller import Controller, Phase
from swarm_planner.driving.controllers.trajectory_tracker import TrajectoryTracker
from swarm_planner.driving.motion import STILL, Pose, Velocity
from swarm_planner.driving.progress import NEARBY
from swarm_planner.driving.senses import Halt, PoseHistory, Scan
from swarm_planner.driving.settings import FollowerSettings, SafetySettings
from swarm_planner.driving.stall import StallDetector, travel
from swarm_planner.driving.status import DriveStatus, PathState, ShapeAndSteering
from swarm_planner.driving.stop_zone import is_in_footprint_sweep, is_in_stop_zone

if TYPE_CHECKING:
    from swarm_planner.driving.room import Surroundings

_TRIES = 2  # a planner that keeps replanning must not keep a jammed robot pushing, or one with a frozen pose driving
_FREED = 0.1  # metres that a stalled robot must be moved to try again
_MOST_DELAYED = 1000  # commands in the longest delay, at the highest rate
_NO_PATH = Halt("no_path", "waiting for a path")
_NEW_SHAPE = Halt("no_path", "the robot's shape or steering has changed; send a new path")
_PATH_STATES = {
    Phase.ARRIVED: PathState.ARRIVED,
    Phase.MISSED_GOAL: PathState.MISSED_GOAL,
    Phase.STRAYED: PathState.STRAYED,
}


class Decision(NamedTuple):
    velocity: Velocity
    state: str
    message: str


class Supervisor:
    """Give it paths, poses and scans as they come, and call `decide` once a period."""

    def __init__(self, limits: FollowerSettings, safety: SafetySettings, robot_radius: float) -> None:
        self.poses = PoseHistory()
        self.scan: Scan | None = None
        self._task: Controller | Halt = _NO_PATH
        self._reached: Controller | None = None  # outlasts a withdrawn path
        self._velocity, self._is_held = STILL, False
        self._sent: deque[Velocity] = deque(maxlen=_MOST_DELAYED)  # the newest first
        self._stall_detector = StallDetector()
        self._stalls: list[Pose] = []  # where it has stalled, since it last moved
        self._is_stalled = False
        self._limits = limits
        self.configure(limits, safety, robot_radius, None)

    def configure(
        self, limits: FollowerSettings, safety: SafetySettings, robot_radius: float, surroundings: Surroundings | None
    ) -> None:
        is_driving = isinstance(self._task, Controller) and not self._task.has_ended
        if is_driving and ShapeAndSteering.of(limits) != ShapeAndSteering.of(self._limits):
            self.drop_path(_NEW_SHAPE)
        self._limits, self._safety, self._robot_radius, self._surroundings = limits, safety, robot_radius, surroundings
        if isinstance(self._task, Controller) and not self._task.has_ended:
            self._task.configure(limits, surroundings)

    def follow(
        self, points: ArrayLike, goal_yaw: float | None, yaws: ArrayLike | None = None, times: Floats | None = None
    ) -> None:
        """Take a new path, with the yaw and the time at each point if it has them, or raise an InputError."""
        follower = controller_for(points, goal_yaw, yaws, self._limits, self._surroundings, times, self.poses.last_yaw)
        previous = self._task
        if not (isinstance(previous, Controller) and follower.shares_goal_with(previous)):
            self.retry()
        elif len(self._stalls) < _TRIES:
            self._is_stalled = False
        if isinstance(previous, Controller):
            if previous.is_finishing and follower.shares_goal_with(previous) and follower.remaining <= NEARBY:
                return  # or frequent replans would keep it from ever telling whether it is there
            follower.take_over_from(previous)
        self._task = follower

    @property
    def status(self) -> DriveStatus:
        """Of the latest path, as of the last decision."""
        task, robot = self._task, ShapeAndSteering.of(self._limits)
        if isinstance(task, Controller):
            return DriveStatus(_PATH_STATES.get(task.phase, PathState.UNDER_WAY), robot, task.stopped_at)
        is_unsuitable = task is _NEW_SHAPE or task.state == "malformed_path"
        return DriveStatus(PathState.UNSUITABLE if is_unsuitable else PathState.NO_PATH, robot)

    def drop_path(self, why: Halt) -> None:
        self._task = why

    def hold(self) -> None:
        self._is_held = True

    def resume(self) -> None:
        self._is_held, self._reached = False, None
        self.retry()

    def retry(self) -> None:
        """Forget that the robot has stalled."""
        self._stalls, self._is_stalled = [], False

    def change_frame(self) -> None:
        """Poses and paths will be in another frame from now on."""
        self.poses, self._reached = PoseHistory(), None
        self.drop_path(_NO_PATH)

    def forget_the_past(self) -> None:
        """Time has jumped back: nothing that was sensed still holds, and the robot may be anywhere."""
        self.poses, self._reached = PoseHistory(), None
        if self.scan is not None:
            self.scan = Scan(stamp=-math.inf, arrival=-math.inf)
        if isinstance(self._task, Controller):
            self._task.rejoin()
            if self._task.phase is Phase.ARRIVED or isinstance(self._task, TrajectoryTracker):
                self.drop_path(_NO_PATH)
        self.retry()

    def decide(self, now: float) -> Decision:
        try:
            self._velocity, phase = self._drive(now)
        except Halt as halt:
            return self.stand_still(halt)
        self._note_sent(self._velocity)
        return Decision(self._velocity, phase.value, phase.value)

    def stand_still(self, halt: Halt) -> Decision:
        self._velocity, self._stall_detector = STILL, StallDetector()
        self._note_sent(STILL)
        return Decision(STILL, halt.state, str(halt))

    def _note_sent(self, velocity: Velocity) -> None:
        self._sent.appendleft(velocity)
        age = round(self._safety.command_delay / self._limits.period)
        self.poses.commanded = self._sent[age] if age < len(self._sent) else STILL

    def _drive(self, now: float) -> tuple[Velocity, Phase]:
        if self._is_held:
            raise Halt("stop_requested", "the stop service was called")
        if isinstance(self._task, Halt):
            raise self._task.with_traceback(None)
        _check_not_ended(self._task)
        measured = self.poses.latest(now, self._safety.pose_timeout)
        pose = self.poses.at(now, self._velocity)
        if self._reached not in (None, self._task):
            self._task = self._unless_parked(self._task, pose)
        follower = self._task
        self._check_not_stalled(measured)

        follower.velocity, follower.now = self._velocity, now + self._safety.command_delay
        velocity = follower.command(ahead := self._after_delay(pose))
        self._reached = follower if follower.phase in (Phase.TURNING_AT_GOAL, Phase.ARRIVED) else None
        _check_not_ended(follower)
        self._check_scan(follower, pose, ahead, now)
        if self._stall_detector.has_stalled(measured, velocity, self._limits.period, self._safety.stall_timeout):
            self._stalls, self._is_stalled = [*self._stalls, measured], True
            self._check_not_stalled(measured)
        return velocity, follower.phase

    def _after_delay(self, pose: Pose) -> Pose:
        """Where the commands that are still on their way to the wheels will take the robot."""
        delay, period = self._safety.command_delay, self._limits.period
        for age in reversed(range(min(math.ceil(delay / period), len(self._sent)))):
            pose = pose.after(self._sent[age], min(delay - age * period, period))
        return pose

    def _unless_parked(self, follower: Controller, pose: Pose) -> Controller:
        """A replan that only undoes a jump in localisation would spin the robot round for a few centimetres."""
        reached = self._reached
        if reached is None or follower.is_lap or not follower.shares_goal_with(reached):
            return follower
        return reached if reached.is_parked(pose, self._safety.parked_distance) else follower

    def _check_not_stalled(self, pose: Pose) -> None:
        if self._stalls and travel(self._stalls[-1], pose) > _FREED:
            self.retry()
        if self._is_stalled:
            raise Halt(
                "stalled",
                f"the pose did not follow the commands for {self._safety.stall_timeout:g} s: the robot is stuck, its "
                "base ignores them or needs min_speed and min_turn_rate, or the pose is frozen",
            )

    def _check_scan(self, follower: Controller, pose: Pose, ahead: Pose, now: float) -> None:
        safety, scan = self._safety, self.scan
        if scan is None:
            if safety.require_scan:
                raise Halt("no_scan", "none has arrived")
            return
        scan.check_age(now, safety.scan_timeout)
        returns = scan.seen_from(self.poses.at(min(scan.stamp, now), self._velocity))
        sweep = follower.body_sweep(ahead, safety.stop_distance).led_by(pose)
        if (
            is_in_footprint_sweep(returns, sweep, self._limits.corners)
            if self._limits.footprint
            else is_in_stop_zone(returns, sweep.positions, self._robot_radius)
        ):
            raise Halt("obstacle", "the scan has a return in the stop zone")
        scan.check_sight(safety.min_scan_share)


def _check_not_ended(follower: Controller) -> None:
    if follower.phase is Phase.ARRIVED:
        raise Halt("arrived", "the robot is at its goal")
    if follower.phase is Phase.STRAYED:
        raise Halt("strayed", f"the robot is {follower.deviation:.3g} m from the path; send a new one")
    if follower.phase is Phase.MISSED_GOAL:
        raise Halt(
            "missed_goal", "the path has ended, further off than arrival_distance or arrival_angle; send a new one"
        )

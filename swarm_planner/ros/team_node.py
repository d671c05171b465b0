"""Plans for a team, and gives each robot as much of its path as those before it have cleared.

The topics that begin with NAME are in each robot's own namespace.
"""

from __future__ import annotations

import dataclasses
import functools
import sys
import threading
from collections.abc import Callable
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry, Path
from rclpy.node import Node
from rclpy.task import Future
from std_msgs.msg import Header

from swarm_planner.driving.team.coordinator import Coordinator
from swarm_planner.driving.team.replanning import Outcome, Replan
from swarm_planner.driving.team.settings import TEAM_MARGIN, TeamSettings
from swarm_planner.errors import InputError
from swarm_planner.formats import load_world
from swarm_planner.formats.team import whole_team
from swarm_planner.planning.planner import Planner
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.planning.team.planners import planners_for
from swarm_planner.planning.team.roster import roster_of
from swarm_planner.ros.common.clock import clock_watch
from swarm_planner.ros.common.diagnostics import DIAGNOSTICS, ERROR, OK, WARN, Diagnostics
from swarm_planner.ros.common.frames import Frames, PoseSettings, RobotPose
from swarm_planner.ros.common.parameters import Parameters
from swarm_planner.ros.common.running import run_node
from swarm_planner.ros.inputs.live_rules import ZONES, LiveRules, RuleSettings
from swarm_planner.ros.inputs.live_world import MAP, GridSettings, LiveWorld
from swarm_planner.ros.inputs.marker_obstacles import OBSTACLES
from swarm_planner.ros.messages.interfaces import LATCHED, Interface
from swarm_planner.ros.messages.paths import path_bytes
from swarm_planner.ros.messages.poses import flatten, read_stamped
from swarm_planner.ros.planner.requests import PREEMPTED, Failure
from swarm_planner.ros.planner.worker import Work, Worker
from swarm_planner.settings import SettingsGroup, setting
from swarm_planner.world import checks
from swarm_planner.world.team import MAX_ROBOTS, TeamMember, checked_namespaces, overriding
from swarm_planner.world.world import World

_PERIOD = 0.1  # in seconds, between looks at the robots
_NEW_POSE = 1e-3  # in seconds: a pose that is dated no later than this after the last one is the same
_LEVELS = {"no_pose": WARN, "silent": WARN, "stalled": WARN, "halting": WARN, "no_path": ERROR}  # the others are OK


@dataclasses.dataclass(frozen=True)
class RosterSettings(SettingsGroup):
    robots: str = setting("", "The robots' namespaces, with commas between. They are all as these parameters say.")
    team_file: str = setting("", "In place of that, a world file whose `team` gives each robot's name and body.")
    drive_to_goals: bool = setting(False, "Whether to set out at once for the goals in that file.")
    odom_topic: str = setting("odom", "Each robot's Odometry topic. Empty: its pose is that of NAME/base_link in TF.")


ODOMETRY = Interface("in", "NAME/odom", Odometry, "The robot's pose, in any frame that TF leads to the map's from.")
GOAL = Interface("in", "NAME/goal_pose", PoseStamped, "Its new goal. The others drive on.")
PLAN = Interface(
    "out", "NAME/plan", Path, "The timed path that it may drive now, which ends at rest; empty to stop.", LATCHED
)

INTERFACES = (MAP, OBSTACLES, ZONES, ODOMETRY, GOAL, PLAN, DIAGNOSTICS)
_PLANNER = PlannerSettings(tracking_margin=TEAM_MARGIN)
STARTUP_SETTINGS = (RosterSettings(), TeamSettings(), _PLANNER, GridSettings(), RuleSettings())


class TeamNode(Node):
    """Feeds a Coordinator from topics, and publishes its paths. Planning runs on another thread."""

    def __init__(self) -> None:
        super().__init__("team")
        parameters = Parameters(self)
        roster = parameters.declare(RosterSettings(), read_only=True).value
        self._settings = parameters.declare(TeamSettings(), read_only=True).value
        planner = parameters.declare(_PLANNER, read_only=True).value
        grid = parameters.declare(GridSettings(), read_only=True).value
        rules = parameters.declare(RuleSettings(), read_only=True).value
        parameters.warn_of_misspellings()
        team = _team_of(roster)
        self._names = [member.name for member in team]
        self._keywords = {member.name: overriding(vars(planner), member.robot) for member in team}
        self._goals = {robot: member.goal for robot, member in enumerate(team) if member.goal}
        self._diagnostics, self._frames, self._clock_watch = Diagnostics(self), Frames(self), clock_watch(self)
        self._coordinator: Coordinator | None = None
        self._worker, self._is_working = Worker(self), False
        self._frame, self._planned_in = "", World.from_grid([[0]], 1.0)
        live_rules = LiveRules(self, self._diagnostics, rules, planner.max_speed)
        self._world = LiveWorld(
            self, self._frames, self._diagnostics, ignore_origin_yaw=grid.ignore_origin_yaw, rules=live_rules
        )
        self._poses = [RobotPose(self, self._frames, _pose_settings(name, roster.odom_topic)) for name in self._names]
        self._paths = [PLAN.of(name).publisher(self) for name in self._names]
        for robot, name in enumerate(self._names):
            GOAL.of(name).subscribe(self, functools.partial(self._take_goal, robot))
        self._timer = self.create_timer(_PERIOD, self._coordinate)
        self._clock_watch.on_jump += [self._start_afresh, self._timer.reset]
        self.get_logger().info("Ready")

    def stop_planning(self) -> None:
        """The robots stop by themselves, where their paths end."""
        self._worker.stop_all(PREEMPTED)

    def _take_goal(self, robot: int, message: PoseStamped) -> None:
        topic = GOAL.of(self._names[robot]).name
        try:
            stamped = read_stamped("the goal", message.header, message.pose)
            if not (frame := self._world.frame()):
                raise InputError("there is no map yet")
            on_the_map = flatten(self._frames.express(stamped.or_in(frame), frame))
            self._goals[robot] = tuple(checks.pose("the goal", on_the_map))
        except InputError as error:
            self._diagnostics.refuse(topic, error)
        else:
            self._diagnostics.report(topic, OK, "taken")

    def _start_afresh(self) -> None:
        if self._coordinator is not None:
            self._coordinator.halt_everyone()

    def _coordinate(self) -> None:
        snapshot, now = self._world.current, self._clock_watch.now()
        if snapshot is not None and snapshot.world is not self._planned_in and not self._is_working:
            self._planned_in = snapshot.world
            self._work(
                functools.partial(self._planners_in, snapshot.world),
                functools.partial(self._take_planners, snapshot.frame),
            )
        if (coordinator := self._coordinator) is None:
            return
        while self._goals:
            coordinator.set_goal(*self._goals.popitem())
        for robot in range(len(self._names)):
            self._look_at(coordinator, robot, now)
        self._replan_if_due(coordinator, now)
        header = Header(stamp=self.get_clock().now().to_msg(), frame_id=self._frame)
        for robot, path in coordinator.paths_due(now).items():
            self._paths[robot].publish(path_bytes(header, path.poses, path.times))
        for robot, name in enumerate(self._names):
            state, sentence = coordinator.state_of(robot, now)
            self._diagnostics.report(name, _LEVELS.get(state, OK), sentence, state=state)

    def _replan_if_due(self, coordinator: Coordinator, now: float) -> None:
        if not self._is_working and (replan := coordinator.replan_due(now)) is not None:
            self._work(replan.solve, functools.partial(self._adopt, coordinator, replan))

    def _look_at(self, coordinator: Coordinator, robot: int, now: float) -> None:
        try:
            pose, age = self._poses[robot].latest(self._frame)
        except InputError:
            return  # it then counts as silent
        if (seen_at := now - abs(age)) > coordinator.robots[robot].seen_at + _NEW_POSE:
            coordinator.see(robot, np.array(pose), seen_at)

    def _work(self, work: Work, take: Callable[[Any], None]) -> None:
        """`take` is given the result on the executor's thread, or None if the work failed."""

        def finish(outcome: Future) -> None:
            self._is_working, result = False, outcome.result()
            if isinstance(result, Failure):
                self._diagnostics.report("planning", ERROR, result.message)
            take(None if isinstance(result, Failure) else result)

        self._is_working = True
        self._worker.submit(work).outcome.add_done_callback(finish)

    def _planners_in(self, world: World, _: threading.Event) -> list[Planner]:
        if self._coordinator is None:
            self._diagnostics.report("planning", WARN, "compiling")
            planners = planners_for(world, self._keywords)
        else:
            before = [robot.planner for robot in self._coordinator.robots]
            moved = {planner: planner.with_world(world) for planner in set(before)}
            planners = [moved[planner] for planner in before]
        roster_of(planners, [((0, 0, 0), (0, 0, 0))] * len(planners), None, None, None).warm_up()
        self._diagnostics.report("planning", OK, "ready")
        return planners

    def _take_planners(self, frame: str, planners: list[Planner] | None) -> None:
        if planners is None:
            return
        if self._coordinator is None:
            self._coordinator = Coordinator(planners, self._names, self._settings)
        else:
            self._coordinator.set_planners(planners)
        if self._frame not in ("", frame):
            self._coordinator.halt_everyone()
        self._frame = frame
        # At once, or a world that changes between any two looks would keep the worker for itself.
        self._replan_if_due(self._coordinator, self._clock_watch.now())

    def _adopt(self, coordinator: Coordinator, replan: Replan, outcome: Outcome | None) -> None:
        coordinator.adopt(replan, outcome, self._clock_watch.now())


def _pose_settings(name: str, topic: str) -> PoseSettings:
    return PoseSettings(robot_base_frame=f"{name}/base_link", odom_topic=topic and f"{name}/{topic}")


def _team_of(roster: RosterSettings) -> list[TeamMember]:
    """A robot that is to wait for its goal has an empty one."""
    if bool(roster.robots) == bool(roster.team_file):
        raise InputError("set one of the parameters robots and team_file")
    if roster.robots:
        if len(names := [name.strip() for name in roster.robots.split(",")]) > MAX_ROBOTS:
            raise InputError(f"robots has {len(names):,} names, past the limit of {MAX_ROBOTS:,}")
        return [TeamMember(name, (), (), {}) for name in checked_namespaces(names)]
    world = load_world(roster.team_file)
    return [member._replace(goal=member.goal if roster.drive_to_goals else ()) for member in whole_team(world)]


def main() -> int:
    return run_node(TeamNode, TeamNode.stop_planning)


if __name__ == "__main__":
    sys.exit(main())

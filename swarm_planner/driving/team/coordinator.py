"""Keeps a team safe while it drives, whatever the clocks say.

A robot is only ever sent a path that ends at rest, on ground that nobody else will be sent to until it has passed. So
nothing depends on a message arriving: a robot that hears no more stops by itself, and one that is late is waited for.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.driving.team.itinerary import STOP, TimedPath
from swarm_planner.driving.team.precedence import Precedence
from swarm_planner.driving.team.replanning import Onward, Outcome, Replan
from swarm_planner.driving.team.robot import Standing, TeamRobot
from swarm_planner.driving.team.settings import TeamSettings
from swarm_planner.planning.pipeline.gate import is_on_the_map
from swarm_planner.planning.planner import Planner, parts_of

_FRESH = 1.0  # in seconds: a robot with an older pose is released no further
_AT_REST_FOR = 0.7  # in seconds, before a halting robot counts as stopped. It must outlast the delay of a message
_AT_REST_WITHIN = 0.06  # in metres, which must be more than the noise of a pose
_SEND_AGAIN_AFTER = 1.0  # in seconds without progress, since a path may have been lost
_WORTH_SENDING = 1 / 3  # of the horizon: a lesser extension waits, unless the robot is about to brake
_TOO_LATE = 0.7  # in seconds behind the plan, which matters only among moving circles
_TRY_AGAIN_AFTER = 10.0  # in seconds, for a robot that has no way while all the others are at rest
_LEAST_ROOM = 0.5  # in cells. An outline is measured at its poses, and may pass this much nearer between them


class Coordinator:
    """Give it poses and goals as they come. Several times a second, send out `paths_due`, and ask for `replan_due`.

    Times are in seconds on one clock, whose zero is that of the world's moving circles.
    """

    def __init__(
        self, planners: Sequence[Planner], names: Sequence[str], settings: TeamSettings, seed: int | None = None
    ) -> None:
        self.robots = [TeamRobot(name, planner) for name, planner in zip(names, planners, strict=True)]
        self.replans = 0
        self._settings, self._seed = settings, seed
        self._precedence: Precedence | None = None  # none while plans are being made
        self._absent, self._epoch, self._planned_at = set[int](), -math.inf, -math.inf
        self._is_planning = False
        self._stops_due = set[int]()

    def see(self, robot: int, pose: Floats, now: float) -> None:
        """Take a robot's x, y and yaw."""
        own = self.robots[robot]
        if own.pose is None:
            own.itinerary = own.standing_at(pose)
        own.pose, own.seen_at, reached = pose, now, own.itinerary.reached
        astray = own.itinerary.locate(pose, now)
        if own.itinerary.reached > reached:
            own.progressed_at, own.due_at = now, max(own.itinerary.next_due, now)
        if own.standing is Standing.HALTING:
            if own.rest is None or math.dist(own.rest[0][:2], pose[:2]) > _AT_REST_WITHIN:
                own.rest = pose, now
        elif astray > self._settings.max_stray:
            self._halt(robot, has_stalled=False)
        if own.standing is Standing.HALTING and astray > self._settings.max_stray:
            self._halt_those_bound_for(robot)

    def set_goal(self, robot: int, goal: tuple[float, ...]) -> None:
        self.robots[robot].goal, self.robots[robot].needs_a_plan = goal, True

    def set_planners(self, planners: Sequence[Planner]) -> None:
        """For a world that has changed. A robot whose way has become tighter than its body is planned anew."""
        for robot, (own, planner) in enumerate(zip(self.robots, planners, strict=True)):
            way, before, own.planner = own.itinerary, own.planner, planner
            own.needs_a_plan |= bool(own.refusal) or self._is_planning
            if way.reached < way.last and _is_spoilt(way.poses[way.reached :], before, planner):
                own.needs_a_plan = True
                if way.reached < way.released and _is_spoilt(way.outstanding, before, planner):
                    self._halt(robot, has_stalled=False)

    def halt_everyone(self) -> None:
        for robot, own in enumerate(self.robots):
            if own.pose is not None:
                self._halt(robot, has_stalled=False)
                own.seen_at = own.sent_at = -math.inf

    def paths_due(self, now: float) -> dict[int, TimedPath]:
        """What is to be sent to which robot."""
        paths = dict[int, TimedPath]()
        for robot, own in enumerate(self.robots):
            way = own.itinerary
            is_waited_for = way.reached < way.released and now - own.due_at > self._settings.patience
            is_silent = self._is_silent(own, now)
            if own.standing is Standing.TRUSTED and own.pose is not None and (is_waited_for or is_silent):
                self._halt(robot, has_stalled=not is_silent)
            if own.standing is Standing.HALTING:
                if robot in self._stops_due or now - own.sent_at > _SEND_AGAIN_AFTER:
                    paths[robot] = STOP
            elif (last := self._next_release(robot, now)) is not None:
                paths[robot] = own.release(last, now, self._epoch)
            if robot in paths:
                own.sent_at = now
        self._stops_due.clear()
        return paths

    def replan_due(self, now: float) -> Replan | None:
        """If there is one, solve it and give the outcome to `adopt`. Nobody is released further until then."""
        if self._is_planning or any(own.pose is None for own in self.robots):
            return None
        if any(
            own.standing is Standing.HALTING and not (self._is_silent(own, now) or _is_at_rest(own))
            for own in self.robots
        ):
            return None
        for own in self.robots:
            self._review(own, now)
        absent = {robot for robot, own in enumerate(self.robots) if own.standing is not Standing.TRUSTED}
        is_quiet = all(
            own.itinerary.reached == own.itinerary.last for own in self.robots if own.standing is Standing.TRUSTED
        )
        tries_again = is_quiet and now > self._planned_at + _TRY_AGAIN_AFTER and any(map(_is_held_back, self.robots))
        is_asked = any(own.needs_a_plan and own.standing is not Standing.HALTING for own in self.robots)
        if not (is_asked or tries_again or absent != self._absent):
            return None
        epoch = max([now, *(own.itinerary.comes_to_rest_at for own in self.robots if own.standing is Standing.TRUSTED)])
        replan = Replan(self.robots, absent, self._seed, epoch)
        self._absent, self._is_planning, self._precedence = absent, True, None
        for own in self.robots:
            own.needs_a_plan = False
        return replan

    def adopt(self, replan: Replan, outcome: Outcome | None, now: float) -> None:
        """With no outcome, as after a fault, everyone stops where its path ends, and the plan is tried again later."""
        for robot, own in enumerate(self.robots):
            way = Onward.standing(own.itinerary.outstanding[-1]) if outcome is None else outcome.ways[robot]
            own.itinerary = own.itinerary.followed_by(*way)
            refusals = {robot: "planning failed" if own.goal else ""} if outcome is None else outcome.refusals
            own.refusal = refusals.get(robot, own.refusal)
        self._epoch = replan.epoch if self.robots[0].planner.world.moving else -math.inf
        self._precedence, self._is_planning, self._planned_at = Precedence(self.robots, self._absent), False, now
        self.replans += 1

    def state_of(self, robot: int, now: float) -> tuple[str, str]:
        """A word for programs, and a sentence for people."""
        own = self.robots[robot]
        way = own.itinerary
        if own.pose is None:
            return "no_pose", "no pose has arrived, and nobody moves until every robot's has"
        if self._is_silent(own, now):
            return "silent", "its poses have stopped; the others keep clear of all that it may have driven"
        if own.standing is not Standing.TRUSTED:
            if own.has_stalled:
                return "stalled", "it does not move; the others plan round it"
            return "halting", "it is to stop, and be planned anew"
        if own.needs_a_plan or (self._is_planning and way.reached == way.released):
            return "planning", "its plan is being made"
        if own.refusal:
            return "no_path", own.refusal
        if way.reached == way.last:
            return ("arrived", "it is at its goal") if own.goal else ("no_goal", "waiting for a goal")
        waits_for = self._precedence.cleared_for(robot)[1] if self._precedence else None
        if way.reached == way.released and waits_for is not None:
            return "waiting", f"it waits for {self.robots[waits_for].name} to pass"
        return "under_way", "under way"

    def _is_silent(self, own: TeamRobot, now: float) -> bool:
        return now - own.seen_at > self._settings.patience

    def _halt(self, robot: int, *, has_stalled: bool) -> None:
        own = self.robots[robot]
        own.standing, own.has_stalled, own.rest = Standing.HALTING, has_stalled, None
        self._stops_due.add(robot)

    def _halt_those_bound_for(self, robot: int) -> None:
        """It is where it was never released to."""
        stray = self.robots[robot]
        for other, own in enumerate(self.robots):
            ahead = own.itinerary.outstanding[1:]
            if own.standing is Standing.TRUSTED and (own.last_near(ahead, stray, np.array([stray.pose])) >= 0).any():
                self._halt(other, has_stalled=False)

    def _review(self, own: TeamRobot, now: float) -> None:
        """Whether a robot's standing has changed, or it has fallen too far behind the moving circles."""
        way = own.itinerary
        if own.standing is Standing.HALTING and own.pose is not None and not self._is_silent(own, now):
            own.standing = Standing.ON_TRIAL if own.has_stalled else Standing.TRUSTED
            own.itinerary, own.needs_a_plan, own.due_at = own.standing_at(own.pose), True, math.inf
        elif own.standing is Standing.ON_TRIAL and 0 < way.reached == way.last:
            own.standing, own.has_stalled, own.needs_a_plan = Standing.TRUSTED, False, True
        elif own.standing is Standing.TRUSTED and way.reached < way.last and self._epoch > -math.inf:
            is_late = now - self._epoch - max(way.turns[way.reached + 1], 0.0) > _TOO_LATE
            own.needs_a_plan |= is_late and now > self._planned_at + self._settings.patience

    def _next_release(self, robot: int, now: float) -> int | None:
        """The pose up to which a path is to be sent now, if one is."""
        own, horizon = self.robots[robot], self._settings.release_horizon
        way, limits = own.itinerary, own.planner.settings
        if now - own.seen_at > _FRESH or way.reached == way.last:
            return None
        if self._precedence is not None:
            horizon = max(horizon, 3 * limits.max_speed / limits.max_acceleration)  # or it would never reach top speed
            in_sight = int(np.searchsorted(way.driving_time, way.driving_time[way.reached] + horizon))
            last = self._short_of_strays(own, min(self._precedence.cleared_for(robot)[0], in_sight), now)
            left, more = np.diff(way.driving_time[[way.reached, way.released, max(last, way.released)]])
            if last > way.released and (more >= _WORTH_SENDING * horizon or left < horizon / 2 or last == way.last):
                return last
        is_lost = now - own.due_at > _SEND_AGAIN_AFTER and now - own.sent_at > _SEND_AGAIN_AFTER
        return way.released if way.reached < way.released and is_lost else None

    def _short_of_strays(self, own: TeamRobot, last: int, now: float) -> int:
        """A halting robot may be off its way, and the plans do not know where until it is at rest."""
        way = own.itinerary
        for other in self.robots:
            if other.standing is Standing.HALTING and not self._is_silent(other, now):
                is_near = own.last_near(way.poses[way.released + 1 : last + 1], other, np.array([other.pose])) >= 0
                last = way.released + int(is_near.argmax()) if is_near.any() else last
        return last


def _is_at_rest(own: TeamRobot) -> bool:
    return own.rest is not None and own.seen_at - own.rest[1] >= _AT_REST_FOR


def _is_held_back(own: TeamRobot) -> bool:
    return bool(own.refusal) or (own.standing is Standing.ON_TRIAL and not own.itinerary.last)


def _is_spoilt(poses: Floats, before: Planner, after: Planner) -> bool:
    if before.world.zones != after.world.zones:
        return True
    return _room_along(poses, after) < min(_room_along(poses, before), _LEAST_ROOM * after.world.resolution)


def _room_along(poses: Floats, planner: Planner) -> float:
    """From the robot's own outline to the nearest obstacle, in metres. Off the map there is none."""
    prepared, frame = parts_of(planner)[0], planner.world.frame
    path = np.column_stack([frame.to_cells(poses[:, :2]), poses[:, 2] - frame.origin[2]])
    if not is_on_the_map(path, prepared.checker.field.width, prepared.checker.field.height):
        return -math.inf
    return prepared.least_distance(path) * frame.resolution - prepared.robot_radius

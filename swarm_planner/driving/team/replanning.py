"""New plans for some of a team, from where what they have been released to ends. Until there, they drive on."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.moving import Outline
from swarm_planner.driving.team.robot import Standing, TeamRobot
from swarm_planner.errors import PlanningError
from swarm_planner.planning.pipeline.team_gate import in_cells
from swarm_planner.planning.plan import Plan
from swarm_planner.planning.team.bookings import Settled
from swarm_planner.planning.team.plan_team import plan_among
from swarm_planner.planning.team.roster import roster_of

_TRIAL = 0.12  # in metres: what a stalled robot is asked to drive. The others keep clear of that too
_LAST_TURN = 1e9  # in seconds of a plan: after all the others


class Onward(NamedTuple):
    """A robot's way from the last pose that it has been released to."""

    poses: Floats
    turns: Floats
    speeds: Floats

    @classmethod
    def standing(cls, pose: Floats) -> Onward:
        return cls(pose[None], np.zeros(1), np.zeros(1))

    @classmethod
    def of(cls, plan: Plan) -> Onward:
        return cls(plan.poses, np.asarray(plan.times), np.asarray(plan.speeds))


class Outcome(NamedTuple):
    ways: list[Onward]
    refusals: dict[int, str]  # for each robot that was planned for, why it has no way; empty if it has one


class Replan:
    """It copies what it needs, so `solve` may run on another thread. No robot may be released further meanwhile."""

    def __init__(self, robots: Sequence[TeamRobot], absent: Collection[int], seed: int | None, epoch: float) -> None:
        """The `absent` stay where they may be. `epoch` is the moving circles' time at the plans' start."""
        self.epoch, self._robots, self._seed, self._absent = epoch, robots, seed, set(absent)
        self._planners, self._goals = [each.planner for each in robots], [each.goal for each in robots]
        self._world, ways = self._planners[0].world, [each.itinerary for each in robots]
        self._occupied = [way.outstanding.copy() for way in ways]
        self._asking = {
            robot for robot, each in enumerate(robots) if each.needs_a_plan or each.refusal or self._world.moving
        }
        self._on_trial = [
            robot
            for robot, each in enumerate(robots)
            if each.standing is Standing.ON_TRIAL and not each.itinerary.released
        ]
        turns = [way.turns[way.released :].clip(0) for way in ways]
        earliest = min(
            (each[0] for robot, each in enumerate(turns) if len(each) > 1 and robot not in absent), default=0.0
        )
        self._ways = [
            Onward.standing(way.poses[way.released])
            if robot in absent
            else Onward(way.poses[way.released :], (turns[robot] - earliest).clip(0), way.speeds[way.released :])
            for robot, way in enumerate(ways)
        ]

    def solve(self, cancel: threading.Event | None = None) -> Outcome:
        """As few robots as will do get new plans. One for which there is no way stays, and the others still go."""
        refusals = dict[int, str]()
        while True:
            everyone = [robot for robot in range(len(self._ways)) if robot not in self._absent]
            few = [robot for robot in everyone if robot in self._asking or self._runs_into_the_absent(robot)]
            try:
                plans = self._first_plans([few] if few == everyone else [few, everyone], refusals, cancel)
                break
            except PlanningError as error:
                if error.code == "cancelled":
                    raise
                self._give_up_on_one(error, everyone, refusals)
        ways = [Onward.of(plans[robot]) if robot in plans else way for robot, way in enumerate(self._ways)]
        for robot in self._on_trial:
            with contextlib.suppress(PlanningError):
                ways[robot] = self._trial_of(robot, ways, cancel)
                self._occupied[robot] = ways[robot].poses
        return Outcome(ways, dict.fromkeys(plans, "") | refusals)

    def _first_plans(
        self, groups: list[list[int]], refused: Collection[int], cancel: threading.Event | None
    ) -> dict[int, Plan]:
        try:
            goals = {robot: None if robot in refused else self._goals[robot] for robot in groups[0]}
            return self._plans(goals, self._ways, cancel)
        except PlanningError as error:
            if len(groups) == 1 or error.code == "cancelled":
                raise
        return self._first_plans(groups[1:], refused, cancel)

    def _plans(
        self, goals: dict[int, tuple[float, ...] | None], ways: list[Onward], cancel: threading.Event | None
    ) -> dict[int, Plan]:
        """A robot without a goal comes back to where it is, if it has to make way."""
        group = list(goals)
        trips = [(ways[robot].poses[0], goal or ways[robot].poses[0]) for robot, goal in goals.items()]
        moving = [(radius, track - (self.epoch, 0, 0)) for radius, track in self._world.moving]
        roster = roster_of([self._planners[robot] for robot in group], trips, None, moving, None)
        roster = roster._replace(names=[self._robots[robot].name for robot in group], needs_some_margin=True)
        settled = [each for robot, way in enumerate(ways) if robot not in goals for each in self._settled(robot, way)]
        try:
            plans = plan_among(roster, settled, self._seed, cancel)
        except PlanningError as error:
            named = tuple(group[index] for index in error.robots or () if index < len(group))
            raise error.changed(robots=named) from None
        return dict(zip(group, plans, strict=True))

    def _settled(self, robot: int, way: Onward) -> list[Settled]:
        cell, (corners, radius) = self._world.resolution, self._robots[robot].outline
        outline, margin = Outline(corners / cell, radius / cell), self._planners[robot].settings.tracking_margin / cell
        ways = [Onward.standing(pose) for pose in self._occupied[robot]] if robot in self._absent else [way]
        if ways[0].turns[0] > 0:  # it stands until its turn
            ways = [
                Onward(way.poses[[0, *range(len(way.poses))]], np.append(0.0, way.turns), np.append(0.0, way.speeds))
            ]
        return [Settled(outline, in_cells(self._world.frame, *each), margin) for each in ways]

    def _runs_into_the_absent(self, robot: int) -> bool:
        own, poses = self._robots[robot], self._ways[robot].poses[1:]
        return any(
            (own.last_near(poses, self._robots[other], self._occupied[other]) >= 0).any() for other in self._absent
        )

    def _give_up_on_one(self, error: PlanningError, everyone: list[int], refusals: dict[int, str]) -> None:
        """It is to stay where it is, and if even that fails, the others are to plan round it."""
        named = error.robots or [robot for robot in everyone if robot in self._asking] or everyone
        if error.code == "goal_blocked":  # of two with one goal, the one that had it first keeps it
            named = sorted(named, key=lambda robot: robot not in self._asking)
        hopeful = [robot for robot in named if robot not in refusals and self._goals[robot] is not None]
        robot = hopeful[0] if hopeful else named[0]
        if not hopeful:
            self._absent.add(robot)
        self._asking.add(robot)
        self._ways[robot] = Onward.standing(self._ways[robot].poses[0])
        if self._goals[robot] is not None:
            refusals.setdefault(robot, error.message)

    def _trial_of(self, robot: int, ways: list[Onward], cancel: threading.Event | None) -> Onward:
        """The beginning of a way to its goal that it could take after all the others have arrived."""
        at_last = [Onward.standing(way.poses[-1]) for way in ways]
        poses, turns, speeds = Onward.of(self._plans({robot: self._goals[robot]}, at_last, cancel)[robot])
        lengths, angles = np.hypot(*np.diff(poses[:, :2], axis=0).T), np.abs(np.diff(np.unwrap(poses[:, 2])))
        steps = lengths + self._robots[robot].outline.radius * angles
        end = int(np.searchsorted(steps.cumsum(), _TRIAL)) + 2
        return Onward(poses[:end], turns[:end] + _LAST_TURN, speeds[:end])

"""The legs of a robot with a footprint or steering, from the search over cells and headings."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.errors import PlanningError
from swarm_planner.planning.costs.hysteresis import NO_HYSTERESIS
from swarm_planner.planning.costs.vehicle import Vehicle
from swarm_planner.planning.guide.grid.guide_search import GuideSearch
from swarm_planner.planning.guide.hybrid.analytic_expansion import new_expander
from swarm_planner.planning.guide.hybrid.ends import END_COST, fitting_poses, poses_near
from swarm_planner.planning.guide.hybrid.escapes import ways_out
from swarm_planner.planning.guide.hybrid.guide_search import HybridGuide, NoGuide, find_guide
from swarm_planner.planning.guide.hybrid.hybrid_astar import Ends
from swarm_planner.planning.guide.hybrid.via_yaws import best_first, smooth_yaws, with_costs_to_go
from swarm_planner.planning.motion.kinematics import Kinematics
from swarm_planner.planning.motion.route import LENGTH, NO_MOTION, ROUTE_COLUMNS
from swarm_planner.planning.pipeline.request import Request
from swarm_planner.stopping import RUNNING

_OTHER_HEADINGS = 5  # to try at a pose on the way whose yaw is free, when the next leg fails
_TURN_LEFT_OVER = 1.5  # in turning radii: about what it lengthens the next leg to face a right angle away from its end
# The cosine of the least angle between two yaws that are tried. Nearer ones fail alike.
_DISTINCT_HEADINGS = math.cos(math.radians(40))


class Leg(NamedTuple):
    route: Floats  # empty if the robot is there already
    start: Floats  # x, y, yaw
    goal: Floats
    may_change: bool = True
    is_whole: bool = True  # or else the next leg is the rest of it


class Legs(NamedTuple):
    way_out: Floats  # the route from a tight start to the first leg; else empty
    legs: list[Leg]
    speed: float = 0.0  # at the start. If it is not 0, the first leg is a motion to brake in
    margin: float = 0.0  # the clearance that all the legs are proved to have
    evaluations: int = 0  # that the optimiser has spent on them


class HybridLegs:
    def __init__(self, request: Request, kinematics: Kinematics, vehicle: Vehicle) -> None:
        self._request, self._motion, self._vehicle = request, request.motion, vehicle
        self._kinematics, self._expander = kinematics, new_expander(kinematics)
        self._coarse, self._hysteresis = request.prepared.body.coarse_map(vehicle.weights), request.hysteresis()
        self._failure, self._retries = (1, NoGuide(True)), _OTHER_HEADINGS * len(request.poses)
        self._smooth_yaws = smooth_yaws(request.poses) if len(request.poses) > 2 else None
        self._looks_ahead = not kinematics.turns_on_the_spot and np.isnan(self._motion.yaws[1:-1]).any()

    def find(self) -> Legs:
        request, choices = self._request, self._starts()
        if (first := next(choices, None)) is None:
            raise PlanningError("start_blocked", "the robot does not fit at the start, and there is no short way out")
        goals = [self._goals(index) for index in range(1, len(request.poses))]
        if self._looks_ahead:
            goals = with_costs_to_go(self._vehicle, self._expander, goals, request.stop.flag)
        for starts, routes_out in itertools.chain([first], choices):
            if found := self._legs_from(starts, self._motion.gear, goals):
                start, legs = found
                return Legs(routes_out[start], legs)
            if not self._failure[1].exhausted:
                break
        pose, search = self._failure
        ended = "was exhausted" if search.exhausted else "was cut short at its limit of memory"
        raise request.unreachable(
            pose, f"; the search over headings {ended}", np.array(search.ended_at) if search.ended_at else None
        )

    def _starts(self) -> Iterator[tuple[Floats, list[Floats]]]:
        """The poses to search from, and the route that leads to each: first with none, then with ways out."""
        request, checker, yaw = self._request, self._vehicle.checker, self._motion.yaws[0]
        starts = fitting_poses(checker, request.poses[:1], self._yaws_at(0), self._likely_yaws(0, 1))
        if len(starts):
            yield starts, [np.empty((0, ROUTE_COLUMNS))] * len(starts)
        if not (math.isnan(yaw) or checker.margin):
            prepared = request.prepared
            yield from ways_out(
                self._vehicle, prepared.solid, np.append(request.poses[0], yaw), prepared.world.resolution
            )

    def _goals(self, index: int) -> Floats:
        request, likely = self._request, self._likely_yaws(index, index - 1)
        request.give_up_if_overdue()
        goals = fitting_poses(self._vehicle.checker, request.poses[index : index + 1], self._yaws_at(index), likely)
        if not len(goals) and not request.tolerance:
            raise request.blocked(index)
        return goals

    def _likely_yaws(self, index: int, neighbour: int) -> list[float]:
        """Those that one arc from a neighbouring pose gives. On a short trip a car can make no others."""
        run, rise = self._request.poses[max(index, neighbour)] - self._request.poses[min(index, neighbour)]
        bearing, yaw = math.atan2(rise, run), self._motion.yaws[neighbour]
        arc = bearing if math.isnan(yaw) else 2 * bearing - yaw if math.hypot(run, rise) > NO_MOTION else yaw
        return [arc] if self._smooth_yaws is None else [arc, self._smooth_yaws[index]]

    def _yaws_at(self, index: int) -> Floats | None:
        request, yaw = self._request, self._motion.yaws[index]
        either = index == len(request.poses) - 1 and request.settings.goal_heading == "either"
        return None if math.isnan(yaw) else np.array([yaw, yaw + math.pi] if either else [yaw])

    def _legs_from(self, starts: Floats, gear: float, goals: list[Floats]) -> tuple[int, list[Leg]] | None:
        """Which start it chose, and the legs. It steps back to a free yaw on the way that has led into a dead end."""
        request, legs, first = self._request, list[Leg](), 0
        choices, gears = [self._facing_onward(index + 1, rows) for index, rows in enumerate(goals)], [gear]
        while len(legs) < len(goals):
            index, sources = len(legs), np.append(legs[-1].goal, 0.0)[None] if legs else starts
            targets = choices[index]
            if self._looks_ahead:
                targets = best_first(self._vehicle, self._expander, sources, targets)
            guide, targets = self._guide(sources, gears[index], targets, index + 1)
            if isinstance(guide, HybridGuide):
                first = first if legs else guide.start
                legs.append(Leg(guide.route, sources[guide.start, :3], targets[guide.goal, :3]))
                moves = guide.route[guide.route[:, LENGTH] != 0, LENGTH]
                gears[index + 1 :] = [float(np.sign(moves[-1])) if len(moves) else gears[index]]
                continue
            self._failure, self._retries = max(self._failure, (index + 1, guide)), self._retries - 1
            if not legs or self._retries < 0 or request.stop.flag[0] != RUNNING:
                return None
            tried = choices[index - 1]
            choices[index - 1] = tried[np.cos(tried[:, 2] - legs.pop().goal[2]) < _DISTINCT_HEADINGS]
            choices[index] = self._facing_onward(index + 1, goals[index])
            if not len(choices[index - 1]):
                return None
        return first, legs

    def _facing_onward(self, index: int, goals: Floats) -> Floats:
        """At a pose on the way, a yaw costs the turn that is left toward the next pose."""
        if index + 1 == len(self._request.poses) or self._looks_ahead:
            return goals
        run, rise = self._request.poses[index + 1] - self._request.poses[index]
        steering, priced = self._vehicle.steering, goals.copy()
        away = 1 - np.cos(goals[:, 2] - math.atan2(rise, run))
        priced[:, END_COST] += _TURN_LEFT_OVER * max(steering.min_radius, 2 * steering.half_width) * away
        return priced[priced[:, END_COST].argsort(kind="stable")]

    def _guide(self, starts: Floats, gear: float, goals: Floats, index: int) -> tuple[HybridGuide | NoGuide, Floats]:
        """To one of these goals or, failing that, to a pose within the tolerance; and the goals that it had."""
        request, steering = self._request, self._vehicle.steering
        # A manoeuvre is about a circle long, and a replan keeps to it unless it gains the switch margin of that.
        manoeuvre = math.tau * max(steering.min_radius, 2 * steering.half_width)
        flip_cost = request.settings.switch_margin * manoeuvre if index == 1 else 0.0
        guide: HybridGuide | NoGuide = NoGuide(True)
        for is_exact in (True, False) if request.tolerance else (True,):
            if not is_exact:
                goals = poses_near(self._vehicle.checker, request.poses[index], self._yaws_at(index), request.tolerance)
            if len(goals):
                ends = Ends(starts, goals, gear, flip_cost)
                guide = find_guide(
                    self._kinematics, self._vehicle, self._coarse, self._hysteresis, ends, request.stop.flag,
                    functools.partial(self._is_barred, starts, index),
                )  # fmt: skip
            if isinstance(guide, HybridGuide):
                break
        return guide, goals

    def _is_barred(self, starts: Floats, index: int) -> bool:
        """Whether the robot's origin alone has no lawful way from any start to this pose."""
        request, road = self._request, self._request.prepared.road
        if road is None or not road.has_hard_rules:
            return False
        search = GuideSearch(
            request.prepared.graph_of_origin(), request.weights, NO_HYSTERESIS, request.stop.flag, road
        )
        goal, places = tuple(request.poses[index].tolist()), set(map(tuple, starts[:, :2].tolist()))
        return all(search.guide(place, None, goal, request.tolerance) is None for place in places)

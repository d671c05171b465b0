"""Steps 2 to 4 in space and time, for one robot among traffic: moving circles, or the others of its team.

It begins with the path that the robot would take alone. If waiting to set out on that loses too much, the search over
safe intervals finds another guide, and the metaheuristic smooths it.
"""

from __future__ import annotations

import enum
import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Singles
from swarm_planner.collision.body import contains, distances_to_outline
from swarm_planner.collision.moving import Trajectory
from swarm_planner.collision.poses import Pose
from swarm_planner.collision.sweep import stands_clear
from swarm_planner.planning.guide.space_time.frontier import NONE, Outlook, new_frontier, stops_used
from swarm_planner.planning.guide.space_time.lattice import Lattice, distances_to_go, lattice_of
from swarm_planner.planning.guide.space_time.safe_intervals import (
    CUT_SHORT,
    STATION_TO_GO,
    LonePath,
    Search,
    find_timed_guide,
)
from swarm_planner.planning.motion.kinematics import primitives_of
from swarm_planner.planning.motion.route import LENGTH
from swarm_planner.planning.motion.speed_profile import signed_lengths, speeds_by_direction
from swarm_planner.planning.optimize.timed_windows import smoothed
from swarm_planner.planning.pipeline.request import KEPT_MARGIN, ForTiming, Request
from swarm_planner.planning.pipeline.trajectories import Driver
from swarm_planner.planning.prepared.robot import PreparedRobot
from swarm_planner.planning.traffic.index import Traffic
from swarm_planner.planning.traffic.links import NO_SPEED_LIMITS, Linker, limits_near, new_linker, set_tolls
from swarm_planner.planning.traffic.mover import Mover, convex_outline
from swarm_planner.planning.traffic.timed_route import (
    TOLL,
    WHOLE,
    Pace,
    arrival_of,
    new_route,
    poses_at_places,
    route_of_whole_steps,
    route_through,
    set_speeds,
    trajectory_of,
)
from swarm_planner.planning.traffic.timetable import (
    Leg,
    Timetable,
    goal_hours,
    latest_departure,
    new_timetable,
    scheduled_cost,
)
from swarm_planner.stopping import RUNNING

_TOLERANCE_IN_SIZES = 0.05  # of a piece. Less passes nearer to others, with more pieces to check
_TOLERANCE_IN_GAPS = 0.05  # the same, beside a neighbour
_LEAST_TOLERANCE = 0.02  # in cells
_NO_DELAY = 0.003  # as a share of the time alone: a route that loses less needs no search
_STATIONS_APART = 2.0  # in squares. Nearer ones give more places to wait on the lone path, and more links to prove
_MOST_STATIONS = 300  # on a long path
_MOST_SQUARES = 1_000_000  # of a lattice, which bounds its memory at 20 MB
_HEADINGS_OF_A_CART, _HEADINGS_OF_A_CAR = 8, 24  # that the search tells apart. More miss fewer ways, more slowly
_STOPS_GREED = 0.07  # more greed for each size of the robot that a stop costs, since each corner of a guide is a stop
_MOST_STOPS_GREED = 0.35  # more than this makes needless detours
_HEADINGS_GREED = 0.4  # more where headings count, since there are then many more stops, each slower to prove
_SPARE_MOTIONS = 4096  # that a guide may have over the lone path's
_BRAKING_TO_SPARE = 1.02  # times the braking distance, to the first station of a robot that is under way
_CORNERS_ALLOWED = 2.0  # stops' worth of time by which a guide may be slower than a known route, and yet be smoothed
_PARTS_OF_A_MOTION = 1024  # at whose borders stations lie, so that none leaves a stretch of next to no length
_WAYSIDE_ROOM = 0.3  # in cells, between a wall and a robot that stands aside. More leaves the other less room to pass
_MOST_STEPS_BACK = 8  # to an earlier pose of the request. More miss fewer ways, and refuse more slowly
_A_MOMENT = 1e-6  # in seconds, more than rounding
_EVALUATIONS_EACH = 48  # for a window. More arrive a little sooner, after a longer plan


class Level(NamedTuple):
    """How finely and how long to search."""

    spacing: float  # of the lattice, in half widths of the robot
    greed: float
    most_stops: int  # each takes 100 bytes, and 3 to 20 microseconds
    keeps_margin: bool  # whether the tracking margin is a wall


class Effort(enum.Enum):
    """The levels to search at, in turn, until one finds a way."""

    GLANCE = (Level(1.4, 1.5, 900, True),)
    BRIEF = (Level(1.4, 1.08, 4_000, True),)
    QUICK = (Level(1.4, 1.04, 15_000, True),)
    WITH_MARGIN = (*QUICK, Level(1.4, 2.0, 200_000, True))
    USUAL = (*WITH_MARGIN, Level(0.7, 1.5, 200_000, False))
    FINEST = (Level(0.35, 2.0, 400_000, False),)


class Passage(NamedTuple):
    route: Floats  # timed
    cost: float  # its arrival and its tolls
    guide_cost: float
    evaluations: int = 0


class _Stage(NamedTuple):
    """From one of the request's poses to the next."""

    leg: Leg
    lone_route: Floats
    guides: dict[int, tuple[LonePath, Singles]]  # for each spacing, the stations and the distances to go


Lattices = dict[tuple[int, int, float], Lattice]


def mover_of(robot: PreparedRobot, turn_acceleration: float) -> tuple[Mover, Floats]:
    """With no margin; and its convex outline, which serves as the traffic's table if it is the only robot."""
    outline, margin = robot.body.outline, robot.tracking_margin
    hull, size = convex_outline(outline.corners), max(outline.radius, robot.priced_for_length.steering.half_width)
    # As in `steerable_speeds`, with half of the margin for room.
    steering = math.sqrt(2 * margin * turn_acceleration / outline.radius) if len(hull) and margin else math.inf
    pace = Pace(robot.limits, steering)
    return Mover(pace, 0, len(hull), float(outline.radius), float(size), _TOLERANCE_IN_SIZES * size), hull


def with_room_of(mover: Mover, gap: float) -> Mover:
    """With pieces that are fine enough for it to get away from a neighbour at this distance."""
    return mover._replace(tolerance=min(mover.tolerance, max(_TOLERANCE_IN_GAPS * float(gap), _LEAST_TOLERANCE)))


class Journey:
    """One request's way through any traffic. What does not depend on the traffic is worked out once."""

    def __init__(
        self, request: Request, path: ForTiming, poses: Floats, stays: bool, lattices: Lattices | None = None
    ) -> None:
        """`poses` are those of the lone path. Robots in one prepared world may share their `lattices`."""
        self._request, self._robot, self._lattices = request, request.robot(), {} if lattices is None else lattices
        robot, road = self._robot, request.prepared.road
        limits = NO_SPEED_LIMITS if road is None or road.ground.top_speeds is None else road.ground.top_speeds
        vehicle = path.vehicle._replace(checker=robot.body.checker)
        limits = np.require(limits, np.float32, ["C", "W"])
        self._linker = new_linker(vehicle, robot.limits, limits, robot.kinematics.join_address())
        # The search's own links jump from one curvature to the next.
        self._keeps_to_its_path = request.settings.max_curvature_rate is not None
        self._stages = self._stages_along(path, poses, stays)
        self.stops_tried = 0
        """In all its searches: a measure of work that is the same on every machine."""
        self.start: Pose = self._stages[0].leg.start
        self.goal: Pose = self._stages[-1].leg.goal

    def alone(self, mover: Mover, no_traffic: Traffic) -> Passage:
        """The lone path, with its times."""
        timetable, routes, cost = new_timetable(mover, no_traffic), list[Floats](), 0.0
        for stage in self._stages:
            routes.append(stage.lone_route.copy())
            cost = scheduled_cost(timetable, stage.leg._replace(ready=cost), routes[-1])
        return Passage(np.vstack(routes), cost, cost)

    def through(
        self, mover: Mover, traffic: Traffic, effort: Effort, *,
        to_beat: float = math.inf, known: Floats | None = None, pauses: Sequence[float] = (),
    ) -> Passage | None:  # fmt: skip
        """The cheapest that is found, if that is under `to_beat`.

        `known` is a route that may still serve, and `pauses` are the least waits before the first stages.
        """
        timetable, passages = new_timetable(mover, traffic), list[Passage]()
        legs = [stage.leg for stage in self._stages]
        known_routes = [known] if known is not None and len(legs) == 1 else []
        steps_back = 0 if pauses or to_beat < math.inf else _MOST_STEPS_BACK  # those are only tries at a better way
        while (index := len(passages)) < len(legs):
            ready = max((arrival_of(each.route) for each in passages), default=0.0)
            leg = legs[index]._replace(ready=ready, not_before=ready + (pauses[index] if index < len(pauses) else 0.0))
            stage = self._stages[index]._replace(leg=leg)
            if passage := self._stage_through(stage, timetable, [stage.lone_route, *known_routes], effort, to_beat):
                passages.append(passage)
            elif index and steps_back and (driven_off := latest_departure(timetable, leg)) < math.inf:
                # It came to this pose too early, so let it come once whoever drives it off has passed.
                legs[index - 1] = legs[index - 1]._replace(clear_until=max(driven_off, ready) + _A_MOMENT)
                passages.pop()
                steps_back -= 1
            else:
                return None
        route = np.vstack([each.route for each in passages])
        cost, evaluations = arrival_of(route) + float(route[:, TOLL].sum()), sum(each.evaluations for each in passages)
        return Passage(route, cost, max(passages[-1].guide_cost, cost), evaluations)

    def trajectory(self, route: Floats) -> Trajectory:
        return trajectory_of(self._robot.limits, route, self.start, self.goal)

    def roomy_places(self, within: float) -> Floats:
        """Rows of x, y where the robot could stand aside, no farther than this from its lone path."""
        lattice = self._lattice(Effort.QUICK.value[0])
        stations = self._guides(self._stages[-1], lattice)[0].stations
        away = distances_to_go(lattice, np.column_stack([stations[:, :2], np.zeros(len(stations))]))
        places = lattice.places[(away <= within) & (away >= min(within / 2, away[away <= within].max()))]
        return places[np.isfinite(places[:, 0])].astype(np.float64)

    def pose_by_the_wayside(self, share: float, leftwards: float) -> Floats:
        """Beside its lone path, as far to the left as there is room, up to this. Negative is to the right."""
        stations = self._guides(self._stages[-1], self._lattice(Effort.QUICK.value[0]))[0].stations
        x, y, yaw = stations[int(share * len(stations)), :3]
        offsets = np.linspace(0, leftwards, math.ceil(abs(leftwards) / _WAYSIDE_ROOM) + 1)
        poses = np.column_stack([x - offsets * math.sin(yaw), y + offsets * math.cos(yaw), np.full(len(offsets), yaw)])
        fits = np.logical_and.accumulate(stands_clear(self._robot.body.checker, poses, _WAYSIDE_ROOM))
        return np.asarray(poses[max(int(fits.sum()) - 1, 0)])

    def _stage_through(
        self, stage: _Stage, timetable: Timetable, routes: list[Floats], effort: Effort, to_beat: float
    ) -> Passage | None:
        leg, best = stage.leg, None
        opens, closes = goal_hours(timetable, leg)
        if opens > closes or opens >= to_beat:
            return None
        for route in (each.copy() for each in routes):
            if (cost := scheduled_cost(timetable, leg, route)) < to_beat:
                best, to_beat = Passage(route, cost, cost), cost
        least = max(opens, max(leg.ready, leg.not_before) + self._seconds_alone(stage, timetable))
        if best is not None and best.cost <= least * (1 + _NO_DELAY):
            return best
        # A guide loses time at each of its corners, which smoothing wins back.
        limits = self._robot.limits
        allowance = min(_CORNERS_ALLOWED * limits.speed / limits.acceleration, to_beat - least)
        levels = effort.value if best is None else effort.value[:1]
        guide = self._guide(stage, timetable, levels, opens, min(to_beat + max(allowance, 0.0), closes))
        if guide is None or (guide_cost := scheduled_cost(timetable, leg, guide[0])) == math.inf:
            return best
        if self._keeps_to_its_path:
            return Passage(guide[0], guide_cost, guide_cost) if guide_cost < to_beat else best
        linker = self._linker_for(guide[1])
        route, spent = smoothed(self._request.optimization, _EVALUATIONS_EACH, timetable, linker, leg, guide[0])
        cost = scheduled_cost(timetable, leg, route)
        return Passage(route, cost, guide_cost, spent) if cost < to_beat else best

    def _seconds_alone(self, stage: _Stage, timetable: Timetable) -> float:
        route = stage.lone_route.copy()
        return set_speeds(timetable.mover.pace, route, stage.leg.speed) + float(route[:, TOLL].sum())

    def _guide(
        self, stage: _Stage, timetable: Timetable, levels: Sequence[Level], opens: float, to_beat: float
    ) -> tuple[Floats, Level] | None:
        limits, stop, exhausted = self._robot.limits, self._request.stop.flag, None
        stops_greed = _STOPS_GREED * limits.speed**2 / limits.acceleration / timetable.mover.size
        body_greed = 0.0 if self._request.settings.fits_at_any_yaw else _HEADINGS_GREED
        # The time that is left to go knows nothing of prices, and a search that underrates it tries everything.
        lengths, tolls = np.abs(stage.lone_route[:, LENGTH]), stage.lone_route[:, TOLL]
        mean_price = 1 + float(tolls.sum()) * limits.speed / max(float(lengths.sum()), timetable.mover.size)
        for level in levels:
            lattice, linker = self._lattice(level), self._linker_for(level)
            if exhausted == (lattice.spacing, linker.vehicle.checker.margin) or stop[0] != RUNNING:
                continue
            lone_path, to_go = self._guides(stage, lattice)
            greed = (level.greed + min(stops_greed, _MOST_STOPS_GREED) + body_greed) * mean_price
            outlook = Outlook(to_go, stage.leg.goal, limits.speed, self._headings(), greed, opens, to_beat)
            link, route = (new_route(len(stage.lone_route) + _SPARE_MOTIONS) for _ in range(2))
            search = Search(
                timetable, linker, stage.leg, lone_path, self._primitives(level), self._keeps_to_its_path, link
            )
            frontier = new_frontier(lattice, outlook, level.most_stops)
            motions = find_timed_guide(search, frontier, route, stop)
            self.stops_tried += stops_used(frontier)
            if motions >= 0:
                return route[:motions].copy(), level
            exhausted = None if motions == CUT_SHORT else (lattice.spacing, linker.vehicle.checker.margin)
        return None

    def _headings(self) -> int:
        if not self._robot.kinematics.turns_on_the_spot:
            return _HEADINGS_OF_A_CAR
        return _HEADINGS_OF_A_CART if self._robot.body.has_footprint else 1

    def _primitives(self, level: Level) -> Floats:
        """A disc that turns on the spot needs none, and a cart only where it has no room to."""
        kinematics = self._robot.kinematics
        needs_arcs = not kinematics.turns_on_the_spot or (self._robot.body.has_footprint and not level.keeps_margin)
        primitives = primitives_of(kinematics)
        return np.ascontiguousarray(primitives[(primitives[:, 2] == 0) & needs_arcs, :2])  # it slides to places

    def _linker_for(self, level: Level) -> Linker:
        vehicle, margin = self._linker.vehicle, KEPT_MARGIN * self._robot.tracking_margin * level.keeps_margin
        return self._linker._replace(vehicle=vehicle._replace(checker=vehicle.checker._replace(margin=float(margin))))

    def _lattice(self, level: Level) -> Lattice:
        robot, checker = self._robot, self._robot.body.checker
        spacing = round(level.spacing * self._linker.vehicle.steering.half_width)
        spacing = max(spacing, math.ceil(math.sqrt(checker.distances.size / _MOST_SQUARES)))
        # The field of a disc is measured from its rim, and that of a footprint from its origin.
        needed = inscribed_radius(checker.body.corners)
        wanted = checker.body.reach + max(robot.tracking_margin, robot.limits.slow_clearance) + 1
        if not level.keeps_margin:  # so that it can pass another robot close by a wall
            wanted = max(needed, 0.0) + 1
        key = id(checker.distances), spacing, wanted
        if key not in self._lattices:
            self._lattices[key] = lattice_of(checker.distances, spacing, needed, wanted)
        return self._lattices[key]

    def _guides(self, stage: _Stage, lattice: Lattice) -> tuple[LonePath, Singles]:
        if lattice.spacing not in stage.guides:
            braking = stage.leg.speed**2 / (2 * self._robot.limits.acceleration)
            first = max(_BRAKING_TO_SPARE * braking, stage.leg.way_out)
            stations = _stations_along(stage, first, _STATIONS_APART * lattice.spacing)
            squares = np.minimum(stations[:, :2] // lattice.spacing, (lattice.columns - 1, lattice.rows - 1)).clip(0)
            in_square = np.full(len(lattice.ways), NONE, np.int32)
            in_square[(squares[1:-1] @ (1, lattice.columns)).astype(np.int64)] = np.arange(1, len(stations) - 1)
            to_go = distances_to_go(lattice, np.ascontiguousarray(stations[:, [0, 1, STATION_TO_GO]]))
            stage.guides[lattice.spacing] = LonePath(stage.lone_route, stations, in_square), to_go
        return stage.guides[lattice.spacing]

    def _stages_along(self, path: ForTiming, poses: Floats, stays: bool) -> list[_Stage]:
        """The robot stops at each of the request's poses on the way."""
        request, tops, lengths = self._request, self._step_tops(poses, path.speed), signed_lengths(poses)
        borders = [0, *path.fixed[path.checked_from + 1 : -1].tolist(), len(poses) - 1]
        is_a_disc, way_out = request.settings.fits_at_any_yaw, float(np.abs(lengths[: path.checked_from]).sum())
        slides, stages = self._robot.kinematics.slides, list[_Stage]()
        if slides:  # it has no gears, and a new motion could not take over its direction of travel before it has braked
            lengths, braking = np.abs(lengths), path.speed**2 / (2 * self._robot.limits.acceleration)
            way_out = max(way_out, _BRAKING_TO_SPARE * braking + bool(braking))
        for first, last in itertools.pairwise(borders):
            is_first, is_last = not stages, len(stages) == len(borders) - 2
            start, goal = ((x, y, yaw) for x, y, yaw in poses[[first, last]].tolist())
            leg = Leg(
                start=start,
                goal=goal,
                start_is_free=is_first and is_a_disc and math.isnan(request.motion.yaws[0]) and not way_out,
                goal_is_free=is_last and math.isnan(request.motion.yaws[-1]),
                speed=math.copysign(path.speed, lengths[0]) if is_first and path.speed and len(lengths) else 0.0,
                ready=0.0,
                not_before=0.0,
                clear_until=math.inf if is_last and stays else 0.0,
                way_out=way_out if is_first else 0.0,
            )
            steps = poses[first : last + 1], tops[first:last]
            route = (
                route_through(*steps) if self._robot.kinematics.finish is None else route_of_whole_steps(*steps, slides)
            )
            set_tolls(self._linker, route)
            stages.append(_Stage(leg, route, {}))
        return stages

    def _step_tops(self, poses: Floats, start_speed: float) -> Floats:
        """The lower of the limits at a step's ends, other than those of stopping. Too fast a start brakes at once."""
        limits = self._robot.limits
        tops = Driver(self._robot, self._request.settings.max_turn_acceleration, 0.0).top_speeds(poses)
        tops = np.minimum(np.where(tops > 0, tops, math.inf), limits_near(self._linker.speed_limits, poses))
        if limits.sideways_speed or limits.reverse_speed < limits.speed:
            tops = np.minimum(tops, speeds_by_direction(limits, poses))
        lengths, turns = np.abs(signed_lengths(poses)), np.abs(np.diff(poses[:, 2]))
        radii = lengths / np.maximum(turns, 1e-12)
        in_turn = np.minimum(limits.turn_rate * radii, np.sqrt(limits.lateral_acceleration * radii.clip(1e-300)))
        tops = np.minimum(np.minimum(tops[:-1], tops[1:]), np.minimum(in_turn, limits.speed))
        braking = np.sqrt((start_speed**2 - 2 * limits.acceleration * (lengths.cumsum() - lengths)).clip(0))
        return np.where(lengths > 0, np.maximum(tops, braking), 0.0)


def inscribed_radius(corners: Floats) -> float:
    """About the origin. A robot whose origin lies outside its body may have that anywhere."""
    origin = np.zeros((1, 2))
    if not len(corners):
        return 0.0
    return float(distances_to_outline(corners, origin)[0]) if contains(corners, origin)[0] else -math.inf


def _stations_along(stage: _Stage, first: float, apart: float) -> Floats:
    """The ends of a lone path and poses between them, from the distance `first` on, as `LonePath` has them."""
    route = stage.lone_route
    before = np.append(0.0, np.abs(route[:, LENGTH]).cumsum())
    apart = max(apart, before[-1] / _MOST_STATIONS)
    distances = np.arange(first or apart, before[-1] - apart / 4, apart)
    rows = np.searchsorted(before, distances, "right") - 1
    shares = (distances - before[rows]) / np.abs(route[rows, LENGTH])
    parts = np.where(route[rows, WHOLE], 1, _PARTS_OF_A_MOTION)
    places = np.concatenate([[0.0], rows + np.ceil(shares * parts) / parts, [len(route)]])
    poses = np.vstack([stage.leg.start, poses_at_places(route, places[1:-1]), stage.leg.goal])
    return np.column_stack([poses, places, before[-1] - np.interp(places, np.arange(len(before)), before)])

"""The guide in space and time: A* over the stops that a robot can make, each a pose and a safe interval there.

M. Phillips and M. Likhachev, SIPP: Safe Interval Path Planning for Dynamic Environments, ICRA 2011. The robot drives
each link from rest to rest, so it can always wait before one, whatever its acceleration. As in Theta* (A. Nash and
others, AAAI 2007), a link may also come from the stop before, so that runs grow long and take any angle. Links are
proved only once they come to the head of the queue, which most never do.

Stations along the path that the robot would take alone are stops too, so a gap that only that path fits stays open.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from swarm_planner.arrays import Bytes, Floats
from swarm_planner.collision.geometry import norm
from swarm_planner.collision.poses import Pose, advance, wrapped
from swarm_planner.compiled import hot_kernel, kernel, lean_kernel, widened
from swarm_planner.planning.guide.heap import pop
from swarm_planner.planning.guide.space_time.frontier import (
    ALONG,
    ARC,
    AT_THE_GOAL,
    JOIN,
    NONE,
    SLIDE,
    STRAIGHT,
    Frontier,
    Stop,
    count_as_taken,
    enqueue,
    is_full,
    is_outdone,
    offer,
    queued,
    reach,
    seconds_to_go,
)
from swarm_planner.planning.guide.space_time.lattice import NEIGHBOURS, neighbour_of
from swarm_planner.planning.motion.limits import MotionLimits
from swarm_planner.planning.motion.route import pose_of
from swarm_planner.planning.traffic.links import BLOCKED, Linker, add_join, add_motion, easy_radius, quickest_join
from swarm_planner.planning.traffic.timed_route import HALT, copy_stretch, set_speeds
from swarm_planner.planning.traffic.timetable import (
    Leg,
    Timetable,
    free_departures,
    safe_intervals,
    stand_at_the_start,
    toll_of,
)
from swarm_planner.stopping import RUNNING

EXHAUSTED, CUT_SHORT = -1, -2  # in place of a number of motions
STATION_PLACE, STATION_TO_GO = 3, 4  # a station's columns after its pose: where it is on the path, and what is left

_ARC_IN_SQUARES = 1.5  # a primitive's length, which takes it out of its square
_MOST_TURN_AN_ARC = 0.8  # in radians. More turns round in fewer links, and tells fewer headings apart
_TO_SPARE = 1.05  # over the braking distance, in the first link of a robot that is under way
_BRAKING_SHARES = (0.0, 0.33, -0.33, 1.0, -1.0)  # of the sharpest turn at its speed, for that link
_IN_SIGHT = 1.05  # times the straight line: with more to go than that, a wall hides the goal
_EASY_RADIUS_IN_SIZES = 2.0  # the widest arc that a robot joins poses by, if it could turn on the spot


class LonePath(NamedTuple):
    """The route that the robot would take alone."""

    route: Floats
    stations: Floats  # from the start to the goal
    station_in_square: NDArray[np.int32]  # or NONE


class Search(NamedTuple):
    timetable: Timetable
    linker: Linker
    leg: Leg
    lone_path: LonePath
    primitives: Floats  # the base's, to try from each stop; none where straights will do
    keeps_to_its_path: bool  # whether the base can drive none of the search's own links
    link: Floats  # to work in


@kernel
def find_timed_guide(search: Search, frontier: Frontier, route: Floats, stop: Bytes) -> int:
    """Fill in a route to the goal, with a halt at each stop. Returns its number of motions, or why there is none."""
    leaves = stand_at_the_start(search.timetable, search.leg)
    if leaves[0] <= leaves[1]:
        to_go = seconds_to_go(frontier, search.leg.start[0], search.leg.start[1])
        offer(frontier, widened(NONE), widened(ALONG), search.leg.start, 0.0, widened(0), (leaves[0], to_go))
    if queued(frontier):
        count_as_taken(frontier)
        reach(frontier, 0, leaves[0], leaves, 0.0)
    while queued(frontier) and stop[0] == RUNNING and not is_full(frontier):
        index = pop(frontier.heap, queued(frontier))
        count_as_taken(frontier)
        if not frontier.stops[index].is_reached:
            _prove(search, frontier, index)
        elif frontier.stops[index].station == AT_THE_GOAL:
            return _retrace(search, frontier, index, route)
        else:
            _offer_links(search, frontier, index)
    return CUT_SHORT if queued(frontier) or is_full(frontier) else EXHAUSTED


@hot_kernel
def _pose(stop: Stop) -> Pose:
    return stop.x, stop.y, stop.yaw


@hot_kernel
def _speed_at(search: Search, stop: Stop) -> float:
    return search.leg.speed if stop.source == NONE else 0.0


@hot_kernel
def _joining_radius(search: Search) -> float:
    widest = min(easy_radius(search.linker), _EASY_RADIUS_IN_SIZES * search.timetable.mover.size)
    return search.linker.vehicle.steering.min_radius or widest


@lean_kernel
def _add_link(search: Search, source: Stop, stop: Stop, route: Floats, count: int) -> int:
    """Add the motions from one stop to another to `count` others. Returns how many there are, or BLOCKED."""
    start, stations = _pose(source), search.lone_path.stations
    if stop.kind == ALONG:
        last = stations[len(stations) - 1 if stop.station == AT_THE_GOAL else stop.station, STATION_PLACE]
        if count + len(search.lone_path.route) > len(route):
            return BLOCKED
        return copy_stretch(search.lone_path.route, stations[source.station, STATION_PLACE], last, route, count)
    if source.source == NONE and search.leg.start_is_free:
        bearing = stop.yaw if stop.kind == STRAIGHT else math.atan2(stop.y - source.y, stop.x - source.x)
        start = source.x, source.y, bearing
    if stop.kind == JOIN:
        return add_join(
            search.linker, route, count, start, _pose(stop), _joining_radius(search), _speed_at(search, source)
        )
    turn, skew = wrapped(stop.yaw - start[2]), 0.0
    if stop.kind == STRAIGHT:
        count = add_motion(search.linker, route, count, start, 0.0, turn, 0.0)
        start, turn = (start[0], start[1], stop.yaw), 0.0
    if stop.kind == SLIDE:
        skew = wrapped(math.atan2(stop.y - source.y, stop.x - source.x) - stop.yaw)
    return add_motion(search.linker, route, count, start, stop.length, turn, skew)


@lean_kernel
def _prove(search: Search, frontier: Frontier, index: int) -> None:
    """Try an offer for the first safe interval that it could improve, and queue it again for those after."""
    stop, timetable = frontier.stops[index], search.timetable
    source, standing, departures = frontier.stops[stop.source], timetable.standing, timetable.departures
    if is_outdone(frontier, stop, stop.arrives, math.inf):  # since it was offered
        return
    intervals = safe_intervals(timetable, _pose(stop), source.arrives)
    for interval in range(intervals):
        opens, closes = standing[interval, 0], standing[interval, 1]
        is_too_short = closes < stop.arrives or (stop.station == AT_THE_GOAL and closes < search.leg.clear_until)
        if is_too_short or is_outdone(frontier, stop, max(opens, stop.arrives), closes):
            continue
        if opens > stop.arrives:
            stop.arrives = opens
            enqueue(frontier, index)
            return
        motions = _add_link(search, source, stop, search.link, widened(0))
        if motions == BLOCKED:
            return
        link = search.link[:motions]
        seconds = set_speeds(timetable.mover.pace, link, _speed_at(search, source))
        departures[0, 0], departures[0, 1] = max(source.arrives, opens - seconds), min(source.until, closes - seconds)
        if seconds == math.inf or departures[0, 0] > source.until:
            return
        if departures[0, 0] <= departures[0, 1] and free_departures(timetable, link, widened(1)):
            reach(frontier, index, departures[0, 0], (departures[0, 0] + seconds, closes), toll_of(link))
        if interval + 1 < intervals and standing[interval + 1, 0] <= source.until + seconds:
            stop.arrives = standing[interval + 1, 0]
            enqueue(frontier, index)
        return


@hot_kernel
def _retrace(search: Search, frontier: Frontier, last: int, route: Floats) -> int:
    stops, count, done = frontier.stops, widened(0), last
    while stops[done].source != NONE:
        done = stops[done].source
    while done != last:
        following = last
        while stops[following].source != done:
            following = stops[following].source
        first, count = count, _add_link(search, stops[done], stops[following], route, count)
        if count == BLOCKED:
            return CUT_SHORT
        for row in range(first, count):
            route[row, HALT] = 1.0 if row == first else 0.0
        done = following
    return count


@lean_kernel
def _offer_links(search: Search, frontier: Frontier, index: int) -> None:
    stop, lattice = frontier.stops[index], frontier.lattice
    if stop.station != NONE:
        _offer_the_lone_path(search, frontier, index)
    elif search.lone_path.station_in_square[stop.square] != NONE:
        station = widened(search.lone_path.station_in_square[stop.square])
        _offer_join(search, frontier, index, pose_of(search.lone_path.stations, station), station)
    is_under_way = _speed_at(search, stop) != 0
    if search.keeps_to_its_path or (is_under_way and search.linker.limits.sideways_speed):
        return
    _offer_the_goal(search, frontier, index)
    if len(search.primitives) or is_under_way:
        _offer_arcs(search, frontier, index)
    if is_under_way or not search.linker.vehicle.steering.turns_on_the_spot:
        return
    for way in range(len(NEIGHBOURS) + 1):
        across, up = NEIGHBOURS[way] if way < len(NEIGHBOURS) else (0, 0)
        square = neighbour_of(lattice, stop.square, across, up)
        if square == NONE:
            continue
        place = np.float64(lattice.places[square, 0]), np.float64(lattice.places[square, 1])
        if place[0] == stop.x and place[1] == stop.y:
            continue
        _offer_straight(search, frontier, index, stop.arrives, place, widened(NONE))
        if stop.source != NONE and frontier.last_offer[square] != stop.source:
            frontier.last_offer[square] = stop.source
            _offer_straight(search, frontier, widened(stop.source), stop.left_at, place, widened(NONE))


@hot_kernel
def _rest_to_rest(limits: MotionLimits, distance: float) -> float:
    if distance < limits.speed**2 / limits.acceleration:
        return 2 * math.sqrt(distance / limits.acceleration)
    return distance / limits.speed + limits.speed / limits.acceleration


@lean_kernel
def _offer_straight(
    search: Search, frontier: Frontier, index: int, leaves: float, place: tuple[float, float], station: int
) -> None:
    """In the gear that needs the lesser turn. A body with corners may have room for only one, so it tries both."""
    source, limits = frontier.stops[index], search.linker.limits
    run, rise = place[0] - source.x, place[1] - source.y
    bearing, distance = math.atan2(rise, run), norm(run, rise)
    to_go = 0.0 if station == AT_THE_GOAL else seconds_to_go(frontier, place[0], place[1])
    is_free = source.source == NONE and search.leg.start_is_free
    if _speed_at(search, source):  # it cannot turn first, so it curves
        if limits.sideways_speed:
            return
        times = leaves + distance / limits.speed, to_go
        offer(frontier, index, widened(JOIN), (place[0], place[1], bearing), 0.0, station, times)
        return
    if limits.sideways_speed and not is_free:
        times = leaves + _rest_to_rest(limits, distance), to_go
        offer(frontier, index, widened(SLIDE), (place[0], place[1], source.yaw), distance, station, times)
    reverses = search.linker.vehicle.steering.reverses and not is_free
    for backwards in range(2 if reverses else 1):
        yaw = bearing + backwards * math.pi
        turn = 0.0 if is_free else abs(wrapped(yaw - source.yaw))
        if turn <= math.pi / 2 or not reverses or search.timetable.mover.corners:
            times = leaves + turn / limits.turn_rate + _rest_to_rest(limits, distance), to_go
            length = -distance if backwards else distance
            offer(frontier, index, widened(STRAIGHT), (place[0], place[1], yaw), length, station, times)


@lean_kernel
def _offer_join(search: Search, frontier: Frontier, index: int, pose: Pose, station: int) -> None:
    source, limits = frontier.stops[index], search.linker.limits
    seconds = _rest_to_rest(limits, norm(pose[0] - source.x, pose[1] - source.y))
    if _speed_at(search, source):
        seconds = norm(pose[0] - source.x, pose[1] - source.y) / limits.speed
    elif not (source.source == NONE and search.leg.start_is_free):
        seconds = max(seconds, quickest_join(search.linker, _pose(source), pose, _joining_radius(search), 0.0))
    to_go = 0.0 if station == AT_THE_GOAL else _to_go_from_station(search, frontier, station)
    offer(frontier, index, widened(JOIN), pose, 0.0, station, (source.arrives + seconds, to_go))


@hot_kernel
def _to_go_from_station(search: Search, frontier: Frontier, station: int) -> float:
    stations = search.lone_path.stations
    if not search.linker.vehicle.steering.turns_on_the_spot:
        return stations[station, STATION_TO_GO] / search.linker.limits.speed
    return seconds_to_go(frontier, stations[station, 0], stations[station, 1])


@hot_kernel
def _offer_the_goal(search: Search, frontier: Frontier, index: int) -> None:
    stop, leg, speed = frontier.stops[index], search.leg, search.linker.limits.speed
    run, rise = leg.goal[0] - stop.x, leg.goal[1] - stop.y
    if seconds_to_go(frontier, stop.x, stop.y) * speed > _IN_SIGHT * norm(run, rise) + frontier.lattice.spacing:
        return
    spins = search.linker.vehicle.steering.turns_on_the_spot
    if leg.goal_is_free and spins:
        _offer_straight(search, frontier, index, stop.arrives, (leg.goal[0], leg.goal[1]), widened(AT_THE_GOAL))
    elif leg.goal_is_free:  # with the yaw that one arc would end in
        yaw = 2 * math.atan2(rise, run) - stop.yaw
        _offer_join(search, frontier, index, (leg.goal[0], leg.goal[1], yaw), widened(AT_THE_GOAL))
    if not (leg.goal_is_free and spins) or search.timetable.mover.corners:
        _offer_join(search, frontier, index, leg.goal, widened(AT_THE_GOAL))


@hot_kernel
def _offer_the_lone_path(search: Search, frontier: Frontier, index: int) -> None:
    """To the next station and to the goal; and to the next station without stopping here."""
    stop, stations, limits = frontier.stops[index], search.lone_path.stations, search.linker.limits
    last, following = len(stations) - 1, stop.station + 1
    for choice in range(3 if stop.kind == ALONG and stop.source != NONE else 2):
        station = last if choice == 0 else following
        if choice and station >= last:
            break
        source, leaves = (widened(stop.source), stop.left_at) if choice == 2 else (index, stop.arrives)
        distance = stations[frontier.stops[source].station, STATION_TO_GO] - stations[station, STATION_TO_GO]
        seconds = (
            distance / limits.speed if _speed_at(search, frontier.stops[source]) else _rest_to_rest(limits, distance)
        )
        times = leaves + seconds, _to_go_from_station(search, frontier, station) if choice else 0.0
        offer(
            frontier, source, widened(ALONG), pose_of(stations, station), 0.0, station if choice else AT_THE_GOAL, times
        )


@hot_kernel
def _offer_arcs(search: Search, frontier: Frontier, index: int) -> None:
    """Each primitive from here, and a join to its end from the stop before."""
    stop, linker = frontier.stops[index], search.linker
    limits, steering, speed = linker.limits, linker.vehicle.steering, _speed_at(search, stop)
    step, radius = _ARC_IN_SQUARES * frontier.lattice.spacing, _joining_radius(search)
    if speed:
        step = max(step, _TO_SPARE * speed**2 / (2 * limits.acceleration))
        radius = max(
            steering.min_radius, _TO_SPARE * max(abs(speed) / limits.turn_rate, speed**2 / limits.lateral_acceleration)
        )
    for primitive in range(len(search.primitives) or len(_BRAKING_SHARES)):
        gear, share = math.copysign(1.0, speed), _BRAKING_SHARES[primitive % len(_BRAKING_SHARES)]
        if len(search.primitives):
            gear, share = search.primitives[primitive, 0], search.primitives[primitive, 1]
        if not gear or gear * speed < 0:
            continue
        pose = advance(_pose(stop), gear * step, gear * share * min(step / radius, _MOST_TURN_AN_ARC))
        to_go = seconds_to_go(frontier, pose[0], pose[1])
        if not (steering.turns_on_the_spot or search.leg.goal_is_free):
            to_go = max(to_go, quickest_join(linker, pose, search.leg.goal, radius, 0.0))
        without_stopping = stop.arrives + step / limits.speed
        arrives = without_stopping if speed else stop.arrives + _rest_to_rest(limits, step)
        offer(frontier, index, widened(ARC), pose, gear * step, widened(NONE), (arrives, to_go))
        if stop.source != NONE and not limits.sideways_speed:
            offer(frontier, widened(stop.source), widened(JOIN), pose, 0.0, widened(NONE), (without_stopping, to_go))

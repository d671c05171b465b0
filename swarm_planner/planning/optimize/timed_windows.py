"""The metaheuristic on a guide in space and time, which stops at every corner and keeps to a lattice.

A window about each halt is replaced by the base's own curves. The metaheuristic chooses where it begins and ends, how
far it bulges and how tightly it turns. Each candidate is scheduled anew in the traffic, so the best is always safe.
"""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

import numba
import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.geometry import clamp, norm
from swarm_planner.collision.poses import Pose, wrapped
from swarm_planner.compiled import (
    call_function,
    call_procedure,
    hot_kernel,
    kernel,
    kernel_address,
    lean_kernel,
    typed_context,
    widened,
)
from swarm_planner.optimizers.core.run import UNLIMITED, Budget, Run, new_run
from swarm_planner.planning.costs.vehicle import example_vehicle
from swarm_planner.planning.motion.limits import MotionLimits
from swarm_planner.planning.motion.route import LENGTH
from swarm_planner.planning.optimize.job import OptimizerJob
from swarm_planner.planning.traffic.index import Traffic
from swarm_planner.planning.traffic.links import BLOCKED, NO_SPEED_LIMITS, Linker, add_join, easy_radius, new_linker
from swarm_planner.planning.traffic.mover import Mover
from swarm_planner.planning.traffic.pieces import PIECE, polygon_scratch
from swarm_planner.planning.traffic.timed_route import HALT, Pace, copy_stretch, new_route, pose_at_place, set_speeds
from swarm_planner.planning.traffic.timetable import (
    Leg,
    Timetable,
    earliest_arrival,
    new_timetable,
    scheduled_cost,
    toll_of,
)
from swarm_planner.stopping import RUNNING

_POPULATION = 8  # for four coordinates. More members leave fewer iterations
_SWEEPS = 2  # over the halts, at most
_WORTH_ANOTHER_SWEEP = 0.01  # of the cost, gained by the last
_LEAST_REACH_IN_SIZES = 4.0  # of a window to each side, where the next halt is nearer than that
_TIGHTEST = 0.15  # of the radius that top speed needs. Tighter than that, a stop and a turn take no longer
_DRIVING_WEIGHT = 0.05  # of the seconds of driving, so that a robot that has to wait does not wander meanwhile
_FAILED = 2.0  # times the cost to beat, for a candidate that has no safe times
_SNAP = 0.1  # in cells: a window that ends this near a motion's end ends there
_SPARE_MOTIONS = 512  # that a window may add
_GAIN = 1e-6  # in seconds: less is rounding

# A candidate: the shares of the window's reach before and after the halt, the bulge, and the radius between the
# tightest and the easy one. With no bulge the ends are joined directly, and with 1 by way of the present route.
_BEFORE, _AFTER, _BULGE, _RADIUS = range(4)
_LOWER, _UPPER = np.array([0.0, 0.0, -0.4, 0.0]), np.array([1.3, 1.3, 1.4, 1.2])
_FIRST_CANDIDATES = np.array(
    [
        (1, 1, 0, 1),
        (1, 1, 0.5, 1),
        (1, 1, 0.8, 1),
        (1, 1, 1, 1),
        (0.5, 0.5, 0, 1),
        (0.6, 0.6, 0.9, 0.5),
        (0.25, 0.25, 0, 0.4),
    ]
)


class _Window(NamedTuple):
    timetable: Timetable
    linker: Linker
    leg: Leg
    route: Floats
    halt: float  # its distance along the route
    reach: tuple[float, float]  # before and after that
    to_beat: float
    candidate: Floats  # to work in: the route with the window replaced
    motions: Floats  # and its number of motions


def _example_window() -> _Window:
    limits, pose, table = MotionLimits(1.0, 1.0, 1.0, 1.0, 0.0), (0.0, 0.0, 0.0), new_route(0)
    traffic = Traffic(np.empty(0, PIECE), np.zeros(0, np.int64), 1, 1, 1.0, table, polygon_scratch(0))
    timetable = new_timetable(Mover(Pace(limits, 1.0), 0, 0, 1.0, 1.0, 1.0), traffic)
    linker, leg = (
        new_linker(example_vehicle(), limits, NO_SPEED_LIMITS, 0),
        Leg(pose, pose, True, True, 0.0, 0.0, 0.0, math.inf, 0.0),
    )
    return _Window(timetable, linker, leg, table, 0.0, (0.0, 0.0), 0.0, table, np.zeros(1))


_address_of_window, _window_at = typed_context(_example_window())


def smoothed(
    job: OptimizerJob | None, evaluations_each: int, timetable: Timetable, linker: Linker, leg: Leg, route: Floats
) -> tuple[Floats, int]:
    """A route that is no dearer than this safe one, and the evaluations spent. With no job it only rounds corners."""
    cost, spent = _without_needless_halts(timetable, leg, route), 0
    for _ in range(_SWEEPS):
        at_first, halts = cost, _halts_of(route)
        least_reach = _LEAST_REACH_IN_SIZES * timetable.mover.size
        for index in reversed(range(len(halts))):  # from the end, so that the distances to the others still hold
            if job is not None and job.stop[0] != RUNNING:
                break
            before, halt, after = halts[max(index - 1, 0)], halts[index], halts[min(index + 1, len(halts) - 1)]
            reach = max(halt - before, least_reach), max(after - halt, least_reach)
            room = new_route(len(route) + _SPARE_MOTIONS)
            window = _Window(timetable, linker, leg, route, halt, reach, cost, room, np.zeros(1))
            found, evaluations = _best_in(window, job and job.after(spent), evaluations_each)
            spent += evaluations
            if found < cost - _GAIN:
                route, cost = room[: int(window.motions[0])].copy(), found
        cost = _without_needless_halts(timetable, leg, route)
        if cost > (1 - _WORTH_ANOTHER_SWEEP) * at_first:
            break
    return route, spent


def _halts_of(route: Floats) -> list[float]:
    """The distances at which the robot stops, whether to wait, to turn or to change gear, and those of both ends."""
    lengths = route[:, LENGTH]
    distances = np.append(0.0, np.abs(lengths).cumsum())
    stops = np.concatenate([[True], (route[1:, HALT] != 0) | (lengths[1:] * lengths[:-1] <= 0), [True]])
    return np.unique(distances[stops]).tolist() if len(route) else []


def _best_in(window: _Window, job: OptimizerJob | None, evaluations: int) -> tuple[float, int]:
    """The least cost that is found, with its route left in the window, and the evaluations spent."""
    if job is None:
        return _best_of(window, _FIRST_CANDIDATES, _window_objective()), 0
    population = job.population or _POPULATION
    budget = Budget(population, UNLIMITED, min(evaluations, job.max_evaluations or evaluations))
    given = _FIRST_CANDIDATES[:population]
    run = new_run(_window_objective(), _LOWER, _UPPER, budget, job.chance, job.stop, given=given)
    return _solve(run, window, job.optimizer.addresses), int(run.tally[0]["evaluations"])


@kernel
def _solve(run: Run, window: _Window, optimizer: tuple[int, int]) -> float:
    context = _address_of_window(window)
    call_procedure(optimizer[0], Run(run.objective, context, *run[2:]), optimizer[1])
    return call_function(run.objective, context, run.best)


@kernel
def _best_of(window: _Window, candidates: Floats, objective: int) -> float:
    context, best, least = _address_of_window(window), 0, math.inf
    for index in range(len(candidates)):
        cost = call_function(objective, context, candidates[index])
        best, least = (index, cost) if cost < least else (best, least)
    return call_function(objective, context, candidates[best])


@functools.cache
def _window_objective() -> int:
    return kernel_address(_window_cost, numba.types.intp, numba.types.float64[::1])


@lean_kernel
def _window_cost(address: int, candidate: Floats) -> float:
    window = _window_at(address)
    motions = _replace_window(window, candidate)
    if motions == BLOCKED:
        return _FAILED * window.to_beat
    route, leg, window.motions[0] = window.candidate[:motions], window.leg, motions
    seconds = set_speeds(window.timetable.mover.pace, route, leg.speed)
    extra = _DRIVING_WEIGHT * seconds + toll_of(route)
    cost = leg.ready + seconds + extra
    if cost < window.to_beat:  # or else no traffic could make it any better
        cost = earliest_arrival(window.timetable, leg, route) + extra
    return min(cost, _FAILED * window.to_beat)


@hot_kernel
def _replace_window(window: _Window, candidate: Floats) -> int:
    """Fill in the candidate's route. Returns its number of motions, or BLOCKED."""
    route, leg, linker, changed = window.route, window.leg, window.linker, window.candidate
    begins = max(window.halt - min(candidate[_BEFORE], 1.0) * window.reach[0], leg.way_out)
    ends = window.halt + min(candidate[_AFTER], 1.0) * window.reach[1]
    first, last = _place_at(route, begins, False), _place_at(route, ends, True)
    if first >= last:
        return BLOCKED
    start, goal = pose_at_place(route, first), pose_at_place(route, last)
    via = _via(window, start, goal, candidate[_BULGE]) if candidate[_BULGE] > 0 else goal
    if first == 0 and leg.start_is_free:
        start = start[0], start[1], math.atan2(via[1] - start[1], via[0] - start[0])
    if last == len(route) and leg.goal_is_free:
        before = via if candidate[_BULGE] > 0 else start
        goal = goal[0], goal[1], math.atan2(goal[1] - before[1], goal[0] - before[0])
    tightest = max(linker.vehicle.steering.min_radius, _TIGHTEST * easy_radius(linker))
    radius, gear = (
        tightest + min(candidate[_RADIUS], 1.0) * (easy_radius(linker) - tightest),
        0.0 if first else leg.speed,
    )
    kept = count = copy_stretch(route, 0.0, first, changed, widened(0))
    room = changed[: len(changed) - (len(route) - int(last))]
    if candidate[_BULGE] > 0:
        count, start, gear = add_join(linker, room, count, start, via, radius, gear), via, 0.0
    count = add_join(linker, room, count, start, goal, radius, gear)
    if count <= kept:
        return BLOCKED
    joined, count = count, copy_stretch(route, last, float(len(route)), changed, count)
    changed[kept, HALT] = 1.0 if first == 0 or _halts_at(route, begins) else 0.0
    if joined < count and _halts_at(route, ends):
        changed[joined, HALT] = 1.0
    return count


@hot_kernel
def _via(window: _Window, start: Pose, goal: Pose, bulge: float) -> Pose:
    """A pose that faces along the chord, between the chord and the route's own pose at the halt."""
    x, y, yaw = pose_at_place(window.route, _place_at(window.route, window.halt, False))
    run, rise = goal[0] - start[0], goal[1] - start[1]
    share = clamp(((x - start[0]) * run + (y - start[1]) * rise) / max(norm(run, rise) ** 2, 1e-12), 0.0, 1.0)
    on_the_chord, bearing = (start[0] + share * run, start[1] + share * rise), math.atan2(rise, run)
    is_backwards = window.linker.vehicle.steering.reverses and abs(wrapped(yaw - bearing)) > math.pi / 2
    return (
        on_the_chord[0] + bulge * (x - on_the_chord[0]),
        on_the_chord[1] + bulge * (y - on_the_chord[1]),
        bearing + math.pi * is_backwards,
    )


@lean_kernel
def _place_at(route: Floats, distance: float, after_turning: bool) -> float:
    """Where the robot turns on the spot there, it is the place before the turn or after it."""
    for row in range(len(route)):
        length = abs(route[row, LENGTH])
        if distance <= _SNAP and (length > 0 or not after_turning):
            return float(row)
        if distance < length - _SNAP:
            return row + distance / length
        distance -= length
    return float(len(route))


@lean_kernel
def _halts_at(route: Floats, distance: float) -> bool:
    for row in range(len(route)):
        if route[row, HALT] and abs(distance) <= _SNAP:
            return True
        distance -= abs(route[row, LENGTH])
    return False


def _without_needless_halts(timetable: Timetable, leg: Leg, route: Floats) -> float:
    """Drive on wherever that is safe and sooner. Returns the cost as a window counts it, and leaves the route timed."""
    cost = scheduled_cost(timetable, leg, route)
    for row in 1 + np.flatnonzero((route[1:, HALT] != 0) & (route[1:, LENGTH] * route[:-1, LENGTH] > 0))[::-1]:
        route[row, HALT] = 0.0
        without = scheduled_cost(timetable, leg, route)
        cost, route[row, HALT] = (without, 0.0) if without <= cost else (cost, 1.0)
    seconds = set_speeds(timetable.mover.pace, route, leg.speed)
    return scheduled_cost(timetable, leg, route) + _DRIVING_WEIGHT * seconds

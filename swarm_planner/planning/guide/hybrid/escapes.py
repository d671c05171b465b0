"""The way out of a tight start: a short route, after which the robot has room to be planned for."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.checker import CollisionChecker
from swarm_planner.collision.overlap import TightStart
from swarm_planner.collision.poses import advance_skewed
from swarm_planner.collision.sweep import (
    LEAST_CLEARANCE,
    last_valid_fraction,
    pose_clearance,
    stands_clear,
)
from swarm_planner.planning.costs.objectives.length import is_lawful
from swarm_planner.planning.costs.vehicle import Vehicle
from swarm_planner.planning.motion.route import LENGTH, TURN, end_of, route_of_one, sample_route

_ESCAPE_WEIGHT = 4.0  # of a cell of length
_SHORTEST_TRY = 16.0  # in cells, of a motion: enough to cross a costmap's inscribed band
_ENDS_WITH = (4 * LEAST_CLEARANCE, 1.5)  # just clear, and with room to turn
_STEPS = 32  # along each motion, at which it may end. More give shorter ways out
_STEERING_SHARES = (0.0, 0.15, -0.15, 0.4, -0.4, 1.0, -1.0)  # of the sharpest turn, for the motions that are tried
_TAIL_SWINGS = (0.012, 0.06, 0.3)  # how far the gentle arcs swing the body out
_WAYS_TO_SLIDE = 16  # evenly round the body. More leave a narrower corner
_PEELING_STEP_IN_REACHES = 1 / 3  # shorter steps leave a wall sooner, and take longer to find
_PEELING_STEPS = 24  # enough to open a gap of a hundredth of a cell
_PEELING_HALVINGS = 12  # of the sharpest turn, before a step goes straight


class Escapes(NamedTuple):
    ends: Floats  # x, y, yaw and cost
    routes: list[Floats]  # from the start to each end


def tight_start(vehicle: Vehicle, solid: CollisionChecker, start: Floats, resolution: float) -> TightStart:
    """The check for every way out that this robot may try."""
    travel = max(_PEELING_STEPS * _peeling_step(vehicle), *(abs(length) for length, _, _ in _ways(vehicle)))
    pose = (start[0], start[1], start[2])
    return TightStart(vehicle.checker, solid, pose, vehicle.steering.half_width, travel, resolution)


def ways_out(vehicle: Vehicle, solid: CollisionChecker, start: Floats, resolution: float) -> Iterator[Escapes]:
    """Ever less welcome sets of ways out, until one has an end with room to turn. A start with room has none."""
    if stands_clear(vehicle.checker, start[None], _ENDS_WITH[-1])[0]:
        return
    for routes in _attempts(vehicle, tight_start(vehicle, solid, start, resolution)):
        if routes := [route for route in routes if is_lawful(vehicle, route)]:
            ends = np.array([(*end_of(route, len(route) - 1), _cost_of(vehicle, route)) for route in routes])
            yield Escapes(ends, routes)
            if stands_clear(vehicle.checker, ends, _ENDS_WITH[-1]).any():
                return


def _attempts(vehicle: Vehicle, start: TightStart) -> Iterator[list[Floats]]:
    yield list(_single_motions(vehicle, start))
    for shift in start.shifts:
        yield list(_peeling_routes(vehicle, start, shift))


def _single_motions(vehicle: Vehicle, start: TightStart) -> Iterator[Floats]:
    """Each straight, arc, slide or turn on the spot, as far as where the robot is first clear, and first has room."""
    pose, shrunk = start.pose, start.shrunk
    if shrunk is None:
        return
    for length, turn, skew in _ways(vehicle):
        most, _ = last_valid_fraction(shrunk, pose, pose_clearance(shrunk, pose), length, turn, skew)
        shares = np.linspace(0, most, _STEPS + 1)
        along = np.array([advance_skewed(pose, share * length, share * turn, skew) for share in shares])
        clear = (np.flatnonzero(stands_clear(vehicle.checker, along, wanted))[:1] for wanted in _ENDS_WITH)
        for step in {int(step) for steps in clear for step in steps if shares[step] > 0}:
            motion = route_of_one(pose, shares[step] * length, shares[step] * turn, skew)
            if start.touches_nothing_new(sample_route(motion)):
                yield motion


def _peeling_routes(vehicle: Vehicle, start: TightStart, shift: Floats) -> Iterator[Floats]:
    """Away from a wall, each step as sharp as the tail's swing allows. The room gained then grows exponentially."""
    step = _peeling_step(vehicle)
    sharpest = step / max(vehicle.steering.min_radius, 2 * step)
    turns = np.append(sharpest / 2.0 ** np.arange(_PEELING_HALVINGS), 0.0)

    def is_safe(route: Floats) -> bool:
        poses = sample_route(route)
        return start.is_clear_if_shifted(poses, shift) and start.touches_nothing_new(poses)

    for length, side in itertools.product((step, -step) if vehicle.steering.reverses else (step,), (1, -1)):
        pose, motions, wanted = start.pose, list[Floats](), list(_ENDS_WITH)
        while wanted and len(motions) < _PEELING_STEPS:
            choices = (route_of_one(pose, length, side * turn) for turn in turns)
            if (motion := next(filter(is_safe, choices), None)) is None:
                break
            motions.append(motion)
            pose = end_of(motion, 0)
            still_wanted = [room for room in wanted if not stands_clear(vehicle.checker, np.array([pose]), room)[0]]
            if still_wanted != wanted and is_safe(route := np.vstack(motions)):
                wanted = still_wanted
                yield route


def _peeling_step(vehicle: Vehicle) -> float:
    return _PEELING_STEP_IN_REACHES * vehicle.checker.body.reach


def _cost_of(vehicle: Vehicle, route: Floats) -> float:
    steering, lengths = vehicle.steering, route[:, LENGTH]
    swept = np.abs(route[:, TURN]) * max(vehicle.checker.body.reach, steering.half_width)
    return _ESCAPE_WEIGHT * float((np.maximum(lengths, -lengths * steering.reversing) + swept).sum())


def _ways(vehicle: Vehicle) -> Iterator[tuple[float, float, float]]:
    """The lengths, turns and skews of the motions to go along."""
    steering, reach = vehicle.steering, vehicle.checker.body.reach
    longest = max(2 * reach, 4 * steering.half_width, 2 * min(steering.min_radius, _SHORTEST_TRY), _SHORTEST_TRY)
    radius = max(steering.min_radius, longest / math.pi)
    for gear in (1, -1) if steering.reverses else (1,):
        yield from ((gear * longest, share * longest / radius, 0.0) for share in _STEERING_SHARES)
        for swing in _TAIL_SWINGS if reach else ():
            gentle = max(reach**2 / (2 * swing), radius)
            length = math.sqrt(3 * _ENDS_WITH[-1] * gentle) + reach  # an arc gains length² / (2 radius) sideways
            yield from ((gear * length, side * length / gentle, 0.0) for side in (1, -1))
    if steering.turns_on_the_spot:
        yield from ((0.0, math.pi, 0.0), (0.0, -math.pi, 0.0))
    if steering.sideways_weight:
        yield from ((longest, 0.0, math.tau * way / _WAYS_TO_SLIDE) for way in range(1, _WAYS_TO_SLIDE))

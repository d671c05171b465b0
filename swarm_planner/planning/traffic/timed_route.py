"""Routes with speeds and times. On each motion the robot speeds up, cruises and brakes, so its times are exact.

A place on a route is a fractional number of motions.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.moving import Trajectory
from swarm_planner.collision.poses import Pose, advance, advance_skewed, wrapped
from swarm_planner.compiled import hot_kernel, kernel, lean_kernel, widened
from swarm_planner.planning.motion.limits import SHARP_CORNER, MotionLimits
from swarm_planner.planning.motion.route import LENGTH, NO_MOTION, ROUTE_COLUMNS, SKEW, TURN, YAW, X, Y, pose_of

# The columns that a timed route has after those of any route.
TOP = ROUTE_COLUMNS  # the speed that the robot may have on the motion
HALT = TOP + 1  # 1 where it stops before the motion, and may wait. A run lasts from one halt to the next
TOLL = HALT + 1  # the seconds that a user's prices add to the motion's cost
SLIP_X, SLIP_Y = TOLL + 1, TOLL + 2  # how far beside its arc it ends, where it stands for steps of a sampled path
ENTERS, LEAVES = SLIP_Y + 1, SLIP_Y + 2  # its first and last speed
BEGINS, SECONDS = LEAVES + 1, LEAVES + 2
WHOLE = SECONDS + 1  # 1 for a step of a path whose shape only its own poses hold: it has one phase, and gets no others
TIMED_COLUMNS = WHOLE + 1

PHASES = 3  # of a motion: speeding up, cruising and braking
_MOST_TURN_A_STEP = 0.045  # in radians. A step's time is its arc's, which is then within 0.01% of its chord
_LEAST_PHASE = 1e-7  # in seconds: a shorter phase gets no pose of its own
_LEAST_WAIT = 1e-9  # in seconds: less is rounding
_TOO_FAST = 1 + 1e-6  # times the speed from which a run can be driven
_SAME_CURVATURE = 1e-4  # in radians a cell, within which steps are taken for one arc
_SAME_TOP = 1.02  # the ratio of top speeds within one motion. More makes fewer motions, and slower ones
_MOST_SLIP = 0.002  # in cells, of steps from the arc that stands for them


class Pace(NamedTuple):
    limits: MotionLimits
    steering: float  # the most that speed times a jump in curvature may be; see motion/steering_rate.py


class Phase(NamedTuple):
    """A part of a motion, in which the speed changes evenly."""

    seconds: float
    enters: float
    leaves: float


def new_route(motions: int) -> Floats:
    return np.empty((motions, TIMED_COLUMNS))


def arrival_of(route: Floats) -> float:
    return float(route[-1, BEGINS] + route[-1, SECONDS]) if len(route) else 0.0


@hot_kernel
def put_timed_motion(route: Floats, count: int, pose: Pose, length: float, turn: float, top: float) -> None:
    for column in range(SKEW, TIMED_COLUMNS):
        route[count, column] = 0.0
    route[count, X], route[count, Y], route[count, YAW] = pose
    route[count, LENGTH], route[count, TURN], route[count, TOP] = length, turn, top


@lean_kernel
def pose_within(route: Floats, row: int, share: float) -> Pose:
    x, y, yaw = advance_skewed(
        pose_of(route, row), share * route[row, LENGTH], share * route[row, TURN], route[row, SKEW]
    )
    return x + share * route[row, SLIP_X], y + share * route[row, SLIP_Y], yaw


@hot_kernel
def pose_at_place(route: Floats, place: float) -> Pose:
    row = min(int(place), len(route) - 1)
    return pose_within(route, row, place - row)


@kernel
def poses_at_places(route: Floats, places: Floats) -> Floats:
    poses = np.empty((len(places), 3))
    for index in range(len(places)):
        poses[index, X], poses[index, Y], poses[index, YAW] = pose_at_place(route, places[index])
    return poses


@lean_kernel
def copy_stretch(route: Floats, first: float, last: float, copy: Floats, count: int) -> int:
    """Add what lies between two places to `count` other motions. Returns how many there are."""
    for row in range(int(first), min(math.ceil(last), len(route))):
        begins = max(first - row, 0.0)
        share = min(last - row, 1.0) - begins
        if share > 0:
            length, turn = share * route[row, LENGTH], share * route[row, TURN]
            put_timed_motion(copy, count, pose_within(route, row, begins), length, turn, route[row, TOP])
            for column in (TOLL, SLIP_X, SLIP_Y):
                copy[count, column] = share * route[row, column]
            copy[count, SKEW], copy[count, WHOLE] = route[row, SKEW], route[row, WHOLE]
            copy[count, HALT], count = 0.0 if begins else route[row, HALT], count + 1
    return count


@lean_kernel
def set_speeds(pace: Pace, route: Floats, start_speed: float) -> float:
    """Fill in the fastest speeds. Returns the seconds of driving, which are infinite if the start is too fast."""
    twice, speed = 2 * pace.limits.acceleration, 0.0
    for row in range(len(route) - 1, -1, -1):
        route[row, LEAVES] = speed
        speed = min(math.sqrt(speed**2 + twice * abs(route[row, LENGTH])), route[row, TOP])
        if row:
            speed = min(speed, _top_between(pace, route, row))
    if start_speed and (not len(route) or abs(start_speed) > _TOO_FAST * speed or start_speed * route[0, LENGTH] <= 0):
        return math.inf
    speed, total = abs(start_speed), 0.0
    for row in range(len(route)):
        route[row, ENTERS] = speed
        speed = route[row, LEAVES] = min(route[row, LEAVES], math.sqrt(speed**2 + twice * abs(route[row, LENGTH])))
        route[row, SECONDS] = 0.0
        for index in range(PHASES):
            route[row, SECONDS] += phase_of(pace.limits, route, row, index).seconds
        total += route[row, SECONDS]
    return total


@hot_kernel
def _top_between(pace: Pace, route: Floats, row: int) -> float:
    """From the motion before to this one."""
    before, after = route[row - 1, LENGTH], route[row, LENGTH]
    corner = wrapped(route[row, SKEW] - route[row - 1, SKEW])
    if route[row, HALT] or before * after <= 0:
        return 0.0
    if route[row - 1, WHOLE] and route[row, WHOLE]:  # their top speeds allow for their bends
        bend = wrapped(corner + (route[row, TURN] + route[row - 1, TURN]) / 2)
        return 0.0 if abs(bend) > SHARP_CORNER else route[row - 1, TOP]
    if abs(corner) > NO_MOTION:
        return 0.0
    jump = abs(route[row, TURN] / after - route[row - 1, TURN] / before)
    return min(route[row - 1, TOP], pace.steering / max(jump, 1e-12))


@lean_kernel
def phase_of(limits: MotionLimits, route: Floats, row: int, index: int) -> Phase:
    """A turn on the spot is all cruising, with no speed."""
    length, enters, leaves = abs(route[row, LENGTH]), route[row, ENTERS], route[row, LEAVES]
    if not length:
        return Phase(abs(route[row, TURN]) / limits.turn_rate if index == 1 else 0.0, 0.0, 0.0)
    if route[row, WHOLE]:
        return Phase(2 * length / (enters + leaves) if index == 1 else 0.0, enters, leaves)
    peak = min(route[row, TOP], math.sqrt(limits.acceleration * length + (enters**2 + leaves**2) / 2))
    peak = max(peak, max(enters, leaves))
    if index == 0:
        return Phase((peak - enters) / limits.acceleration, enters, peak)
    if index == 2:
        return Phase((peak - leaves) / limits.acceleration, peak, leaves)
    return Phase(
        max(length - (2 * peak**2 - enters**2 - leaves**2) / (2 * limits.acceleration), 0.0) / peak, peak, peak
    )


@hot_kernel
def share_driven(phase: Phase, length: float, share_of_time: float) -> float:
    """The share of a motion of this length that is done within the first part of one of its phases."""
    if not length:
        return share_of_time
    mean_speed = phase.enters + (phase.leaves - phase.enters) * share_of_time / 2
    return mean_speed * phase.seconds * share_of_time / abs(length)


def trajectory_of(limits: MotionLimits, route: Floats, start: Pose, goal: Pose) -> Trajectory:
    """Poses a cell apart at most, from time 0, with the very times of the route. A wait repeats a pose."""
    if not len(route):
        return Trajectory(np.array([start]), np.zeros(1), np.zeros(1))
    steps = np.maximum(np.abs(route[:, LENGTH]), np.abs(route[:, TURN]) / _MOST_TURN_A_STEP)
    samples = np.empty((int(2 * steps.sum()) + 2 * (PHASES + 1) * len(route) + 1, 5))
    samples = samples[: _sample(limits, route, samples)]
    poses, at_the_end = samples[:, :3].copy(), (samples[:, :2] == samples[-1, :2]).all(axis=1)
    poses[np.logical_and.accumulate(at_the_end[::-1])[::-1], :2] = goal[:2]
    return Trajectory(poses, samples[:, 3].copy(), samples[:, 4].copy())


@kernel
def _sample(limits: MotionLimits, route: Floats, samples: Floats) -> int:
    """Fill in rows of x, y, yaw, time and speed. Returns their number."""
    pose, count = pose_of(route, 0), widened(0)
    count = _put_sample(samples, count, pose, 0.0, route[0, ENTERS])
    for row in range(len(route)):
        length, time, done = route[row, LENGTH], route[row, BEGINS], 0.0
        if time > samples[count - 1, 3] + _LEAST_WAIT and route[row, HALT]:
            count = _put_sample(samples, count, pose, time, 0.0)
        first, needed = count, max(abs(length), abs(route[row, TURN]) / _MOST_TURN_A_STEP)
        for index in range(PHASES):
            phase = phase_of(limits, route, row, index)
            # The steps are even in time, so they are counted for the phase's top speed.
            share = max(phase.enters, phase.leaves) * phase.seconds / abs(length) if length else 1.0
            steps = math.ceil(needed * share) if phase.seconds >= _LEAST_PHASE else 0
            steps = min(steps, 1) if route[row, WHOLE] else steps
            if index == PHASES - 1 and count == first:
                steps = max(steps, 1)
            for step in range(1, steps + 1):
                x, y, yaw = pose_within(route, row, min(done + share_driven(phase, length, step / steps), 1.0))
                pose = (x if length else pose[0], y if length else pose[1], pose[2] + wrapped(yaw - pose[2]))
                speed = phase.enters + (phase.leaves - phase.enters) * step / steps
                count = _put_sample(samples, count, pose, time + phase.seconds * step / steps, speed)
            time, done = time + phase.seconds, done + (share_driven(phase, length, 1.0) if phase.seconds else 0.0)
        samples[count - 1, 3], samples[count - 1, 4] = time, route[row, LEAVES]
    return count


@hot_kernel
def _put_sample(samples: Floats, count: int, pose: Pose, time: float, speed: float) -> int:
    samples[count, 0], samples[count, 1], samples[count, 2] = pose
    samples[count, 3], samples[count, 4] = time, speed
    return count + 1


def route_through(poses: Floats, tops: Floats) -> Floats:
    """The motions of a sampled path, given the top speed of each step. Steps that lie on one arc become one motion."""
    route = new_route(max(len(poses) - 1, 0))
    route = route[: _join_steps(np.ascontiguousarray(poses), np.ascontiguousarray(tops), route)].copy()
    route[:1, HALT] = 1.0
    return route


def route_of_whole_steps(poses: Floats, tops: Floats, slides: bool) -> Floats:
    """The same with a motion for each step, for a path that is not made of arcs along the body's axis."""
    steps = np.diff(poses, axis=0)
    seen = (steps[:, X] + 1j * steps[:, Y]) * np.exp(-1j * (poses[:-1, YAW] + steps[:, YAW] / 2))
    gears = np.where((seen.real < 0) & (not slides), -1.0, 1.0)
    route = np.zeros((len(steps), TIMED_COLUMNS))
    route[:, :LENGTH], route[:, LENGTH], route[:, TURN] = poses[:-1], gears * np.abs(seen), steps[:, YAW]
    route[:, SKEW], route[:, TOP], route[:, WHOLE] = np.angle(gears * seen), tops, 1.0
    # Its length is the chord's, so the arc of that length ends a little short.
    route[:, SLIP_X : SLIP_Y + 1] = steps[:, :2] * (1 - np.sinc(steps[:, YAW:] / math.tau))
    route = route[np.abs(route[:, [LENGTH, TURN]]).max(axis=1, initial=0.0) >= NO_MOTION]
    route[:1, HALT] = 1.0
    return route


@kernel
def _join_steps(poses: Floats, tops: Floats, route: Floats) -> int:
    count, highest = widened(0), 0.0
    for step in range(len(poses) - 1):
        run, rise = poses[step + 1, X] - poses[step, X], poses[step + 1, Y] - poses[step, Y]
        turn, top, last = poses[step + 1, YAW] - poses[step, YAW], tops[step], count - 1
        arc = math.sqrt(run * run + rise * rise) * (turn / 2 / math.sin(turn / 2) if abs(turn) > 1e-6 else 1.0)
        length = (
            math.copysign(arc, run * math.cos(poses[step, YAW]) + rise * math.sin(poses[step, YAW])) if arc else 0.0
        )
        if arc < NO_MOTION and abs(turn) < NO_MOTION:
            continue
        if (
            count
            and _goes_on(route, last, length, turn)
            and max(highest, top) <= _SAME_TOP * min(route[last, TOP], top)
        ):
            x, y, _ = advance(pose_of(route, last), route[last, LENGTH] + length, route[last, TURN] + turn)
            if abs(poses[step + 1, X] - x) + abs(poses[step + 1, Y] - y) <= _MOST_SLIP:
                route[last, LENGTH], route[last, TURN] = route[last, LENGTH] + length, route[last, TURN] + turn
                route[last, SLIP_X], route[last, SLIP_Y] = poses[step + 1, X] - x, poses[step + 1, Y] - y
                route[last, TOP], highest = min(route[last, TOP], top), max(highest, top)
                continue
        put_timed_motion(route, count, pose_of(poses, step), length, turn, top)
        x, y, _ = advance(pose_of(poses, step), length, turn)
        route[count, SLIP_X], route[count, SLIP_Y] = poses[step + 1, X] - x, poses[step + 1, Y] - y
        count, highest = count + 1, top
    return count


@hot_kernel
def _goes_on(route: Floats, row: int, length: float, turn: float) -> bool:
    """Whether a step has the gear and the curvature of this motion."""
    if not (length or route[row, LENGTH]):
        return turn * route[row, TURN] > 0
    return (
        length * route[row, LENGTH] > 0 and abs(turn / length - route[row, TURN] / route[row, LENGTH]) < _SAME_CURVATURE
    )

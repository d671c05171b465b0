"""Routes, which are tables of motions: writing them, proving them clear, and sampling them into poses."""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.geometry import norm
from swarm_planner.collision.poses import Pose, advance_skewed, wrapped
from swarm_planner.collision.sweep import SweepChecker, last_valid_fraction, pose_clearance
from swarm_planner.compiled import hot_kernel, kernel, lean_kernel, widened

# A route has a row for each motion: the pose where it begins, its length, which is negative in reverse, and its turn.
# Last comes its skew, which is 0 unless it is a slide: a straight at that angle to the left of where the body faces.
X, Y, YAW, LENGTH, TURN, SKEW = range(6)
ROUTE_COLUMNS = 6

NO_MOTION = 1e-7  # in cells and in radians: a motion of less is left out
_MOST_TURN_A_STEP = 0.055  # in radians. Less gives more poses in a bend, whose chords keep closer to the arc
_MOST_DRIFT = 0.028  # the sine of a step's angle to the body's axis: half that turn, even where two motions meet in it
_CHORD_SHORTFALL = 1.005  # a step's arc over its chord, with room to spare
_ROUNDING = 1e-6  # in cells: more than a trip to metres and back can move a pose


@hot_kernel
def pose_of(route: Floats, index: int) -> Pose:
    return route[index, X], route[index, Y], route[index, YAW]


@hot_kernel
def put_motion(route: Floats, count: int, pose: Pose, length: float, turn: float) -> int:
    """Add a motion to `count` others, unless it is none. Returns how many there are."""
    return put_skewed_motion(route, count, pose, length, turn, 0.0)


@hot_kernel
def put_skewed_motion(route: Floats, count: int, pose: Pose, length: float, turn: float, skew: float) -> int:
    if abs(length) < NO_MOTION and abs(turn) < NO_MOTION:
        return count
    route[count, X], route[count, Y], route[count, YAW] = pose
    route[count, LENGTH], route[count, TURN], route[count, SKEW] = length, turn, skew
    return count + 1


def route_of_one(pose: Pose, length: float, turn: float, skew: float = 0.0) -> Floats:
    return np.array([(*pose, length, turn, skew)])


@hot_kernel
def part_way(route: Floats, index: int, share: float) -> Pose:
    length, turn = share * route[index, LENGTH], share * route[index, TURN]
    return advance_skewed(pose_of(route, index), length, turn, route[index, SKEW])


@hot_kernel
def end_of(route: Floats, index: int) -> Pose:
    return part_way(route, index, 1.0)


@lean_kernel
def route_is_clear(checker: SweepChecker, route: Floats) -> bool:
    """For a route that begins with nothing under the robot."""
    clearance = pose_clearance(checker, pose_of(route, 0)) if len(route) else 0.0
    for index in range(len(route)):
        share, clearance = last_valid_fraction(
            checker, pose_of(route, index), clearance, route[index, LENGTH], route[index, TURN], route[index, SKEW]
        )
        if share < 1:
            return False
    return True


@kernel
def sample_route(route: Floats) -> Floats:
    """Poses a cell apart at most, closer in tight turns, with unwrapped yaws.

    They are spread evenly over each run of motions, which ends at a cusp, a slide and a turn on the spot. A run has two
    steps at least, so that a robot can start and stop within it.
    """
    steps_before = np.zeros(len(route) + 1)
    for index in range(len(route)):
        needed = max(abs(route[index, LENGTH]), abs(route[index, TURN]) / _MOST_TURN_A_STEP)
        steps_before[index + 1] = steps_before[index] + needed
    poses = np.empty((int(steps_before[len(route)]) + 3 * len(route) + 1, 3))
    count, first, yaw = 0, 0, route[0, YAW]
    for last in range(len(route)):
        if last + 1 < len(route) and _runs_on(route, last):
            continue
        total = steps_before[last + 1] - steps_before[first]
        steps, index = max(math.ceil(total), 2), first
        for step in range(steps):
            at = steps_before[first] + total * step / steps
            while steps_before[index + 1] < at:
                index += 1
            share = (at - steps_before[index]) / (steps_before[index + 1] - steps_before[index])
            pose = part_way(route, index, share)
            yaw += wrapped(pose[2] - yaw)
            poses[count, 0], poses[count, 1], poses[count, 2] = pose[0], pose[1], yaw
            if count and route[first - (step == 0), LENGTH] == 0:  # exactly where it turns, not just to rounding
                poses[count, 0], poses[count, 1] = poses[count - 1, 0], poses[count - 1, 1]
            count += 1
        first = last + 1
    pose = end_of(route, len(route) - 1)
    if route[len(route) - 1, LENGTH] == 0:
        pose = (poses[count - 1, 0], poses[count - 1, 1], pose[2])
    poses[count, 0], poses[count, 1], poses[count, 2] = pose[0], pose[1], yaw + wrapped(pose[2] - yaw)
    return poses[: count + 1]


@hot_kernel
def _runs_on(route: Floats, index: int) -> bool:
    return route[index, LENGTH] * route[index + 1, LENGTH] > 0 and route[index, SKEW] == route[index + 1, SKEW]


@kernel
def can_be_steered(poses: Floats, min_radius: float, reverses: bool) -> bool:
    """Whether every step runs along the body's axis, in a direction and at a radius that the robot has."""
    for index in range(len(poses) - 1):
        run, rise = poses[index + 1, 0] - poses[index, 0], poses[index + 1, 1] - poses[index, 1]
        turn, length = poses[index + 1, 2] - poses[index, 2], norm(run, rise)
        cos, sin = math.cos(poses[index, 2] + turn / 2), math.sin(poses[index, 2] + turn / 2)
        slides = abs(rise * cos - run * sin) > _MOST_DRIFT * length + _ROUNDING
        too_sharp = abs(turn) * min_radius > _CHORD_SHORTFALL * length + _ROUNDING
        if slides or too_sharp or (run * cos + rise * sin < -_ROUNDING and not reverses):
            return False
    return True


@kernel
def route_along(polyline: Floats, first_yaw: float, last_yaw: float) -> Floats:
    """Straights, with a turn on the spot at each corner and to each end's yaw that is not NaN."""
    route, count, yaw, last = np.empty((2 * len(polyline), ROUTE_COLUMNS)), widened(0), first_yaw, len(polyline) - 1
    for index in range(len(polyline)):
        x, y, following = polyline[index, 0], polyline[index, 1], min(index + 1, last)
        run, rise = polyline[following, 0] - x, polyline[following, 1] - y
        onward = last_yaw if index == last else math.atan2(rise, run) if norm(run, rise) >= NO_MOTION else yaw
        if not math.isnan(onward - yaw):
            count = put_motion(route, count, (x, y, yaw), 0.0, wrapped(onward - yaw))
        count, yaw = put_motion(route, count, (x, y, onward), norm(run, rise), 0.0), onward
    return route[:count]

"""New motions for a timed route: proved clear of the obstacles, within the rules, and each with its top speed."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Singles
from swarm_planner.collision.poses import Pose, advance_skewed
from swarm_planner.collision.sweep import last_valid_fraction, pose_clearance
from swarm_planner.compiled import call_function, hot_kernel, kernel, lean_kernel, widened
from swarm_planner.planning.costs.road_calls import FORBIDDEN, SURCHARGE_IN_TIME, surcharge_of_motion
from swarm_planner.planning.costs.vehicle import Vehicle, toll_of_direction
from swarm_planner.planning.motion.kinematics import MOST_JOINS, Join, address_of_join, new_words
from swarm_planner.planning.motion.limits import MotionLimits, speed_in_turn, speed_toward, speed_with_clearance
from swarm_planner.planning.motion.reeds_shepp import WORD_LENGTH
from swarm_planner.planning.motion.route import LENGTH, NO_MOTION, SKEW, TURN, pose_of
from swarm_planner.planning.traffic.timed_route import TOLL, TOP, put_timed_motion

BLOCKED = -1  # in place of a number of motions
NO_SPEED_LIMITS = np.empty((0, 0), np.float32)

_WORDS_TRIED = 2  # of the ways to join two poses, from the quickest. More find a clear one a little more often
_SHORTEST_RUN = 0.05  # in cells: no robot drives less between two cusps
_SAME_TOP = 1.1  # the ratio of top speeds within one motion. More makes fewer motions, and slower ones
_LIMITS_REACH = 2.01  # in cells: a stride from a pose, and the step after it, which the gate looks at too
_JUST_UNDER = 1 - 2e-6  # a limit that is stored in single precision may have been rounded up


class Linker(NamedTuple):
    """One robot among the obstacles that stand still, and room to work in."""

    vehicle: Vehicle
    limits: MotionLimits
    speed_limits: Singles  # of each cell; empty for none
    join: int  # the address of `Kinematics.join`
    words: Floats
    seconds: Floats  # of each word


def new_linker(vehicle: Vehicle, limits: MotionLimits, speed_limits: Singles, join: int) -> Linker:
    return Linker(vehicle, limits, speed_limits, join, new_words(), np.empty(MOST_JOINS))


@lean_kernel
def add_motion(linker: Linker, route: Floats, count: int, pose: Pose, length: float, turn: float, skew: float) -> int:
    """Add a motion to `count` others, in parts where its top speed changes. Returns how many there are, or BLOCKED."""
    checker, limits = linker.vehicle.checker, linker.limits
    if count == BLOCKED or (abs(length) < NO_MOTION and abs(turn) < NO_MOTION):
        return count
    length, clearance = length if abs(length) >= NO_MOTION else 0.0, pose_clearance(checker, pose)
    if last_valid_fraction(checker, pose, clearance, length, turn, skew)[0] < 1:
        return BLOCKED
    surcharge = _surcharge(linker, pose, length, turn, skew)
    if surcharge >= FORBIDDEN:
        return BLOCKED
    travel, fastest = abs(length) + checker.body.reach * abs(turn), speed_in_turn(limits, length, turn)
    fastest = min(fastest, speed_toward(limits, math.cos(skew), math.sin(skew))) if skew else fastest
    first, done, highest, here = count, 0.0, 0.0, pose
    while done < 1:
        further, top, there = 1.0, fastest, here
        if length and (limits.slow_clearance or linker.speed_limits.size):
            stride = 1.0 if linker.speed_limits.size else max(clearance + checker.margin - limits.slow_clearance, 1.0)
            further = 1.0 if done + (stride + _SHORTEST_RUN) / travel > 1 else done + stride / travel
            there = advance_skewed(pose, further * length, further * turn, skew)
            before, clearance = clearance, pose_clearance(checker, there)
            least = max(max(before, clearance) - stride, (before + clearance - stride) / 2) + checker.margin
            top = min(top, min(speed_with_clearance(limits, least), _limit_near(linker.speed_limits, here)))
        if count == first or max(highest, top) > _SAME_TOP * min(route[count - 1, TOP], top):
            if count == len(route):
                return BLOCKED
            put_timed_motion(route, count, here, 0.0, 0.0, top)
            route[count, SKEW], count, highest = skew, count + 1, top
        route[count - 1, LENGTH] += (further - done) * length
        route[count - 1, TURN] += (further - done) * turn
        route[count - 1, TOLL] += (further - done) * surcharge / limits.speed
        route[count - 1, TOP], highest = min(route[count - 1, TOP], top), max(highest, top)
        done, here = further, there
    return count


@hot_kernel
def _surcharge(linker: Linker, pose: Pose, length: float, turn: float, skew: float) -> float:
    """What the user's prices and weights add to a motion, as a length at top speed."""
    weights, travelling = linker.vehicle.weights, (pose[0], pose[1], pose[2] + skew)
    by_prices = surcharge_of_motion(weights, SURCHARGE_IN_TIME, travelling, length, turn) if weights.road else 0.0
    return by_prices + toll_of_direction(linker.vehicle.steering, length * math.cos(skew), length * math.sin(skew))


@hot_kernel
def _limit_near(speed_limits: Singles, pose: Pose) -> float:
    (rows, columns), limit = speed_limits.shape, math.inf
    for row in range(max(int(pose[1] - _LIMITS_REACH), 0), min(int(pose[1] + _LIMITS_REACH) + 1, rows)):
        for column in range(max(int(pose[0] - _LIMITS_REACH), 0), min(int(pose[0] + _LIMITS_REACH) + 1, columns)):
            limit = min(limit, _JUST_UNDER * speed_limits[row, column])
    return limit


@kernel
def limits_near(speed_limits: Singles, poses: Floats) -> Floats:
    """At each pose, a speed that keeps the limits however the path is sampled anew."""
    limits = np.empty(len(poses))
    for index in range(len(poses)):
        limits[index] = _limit_near(speed_limits, pose_of(poses, index))
    return limits


@kernel
def set_tolls(linker: Linker, route: Floats) -> None:
    """For a route that is known to keep the rules."""
    for row in range(len(route)):
        surcharge = _surcharge(linker, pose_of(route, row), route[row, LENGTH], route[row, TURN], route[row, SKEW])
        route[row, TOLL] = surcharge % FORBIDDEN / linker.limits.speed


@lean_kernel
def quickest_join(linker: Linker, start: Pose, goal: Pose, radius: float, gear: float) -> float:
    """Write the base's ways between two poses, with about how long each takes. Returns the least of those times.

    A robot that is under way in some `gear` must go on in it at first.
    """
    limits, words, least = linker.limits, linker.words, math.inf
    join = Join(start, goal, radius, linker.vehicle.steering.reverses)
    count = int(call_function(linker.join, address_of_join(join), words))
    for word in range(len(linker.seconds)):
        seconds, before, run = 0.0 if word < count else math.inf, gear, math.inf
        for motion in range(WORD_LENGTH if word < count else 0):
            length, turn, skew = words[word, motion, 0], words[word, motion, 1], words[word, motion, 2]
            if abs(length) < NO_MOTION and abs(turn) < NO_MOTION:
                continue
            if before and before * length <= 0:
                is_possible = run >= _SHORTEST_RUN and (seconds > 0 or not gear)
                seconds, run = seconds + limits.speed / limits.acceleration if is_possible else math.inf, 0.0
            seconds += abs(length) / speed_in_turn(limits, length, turn) if length else abs(turn) / limits.turn_rate
            ahead, left = (length * math.cos(skew), length * math.sin(skew)) if skew else (length, 0.0)
            if skew or length < 0:
                seconds += toll_of_direction(linker.vehicle.steering, ahead, left) / limits.speed
                seconds += abs(length) * (1 / speed_toward(limits, ahead, left) - 1 / limits.speed) if skew else 0.0
            before, run = length, run + abs(length)
        linker.seconds[word], least = seconds, min(least, seconds)
    return least


@lean_kernel
def add_join(linker: Linker, route: Floats, count: int, start: Pose, goal: Pose, radius: float, gear: float) -> int:
    """As `add_motion`, for the quickest way between two poses that is clear."""
    seconds, words = linker.seconds, linker.words
    quickest_join(linker, start, goal, radius, gear)
    for _ in range(0 if count == BLOCKED else _WORDS_TRIED):
        best = 0
        for word in range(len(seconds)):
            best = word if seconds[word] < seconds[best] else best
        least, pose, motions = seconds[best], start, widened(count)
        if least == math.inf:
            break
        for word in range(len(seconds)):  # the same curve may stand in several families
            seconds[word] = math.inf if seconds[word] < least + NO_MOTION else seconds[word]
        for motion in range(WORD_LENGTH):
            length, turn, skew = words[best, motion, 0], words[best, motion, 1], words[best, motion, 2]
            motions = add_motion(linker, route, motions, pose, length, turn, skew)
            pose = advance_skewed(pose, length, turn, skew)
        if motions != BLOCKED:
            return motions
    return BLOCKED


@hot_kernel
def easy_radius(linker: Linker) -> float:
    """The tightest turn that the robot can take at its top speed."""
    limits = linker.limits
    at_speed = max(limits.speed / limits.turn_rate, limits.speed**2 / limits.lateral_acceleration)
    return max(at_speed, linker.vehicle.steering.min_radius)

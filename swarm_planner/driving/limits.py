"""What a base can do: its dead band, how fast its commands may change, and how tightly it may turn."""

from __future__ import annotations

import math

from swarm_planner.driving.motion import Velocity
from swarm_planner.driving.settings import FollowerSettings


def above_dead_band(wanted: Velocity, limits: FollowerSettings) -> Velocity:
    if wanted.linear:
        return wanted._replace(linear=_at_least(wanted.linear, min(limits.min_speed, limits.max_speed)))
    return Velocity(turn=_at_least(wanted.turn, min(limits.min_turn_rate, limits.max_turn_rate)).real)


def within_reach(present: Velocity, wanted: Velocity, limits: FollowerSettings) -> Velocity:
    """The nearest to `wanted` that can be commanded one period after `present`."""
    linear = towards(present.linear, wanted.linear, limits.max_acceleration * limits.period)
    turn = towards(present.turn, wanted.turn, limits.max_turn_acceleration * limits.period).real
    if limits.min_turning_radius:
        linear = _fast_enough_to_unwind(linear.real, present, limits)
    if limits.max_lateral_acceleration and abs(linear * turn) > limits.max_lateral_acceleration:
        turn = math.copysign(limits.max_lateral_acceleration / abs(linear), turn)
    return steerable(Velocity(linear, turn), limits.min_turning_radius)


def _fast_enough_to_unwind(speed: float, present: Velocity, limits: FollowerSettings) -> float:
    """At full lock a car's turn falls with its speed, so it brakes no harder than its turn may change."""
    least_turn = abs(present.turn) - limits.max_turn_acceleration * limits.period
    least_speed = min(least_turn * limits.min_turning_radius, abs(present.linear))
    return speed if abs(speed) >= least_speed else math.copysign(least_speed, present.linear.real)


def steerable(velocity: Velocity, min_turning_radius: float) -> Velocity:
    """A car that is asked for too tight a turn makes its tightest, and it cannot slide."""
    if not min_turning_radius:
        return velocity
    speed = velocity.linear.real
    return Velocity(complex(speed), towards(0, velocity.turn, abs(speed) / min_turning_radius).real)


def towards(present: complex, wanted: complex, step: float) -> complex:
    change = wanted - present
    return wanted if abs(change) <= step else present + change * (step / abs(change))


def _at_least(rate: complex, least: float) -> complex:
    return rate * (least / abs(rate)) if 0 < abs(rate) < least else rate

"""What a base can do: its dead band, how fast its commands may change, and how tightly it may turn."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from swarm_planner.driving.motion import Velocity
from swarm_planner.driving.settings import FollowerSettings


def above_dead_band(wanted: Velocity, limits: FollowerSettings) -> Velocity:
    if wanted.linear:
        return wanted._replace(linear=_at_least(wanted.linear, min(limits.min_speed, limits.max_speed)))
    return Velocity(turn=_at_least(wanted.turn, min(limits.min_turn_rate, limits.max_turn_rate)).real)


def share_of_speed_toward(ahead: Any, left: Any, limits: FollowerSettings) -> Any:
    """How much of `max_speed` a move in this direction from the body may have: it lies on two half ellipses."""
    backwards, sideways = (
        max(limits.max_speed / (top or limits.max_speed), 1.0)
        for top in (limits.max_reverse_speed, limits.max_sideways_speed)
    )
    stretched = np.hypot(np.where(ahead < 0, backwards, 1.0) * ahead, sideways * left)
    return np.where(stretched > 0, np.hypot(ahead, left) / np.maximum(stretched, 1e-300), 1.0)


def within_directional_limits(wanted: Velocity, limits: FollowerSettings) -> Velocity:
    """The same arc, driven slowly enough for the way that the body moves."""
    if not wanted.linear or (limits.max_reverse_speed is None and limits.max_sideways_speed is None):
        return wanted
    top = limits.max_speed * float(share_of_speed_toward(wanted.linear.real, wanted.linear.imag, limits))
    share = min(top / abs(wanted.linear), 1.0)
    return Velocity(share * wanted.linear, share * wanted.turn)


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

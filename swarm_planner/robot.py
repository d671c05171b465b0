"""The settings that describe a robot, declared once so that one parameter file serves the planner and the follower."""

from __future__ import annotations

from typing import Any

from swarm_planner.footprint import footprint_text
from swarm_planner.settings import setting

DIFFERENTIAL, HOLONOMIC = "differential", "holonomic"
DEFAULT_SIDEWAYS_WEIGHT = 1.5  # a cart then slides up to about five of its lengths, and turns to face a longer way


def drive() -> Any:
    description = "Whether the robot drives along its axis, or moves any way whatever its yaw, as on mecanum wheels."
    return setting(DIFFERENTIAL, description, choices=(DIFFERENTIAL, HOLONOMIC))


def footprint() -> Any:
    description = "The robot's outline, as for Nav2: [[x, y], ...] in metres. Unset: the disc of robot_radius."
    return setting(None, description, reader=footprint_text)


def min_turning_radius() -> Any:
    description = "The tightest turn of the robot's origin, in metres; 0 if it can turn on the spot."
    return setting(0.0, description, minimum=0, maximum=1_000_000)


def max_speed() -> Any:
    return setting(0.5, "Top speed, in m/s.", minimum=0.01, maximum=100)


def max_reverse_speed() -> Any:
    return setting(None, "Top speed backwards, in m/s, up to max_speed. Unset: max_speed.", minimum=0.01, maximum=100)


def max_sideways_speed() -> Any:
    description = "A holonomic robot's top speed sideways, in m/s, up to max_speed. Unset: max_speed."
    return setting(None, description, minimum=0.01, maximum=100)


def reverse_weight() -> Any:
    description = "The price of a metre driven backwards, against 1 forwards. Unset: enough to face a long way."
    return setting(None, description, minimum=1, maximum=1000)


def sideways_weight() -> Any:
    description = f"The price of a metre that a holonomic robot moves sideways. Unset: {DEFAULT_SIDEWAYS_WEIGHT}."
    return setting(None, description, minimum=1, maximum=1000)


def max_curvature_rate() -> Any:
    description = "How fast a car's curvature may change along its path, in 1/m². Unset: it may jump."
    return setting(None, description, minimum=0.0001, maximum=1_000_000)


def max_acceleration() -> Any:
    return setting(1.0, "Limit on speeding up and braking, in m/s².", minimum=0.01, maximum=100)


def max_turn_rate() -> Any:
    return setting(1.5, "Top rate of turn, in rad/s.", minimum=0.01, maximum=100)


def max_turn_acceleration() -> Any:
    return setting(3.0, "Limit on changing the rate of turn, in rad/s².", minimum=0.01, maximum=100)


def max_lateral_acceleration() -> Any:
    return setting(None, "Limit on speed times rate of turn, in m/s². Unset: no limit.", minimum=0.01, maximum=100)


def slow_clearance() -> Any:
    description = "The robot slows where it has less room than this on a side, in metres; with 0, never."
    return setting(0.15, description, minimum=0, maximum=100)

"""The robot that we build for Gazebo: a disc or a footprint, on two wheels and casters or on a car's four wheels."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from importlib import resources
from string import Template
from typing import Any

import numpy as np

from swarm_planner.errors import InputError
from swarm_planner.footprint import footprint_text
from swarm_planner.world.outline import Points, corners_of, depths_in, inscribed_radius

SMALLEST_ROBOT = 0.05  # metres; a point cannot have wheels
_SIDES = (("left", ""), ("right", "-"))


def robot_model(start: Sequence[float], robot_radius: float, robot: Mapping[str, Any], name: str = "") -> str:
    """`start` may have a yaw, and `robot` a footprint and a min_turning_radius. Only the body can touch an obstacle.

    One of a team has a `name`, which is the namespace of its topics.
    """
    corners, turning_radius = corners_of(footprint_text(robot.get("footprint"))), robot.get("min_turning_radius", 0)
    radius = inscribed_radius(corners) if len(corners) else max(robot_radius, SMALLEST_ROBOT)
    if radius < SMALLEST_ROBOT - 1e-9:
        raise InputError(
            f"footprint must reach {SMALLEST_ROBOT} m all round its origin, for the wheels to fit under it"
        )
    wheel = min(0.25 * radius, 0.2)  # the body of a large robot must still be lower than the obstacles
    wheel_base = _wheel_base(corners, radius, turning_radius) if turning_radius else 0.0
    sizes = {
        "radius": radius,
        "wheel_radius": wheel,
        "wheel_offset": 0.6 * radius,
        "wheel_separation": 1.2 * radius,
        "wheel_base": wheel_base,
        "steering_limit": math.asin(wheel_base / turning_radius) if turning_radius else 0.0,  # as the plugin has it
        "caster_radius": wheel / 2,
        "caster_centre": 0.51 * wheel,  # just off the floor, so that the wheels carry the weight
        "caster_offset": 0.75 * radius,
        "body_height": 2 * wheel,
        "body_level": (0.5 if len(corners) else 1.5) * wheel,  # a polyline rises from its pose; a cylinder is about it
        "centre_of_mass": wheel_base / 2,
        "body_inertia": 2.5 * radius**2,
        "wheel_inertia": 0.4 * wheel**2,
    }
    values = {part: f"{size:.12g}" for part, size in sizes.items()}
    if name:
        values |= {"model": f"robot_{name}", "namespace": f"/{name}", "base_frame": f"{name}/base_link"}
    else:
        values |= {"model": "robot", "namespace": "", "base_frame": "base_link"}
    wheels = [filled("wheel.sdf.in", side=side, sign=sign, **values) for side, sign in _SIDES]
    if turning_radius:
        wheels += [filled("steered_wheel.sdf.in", side=side, sign=sign, **values) for side, sign in _SIDES]
    x, y, *yaw = map(float, start)
    return filled(
        "robot.sdf.in",
        pose=f"{x} {y} 0 0 0 {yaw[0] if yaw else 0}",
        body=_body(corners, values["radius"], values["body_height"]),
        casters="" if turning_radius else filled("casters.sdf.in", **values) + "\n",
        wheels="\n".join(wheels),
        drive=filled("car_drive.sdf.in" if turning_radius else "differential_drive.sdf.in", **values),
        **values,
    )


def filled(template: str, **values: str) -> str:
    text = resources.files(__package__).joinpath(template).read_text(encoding="utf-8")
    return Template(text.rstrip("\n")).substitute(values)


def _body(corners: Points, radius: str, height: str) -> str:
    if not len(corners):
        return f"<cylinder><radius>{radius}</radius><length>{height}</length></cylinder>"
    points = "".join(f"<point>{corner.real} {corner.imag}</point>" for corner in corners.tolist())
    return f"<polyline>{points}<height>{height}</height></polyline>"


def _wheel_base(corners: Points, radius: float, turning_radius: float) -> float:
    """The rear axle is at the origin, and the front one as far ahead as the body covers it and the turn allows."""
    longest = 0.45 * radius  # within the inscribed disc
    if len(corners):
        places = np.linspace(0, corners.real.max(), 100, dtype=np.complex128)
        is_covered = np.logical_and.accumulate(depths_in(corners, places) >= 0.9 * radius)
        longest = max(longest, float(places[is_covered][-1].real))
    return min(longest, 0.7 * turning_radius)

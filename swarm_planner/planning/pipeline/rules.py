"""What the rules of the road change about a request, besides its costs."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from swarm_planner.planning.pipeline.request import Request, Solution

_OVERSHOT_ANGLE = 0.3  # in radians: a car that has overshot its goal is not sent round the block to turn by less

Solver = Callable[[Request], tuple[Request, Solution]]


def forgiving_an_overshoot(request: Request, solve: Solver) -> tuple[Request, Solution]:
    """A robot that has driven just past its goal in a one-way zone stays where it is."""
    road, settings, asked = request.prepared.road, request.settings, request.poses
    allowed = max(settings.overshoot_tolerance / request.prepared.world.resolution, request.tolerance)
    if road is None or len(asked) > 2 or math.dist(*asked) > allowed or not road.forbids(asked[:1], asked[1:])[0]:
        return solve(request)
    motion = request.motion
    if request.needs.has_headings:
        (first, last), turns_on_the_spot = motion.yaws, request.robot().kinematics.turns_on_the_spot
        is_near_enough = not turns_on_the_spot and abs(math.remainder(last - first, math.tau)) <= _OVERSHOT_ANGLE
        motion = motion._replace(yaws=np.array([first, first if is_near_enough else last]), speed=0.0, earlier=None)
    relaxed, solution = solve(request._replace(poses=asked[[0, 0]], motion=motion))
    return relaxed._replace(poses=asked, tolerance=allowed), solution


def with_lawful_escapes(request: Request) -> Request:
    """A tight start's ways out keep the rules too, if any does."""
    road, escapes = request.prepared.road, request.escapes
    if road is None or escapes is None:
        return request
    lawful = escapes.where(~road.forbids(request.poses[:1], escapes.points))
    return request._replace(escapes=lawful) if len(lawful.costs) else request

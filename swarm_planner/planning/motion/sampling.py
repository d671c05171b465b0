"""A finished path between its poses: by time, by distance, and its curvature."""

from __future__ import annotations

import numpy as np

from swarm_planner.arrays import Floats

_LEAST_SLIDE = 0.03  # the sine of a step's angle to the body's axis. With less it runs along that, as a chord does


def poses_at_times(poses: Floats, times: Floats, speeds: Floats, moments: Floats) -> Floats:
    """As the check in time has it: in a step the speed changes evenly with time, and the pose with the distance."""
    if len(poses) == 1:
        return poses.repeat(len(moments), axis=0)
    steps = (np.searchsorted(times, moments, side="right") - 1).clip(0, len(poses) - 2)
    shares = ((moments - times[steps]) / np.diff(times)[steps]).clip(0, 1)
    before, after = np.abs(speeds[steps]), np.abs(speeds[steps + 1])
    means = np.divide(
        2 * before + (after - before) * shares, before + after, np.ones(len(steps)), where=before + after > 0
    )
    return _between(poses, steps + shares * means)


def poses_at_distances(poses: Floats, distances: Floats, wanted: Floats) -> Floats:
    """Where the robot turns on the spot, it is the pose after the turn."""
    return _between(poses, np.interp(wanted, distances, np.arange(len(poses))))


def directions_of_travel(poses: Floats) -> Floats:
    """At each pose, along the body's axis or against it; or, where the robot slides, along its next step."""
    yaws = np.unwrap(poses[:, 2])
    in_the_body = np.diff(poses[:, :2], axis=0) @ (1, 1j) * np.exp(-0.5j * (yaws[:-1] + yaws[1:]))
    slides = np.abs(in_the_body.imag) > _LEAST_SLIDE * np.abs(in_the_body)
    skews = np.where(slides, np.angle(in_the_body), np.pi * (in_the_body.real < 0))
    directions = poses[:, 2] + np.append(skews, skews[-1:].sum())
    return np.arctan2(np.sin(directions), np.cos(directions))


def curvatures_of_steps(poses: Floats, gears: Floats) -> Floats:
    """At each pose, the turn over the travel of the steps beside it. Infinite within a turn on the spot."""
    travels, turns = np.hypot(*np.diff(poses[:, :2], axis=0).T), np.diff(np.unwrap(poses[:, 2]))

    def beside(of_steps: Floats) -> Floats:
        return np.append(of_steps, 0.0) + np.append(0.0, of_steps)

    on_the_spot = np.where(beside(turns) == 0, 0.0, np.copysign(np.inf, beside(turns)))
    return np.divide(beside(turns * gears), beside(travels), on_the_spot, where=beside(travels) > 0)


def curvatures_of_corners(points: Floats) -> Floats:
    """At each point of a polyline, the angle between its steps over their mean length. An end has its neighbour's."""
    if len(points) < 3:
        return np.zeros(len(points))
    steps = np.diff(points, axis=0) @ (1, 1j)
    turns, lengths = np.angle(steps[1:] * steps[:-1].conj()), (np.abs(steps[1:]) + np.abs(steps[:-1])) / 2
    return np.pad(np.divide(turns, lengths, np.zeros(len(turns)), where=lengths > 0), 1, "edge")


def _between(poses: Floats, places: Floats) -> Floats:
    """`places` are fractional numbers of poses."""
    numbers = np.arange(len(poses))
    x, y, yaws = (np.interp(places, numbers, each) for each in (poses[:, 0], poses[:, 1], np.unwrap(poses[:, 2])))
    return np.column_stack([x, y, np.arctan2(np.sin(yaws), np.cos(yaws))])

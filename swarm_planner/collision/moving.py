"""The exact check against moving circles, in continuous time. Only this may declare a trajectory clear of them.

It advances conservatively: with some gap, nothing can happen until robot and circle together have moved that far.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Integers
from swarm_planner.collision.geometry import distance_to_point, norm
from swarm_planner.collision.poses import Pose
from swarm_planner.compiled import hot_kernel, kernel, widened

_TOUCHING = 2e-3  # in cells: a smaller gap counts as contact. Less lets a graze take longer to prove


class Tracks(NamedTuple):
    """Circles that move in straight lines between their rows, and exist from their first time to their last."""

    radii: Floats
    firsts: Integers  # where each circle's rows begin; one more at the end
    rows: Floats  # t, x, y. A row at infinity has the place of the one before


class Trajectory(NamedTuple):
    """In a step the speed changes evenly with time, and the pose with the distance or, on the spot, with time."""

    poses: Floats
    times: Floats
    speeds: Floats  # not negative


class Outline(NamedTuple):
    corners: Floats  # none for a disc
    radius: float  # the disc's, or that of the circle round the corners


@hot_kernel
def pose_at_time(trajectory: Trajectory, step: int, time: float) -> Pose:
    """Within the step that leaves this pose."""
    poses, times, speeds = trajectory
    last = min(step + 1, len(poses) - 1)
    share = (time - times[step]) / (times[last] - times[step]) if times[last] > times[step] else 0.0
    if speeds[step] + speeds[last] > 0:
        share *= (2 * speeds[step] + (speeds[last] - speeds[step]) * share) / (speeds[step] + speeds[last])
    return (
        poses[step, 0] + share * (poses[last, 0] - poses[step, 0]),
        poses[step, 1] + share * (poses[last, 1] - poses[step, 1]),
        poses[step, 2] + share * (poses[last, 2] - poses[step, 2]),
    )


@hot_kernel
def centre_at(rows: Floats, row: int, last: int, time: float) -> tuple[float, float]:
    """On the line from a row to the next, if there is one up to `last`."""
    following = min(row + 1, last)
    share = (time - rows[row, 0]) / (rows[following, 0] - rows[row, 0]) if following > row else 0.0
    return (
        rows[row, 1] + share * (rows[following, 1] - rows[row, 1]),
        rows[row, 2] + share * (rows[following, 2] - rows[row, 2]),
    )


@hot_kernel
def distance_from_robot(outline: Outline, pose: Pose, x: float, y: float, ample: float) -> float:
    """From a point to the filled robot, negative inside; only a lower bound where it is over `ample`."""
    corners, from_circle = outline.corners, norm(x - pose[0], y - pose[1]) - outline.radius
    if from_circle > ample or not len(corners):
        return from_circle
    cos, sin = math.cos(pose[2]), math.sin(pose[2])
    ahead, left = (x - pose[0]) * cos + (y - pose[1]) * sin, (y - pose[1]) * cos - (x - pose[0]) * sin
    nearest, inside = math.inf, False
    for index in range(len(corners)):
        from_x, from_y, to_x, to_y = corners[index - 1, 0], corners[index - 1, 1], corners[index, 0], corners[index, 1]
        nearest = min(nearest, distance_to_point((from_x, from_y, to_x, to_y), ahead, left))
        if (from_y > left) != (to_y > left) and ahead < from_x + (left - from_y) * (to_x - from_x) / (to_y - from_y):
            inside = not inside
    return -nearest if inside else nearest


@kernel
def first_contact(outline: Outline, trajectory: Trajectory, tracks: Tracks) -> tuple[int, float]:
    """The first circle to touch the robot before it arrives, and when; -1 if none does."""
    poses, times, fastest = trajectory.poses, trajectory.times, 0.0
    for step in range(len(poses) - 1):
        travel = norm(poses[step + 1, 0] - poses[step, 0], poses[step + 1, 1] - poses[step, 1])
        travel += outline.radius * abs(poses[step + 1, 2] - poses[step, 2]) if len(outline.corners) else 0.0
        fastest = max(fastest, 2 * travel / (times[step + 1] - times[step]))  # twice the mean, if from rest
    culprit, when = -1, times[len(times) - 1]
    for circle in range(len(tracks.radii)):
        contact = _contact_with(outline, trajectory, fastest, tracks, circle, when)
        if contact <= when:
            culprit, when = circle, contact
    return culprit, when


@hot_kernel
def _step_at(times: Floats, first: int, time: float) -> int:
    """The last step from `first` on that has begun by then."""
    last = max(len(times) - 2, 0)
    while first < last:
        middle = (first + last + 1) // 2
        first, last = (middle, last) if times[middle] <= time else (first, middle - 1)
    return first


@kernel
def gaps_at_the_outset(outline: Outline, pose: Pose, tracks: Tracks) -> Floats:
    """From the robot to each circle's rim at time 0; infinite for one that is not there then."""
    gaps, rows = np.full(len(tracks.radii), math.inf), tracks.rows
    for circle in range(len(gaps)):
        first, last = tracks.firsts[circle], tracks.firsts[circle + 1] - 1
        if rows[first, 0] <= 0 <= rows[last, 0]:
            x, y = centre_at(rows, first + _step_at(rows[first : last + 1, 0], widened(0), 0.0), last, 0.0)
            gaps[circle] = distance_from_robot(outline, pose, x, y, math.inf) - tracks.radii[circle]
    return gaps


@hot_kernel
def _contact_with(
    outline: Outline, trajectory: Trajectory, fastest: float, tracks: Tracks, circle: int, until: float
) -> float:
    rows, radius, last, step = tracks.rows, tracks.radii[circle], tracks.firsts[circle + 1] - 1, widened(0)
    for row in range(tracks.firsts[circle], max(last, tracks.firsts[circle] + 1)):
        following = min(row + 1, last)
        time, end = max(rows[row, 0], 0.0), min(rows[following, 0], until)
        moves = norm(rows[following, 1] - rows[row, 1], rows[following, 2] - rows[row, 2])
        duration = rows[following, 0] - rows[row, 0]
        closing = fastest + (moves / duration if moves else 0.0)
        while time <= end:
            step = _step_at(trajectory.times, step, time)
            x, y = centre_at(rows, row, last, time)
            gap = distance_from_robot(outline, pose_at_time(trajectory, step, time), x, y, radius + 1) - radius
            later = time + (gap - _TOUCHING / 2) / closing
            if not (gap >= _TOUCHING and later > time):  # a circle too fast for the clock's digits proves nothing
                return time
            time = later
    return math.inf

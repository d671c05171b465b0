"""The exact check of two robots against each other, in continuous time. Only this may declare them apart.

Like the check against moving circles it advances conservatively. Each robot stays at the end of its trajectory.
"""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.arrays import Floats, Integers
from swarm_planner.collision.geometry import Segment, norm
from swarm_planner.collision.moving import Outline, Trajectory, distance_from_robot, pose_at_time
from swarm_planner.collision.poses import Pose
from swarm_planner.collision.sweep import edge_of
from swarm_planner.compiled import hot_kernel, kernel, lean_kernel

TOUCHING = 2e-3  # in cells: a smaller gap counts as contact. Less lets a graze take longer to prove


@lean_kernel
def gap_between(first: Outline, first_pose: Pose, second: Outline, second_pose: Pose, ample: float) -> float:
    """Between two filled bodies, and not over 0 where they overlap; only a lower bound where it is over `ample`."""
    gap = norm(first_pose[0] - second_pose[0], first_pose[1] - second_pose[1]) - first.radius - second.radius
    if gap > ample or not (len(first.corners) or len(second.corners)):
        return gap
    gap = math.inf
    for turn in range(2):
        body, pose = (second, second_pose) if turn else (first, first_pose)
        other, other_pose = (first, first_pose) if turn else (second, second_pose)
        if not len(body.corners):
            return distance_from_robot(other, other_pose, pose[0], pose[1], math.inf) - body.radius
        cos, sin, other_cos, other_sin = (
            math.cos(pose[2]),
            math.sin(pose[2]),
            math.cos(other_pose[2]),
            math.sin(other_pose[2]),
        )
        for corner in range(len(body.corners) if len(other.corners) else 0):
            edge = edge_of(body.corners, corner, pose[0], pose[1], cos, sin)
            gap = min(gap, distance_from_robot(other, other_pose, edge[0], edge[1], math.inf))
            for facing in range(0 if turn else len(other.corners)):
                if _cross(edge, edge_of(other.corners, facing, other_pose[0], other_pose[1], other_cos, other_sin)):
                    gap = min(gap, 0.0)
    return gap


@hot_kernel
def _cross(first: Segment, second: Segment) -> bool:
    return _parts(first, second) and _parts(second, first)


@hot_kernel
def _parts(line: Segment, other: Segment) -> bool:
    """Whether the other's ends lie on opposite sides of a line."""
    run, rise = line[2] - line[0], line[3] - line[1]
    return (run * (other[1] - line[1]) - rise * (other[0] - line[0])) * (
        run * (other[3] - line[1]) - rise * (other[2] - line[0])
    ) < 0


@kernel
def first_meeting(first: Outline, first_way: Trajectory, second: Outline, second_way: Trajectory) -> float:
    """When two robots first touch; infinite if they never do."""
    by_origins = _top_speed_of_origin(first_way) + _top_speed_of_origin(second_way)
    end = max(first_way.times[len(first_way.times) - 1], second_way.times[len(second_way.times) - 1])
    time, first_step, second_step = 0.0, 0, 0
    while True:
        first_step, second_step = _step_by(first_way, first_step, time), _step_by(second_way, second_step, time)
        first_pose, second_pose = pose_at_time(first_way, first_step, time), pose_at_time(second_way, second_step, time)
        gap = gap_between(first, first_pose, second, second_pose, 1.0)
        if not gap >= TOUCHING:
            return time
        if time >= end:
            return math.inf
        # A body's corners may be much faster than its origin, but only that of the present steps need be allowed for.
        first_speed, first_ends = _speed_in_step(first, first_way, first_step)
        second_speed, second_ends = _speed_in_step(second, second_way, second_step)
        later = min(time + (gap - TOUCHING / 2) / (first_speed + second_speed), min(first_ends, second_ends))
        apart = norm(first_pose[0] - second_pose[0], first_pose[1] - second_pose[1]) - first.radius - second.radius
        if apart > TOUCHING:
            later = max(later, time + (apart - TOUCHING / 2) / by_origins)
        if not later > time:  # a robot too fast for the clock's digits proves nothing
            return time
        time = min(later, end)


@hot_kernel
def _step_by(way: Trajectory, step: int, time: float) -> int:
    """The last pose, from this one on, that the robot has reached by then."""
    while step + 1 < len(way.times) and way.times[step + 1] <= time:
        step += 1
    return step


@hot_kernel
def _peak_rate(way: Trajectory, step: int) -> float:
    """The largest share of a step that is done in a second."""
    enters, leaves = way.speeds[step], way.speeds[step + 1]
    unevenness = 2 * max(enters, leaves) / (enters + leaves) if enters + leaves > 0 else 1.0
    return unevenness / (way.times[step + 1] - way.times[step])


@hot_kernel
def _length_of(poses: Floats, step: int) -> float:
    return norm(poses[step + 1, 0] - poses[step, 0], poses[step + 1, 1] - poses[step, 1])


@hot_kernel
def _top_speed_of_origin(way: Trajectory) -> float:
    fastest = 0.0
    for step in range(len(way.times) - 1):
        fastest = max(fastest, _length_of(way.poses, step) * _peak_rate(way, step))
    return fastest


@hot_kernel
def _speed_in_step(outline: Outline, way: Trajectory, step: int) -> tuple[float, float]:
    """The most that any point of the robot has, and when the step ends."""
    if step + 1 == len(way.times):
        return 0.0, math.inf
    turning = outline.radius * abs(way.poses[step + 1, 2] - way.poses[step, 2]) if len(outline.corners) else 0.0
    return (_length_of(way.poses, step) + turning) * _peak_rate(way, step), way.times[step + 1]


@kernel
def last_poses_near(
    outline: Outline, poses: Floats, other: Outline, other_poses: Floats, before: Integers, distance: float
) -> Integers:
    """For each pose, the last of the other's poses `before` some number that is within a distance of it, or -1."""
    lasts, longest = np.empty(len(poses), np.int64), 1e-9
    for step in range(len(other_poses) - 1):
        longest = max(longest, _length_of(other_poses, step))
    for index in range(len(poses)):
        pose, last = (poses[index, 0], poses[index, 1], poses[index, 2]), before[index] - 1
        while last >= 0:
            there = other_poses[last, 0], other_poses[last, 1], other_poses[last, 2]
            spare = norm(pose[0] - there[0], pose[1] - there[1]) - outline.radius - other.radius - distance
            if spare < 0 and gap_between(outline, pose, other, there, math.inf) < distance:
                break
            last -= 1 + int(min(max(spare, 0.0) / longest, len(other_poses)))
        lasts[index] = max(last, -1)
    return lasts

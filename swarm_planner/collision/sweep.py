"""The exact check for a robot with a heading. Only this may declare a sweep clear for one.

A sweep is proved by conservative advancement (B. Mirtich, Impulse-based Dynamic Simulation of Rigid Body Systems,
1996): with some clearance, the robot may move until a point of it has gone that far. Only the outline is watched,
since nothing gets under a robot but across it; `stands_clear` sees to the first pose.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Flags, Floats, Singles
from swarm_planner.collision.body import Body, contains, placed
from swarm_planner.collision.checker import (
    FIELD_ROUNDING,
    CollisionChecker,
    clearance_lower_bound,
    exact_clearance,
    segment_clearances,
)
from swarm_planner.collision.geometry import Segment, clamp, norm
from swarm_planner.collision.obstacles import ObstacleIndex, distance_nearby, distance_to_obstacles
from swarm_planner.collision.poses import Pose, advance_skewed
from swarm_planner.compiled import hot_kernel, kernel, lean_kernel

# Poses joined by chords stray less than this from the arcs that they were sampled on.
CHORD_ALLOWANCE = 0.02
LEAST_CLEARANCE = 0.05  # with less, a motion ends
# In cells: with less clearance an outline counts as touching. Less lets a graze take longer to prove.
LEAST_PROVED = 0.002
_FIELD_SUFFICES = 1.0  # with this much clearance shown by the field, exact distances would add little
_BOLD_STRIDE = 1.7  # in clearances: a stride holds if those at its two ends add up to it
_BOUND_KEPT = 0.6  # of the distance that the field shows; the rest is the stride. More is closer, and slower
_EXACT_STRIDE = 2.0  # in cells, of an edge that is measured exactly at a time
_FIELD_ERROR = 0.75  # the most that a point differs from its cell, or `distance_at` from the truth


class SweepChecker(NamedTuple):
    """The obstacles as one robot meets them. A disc has only an origin, and an outline needs one only on a costmap."""

    origin: CollisionChecker
    checks_origin: bool
    body: Body
    distances: Singles  # from each cell's centre to what the outline keeps off
    solid: ObstacleIndex  # and that itself
    padding: float  # the distance to keep from it
    margin: float = 0.0  # more to keep, for as long as a search can afford it


@hot_kernel
def distance_at(distances: Singles, x: float, y: float) -> float:
    """A close lower bound on the distance to an obstacle. Its square, less x² + y², is concave between the centres."""
    rows, columns = distances.shape
    across, up = clamp(x - 0.5, 0.0, columns - 1.0), clamp(y - 0.5, 0.0, rows - 1.0)
    left, bottom = np.uint64(int(across)), np.uint64(int(up))
    right, top = left + np.uint64(across < columns - 1), bottom + np.uint64(up < rows - 1)
    rightward, upward = across - int(across), up - int(up)
    below = _squared(distances[bottom, left]) * (1 - rightward) + _squared(distances[bottom, right]) * rightward
    above = _squared(distances[top, left]) * (1 - rightward) + _squared(distances[top, right]) * rightward
    squared = below * (1 - upward) + above * upward - rightward * (1 - rightward) - upward * (1 - upward)
    return math.sqrt(squared if squared > 0 else 0.0) - abs(x - 0.5 - across) - abs(y - 0.5 - up) - FIELD_ROUNDING


@hot_kernel
def _squared(distance: float) -> float:
    return np.float64(distance) * distance if distance > 0 else 0.0


@hot_kernel
def gap_of_discs(checker: SweepChecker, x: float, y: float, cos: float, sin: float, ample: float) -> float:
    """A lower bound on the clearance of the discs inside the body, which is close unless it is over `ample`.

    The outline's clearance falls short of theirs by the body's slack at most.
    """
    discs, distances, gap = checker.body.discs, checker.distances, math.inf
    last_column, last_row = distances.shape[1] - 1.0, distances.shape[0] - 1.0
    for index in range(len(discs)):
        ahead, left, radius = discs[index, 0], discs[index, 1], discs[index, 2] + checker.padding
        disc_x, disc_y = x + ahead * cos - left * sin, y + ahead * sin + left * cos
        cell = np.uint64(int(clamp(disc_y, 0.0, last_row))), np.uint64(int(clamp(disc_x, 0.0, last_column)))
        own = distances[cell] - _FIELD_ERROR - radius
        if own < gap and own < ample:
            own = distance_at(distances, disc_x, disc_y) - radius
        gap = own if own < gap else gap
    return gap


@hot_kernel
def gap_to_border(checker: SweepChecker, x: float, y: float, cos: float, sin: float) -> float:
    """A lower bound on how far the robot is from leaving the map, which is exact when that is near."""
    field, corners = checker.origin.field, checker.body.corners
    inside = min(min(x, field.width - x), min(y, field.height - y))
    if inside > 2 * checker.body.reach:
        return inside - checker.body.reach
    for index in range(len(corners)):
        corner_x = x + corners[index, 0] * cos - corners[index, 1] * sin
        corner_y = y + corners[index, 0] * sin + corners[index, 1] * cos
        inside = min(inside, min(corner_x, field.width - corner_x), min(corner_y, field.height - corner_y))
    return inside


@lean_kernel
def pose_clearance(checker: SweepChecker, pose: Pose) -> float:
    """A lower bound on the clearance at a pose, which is exact when it is under half a cell."""
    x, y, yaw = pose
    cos, sin = math.cos(yaw), math.sin(yaw)
    clearance, body, keep = gap_to_border(checker, x, y, cos, sin), checker.body, checker.padding + checker.margin
    if checker.checks_origin:
        margin = 0.0 if len(body.corners) else checker.margin
        bound = clearance_lower_bound(checker.origin.field, (x, y, x, y))
        if bound < _FIELD_SUFFICES + margin:
            bound = exact_clearance(checker.origin, (x, y, x, y), 2 * _FIELD_SUFFICES + margin)
        clearance = min(clearance, bound - margin)
    gap = gap_of_discs(checker, x, y, cos, sin, body.slack + checker.margin + 2 * _FIELD_SUFFICES) - checker.margin
    if gap - body.slack >= _FIELD_SUFFICES or gap < -_FIELD_ERROR or clearance < 0:
        return min(clearance, gap - body.slack)
    nearest = max(gap, _FIELD_SUFFICES) + keep
    for index in range(len(body.corners)):
        nearest = _edge_distance(checker, edge_of(body.corners, index, x, y, cos, sin), keep, nearest)
    return min(clearance, max(nearest - keep, gap - body.slack))


@hot_kernel
def edge_of(corners: Floats, index: int, x: float, y: float, cos: float, sin: float) -> Segment:
    """The edge that leaves a corner, with the robot placed."""
    following = index + 1 if index + 1 < len(corners) else 0
    ahead, left, to_ahead, to_left = corners[index, 0], corners[index, 1], corners[following, 0], corners[following, 1]
    return (
        x + ahead * cos - left * sin, y + ahead * sin + left * cos,
        x + to_ahead * cos - to_left * sin, y + to_ahead * sin + to_left * cos,
    )  # fmt: skip


@hot_kernel
def _edge_distance(checker: SweepChecker, edge: Segment, keep: float, limit: float) -> float:
    """A lower bound, up to `limit`. It strides along the edge by the field, and is exact where that shows little."""
    from_x, from_y, to_x, to_y = edge
    length, along = norm(to_x - from_x, to_y - from_y), 0.0
    while along < length and limit > keep:
        x, y = from_x + (to_x - from_x) * along / length, from_y + (to_y - from_y) * along / length
        distance = distance_at(checker.distances, x, y)
        if distance < _FIELD_SUFFICES + keep:
            along = min(along + _EXACT_STRIDE, length)
            piece = (x, y, from_x + (to_x - from_x) * along / length, from_y + (to_y - from_y) * along / length)
            limit = distance_nearby(checker.solid, piece, min(limit, _FIELD_SUFFICES + keep))
        else:
            limit = min(limit, keep + _BOUND_KEPT * (distance - keep))
            along += distance - limit
    return limit


@lean_kernel
def last_valid_fraction(
    checker: SweepChecker, pose: Pose, clearance: float, length: float, turn: float, skew: float
) -> tuple[float, float]:
    """How much of a motion is proved clear, from a pose with this clearance, and the clearance where that ends."""
    travel, share, boldness = abs(length) + checker.body.reach * abs(turn) + 1e-12, 0.0, _BOLD_STRIDE
    while share < 1 and clearance > CHORD_ALLOWANCE:
        further = min(share + boldness * (clearance - CHORD_ALLOWANCE) / travel, 1.0)
        there = pose_clearance(checker, advance_skewed(pose, further * length, further * turn, skew))
        if there >= LEAST_CLEARANCE and clearance + there - 2 * CHORD_ALLOWANCE >= (further - share) * travel:
            share, clearance, boldness = further, there, _BOLD_STRIDE
        elif boldness > 1:
            boldness = 1.0
        else:
            break
    return share, clearance


def stands_clear(checker: SweepChecker, poses: Floats, clearance: float = LEAST_CLEARANCE) -> Flags:
    """At which of these poses the filled robot has this clearance."""
    clear, may_cover = _outlines_clear(checker, poses, clearance)
    for index in np.flatnonzero(may_cover):
        clear[index] = not _covers_obstacle(checker, poses[index])
    return clear


@kernel
def _outlines_clear(checker: SweepChecker, poses: Floats, clearance: float) -> tuple[Flags, Flags]:
    """Where the outline is clear, and where it is but an obstacle is within the robot's reach."""
    clear, may_cover = np.empty(len(poses), np.bool_), np.empty(len(poses), np.bool_)
    for index in range(len(poses)):
        x, y, reach = poses[index, 0], poses[index, 1], checker.body.reach
        clear[index] = pose_clearance(checker, (x, y, poses[index, 2])) >= clearance
        may_cover[index] = clear[index] and reach > 0 and distance_at(checker.distances, x, y) <= reach
    return clear, may_cover


def _covers_obstacle(checker: SweepChecker, pose: Floats) -> bool:
    """For an outline that is clear, so that every obstacle is wholly under the robot or wholly outside it."""
    corners, (rows, columns) = placed(checker.body.corners, pose), checker.distances.shape
    lowest, highest = corners.min(axis=0), corners.max(axis=0)
    (left, bottom), (right, top) = lowest.astype(int), highest.astype(int) + 1
    blocked = checker.solid.pyramid[: rows * columns].reshape(rows, columns)[bottom:top, left:right]
    circles = checker.solid.circles[:, :2]
    if not blocked.any() and not len(circles):
        return False
    squares = np.argwhere(blocked)[:, ::-1] + (left + 0.5, bottom + 0.5)
    centres = np.vstack([squares, circles[((circles >= lowest) & (circles <= highest)).all(axis=1)]])
    return bool(contains(corners, centres).any())


def sweeps_clear(checker: SweepChecker, poses: Floats, least: float = LEAST_PROVED) -> bool:
    """Whether a robot that moves evenly in x, y and yaw from each pose to the next touches nothing.

    An outline passes if it always has the `least` clearance, and fails if it ever has under half of that.
    """
    starts, ends = poses[: max(len(poses) - 1, 1), :2].copy(), poses[min(len(poses) - 1, 1) :, :2].copy()
    if not np.isfinite(poses).all():
        return False
    if checker.checks_origin and segment_clearances(checker.origin, starts, ends, FIELD_ROUNDING).min() < 0:
        return False
    if not len(checker.body.corners):
        return True
    outline = checker._replace(checks_origin=False, margin=0.0)
    return bool(stands_clear(outline, poses[:1], least)[0]) and steps_are_clear(outline, poses, least)


@kernel
def steps_are_clear(checker: SweepChecker, poses: Floats, least: float) -> bool:
    """For poses that begin with nothing under the robot."""
    allowance = 0.0  # how far any point may still move
    for index in range(len(poses) - 1):
        x, y, yaw = poses[index, 0], poses[index, 1], poses[index, 2]
        run, rise, turn = poses[index + 1, 0] - x, poses[index + 1, 1] - y, poses[index + 1, 2] - yaw
        travel = norm(run, rise) + checker.body.reach * abs(turn)
        while allowance < travel:
            share = allowance / travel
            clearance = pose_clearance(checker, (x + share * run, y + share * rise, yaw + share * turn))
            if not clearance >= least:
                return False
            allowance += clearance - least / 2
        allowance -= travel
    return True


@kernel
def least_outline_distance(checker: SweepChecker, poses: Floats) -> float:
    """The exact least distance from the outline to an obstacle, at these poses."""
    gaps, tightest, nearest = np.empty(len(poses)), 0, math.inf
    for index in range(len(poses)):
        yaw = poses[index, 2]
        gaps[index] = gap_of_discs(checker, poses[index, 0], poses[index, 1], math.cos(yaw), math.sin(yaw), math.inf)
        tightest = index if gaps[index] < gaps[tightest] else tightest
    for turn in range(len(poses)):
        index = (tightest + turn) % len(poses)
        if gaps[index] + checker.padding - checker.body.slack < nearest:
            nearest = _outline_distance(checker, (poses[index, 0], poses[index, 1], poses[index, 2]), nearest)
    return nearest


@kernel
def outline_distances(checker: SweepChecker, poses: Floats, limit: float) -> Floats:
    """The same at each pose, up to a limit."""
    distances = np.full(len(poses), limit)
    for index in range(len(poses)):
        x, y, yaw = poses[index, 0], poses[index, 1], poses[index, 2]
        if gap_of_discs(checker, x, y, math.cos(yaw), math.sin(yaw), math.inf) - checker.body.slack < limit:
            distances[index] = _outline_distance(checker, (x, y, yaw), limit)
    return distances


@lean_kernel
def _outline_distance(checker: SweepChecker, pose: Pose, limit: float) -> float:
    cos, sin = math.cos(pose[2]), math.sin(pose[2])
    for corner in range(len(checker.body.corners)):
        limit = distance_to_obstacles(
            checker.solid, edge_of(checker.body.corners, corner, pose[0], pose[1], cos, sin), limit
        )
    return limit

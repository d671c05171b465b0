"""The trajectories near a path: a B-spline of lateral offsets, a top speed that varies along it, and a late start."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from swarm_planner.arrays import Floats, Integers
from swarm_planner.collision.geometry import norm
from swarm_planner.collision.poses import Pose, wrapped
from swarm_planner.compiled import hot_kernel, kernel
from swarm_planner.planning.motion.route import pose_of
from swarm_planner.planning.motion.speed_profile import signed_lengths

_TIGHT_TURN = 0.04  # a step's turn, past which a path is left as it is
_TIGHT_RADIUS = 1.5  # in turning radii, likewise
_MOST_TURN_A_STEP = 0.05  # in radians: a little under a route's, so that the poses pass the same check of steering


class CandidateLayout(NamedTuple):
    """A candidate holds the offsets' control points, as many shares of the top speed, and last the delay in seconds."""

    spans: int  # of the B-spline, which has one control point more
    first_share: int
    delay: int

    @classmethod
    def for_spans(cls, spans: int) -> CandidateLayout:
        return cls(spans, spans + 1, 2 * (spans + 1))

    def candidate(self, offsets: ArrayLike, shares: ArrayLike, delay: float) -> Floats:
        """One number stands for all of its kind."""
        candidate = np.empty(self.delay + 1)
        candidate[: self.first_share] = offsets
        candidate[self.first_share : self.delay] = shares
        candidate[self.delay] = delay
        return candidate


class LateralOffsets(NamedTuple):
    """A row for each of some poses of the path."""

    poses: Floats
    normals: Floats  # to the left, and shorter near a pose that may not move
    places: Floats  # on the B-spline, in spans


def lateral_offsets(
    poses: Floats, fixed: Integers, min_radius: float, span: float, spans: int, easing: float
) -> LateralOffsets:
    """Ends, cusps, tight turns and the `fixed` poses stay where they are, and so does all beyond the last span.

    An offset takes its full effect `easing` away from those.
    """
    lengths, turns = signed_lengths(poses), np.abs(np.diff(poses[:, 2]))
    stations = np.append(0, np.abs(lengths).cumsum())
    held = (turns > _TIGHT_TURN) | (turns * min_radius * _TIGHT_RADIUS > np.abs(lengths)) | (lengths == 0)
    held[1:] |= lengths[1:] * lengths[:-1] < 0
    pins = np.sort(np.concatenate([stations[:-1][held], stations[1:][held], stations[fixed], [0, stations[-1]]]))
    after = np.searchsorted(pins, stations).clip(1, len(pins) - 1)
    distances = np.minimum(np.minimum(stations - pins[after - 1], pins[after] - stations), span * spans - stations)
    eased = (distances / easing).clip(0, 1)
    shares = eased**3 * (10 - 15 * eased + 6 * eased**2)  # the quintic smoothstep, whose curvature never jumps
    normals = np.column_stack([-np.sin(poses[:, 2]), np.cos(poses[:, 2])]) * shares[:, None]
    return LateralOffsets(poses, normals, np.minimum(stations / span, spans - 1e-9))


@hot_kernel
def offset_at(offsets: Floats, place: float) -> float:
    """A uniform cubic B-spline with a control point at each border between spans, and the outer ones repeated."""
    span, last = int(place), len(offsets) - 1
    share, before, start, end = place - span, offsets[max(span - 1, 0)], offsets[span], offsets[span + 1]
    cubic = (offsets[min(span + 2, last)] - before + 3 * (start - end)) / 6
    quadratic = (before - 2 * start + end) / 2
    return start + quadratic / 3 + share * ((end - before) / 2 + share * (quadratic + share * cubic))


@hot_kernel
def share_at(shares: Floats, place: float) -> float:
    """Straight lines between evenly spread values, for a place from 0 to 1. Over 1 is the top speed."""
    along = place * (len(shares) - 1)
    index = int(along)
    return min(shares[index] + (along - index) * (shares[index + 1] - shares[index]), 1.0)


@kernel
def offset_poses(lateral: LateralOffsets, offsets: Floats) -> tuple[Floats, Floats]:
    """The poses of a candidate, as close together as a path's, and where each lies among the path's own, by number."""
    path, normals, moved, last = lateral.poses, lateral.normals, lateral.poses.copy(), len(lateral.poses) - 1
    for index in range(len(path)):
        offset = offset_at(offsets, lateral.places[index])
        for axis in range(2):
            moved[index, axis] += offset * normals[index, axis]
    parts, count = np.ones(len(path), np.int64), 1
    for index in range(1, len(path)):
        if index < last and (normals[index, 0] or normals[index, 1]):
            was_x, was_y = path[index + 1, 0] - path[index - 1, 0], path[index + 1, 1] - path[index - 1, 1]
            run, rise = moved[index + 1, 0] - moved[index - 1, 0], moved[index + 1, 1] - moved[index - 1, 1]
            moved[index, 2] += math.atan2(was_x * rise - was_y * run, was_x * run + was_y * rise)
        if normals[index, 0] or normals[index, 1] or normals[index - 1, 0] or normals[index - 1, 1]:
            length, _, leaves, arrives = _step_of(moved, index - 1)
            bends = 2 * max(abs(2 * leaves + arrives), abs(leaves + 2 * arrives))  # a cubic turns fastest at an end
            parts[index - 1] = math.ceil(max(length - 1e-9, bends / _MOST_TURN_A_STEP, 1.0))
        count += parts[index - 1]
    poses, numbers, count = np.empty((count, 3)), np.empty(count), 0
    for index in range(len(path)):
        for part in range(parts[index]):
            pose = _between(moved, index, part / parts[index]) if part else pose_of(moved, index)
            poses[count, 0], poses[count, 1], poses[count, 2] = pose
            numbers[count], count = index + part / parts[index], count + 1
    return poses, numbers


@hot_kernel
def _step_of(poses: Floats, step: int) -> tuple[float, float, float, float]:
    """Its length and bearing, and the body's angle to it at each end, whichever way it drives."""
    run, rise = poses[step + 1, 0] - poses[step, 0], poses[step + 1, 1] - poses[step, 1]
    bearing = math.atan2(rise, run)
    leaves = wrapped(2 * (poses[step, 2] - bearing)) / 2
    return norm(run, rise), bearing, leaves, leaves + poses[step + 1, 2] - poses[step, 2]


@hot_kernel
def _between(poses: Floats, step: int, share: float) -> Pose:
    """On the cubic that has both ends' headings."""
    length, bearing, leaves, arrives = _step_of(poses, step)
    ahead, left = length * share, length * share * (1 - share) * (leaves * (1 - share) - arrives * share)
    angle = leaves * (1 - share) * (1 - 3 * share) + arrives * share * (3 * share - 2)
    cos, sin = math.cos(bearing), math.sin(bearing)
    return (
        poses[step, 0] + ahead * cos - left * sin,
        poses[step, 1] + ahead * sin + left * cos,
        poses[step, 2] - leaves + angle,
    )

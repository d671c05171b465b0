"""A robot as the traffic sees it, and its motions as pieces."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.geometry import norm
from swarm_planner.collision.moving import Trajectory
from swarm_planner.collision.poses import Pose
from swarm_planner.compiled import hot_kernel, kernel, lean_kernel, widened
from swarm_planner.planning.motion.route import LENGTH, TURN, pose_of
from swarm_planner.planning.traffic.pieces import PIECE, Piece, Pieces
from swarm_planner.planning.traffic.timed_route import (
    BEGINS,
    HALT,
    PHASES,
    SECONDS,
    SLIP_X,
    SLIP_Y,
    Pace,
    phase_of,
    pose_within,
    share_driven,
)

PIECE_IN_SIZES = 4.0  # the longest piece. Longer ones are fewer, and each is near more of the others
BUCKET_IN_SIZES = 3.6  # the side of the traffic's buckets: a little over the extent of such a piece
LEAST_PADDING = 0.02  # in cells: more than a sampled path strays from its arcs, and than the exact check wants free
_END_IN_SIZES = 2.0  # how far from an end its own margin holds. Farther leaves more room to get away from a neighbour


class End(NamedTuple):
    """A start or a goal, where a neighbour may leave room for only part of the margin."""

    x: float
    y: float
    margin: float


class Mover(NamedTuple):
    pace: Pace
    first_corner: int  # of its convex outline, in the traffic's table
    corners: int  # 0 for a disc
    radius: float  # the disc's, or that of the circle round the corners
    size: float  # the same, but never next to nothing
    tolerance: float  # how far a piece may stray from the motion
    margin: float = 0.0
    start: End = End(0.0, 0.0, math.inf)
    goal: End = End(0.0, 0.0, math.inf)


def convex_outline(corners: Floats) -> Floats:
    """The anticlockwise hull, by Andrew's monotone chain."""
    points, hull = sorted(map(tuple, corners.tolist())), list[tuple[float, float]]()
    for ordered in (points, points[::-1]):
        chain = list[tuple[float, float]]()
        for x, y in ordered:
            while len(chain) > 1:
                (from_x, from_y), (to_x, to_y) = chain[-2:]
                if (to_x - from_x) * (y - from_y) > (to_y - from_y) * (x - from_x):
                    break
                chain.pop()
            chain.append((x, y))
        hull += chain[:-1]
    return np.array(hull, np.float64).reshape(-1, 2)


@hot_kernel
def _margin_at(mover: Mover, pose: Pose) -> float:
    margin = mover.margin
    for end in (mover.start, mover.goal):
        if end.margin < margin and norm(pose[0] - end.x, pose[1] - end.y) < _END_IN_SIZES * mover.size:
            margin = end.margin
    return margin


@lean_kernel
def put_piece(mover: Mover, piece: Piece, start: Pose, end: Pose, times: tuple[float, float], strays: float) -> None:
    """For a motion that `strays` so far from the even one between two poses."""
    run, rise, middle_yaw = end[0] - start[0], end[1] - start[1], (start[2] + end[2]) / 2
    padding = strays + LEAST_PADDING + min(_margin_at(mover, start), _margin_at(mover, end))
    if mover.corners:
        padding += mover.radius * abs(end[2] - start[2]) / 2
    moves = (run != 0 or rise != 0) and times[1] > times[0]
    piece.begins, piece.ends, piece.moves_for = times[0], times[1], times[1] - times[0] if moves else 0.0
    piece.speed_x, piece.speed_y = (run / piece.moves_for, rise / piece.moves_for) if moves else (0.0, 0.0)
    piece.x, piece.y, piece.middle_x, piece.middle_y = start[0], start[1], start[0] + run / 2, start[1] + rise / 2
    piece.cos, piece.sin = (math.cos(middle_yaw), math.sin(middle_yaw)) if mover.corners else (1.0, 0.0)
    piece.radius, piece.padding = mover.radius + padding, padding if mover.corners else mover.radius + padding
    piece.extent = piece.radius + norm(run, rise) / 2
    piece.first_corner, piece.corners = mover.first_corner, mover.corners


@lean_kernel
def cut_into_pieces(mover: Mover, route: Floats, row: int, time: float, pieces: Pieces, count: int) -> int:
    """Add those of one motion, which begins at this time. Returns how many there are, which may be more than fit."""
    length, turn, pose, done = abs(route[row, LENGTH]), abs(route[row, TURN]), pose_of(route, row), 0.0
    slip = abs(route[row, SLIP_X]) + abs(route[row, SLIP_Y])
    for index in range(PHASES):
        phase = phase_of(mover.pace.limits, route, row, index)
        if not phase.seconds > 0:
            continue
        share = max(phase.enters, phase.leaves) * phase.seconds / length if length else 1.0
        strays = (abs(phase.leaves - phase.enters) * phase.seconds + length * turn * share**2) / 8
        parts = max(length * share / (PIECE_IN_SIZES * mover.size), math.sqrt(strays / mover.tolerance))
        if mover.corners:
            parts = max(parts, mover.radius * turn * share / (2 * mover.tolerance))
        steps = max(math.ceil(parts), 1)
        for step in range(steps):
            following = pose_within(route, row, min(done + share_driven(phase, length, (step + 1) / steps), 1.0))
            if count < len(pieces):
                times = time + phase.seconds * step / steps, time + phase.seconds * (step + 1) / steps
                put_piece(mover, pieces[count], pose, following, times, strays / steps**2 + slip * turn)
            pose, count = following, count + 1
        time, done = time + phase.seconds, done + share_driven(phase, length, 1.0)
    return count


def pieces_of_route(mover: Mover, route: Floats, start: Pose, until: float = math.inf) -> Pieces:
    """All that the robot does from time 0: its waits, its motions, and standing at the end `until` some time."""
    pieces = np.empty(8 * len(route) + 64, PIECE)
    while (count := _fill_with_route(mover, route, start, until, pieces)) > len(pieces):
        pieces = np.empty(count, PIECE)
    return pieces[:count]


@kernel
def _fill_with_route(mover: Mover, route: Floats, start: Pose, until: float, pieces: Pieces) -> int:
    count, time, pose = widened(0), 0.0, start
    for row in range(len(route) + 1):
        is_over = row == len(route)
        if is_over or (route[row, HALT] and route[row, BEGINS] > time):
            if count < len(pieces):
                put_piece(
                    mover, pieces[count], pose, pose, (time, max(until, time) if is_over else route[row, BEGINS]), 0.0
                )
            count += 1
        if not is_over:
            count = cut_into_pieces(mover, route, row, route[row, BEGINS], pieces, count)
            time, pose = route[row, BEGINS] + route[row, SECONDS], pose_within(route, row, 1.0)
    return count


def pieces_of_trajectory(mover: Mover, trajectory: Trajectory) -> Pieces:
    """One for each step, and one that stays at its end."""
    pieces = np.empty(len(trajectory.times), PIECE)
    _fill_with_steps(mover, trajectory, pieces)
    return pieces


@kernel
def _fill_with_steps(mover: Mover, trajectory: Trajectory, pieces: Pieces) -> None:
    poses, times, speeds = trajectory
    for step in range(len(pieces)):
        following = min(step + 1, len(pieces) - 1)
        start, end = pose_of(poses, step), pose_of(poses, following)
        unevenness = abs(speeds[following] - speeds[step]) / max(speeds[following] + speeds[step], 1e-12)
        strays = unevenness * norm(end[0] - start[0], end[1] - start[1]) / 4
        put_piece(
            mover, pieces[step], start, end, (times[step], times[following] if following > step else math.inf), strays
        )

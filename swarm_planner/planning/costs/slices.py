"""Moving circles indexed by time, for searches. In each slice a circle moves in one line, and is grown to make up."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bytes, Floats, Integers, Singles
from swarm_planner.collision.geometry import Box, Segment, box_around, clamp, distance_to_point, gap_between_boxes, norm
from swarm_planner.collision.moving import Outline, Tracks, centre_at, distance_from_robot
from swarm_planner.collision.poses import Pose
from swarm_planner.compiled import hot_kernel, kernel, lean_kernel, vector_kernel
from swarm_planner.stopping import RUNNING

# The rows of a table of circles: x and y as the slice begins, how far it moves in each, and the radius.
_X, _Y, _RUN, _RISE, RADIUS = range(5)
_CIRCLE_ROWS = 5


class Slices(NamedTuple):
    """The last slice stands for all time after it."""

    seconds: float  # of one
    firsts: Integers  # where each slice's circles begin; one more at the end
    circles: Singles  # a column each, so that loops over them vectorise


class Slicing(NamedTuple):
    seconds: float
    slices: int
    area: Box  # circles that stay out of it are left out
    margin: float  # on every radius
    tolerance: float  # how far a circle may stray from one line


@kernel
def slice_tracks(tracks: Tracks, slicing: Slicing, stop: Bytes) -> Slices:
    """A first pass counts each slice's circles, and a second writes them. If it is stopped, they are of no use."""
    cursors = np.zeros(slicing.slices + 2, np.int64)
    _enter_all(tracks, slicing, cursors[2:], np.empty((_CIRCLE_ROWS, 0), np.float32), stop)
    for index in range(slicing.slices + 1):
        cursors[index + 1] += cursors[index]
    circles = np.empty((_CIRCLE_ROWS, cursors[slicing.slices + 1]), np.float32)
    _enter_all(tracks, slicing, cursors[1:], circles, stop)
    if stop[0] != RUNNING:
        cursors[:] = 0
    return Slices(slicing.seconds, cursors[: slicing.slices + 1], circles)


@lean_kernel
def _enter_all(tracks: Tracks, slicing: Slicing, cursors: Integers, circles: Singles, stop: Bytes) -> None:
    """A circle that turns a sharp corner within a slice, or comes or goes at speed, has an entry for each piece."""
    rows, seconds, count = tracks.rows, slicing.seconds, float(slicing.slices)
    for circle in range(len(tracks.radii)):
        if stop[0] != RUNNING:
            break
        row, last, radius = tracks.firsts[circle], tracks.firsts[circle + 1] - 1, tracks.radii[circle] + slicing.margin
        born, gone = rows[row, 0] / seconds, rows[last, 0] / seconds
        for index in range(int(clamp(born, 0.0, count)), int(clamp(gone + 1, 0.0, count))):
            begins, ends = index * seconds, (index + 1) * seconds
            while row + 1 < last and rows[row + 1, 0] <= begins:
                row += 1
            final = row
            while final + 1 < last and rows[final + 1, 0] < ends:
                final += 1
            chord, strays = _chord(rows, (row, final, last), begins, ends)
            if strays <= slicing.tolerance:
                _enter(slicing, chord, radius + strays, cursors[index:], circles)
                continue
            for piece in range(row, final + 1):
                chord, _ = _chord(rows, (piece, piece, min(piece + 1, last)), begins, ends)
                _enter(slicing, chord, radius, cursors[index:], circles)


@hot_kernel
def _chord(rows: Floats, pieces: tuple[int, int, int], begins: float, ends: float) -> tuple[Segment, float]:
    """A track's line over a span of time, from its first piece to its final one, and how far it strays from that."""
    first, final, last = pieces
    x, y = centre_at(rows, first, last, max(begins, rows[first, 0]))
    to_x, to_y = centre_at(rows, final, last, min(ends, rows[last, 0]))
    strays = 0.0
    for inner in range(first, min(final + 1, last) + 1):
        if begins < rows[inner, 0] < ends:
            share = (rows[inner, 0] - begins) / (ends - begins)
            strays = max(strays, norm(x + share * (to_x - x) - rows[inner, 1], y + share * (to_y - y) - rows[inner, 2]))
    return (x, y, to_x, to_y), strays


@hot_kernel
def _enter(slicing: Slicing, chord: Segment, radius: float, cursor: Integers, circles: Singles) -> None:
    if gap_between_boxes(slicing.area, box_around(chord)) <= radius:
        if circles.size:
            for column, value in enumerate((chord[0], chord[1], chord[2] - chord[0], chord[3] - chord[1], radius)):
                circles[column, cursor[0]] = value
        cursor[0] += 1


@hot_kernel
def overlap_in_slice(slices: Slices, index: int, outline: Outline, begins: Pose, ends: Pose) -> float:
    """How deep, all together, the circles get into a robot that moves evenly between two poses over a slice."""
    index, total = min(index, len(slices.firsts) - 2), 0.0
    circles = slices.circles[:, slices.firsts[index] : slices.firsts[index + 1]]
    robot_run, robot_rise = ends[0] - begins[0], ends[1] - begins[1]
    if _any_near(slices, index, begins[0], begins[1], outline.radius + abs(robot_run) + abs(robot_rise)):
        for circle in range(circles.shape[1]):
            x, y, radius = circles[_X, circle] - begins[0], circles[_Y, circle] - begins[1], circles[RADIUS, circle]
            run, rise = circles[_RUN, circle] - robot_run, circles[_RISE, circle] - robot_rise
            if x * x + y * y < (radius + outline.radius + abs(run) + abs(rise)) ** 2:
                total += _overlap(outline, (x, y, run, rise), np.float64(radius), begins[2], ends[2])
    return total


@vector_kernel
def _any_near(slices: Slices, index: int, x: float, y: float, reach: float) -> bool:
    """A loop this plain compiles to vector instructions, and most slices need no more."""
    first, circles, near = slices.firsts[index], slices.circles, np.int32(0)
    xs, ys, runs, rises = circles[_X, first:], circles[_Y, first:], circles[_RUN, first:], circles[_RISE, first:]
    radii, half = circles[RADIUS, first:], np.float32(0.5)
    for circle in range(slices.firsts[index + 1] - first):
        across, up = xs[circle] + half * runs[circle] - np.float32(x), ys[circle] + half * rises[circle] - np.float32(y)
        bound = radii[circle] + np.float32(reach) + half * (abs(runs[circle]) + abs(rises[circle]))
        near |= np.int32(across * across + up * up < bound * bound)
    return int(near) > 0


@hot_kernel
def _overlap(outline: Outline, way: Box, radius: float, yaw: float, to_yaw: float) -> float:
    """For a circle's place and movement as the robot's origin sees them."""
    x, y, run, rise = way
    share = clamp(-(x * run + y * rise) / (run * run + rise * rise + 1e-12), 0.0, 1.0)
    depth = radius + outline.radius - norm(x + share * run, y + share * rise)
    if depth <= 0 or not len(outline.corners):
        return max(depth, 0.0)
    cos, sin, corners = math.cos((yaw + to_yaw) / 2), math.sin((yaw + to_yaw) / 2), outline.corners
    x, y, run, rise = x * cos + y * sin, y * cos - x * sin, run * cos + rise * sin, rise * cos - run * sin
    nearest, at_rest = math.inf, (0.0, 0.0, 0.0)
    for along in (0.0, share, 1.0):
        nearest = min(nearest, distance_from_robot(outline, at_rest, x + along * run, y + along * rise, math.inf))
    for index in range(len(corners)):
        from_x, from_y, to_x, to_y = corners[index - 1, 0], corners[index - 1, 1], corners[index, 0], corners[index, 1]
        nearest = min(nearest, distance_to_point((x, y, x + run, y + rise), to_x, to_y))
        left, other = run * (from_y - y) - rise * (from_x - x), run * (to_y - y) - rise * (to_x - x)
        if left * other < 0:  # the edge straddles the circle's line
            meets = left / (left - other)
            ahead = run * (from_x + meets * (to_x - from_x) - x) + rise * (from_y + meets * (to_y - from_y) - y)
            nearest = min(nearest, 0.0) if 0 <= ahead <= run * run + rise * rise else nearest
    return max(radius + outline.radius * abs(to_yaw - yaw) / 2 - nearest, 0.0)

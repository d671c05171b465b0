"""Draw a robot's body: along a path, and on the move."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.patches import Polygon

from swarm_planner.arrays import Flags, Floats
from swarm_planner.footprint import footprint_corners
from swarm_planner.plots import style

_MOST_OUTLINES = 60
_OUTLINES_APART = 0.8  # of the body's reach


class DrawnBody(NamedTuple):
    """A disc, or a footprint within that radius."""

    radius: float
    footprint: str | None = None

    @property
    def corners(self) -> Floats:
        if self.footprint is not None:
            return footprint_corners(self.footprint)
        angles = np.linspace(0, 2 * np.pi, 48, endpoint=False)
        return self.radius * np.column_stack([np.cos(angles), np.sin(angles)])

    def progress(self, poses: Floats) -> Floats:
        """How far the body has moved by each pose, turns on the spot included."""
        steps = np.hypot(*np.diff(poses[:, :2], axis=0).T)
        turns = self.radius * np.abs(np.diff(np.unwrap(poses[:, 2])))
        return np.append(0, np.maximum(steps, turns).cumsum())


def placed(points: Floats, poses: Floats) -> Floats:
    """Poses x points x 2, from points in the robot's frame."""
    moved = (poses[:, :2] @ (1, 1j))[:, None] + np.exp(1j * poses[:, 2:]) * (points @ (1, 1j))
    return np.stack([moved.real, moved.imag], axis=-1)


def poses_at(moments: Floats, times: Floats, poses: Floats) -> Floats:
    return np.column_stack([np.interp(moments, times, each) for each in (*poses[:, :2].T, np.unwrap(poses[:, 2]))])


def in_reverse(poses: Floats) -> Flags:
    """For each step."""
    moves, yaws = np.diff(poses[:, :2], axis=0), poses[:-1, 2]
    return np.asarray(moves[:, 0] * np.cos(yaws) + moves[:, 1] * np.sin(yaws) < 0)


def only_steps(points: Floats, kept: Flags) -> Floats:
    """A line of these steps alone, broken by NaN."""
    ends = np.append(kept, False) | np.append(False, kept)
    line = np.where(ends[:, None], points, np.nan)
    return np.insert(line, np.flatnonzero(~kept & ends[:-1] & ends[1:]) + 1, np.nan, axis=0)


def draw_sweep(axes: Axes, body: DrawnBody, poses: Floats) -> None:
    """The ground that the robot covers and, of a footprint, the outline now and then and at each cusp."""
    tint = 0.8 + 0.2 * np.array(to_rgb(style.PATH))
    if body.footprint is None:
        size = 2 * body.radius
        discs = EllipseCollection(size, size, 0, units="xy", offsets=poses[:, :2], offset_transform=axes.transData)
        discs.set(facecolor=tint, linewidth=0)
        axes.add_collection(discs, autolim=False)
        return
    outlines, progress, backwards = placed(body.corners, poses), body.progress(poses), in_reverse(poses)
    axes.add_collection(PolyCollection(list(outlines), facecolor=tint, linewidth=0), autolim=False)
    count = min(round(progress[-1] / (_OUTLINES_APART * body.radius)), _MOST_OUTLINES)
    between = np.searchsorted(progress, np.linspace(0, progress[-1], count + 1)[1:-1])
    moves = np.flatnonzero(np.diff(poses[:, :2], axis=0).any(axis=1))
    stops = np.array([0, *moves[1:][np.diff(backwards[moves])], len(poses) - 1])
    for shown, width, alpha in ((between, 0.7, 0.4), (stops, 1.2, 1.0)):
        colours = [style.REVERSE if index and backwards[index - 1] else style.PATH for index in shown] or "none"
        lines = PolyCollection(list(outlines[shown]), facecolor="none", edgecolor=colours, linewidth=width, zorder=3)
        lines.set_alpha(alpha)
        axes.add_collection(lines, autolim=False)


class MovingRobot:
    """The body, with a line from its origin to its front."""

    def __init__(self, axes: Axes, body: DrawnBody, colour: str = style.SWARM) -> None:
        smallest = 0.005 * max(np.ptp(axes.get_xlim()), np.ptp(axes.get_ylim()))  # a point must show
        self._corners = body._replace(radius=max(body.radius, smallest)).corners
        self._axis = np.array([(0, 0), (self._corners[:, 0].max(), 0)])
        self._outline = Polygon(self._corners, color=colour, linewidth=0, zorder=7)
        (self._nose,) = axes.plot([], [], color="white", linewidth=1.5, solid_capstyle="butt", zorder=8)
        self.artists = (axes.add_artist(self._outline), self._nose)

    def move(self, pose: Floats) -> None:
        self._outline.set_xy(placed(self._corners, pose[None])[0])
        self._nose.set_data(*placed(self._axis, pose[None])[0].T)

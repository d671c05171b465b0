"""Draw a world, and the ends of a trip through it."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection
from matplotlib.colors import to_rgb
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike

from swarm_planner.arrays import Bytes, Singles
from swarm_planner.plots import style
from swarm_planner.plots.zones import draw_zones, shade
from swarm_planner.world.world import LETHAL, World

MOST_PIXELS = 2000  # along a side; matplotlib takes tens of bytes for each


def draw_world(axes: Axes, world: World, prices: Singles | None = None) -> None:
    """The grid, the circles and the zones, to scale. It is shaded by `prices`, or else by its speed limits."""
    axes.set_facecolor(style.FLOOR if world.values is None else "white")
    if world.values is not None:
        _draw_grid(axes, world)
    diameters = 2 * world.circles[:, 2]
    discs = EllipseCollection(
        diameters, diameters, 0, units="xy", offsets=world.circles[:, :2], offset_transform=axes.transData
    )
    discs.set(facecolor=style.INK, linewidth=0)
    axes.add_collection(discs, autolim=False)
    draw_zones(axes, world)
    if prices is not None:
        shade(axes, world, prices)
    elif (limits := world.speed_limits) is not None and limits.any():
        shade(axes, world, np.reciprocal(np.where(limits > 0, limits, 2 * limits.max())))
    xmin, ymin, xmax, ymax = world.bounds
    axes.set(xlim=(xmin, xmax), ylim=(ymin, ymax), aspect="equal", xlabel="x (m)", ylabel="y (m)")
    style.tidy(axes)


def draw_ends(axes: Axes, start: ArrayLike, goal: ArrayLike) -> None:
    for point, label, marker, size, colour in (
        (start, "start", "o", 10, style.START),
        (goal, "goal", "*", 17, style.GOAL),
    ):
        x, y = np.asarray(point)
        axes.plot(x, y, marker, markersize=size, color=colour, markeredgecolor="white", label=label, zorder=6)


def _draw_grid(axes: Axes, world: World) -> None:
    assert world.values is not None
    # Ranked from free, through unknown, to solid, so that shrinking a large map keeps its thin walls.
    # A costmap's inscribed zone is not solid: the robot's rim may enter it.
    solid_from = LETHAL if world.inflated else world.occupied_threshold
    rank_by_value = np.arange(256, dtype=np.uint8)
    rank_by_value[solid_from:], rank_by_value[-1] = solid_from + 1, solid_from
    ranks = _shrunk(rank_by_value[world.values])
    floor, ink = np.array(to_rgb(style.FLOOR)), np.array(to_rgb(style.INK))
    graded = floor + np.linspace(0, 0.4, solid_from)[:, None] * (ink - floor)
    colours = np.round(255 * np.vstack([graded, to_rgb(style.UNKNOWN_SPACE), ink])).astype(np.uint8)
    x, y, yaw = world.origin
    placement = Affine2D().scale(world.resolution).rotate(yaw).translate(x, y)
    width, height = world.size
    axes.imshow(colours[ranks], origin="lower", extent=(0, width, 0, height), transform=placement + axes.transData)


def _shrunk(ranks: Bytes) -> Bytes:
    stride = math.ceil(max(ranks.shape) / MOST_PIXELS)
    for axis in (0, 1):
        ranks = np.maximum.reduceat(ranks, np.arange(0, ranks.shape[axis], stride), axis=axis)
    return ranks

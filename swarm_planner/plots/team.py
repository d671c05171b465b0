"""A team: its paths in one picture, and its robots on the move."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.transforms import ScaledTranslation

from swarm_planner.arrays import Floats
from swarm_planner.files import PathLike
from swarm_planner.plots import style
from swarm_planner.plots.crowd import DrawnCrowd
from swarm_planner.plots.film import Film, frame_indices
from swarm_planner.plots.robot import DrawnBody, MovingRobot, placed
from swarm_planner.plots.world import draw_world
from swarm_planner.table import printable
from swarm_planner.world.world import World

_WIDTH = 7.0  # inches
_LONGEST_LABEL = 20  # letters
_COLOURS = (style.SWARM, style.PATH, style.START, style.GOAL, style.CROWD, "#d1347f", "#12a3b4", "#8a5a2b")


def plot_team(
    world: World, bodies: Sequence[DrawnBody], poses: Floats, path: PathLike, names: Sequence[str] = ()
) -> None:
    """`poses` has x, y and yaw for each moment and robot. Robots stand at their starts, and goals are outlined."""
    figure, axes = _stage(world, bodies, poses, 1.6)
    for robot, pose in zip(_robots(axes, bodies), poses[0], strict=True):
        robot.move(pose)
    if 0 < len(names) <= len(_COLOURS):  # past that, a colour is no longer one robot's
        lines = [Line2D([], [], color=colour) for colour in _COLOURS[: len(names)]]
        labels = [printable(name)[:_LONGEST_LABEL].replace("$", r"\$") for name in names]
        below = axes.transAxes + ScaledTranslation(0, -0.4, figure.dpi_scale_trans)
        axes.legend(
            lines,
            labels,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=below,
            ncol=4,
            frameon=False,
            fontsize=8,
        )
    style.save_figure(figure, path)


def animate_team(world: World, bodies: Sequence[DrawnBody], times: Floats, poses: Floats, path: PathLike) -> None:
    """Like `plot_team`, with the time of each moment."""
    figure, axes = _stage(world, bodies, poses, 0.7)
    crowd, robots = DrawnCrowd(axes, world.moving), _robots(axes, bodies)
    caption = axes.set_title("0 s", loc="left", fontsize=10, color=style.INK, family="monospace")
    film = Film(figure, [*crowd.artists, *(artist for robot in robots for artist in robot.artists), caption])
    for index in frame_indices(len(times)):
        crowd.show(times[index])
        for robot, pose in zip(robots, poses[index], strict=True):
            robot.move(pose)
        caption.set_text(f"{times[index]:5.1f} s")
        film.add_frame()
    film.save(path)


def _robots(axes: Axes, bodies: Sequence[DrawnBody]) -> list[MovingRobot]:
    return [MovingRobot(axes, body, colour) for body, colour in zip(bodies, itertools.cycle(_COLOURS))]


def _stage(world: World, bodies: Sequence[DrawnBody], poses: Floats, line_width: float) -> tuple[Figure, Axes]:
    xmin, ymin, xmax, ymax = world.bounds
    figure = style.new_figure(_WIDTH, float(np.clip(_WIDTH * (ymax - ymin) / (xmax - xmin), 3, 7)) + 0.3, dpi=95)
    axes = figure.add_subplot()
    draw_world(axes, world)
    for body, own, colour in zip(bodies, poses.swapaxes(0, 1), itertools.cycle(_COLOURS)):
        axes.plot(*own[:, :2].T, color=colour, linewidth=line_width, scalex=False, scaley=False)
        axes.add_artist(Polygon(placed(body.corners, own[-1:])[0], fill=False, color=colour, linewidth=1.4, zorder=9))
    return figure, axes

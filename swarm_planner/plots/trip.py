"""An animated GIF of a robot driving a path."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from swarm_planner.arrays import Floats
from swarm_planner.files import PathLike
from swarm_planner.plots import style
from swarm_planner.plots.crowd import DrawnCrowd
from swarm_planner.plots.film import Film, frame_indices
from swarm_planner.plots.robot import DrawnBody, MovingRobot, in_reverse, only_steps
from swarm_planner.plots.world import draw_ends, draw_world
from swarm_planner.world.world import World

_WIDTH = 7.0  # inches
_CREEP = 0.005  # m/s; odometry's jitter is not reversing


def plot_trip(
    world: World, points: Floats, poses: Floats, robot_radius: float, path: PathLike, footprint: str | None = None
) -> None:
    """`points` is the planned path, and `poses` has rows of x, y, yaw."""
    figure, axes = _stage(world, points)
    axes.plot(*poses[:, :2].T, color=style.SWARM, linewidth=2)
    MovingRobot(axes, DrawnBody(robot_radius, footprint)).move(poses[-1])
    style.save_figure(figure, path)


def animate_trip(
    world: World, points: Floats, times: Floats, poses: Floats, robot_radius: float, path: PathLike,
    footprint: str | None = None,
) -> None:  # fmt: skip
    """Like `plot_trip`, with the time of each pose. The world's moving circles count time from the first."""
    (figure, axes), times = _stage(world, points), times - times[0]
    (trail,) = axes.plot([], [], color=style.SWARM, linewidth=2)
    (reversed_trail,) = axes.plot([], [], color=style.REVERSE, linewidth=2)
    crowd, robot = DrawnCrowd(axes, world.moving), MovingRobot(axes, DrawnBody(robot_radius, footprint))
    caption = axes.set_title("0 s", loc="left", fontsize=10, color=style.INK, family="monospace")
    speeds = np.hypot(*np.diff(poses[:, :2], axis=0, prepend=poses[:1, :2]).T) / np.diff(times, prepend=-np.inf)
    backwards = np.append(False, in_reverse(poses)) & (speeds > _CREEP)
    film = Film(figure, [trail, reversed_trail, *crowd.artists, *robot.artists, caption])
    for index in frame_indices(len(poses)):
        trail.set_data(*poses[: index + 1, :2].T)
        reversed_trail.set_data(*only_steps(poses[: index + 1, :2], backwards[1 : index + 1]).T)
        crowd.show(times[index])
        robot.move(poses[index])
        caption.set_text(f"{times[index]:5.1f} s   {speeds[index]:.2f} m/s" + " in reverse" * int(backwards[index]))
        film.add_frame()
    film.save(path)


def _stage(world: World, points: Floats) -> tuple[Figure, Axes]:
    xmin, ymin, xmax, ymax = world.bounds
    figure = style.new_figure(_WIDTH, float(np.clip(_WIDTH * (ymax - ymin) / (xmax - xmin), 3, 7)) + 0.3, dpi=95)
    axes = figure.add_subplot()
    draw_world(axes, world)
    axes.plot(*points.T, color=style.PATH, linewidth=1.2, linestyle="--")
    draw_ends(axes, points[0], points[-1])
    return figure, axes

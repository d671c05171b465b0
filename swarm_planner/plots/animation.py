"""An animated GIF of a plan: its population converging or, where headings or time count, the robot following it."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from swarm_planner.files import PathLike
from swarm_planner.planning.plan import Plan
from swarm_planner.plots import style
from swarm_planner.plots.crowd import DrawnCrowd
from swarm_planner.plots.film import MOST_FRAMES, Film, frame_indices
from swarm_planner.plots.plan import add_legend, draw_path, draw_plan, draw_problem, map_inches
from swarm_planner.plots.robot import DrawnBody, MovingRobot, draw_sweep, poses_at
from swarm_planner.world.world import World

_MOST_CURVES = 60
_HEADING_INCHES = 6.0


def animate_plan(world: World, plan: Plan, body: DrawnBody, path: PathLike) -> None:
    """A plan without yaws must have been made with `record=True`."""
    width, height = map_inches(world)
    figure = style.new_figure(max(width, _HEADING_INCHES) + 0.8, height + 1.35, dpi=95)
    axes = figure.add_subplot()
    draw_problem(axes, world, plan)
    film = _converging(figure, axes, plan, body) if plan.yaws is None else _following(figure, axes, world, plan, body)
    film.save(path)


def _converging(figure: Figure, axes: Axes, plan: Plan, body: DrawnBody) -> Film:
    """The last frame is the certified path."""
    swarm = LineCollection([], color=style.SWARM, linewidth=1, alpha=0.5, label=f"candidates of {plan.algorithm}")
    axes.add_collection(swarm, autolim=False)
    add_legend(axes)

    film = Film(figure, [swarm])
    for index in frame_indices(len(plan.populations)):
        swarm.set_segments(list(plan.populations[index][:_MOST_CURVES]))
        film.add_frame()
    draw_plan(axes, plan, body)
    film.add_still()
    return film


def _following(figure: Figure, axes: Axes, world: World, plan: Plan, body: DrawnBody) -> Film:
    """At the plan's times or, if it has none, at an even pace."""
    if not world.moving:  # they cross the robot's ground at other times
        draw_sweep(axes, body, plan.poses)
    draw_path(axes, plan)
    crowd, robot = DrawnCrowd(axes, world.moving), MovingRobot(axes, body)
    add_legend(axes)
    clock = axes.text(0.01, 0.985, "", transform=axes.transAxes, va="top", color=style.INK, family="monospace")
    clock.set_bbox({"facecolor": "white", "linewidth": 0, "pad": 2})

    times = body.progress(plan.poses) if plan.times is None else plan.times
    moments = np.linspace(0, times[-1], MOST_FRAMES if times[-1] else 1)
    film = Film(figure, [*crowd.artists, *robot.artists, clock])
    for moment, pose in zip(moments, poses_at(moments, times, plan.poses), strict=True):
        crowd.show(moment)
        robot.move(pose)
        if plan.speeds is not None:
            clock.set_text(f"{moment:4.1f} s {np.interp(moment, times, plan.speeds):5.2f} m/s")
        film.add_frame()
    return film

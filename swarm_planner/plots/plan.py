"""The picture of one plan: the path in its world, beside the cost as the optimiser lowered it."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import ScaledTranslation

from swarm_planner.arrays import Floats, Singles
from swarm_planner.files import PathLike
from swarm_planner.planning.plan import Plan
from swarm_planner.plots import style
from swarm_planner.plots.crowd import DrawnCrowd, nearest_moment
from swarm_planner.plots.robot import DrawnBody, MovingRobot, draw_sweep, only_steps, poses_at
from swarm_planner.plots.world import draw_ends, draw_world
from swarm_planner.world.world import World

_MAP_INCHES, _CHART_INCHES = 7.5, 3.3
_MOMENTS = 500
_OUTLIER = 3  # a cost this many times the final one is an overlap's penalty, and would flatten the chart


def plot_plan(world: World, plan: Plan, body: DrawnBody, path: PathLike, prices: Singles | None = None) -> None:
    width, height = map_inches(world)
    figure = style.new_figure(width + _CHART_INCHES + 1.2, height + 1.35)
    grid = figure.add_gridspec(1 if plan.times is None else 2, 2, width_ratios=[width, _CHART_INCHES])
    map_axes, cost_axes = figure.add_subplot(grid[:, 0]), figure.add_subplot(grid[0, 1])
    draw_problem(map_axes, world, plan, prices)
    draw_plan(map_axes, plan, body)
    _draw_history(cost_axes, plan)
    if plan.times is None or plan.speeds is None:
        cost_axes.set_box_aspect(height / _CHART_INCHES)  # as tall as the map
    else:
        speed_axes = figure.add_subplot(grid[1, 1])
        _draw_speeds(speed_axes, plan.times, plan.speeds)
        if world.moving:
            moment = _draw_nearest_moment(map_axes, world, plan.times, plan.poses, body)
            speed_axes.axvline(moment, color=style.CROWD, linewidth=1.2)
            style.title(speed_axes, f"speed; the map is at {moment:.1f} s")
    add_legend(map_axes)
    style.save_figure(figure, path)


def map_inches(world: World) -> tuple[float, float]:
    """The width and height of a panel that is shaped to the world."""
    xmin, ymin, xmax, ymax = world.bounds
    tallness = min(max((ymax - ymin) / (xmax - xmin), 0.35), 1.6)
    width = _MAP_INCHES * min(1, 0.8 / tallness)
    return width, width * tallness


def draw_problem(axes: Axes, world: World, plan: Plan, prices: Singles | None = None) -> None:
    """The world and the plan's ends, under a heading with its figures."""
    draw_world(axes, world, prices)
    draw_ends(axes, plan.points[0], plan.points[-1])
    nearest = "the inscribed zone" if world.inflated else "the nearest obstacle"
    clearance = f", {plan.clearance:.2f} m from {nearest}" if math.isfinite(plan.clearance) else ""
    extent = "long" if plan.times is None else f"in {plan.times[-1]:.1f} s"
    clearance = "" if world.moving else clearance  # it counts only what stands still
    style.title(axes, f"{world.name[:40] or 'path'}: {plan.length:.2f} m {extent}{clearance}")


def draw_plan(axes: Axes, plan: Plan, body: DrawnBody) -> None:
    """The path, and the ground that the robot sweeps. Control points would crowd a path that has headings."""
    draw_sweep(axes, body, plan.poses)
    draw_path(axes, plan)
    if plan.yaws is None:
        x, y = plan.control_points.T
        axes.plot(x, y, "o", markersize=4, color=style.SWARM, markerfacecolor="white", label="control points", zorder=5)


def draw_path(axes: Axes, plan: Plan) -> None:
    line: dict[str, Any] = {"linewidth": 2.2, "solid_capstyle": "round", "zorder": 4}
    axes.plot(*plan.points.T, color=style.PATH, label="path", **line)
    if (backwards := plan.gears < 0).any():
        axes.plot(*only_steps(plan.points, backwards).T, color=style.REVERSE, label="in reverse", **line)


def _draw_nearest_moment(axes: Axes, world: World, times: Floats, poses: Floats, body: DrawnBody) -> float:
    moments = np.linspace(0, times[-1], _MOMENTS)
    passed = poses_at(moments, times, poses)
    moment = nearest_moment(world.moving, moments, passed[:, :2])
    DrawnCrowd(axes, world.moving).show(moment)
    MovingRobot(axes, body).move(passed[np.searchsorted(moments, moment)])
    return moment


def _draw_speeds(axes: Axes, times: Floats, speeds: Floats) -> None:
    style.title(axes, "speed")
    axes.plot(times, speeds, color=style.PATH, linewidth=1.8)
    axes.set(xlabel="time (s)", ylabel="m/s")
    axes.grid(color=style.RULE, linewidth=0.5)
    style.tidy(axes)


def _draw_history(axes: Axes, plan: Plan) -> None:
    style.title(axes, f"best cost, by {plan.algorithm}")
    evaluations, costs = np.reshape(plan.history, (-1, 2)).T
    axes.plot(evaluations, costs, color=style.SWARM, linewidth=1.8, drawstyle="steps-post")
    axes.plot(evaluations[-1:], costs[-1:], "o", color=style.SWARM, markersize=5)
    if len(costs) and costs[0] > _OUTLIER * costs[-1] > 0:
        lowest, highest = costs[-1], max(costs[costs <= _OUTLIER * costs[-1]].max(), 1.01 * costs[-1])
        axes.set_ylim(lowest - (highest - lowest) / 20, highest + (highest - lowest) / 20)
    axes.set(xlabel="evaluations", xlim=(0, 1.04 * evaluations.max(initial=1)))
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True))
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.grid(color=style.RULE, linewidth=0.5)
    style.tidy(axes)


def add_legend(axes: Axes) -> None:
    """One row under the map, where it hides nothing."""
    below = axes.transAxes + ScaledTranslation(0, -0.4, axes.figure.dpi_scale_trans)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), bbox_transform=below, ncol=5, frameon=False, fontsize=9)

"""The pictures of a study's report. Each takes its data by optimiser, and gives the nth the same colour as the rest."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps, rc_context
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from swarm_planner.arrays import Floats
from swarm_planner.files import PathLike
from swarm_planner.plots import style
from swarm_planner.plots.crowd import DrawnCrowd
from swarm_planner.plots.world import draw_ends, draw_world
from swarm_planner.world.world import World

_WIDTH, _LEGEND_INCHES = 11.0, 0.35
_LONGEST_LABEL = 32
_LOGARITHMIC_RATIO = 30  # of the largest value to the least
_PANELS_IN_A_ROW = 5
_PRINT_WIDTH = 3.5  # in inches: one column of a journal
_PRINT_HEIGHT = 2.3  # likewise, without a legend
_DASHES = ("solid", "dashed", "dashdot", "dotted")


class DrawnRoute(NamedTuple):
    points: Floats
    control_points: Floats
    cuts: bool  # an obstacle

    @property
    def dashes(self) -> Any:
        return "dashed" if self.cuts else "solid"


def paths(world: World, ends: Floats, others: Mapping[str, list[DrawnRoute]], best: Mapping[str, DrawnRoute]) -> Figure:
    """Every path over the world, and the best of each optimiser with its control points."""
    figure, (axes,) = _panels(1, 6.5, others)
    draw_world(axes, world)
    crowd = DrawnCrowd(axes, world.moving)
    crowd.show(0.0)
    for artist in crowd.artists:
        artist.set(alpha=0.35, zorder=1)
    for index, (label, routes) in enumerate(others.items()):
        _draw_routes(axes, routes, _colour(index), 0.25)
        if route := best.get(label):
            axes.plot(*route.points.T, color=_colour(index), linewidth=1.4, linestyle=route.dashes, zorder=4)
            axes.plot(*route.control_points.T, "o", color=_colour(index), markersize=3, zorder=4)
    draw_ends(axes, *ends)
    _frame(axes, world, np.vstack([ends, *(route.points for routes in others.values() for route in routes)]))
    return figure


def cuts(world: World, by_label: Mapping[str, list[DrawnRoute]], deepest: Mapping[str, Floats]) -> Figure:
    """A panel for each optimiser, which tells its paths that cut an obstacle from those that are clear."""
    figure, panels = _grid(len(by_label), 3, 0.85)
    points = np.vstack([route.points for routes in by_label.values() for route in routes])
    for axes, (label, routes) in zip(panels, by_label.items(), strict=True):
        draw_world(axes, world)
        _draw_routes(axes, [route for route in routes if not route.cuts], style.SWARM, 0.5)
        _draw_routes(axes, [route for route in routes if route.cuts], style.PATH, 0.7)
        axes.plot(*deepest[label].T, "X", color=style.PATH, markeredgecolor="white", markeredgewidth=0.5, zorder=5)
        axes.set_title(f"{_plain(label)}: {len(deepest[label])} of {len(routes)} cut", fontsize=9, color=style.INK)
        axes.set(xlabel="", ylabel="")
        _frame(axes, world, points)
    return figure


def sweep(quantity: str, sizes: Sequence[int], labels: Sequence[str], means: Mapping[str, Floats]) -> Figure:
    """A panel for each array of optimisers x sizes."""
    figure, panels = _panels(len(means), 3.6, labels)
    for axes, (name, values) in zip(panels, means.items(), strict=True):
        for index, row in enumerate(values):
            axes.plot(sizes, row, "o-", color=_colour(index), linewidth=1.4, markersize=4)
        axes.set(xlabel=quantity, ylabel=name, xscale="log", yscale="linear" if "%" in name else _scale(values))
        if axes.get_yscale() == "linear":
            axes.ticklabel_format(axis="y", useOffset=False)
        axes.set_xticks(sizes, [str(size) for size in sizes], fontsize=7, rotation=90)
        axes.set_xticks([], minor=True)
        axes.grid(color=style.RULE, linewidth=0.5)
    return figure


def trace(by_label: Mapping[str, Floats]) -> Figure:
    """From rows of an iteration, a member's coordinate, the mean cost and the diversity. The first is drawn on top."""
    figure, panels = _panels(3, 3.6, by_label)
    for column, (axes, name) in enumerate(zip(panels, ("trajectory", "mean cost", "diversity"), strict=True), 1):
        for index, rows in enumerate(by_label.values()):
            axes.plot(rows[:, 0], rows[:, column], color=_colour(index), linewidth=1.1, zorder=2 + 1 / (1 + index))
        scale = "linear" if column == 1 else _scale(np.vstack(list(by_label.values()))[:, column])
        axes.set(xlabel="iterations", ylabel=name, yscale=scale)
        axes.grid(color=style.RULE, linewidth=0.5)
    return figure


def convergence(curves: Mapping[str, Mapping[str, Floats]], measure: str) -> Figure:
    """A panel for each kind of effort, from rows of effort and cost."""
    figure, panels = _panels(len(curves), 4.2, next(iter(curves.values())))
    for axes, (effort, by_label) in zip(panels, curves.items(), strict=True):
        for index, curve in enumerate(by_label.values()):
            axes.plot(*curve.T, color=_colour(index), linewidth=1.4)
            axes.plot(*curve[-1:].T, "o", color=_colour(index), markersize=4)
        costs = np.vstack(list(by_label.values()))[:, 1]
        last_efforts = np.array([curve[-1, 0] for curve in by_label.values() if len(curve)])
        axes.set(xlabel=effort, ylabel=measure, yscale=_scale(costs), xscale=_scale(last_efforts))
        axes.grid(color=style.RULE, linewidth=0.5)
    return figure


def spread(labels: Sequence[str], boxes: Mapping[str, Floats], bars: Mapping[str, Floats]) -> Figure:
    """Box plots of arrays that are optimisers x seeds, then bars of one figure for each optimiser."""
    figure, panels = _panels(len(boxes) + len(bars), 1 + 0.27 * len(labels), ())
    rows, colours = np.arange(len(labels)), [_colour(index) for index in range(len(labels))]
    for axes, (name, values) in zip(panels, boxes.items(), strict=False):
        for row, colour in enumerate(colours):
            _draw_box(axes, row, values[row][np.isfinite(values[row])], colour)
        axes.set(xlabel=name, xscale=_scale(values))
    for axes, (name, values) in zip(panels[len(boxes) :], bars.items(), strict=True):
        axes.barh(rows, np.nan_to_num(values), height=0.6, color=colours)
        axes.set(xlabel=name, xscale=_scale(values))
    for axes in panels:
        axes.set(yticks=[], ylim=(len(labels) - 0.4, -0.6))
        if axes.get_xscale() == "linear":
            axes.locator_params(axis="x", nbins=3)
    panels[0].set_yticks(rows, [_plain(label) for label in labels])
    return figure


def curves_for_print(by_label: Mapping[str, Floats], measure: str) -> Figure:
    """One column wide. The dashes tell the curves apart without colour."""
    figure, axes = _for_print(_PRINT_HEIGHT + 0.16 * math.ceil(len(by_label) / 2))
    for index, (label, curve) in enumerate(by_label.items()):
        dashes = _DASHES[index % len(_DASHES)]
        axes.plot(*curve.T, color=_colour(index), linestyle=dashes, linewidth=1.2, label=_plain(label))
    axes.set(xlabel="evaluations", ylabel=measure, yscale=_scale(np.vstack(list(by_label.values()))[:, 1]))
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False, fontsize=7)
    return figure


def boxes_for_print(labels: Sequence[str], values: Floats, measure: str) -> Figure:
    """From an array of optimisers x seeds. The whiskers reach the least and the most."""
    figure, axes = _for_print(max(_PRINT_HEIGHT, 0.6 + 0.18 * len(labels)))
    for row, runs in enumerate(values):
        _draw_box(axes, row, runs[np.isfinite(runs)], _colour(row))
    axes.set(xlabel=measure, xscale=_scale(values), ylim=(len(labels) - 0.4, -0.6))
    axes.set_yticks(range(len(labels)), [_plain(label) for label in labels])
    return figure


def save_for_print(figure: Figure, path: PathLike) -> None:
    with rc_context({"pdf.fonttype": 42, "svg.fonttype": "none"}):  # publishers refuse the default Type 3 fonts
        style.save_figure(figure, path)


def _for_print(height: float) -> tuple[Figure, Axes]:
    figure = style.new_figure(_PRINT_WIDTH, height)
    axes = figure.subplots()
    axes.tick_params(which="both", labelsize=7)
    for label in (axes.xaxis.label, axes.yaxis.label):
        label.set_fontsize(8)
    return figure, axes


def populations(ticks: Floats, heights: Floats, by_label: Mapping[str, tuple[Floats, Floats, Floats]]) -> Figure:
    """A panel for each optimiser: its first and last population and its best point, on a function's contours."""
    rows = math.ceil(len(by_label) / _PANELS_IN_A_ROW)
    figure, panels = _grid(len(by_label), max(math.ceil(len(by_label) / rows), 3), 1.0)
    levels = np.unique(np.quantile(heights, np.linspace(0, 1, 11)))
    shades = colormaps["Greys"](np.linspace(0.65, 0.03, len(levels) - 1))
    for axes, (label, (first, last, best)) in zip(panels, by_label.items(), strict=True):
        axes.contourf(ticks, ticks, heights, levels=levels, colors=shades)
        dots: dict[str, Any] = {"markeredgecolor": "white", "markeredgewidth": 0.5, "clip_on": False}
        axes.plot(*first.T, "o", color=style.SWARM, markersize=4, label="first population", **dots)
        axes.plot(*last.T, "o", color=style.PATH, markersize=4, label="last population", **dots)
        axes.plot(*best, "*", color=style.START, markersize=14, label="best point", **dots)
        axes.set_title(_plain(label), fontsize=9, color=style.INK)
        style.tidy(axes)
    figure.legend(*axes.get_legend_handles_labels(), loc="lower center", ncols=3, frameon=False, fontsize=9)
    footer = _LEGEND_INCHES / figure.get_figheight()
    figure.set_layout_engine("constrained", rect=(0, footer, 1, 1 - footer))
    return figure


def reactor(step_time: float, controls: Mapping[str, Floats], states: Mapping[str, Floats]) -> Figure:
    figure, panels = _panels(3, 3.4, controls)
    for index, (label, control) in enumerate(controls.items()):
        times = step_time * np.arange(len(control) + 1)
        panels[0].stairs(control, times, baseline=None, color=_colour(index))
        for axes, state in zip(panels[1:], states[label].T, strict=True):
            axes.plot(times, state, color=_colour(index), linewidth=1.2)
    for axes, name in zip(panels, ("coolant flow u", "temperature x1", "concentration x2"), strict=True):
        axes.set(xlabel="time", ylabel=name)
    return figure


def _panels(count: int, height: float, legend: Iterable[str]) -> tuple[Figure, list[Axes]]:
    figure = style.new_figure(_WIDTH, height)
    panels = list(figure.subplots(1, count, squeeze=False)[0])
    for axes in panels:
        style.tidy(axes)
    if labels := [_plain(label) for label in legend]:
        lines = [Line2D([], [], color=_colour(index), linewidth=2.5) for index in range(len(labels))]
        columns = math.ceil(len(labels) / (4.5 * height))
        panels[-1].legend(
            lines, labels, loc="upper left", bbox_to_anchor=(1.01, 1), ncols=columns, frameon=False, fontsize=8
        )
    return figure, panels


def _grid(count: int, columns: int, height_to_width: float) -> tuple[Figure, list[Axes]]:
    """Panels that are drawn to scale."""
    rows = math.ceil(count / columns)
    figure = style.new_figure(_WIDTH, 0.3 + rows * (0.2 + height_to_width * _WIDTH / columns))
    return figure, [figure.add_subplot(rows, columns, index + 1, aspect="equal") for index in range(count)]


def _draw_routes(axes: Axes, routes: Sequence[DrawnRoute], colour: Any, alpha: float) -> None:
    if routes:
        lines = LineCollection([each.points for each in routes], color=colour, linewidth=0.6, alpha=alpha)
        lines.set_linestyle([each.dashes for each in routes])
        axes.add_collection(lines, autolim=False)


def _frame(axes: Axes, world: World, points: Floats) -> None:
    """Show the part of the world that the points are in."""
    margin = 0.15 * np.ptp(points, axis=0).max() + 5 * world.resolution
    low, high = np.reshape(world.bounds, (2, 2))
    low, high = np.maximum(low, points.min(axis=0) - margin), np.minimum(high, points.max(axis=0) + margin)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))


def _draw_box(axes: Axes, row: int, values: Floats, colour: Any) -> None:
    """Drawn by hand, as matplotlib's keyword for a box on its side differs between the versions that ROS ships."""
    if len(values):
        least, lower, median, upper, most = np.quantile(values, np.linspace(0, 1, 5))
        axes.plot([least, most], [row, row], "|-", color=style.MUTED, linewidth=0.8, markersize=5, zorder=1)
        axes.fill_betweenx([row - 0.3, row + 0.3], lower, upper, color=colour, zorder=2)
        axes.plot([median, median], [row - 0.3, row + 0.3], color=style.INK, linewidth=1.2, zorder=3)


def _scale(values: Floats) -> str:
    known = values[np.isfinite(values)]
    positive = known[known > 1e-300]
    is_wide = len(positive) > 0 and positive.max() > _LOGARITHMIC_RATIO * positive.min()
    return "log" if is_wide and known.min() > -1e-9 else "linear"


def _colour(index: int) -> Any:
    """The ten strong colours first, then their pale twins."""
    return colormaps["tab20"](2 * index % 20 + index // 10 % 2)


def _plain(label: str) -> str:
    """Matplotlib reads dollar signs as mathematics, and hides a label that opens with an underscore."""
    shortened = label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…"
    return " " * label.startswith("_") + "".join(filter(str.isprintable, shortened)).replace("$", r"\$")

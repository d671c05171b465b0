"""The `plot` methods of a world, a planner, a plan and a refusal. Each draws on the user's axes, or on new ones."""

from __future__ import annotations

from typing import TYPE_CHECKING

from matplotlib import pyplot
from matplotlib.axes import Axes

from swarm_planner.errors import PlanningError
from swarm_planner.planning.plan import Plan
from swarm_planner.plots.plan import draw_path
from swarm_planner.plots.refusal import RefusalPicture
from swarm_planner.plots.world import draw_ends, draw_world
from swarm_planner.world.world import World

if TYPE_CHECKING:
    from swarm_planner.planning.planner import Planner


def world(subject: World, axes: Axes | None) -> Axes:
    axes = axes or _new_axes()
    draw_world(axes, subject)
    return axes


def planner(subject: Planner, axes: Axes | None) -> Axes:
    axes = axes or _new_axes()
    draw_world(axes, subject.world.with_threshold(subject.settings.occupied_threshold), subject.prices())
    return axes


def plan(subject: Plan, axes: Axes | None) -> Axes:
    axes = axes or _new_axes()
    draw_path(axes, subject)
    draw_ends(axes, subject.points[0], subject.points[-1])
    axes.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")
    return axes


def refusal(subject: PlanningError, axes: Axes | None) -> Axes:
    picture = RefusalPicture(subject)
    axes = axes or _new_axes()
    picture.draw_overview(axes)
    picture.draw_inset(axes)
    return axes


def _new_axes() -> Axes:
    axes: Axes = pyplot.subplots(figsize=(8, 6), constrained_layout=True)[1]
    return axes

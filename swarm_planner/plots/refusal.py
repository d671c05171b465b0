"""The picture of a refusal: what the robot can reach, the widest way, and the place that stops it, close up."""

from __future__ import annotations

import contextlib
import dataclasses
import math
import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import Circle, Polygon
from matplotlib.transforms import Affine2D
from scipy import ndimage

from swarm_planner.arrays import Flags, Floats
from swarm_planner.errors import InputError, PlanningError
from swarm_planner.files import PathLike
from swarm_planner.planning.diagnosis.terrain import foothold, terrain_of
from swarm_planner.planning.pipeline.refusal import Scene
from swarm_planner.planning.planner import Planner
from swarm_planner.plots import style
from swarm_planner.plots.plan import add_legend, map_inches
from swarm_planner.plots.robot import DrawnBody, placed
from swarm_planner.plots.world import MOST_PIXELS, draw_ends, draw_world
from swarm_planner.world.cells import INSCRIBED

_CLOSE_UP_INCHES = 3.6
_CLOSE_UP_REACH = 3.5  # in the robot's own reach, to each side
_LEAST_CLOSE_UP_REACH = 8  # in cells
_LETTERS_AN_INCH, _LEAST_LETTERS = 12, 60  # of a line of the heading
_REACHED = to_rgba(style.START, 0.22)
_INSET_SHARE = 0.36  # of the map's longer side


def plot_refusal(error: PlanningError, path: PathLike) -> None:
    picture = RefusalPicture(error)
    width, height = map_inches(error.scene.world)
    close_up = 0.0 if error.where is None else _CLOSE_UP_INCHES
    figure = style.new_figure(width + close_up + 1.2, max(height, close_up) + 1.8)
    grid = figure.add_gridspec(1, 2, width_ratios=[width, close_up]) if close_up else figure.add_gridspec()
    overview = figure.add_subplot(grid[0])
    picture.draw_overview(overview, heading=False)
    if close_up:
        picture.draw_close_up(figure.add_subplot(grid[1]))
    figure.suptitle(picture.heading(width + close_up), x=0.02, ha="left", color=style.INK, fontsize=11)
    add_legend(overview)
    style.save_figure(figure, path)


class RefusalPicture:
    def __init__(self, error: PlanningError) -> None:
        if error.scene is None:
            raise InputError("this error did not come from a Planner, so it has no world to draw")
        self._error = error
        self._scene: Scene = error.scene
        self._body = DrawnBody(self._scene.robot_radius, self._scene.footprint)
        self._reached = _reached(self._scene) if error.code in ("no_path", "goal_blocked") else None
        self._way = _widest_way(self._scene, error.width) if error.width else None

    def heading(self, inches: float) -> str:
        return textwrap.fill(
            f"{self._error.code}: {self._error}", max(int(_LETTERS_AN_INCH * inches), _LEAST_LETTERS)
        ).replace("$", r"\$")

    def draw_overview(self, axes: Axes, heading: bool = True) -> None:
        self._draw_scene(axes)
        (xmin, ymin, xmax, ymax), (x, y) = self._scene.world.bounds, self._scene.poses[:, :2].T
        axes.set(xlim=(min(xmin, *x), max(xmax, *x)), ylim=(min(ymin, *y), max(ymax, *y)))  # a pose may be off the map
        if self._error.where is not None:
            ring: dict[str, Any] = {"markerfacecolor": "none", "markeredgewidth": 2, "markersize": 18, "clip_on": False}
            axes.plot(*self._error.where, "o", color=style.PATH, label="what stops it", zorder=7, **ring)
        if heading:
            inches = axes.get_position().width * axes.figure.bbox.width / axes.figure.dpi
            axes.set_title(self.heading(inches), loc="left", color=style.INK, fontsize=10)

    def draw_inset(self, axes: Axes) -> None:
        """Beside the map, where it hides nothing."""
        if self._error.where is not None:
            tallness = np.ptp(axes.get_ylim()) / np.ptp(axes.get_xlim())
            width, height = _INSET_SHARE * max(tallness, 1), _INSET_SHARE * max(1 / tallness, 1)
            inset = axes.inset_axes((1.03, 0.5 - height / 2, width, height))
            self.draw_close_up(inset)
            inset.set(xticks=[], yticks=[], xlabel="", ylabel="")
            inset.spines[:].set_color(style.PATH)

    def draw_close_up(self, axes: Axes) -> None:
        error, world = self._error, self._scene.world
        assert error.where is not None
        self._draw_scene(axes)
        axes.plot(*error.where, "x", color=style.PATH, markeredgewidth=2, zorder=8)
        if error.needed_width:
            axes.add_patch(
                Circle(error.where, error.needed_width / 2, fill=False, color=style.PATH, linewidth=1.6, zorder=7)
            )
        elif error.overlap is not None:
            self._draw_body(axes, self._scene.poses[self._scene.failed_pose], style.PATH)
        if error.nearest_fit is not None:
            self._draw_body(axes, np.array([*error.nearest_fit, 0.0][:3]), style.START)
        size = max(float(np.hypot(*self._body.corners.T).max()), (error.needed_width or 0) / 2)
        (x, y), reach = error.where, max(_CLOSE_UP_REACH * size, _LEAST_CLOSE_UP_REACH * world.resolution)
        axes.set(xlim=(x - reach, x + reach), ylim=(y - reach, y + reach))

    def _draw_body(self, axes: Axes, pose: Floats, colour: str) -> None:
        outline = placed(self._body.corners, np.nan_to_num(pose)[None])[0]
        axes.add_patch(Polygon(outline, fill=False, color=colour, linewidth=1.6, zorder=7))

    def _draw_scene(self, axes: Axes) -> None:
        world, poses = self._scene.world, self._scene.poses
        draw_world(axes, world)
        if self._reached is not None:
            (x, y, yaw), stride = world.origin, math.ceil(max(world.shape) / MOST_PIXELS)
            placement = Affine2D().scale(world.resolution).rotate(yaw).translate(x, y) + axes.transData
            tint = self._reached[::stride, ::stride, None] * np.multiply(_REACHED, 255).astype(np.uint8)
            extent = (0, world.shape[1], 0, world.shape[0])
            axes.imshow(tint, origin="lower", extent=extent, transform=placement, interpolation="nearest")
            axes.fill([], [], color=_REACHED, linewidth=0, label="wide enough, from the start")
        if self._way is not None:
            axes.plot(*self._way.T, "--", color=style.SWARM, linewidth=1.6, label="widest way", zorder=4)
        draw_ends(axes, poses[0, :2], poses[-1, :2])
        axes.plot(*poses[1:-1, :2].T, "o", color=style.GOAL, markeredgecolor="white", zorder=6)


def _reached(scene: Scene) -> Flags | None:
    prepared = scene.prepared()
    terrain = terrain_of(prepared)
    if (start := foothold(prepared, terrain, scene.world.frame.to_cells(scene.poses[:1, :2])[0])) is None:
        return None
    regions, (column, row) = ndimage.label(terrain.clearance >= terrain.least)[0], start.astype(int)
    return np.asarray(regions == regions[row, column])


def _widest_way(scene: Scene, width: float) -> Floats | None:
    """The path of a disc that only just gets through."""
    world, leg = scene.world, scene.poses[scene.failed_pose - 1 : scene.failed_pose + 1, :2]
    if world.inflated and world.values is not None:
        values = np.where((world.values > INSCRIBED) | (world.values < 0), world.values, np.int8(0))
        world = dataclasses.replace(world, values=values, inflated=False)
    radius, tolerance = max(width - world.resolution / 2, 0.0) / 2, width + world.resolution
    world = dataclasses.replace(world, robot={}, moving=())
    planner = Planner(
        world, algorithm="none", robot_radius=radius, allow_unknown=scene.allow_unknown, goal_tolerance=tolerance
    )
    with contextlib.suppress(PlanningError):
        return planner.plan_through(leg).points
    return None

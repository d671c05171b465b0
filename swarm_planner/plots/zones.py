"""Draw a world's zones and speed limits, and shade the ground by what a metre of it costs."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_rgba
from matplotlib.patches import Polygon
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from swarm_planner.arrays import Singles
from swarm_planner.plots import style
from swarm_planner.world.world import World
from swarm_planner.world.zones import Zone

_ARROWS_ACROSS = 22  # on the longer side of the map
_MOST_LABELS = 30  # more would hide the map
_MOST_PIXELS = 1000  # along a side of the shading
_SHADES = LinearSegmentedColormap.from_list("price", [to_rgba(style.DEAR, 0.0), to_rgba(style.DEAR, 0.55)])


def draw_zones(axes: Axes, world: World) -> None:
    xmin, ymin, xmax, ymax = world.bounds
    for zone in world.zones:
        colour = style.CLOSED if zone.keep_out else style.ONE_WAY if zone.one_way is not None else style.DEAR
        shape = Polygon(zone.corners, facecolor=to_rgba(colour, 0.12), edgecolor=colour, linewidth=0.8, zorder=1.5)
        shape.set_hatch("///" if zone.keep_out else "")
        axes.add_patch(shape)
        if zone.one_way is not None:
            _draw_arrows(axes, zone, zone.one_way, max(xmax - xmin, ymax - ymin) / _ARROWS_ACROSS)
        if len(world.zones) <= _MOST_LABELS and (label := _label_of(zone)):
            x, y = zone.corners.mean(axis=0)
            axes.text(
                x, y, label, ha="center", va="center", fontsize=8, color=style.INK, parse_math=False, clip_on=True
            )


def shade(axes: Axes, world: World, prices: Singles) -> None:
    """The dearer, the darker. The table may be coarser than the map's cells."""
    stride = math.ceil(max(prices.shape) / _MOST_PIXELS)
    prices, (x, y, yaw), (width, height) = np.log(prices[::stride, ::stride]), world.origin, world.size
    least, most = np.percentile(prices, (0, 98))
    if (most := most if most > least else prices.max()) > least:
        placement = Affine2D().scale(world.resolution).rotate(yaw).translate(x, y) + axes.transData
        limits = axes.get_xlim(), axes.get_ylim()
        axes.imshow(
            prices, _SHADES, vmin=least, vmax=most, origin="lower", extent=(0, width, 0, height), transform=placement
        )
        axes.set(xlim=limits[0], ylim=limits[1])


def _label_of(zone: Zone) -> str:
    """One that is only one-way has none, since its arrows say all."""
    rules = zone.rules_in_words()
    return "\n".join([zone.name[:30], *rules]).strip() if rules else ""


def _draw_arrows(axes: Axes, zone: Zone, direction: float, spacing: float) -> None:
    least, most = zone.corners.min(axis=0), zone.corners.max(axis=0)
    counts = np.clip((most - least) // spacing, 1, _ARROWS_ACROSS).astype(int)
    places = least + (np.indices(counts).reshape(2, -1).T + 0.5) / counts * (most - least)
    x, y = places[Path(zone.corners).contains_points(places)].T
    run, rise = spacing / 2 * math.cos(direction), spacing / 2 * math.sin(direction)
    if len(x):
        axes.quiver(
            x, y, run, rise, color=style.ONE_WAY, angles="xy", scale_units="xy", scale=1, pivot="middle", width=0.003
        )

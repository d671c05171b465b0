"""The look that all pictures share, and how one is saved."""

from __future__ import annotations

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from swarm_planner.files import PathLike, write_whole

INK, MUTED, RULE = "#26324a", "#6b7689", "#d5dae3"
FLOOR, UNKNOWN_SPACE = "#f7f8fb", "#d9dde6"
PATH, SWARM, START, GOAL = "#e8491d", "#2a7fdb", "#14a06b", "#8b3fd1"
REVERSE, CROWD = "#0b6e4f", "#e0a526"
ONE_WAY, DEAR, CLOSED = "#2a7fdb", "#b7791f", "#c53030"


def new_figure(width: float, height: float, dpi: int = 130) -> Figure:
    """A figure of this size in inches."""
    figure = Figure(figsize=(width, height), dpi=dpi, constrained_layout=True, facecolor="white")
    FigureCanvasAgg(figure)
    return figure


def tidy(axes: Axes) -> None:
    """Quiet the frame, so that the data stands out."""
    axes.spines[:].set_color(RULE)
    axes.tick_params(which="both", color=RULE, labelcolor=MUTED, labelsize=8)
    for label in (axes.xaxis.label, axes.yaxis.label):
        label.set(color=MUTED, fontsize=9)


def title(axes: Axes, text: str) -> None:
    """A heading. A world's name stays text, though it holds dollar signs."""
    axes.set_title(text.replace("$", r"\$"), loc="left", color=INK, fontsize=11)


def save_figure(figure: Figure, path: PathLike) -> None:
    """Write the picture whole, in the format that its suffix names."""
    with write_whole(path) as draft:
        figure.savefig(draft, format=Path(path).suffix[1:].lower() or "png")

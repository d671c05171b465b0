"""The one way from a world, a plan or a refusal up to `plots/`, so that matplotlib loads only when wanted."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot(kind: str, subject: object, ax: Axes | None) -> Axes:
    """`kind` names a function of `plots/axes.py`."""
    axes: Axes = getattr(import_module("swarm_planner.plots.axes"), kind)(subject, ax)
    return axes

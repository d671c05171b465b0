"""An animated GIF of a figure in which only a few artists move."""

from __future__ import annotations

from collections.abc import Sequence
from typing import cast

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from PIL import Image

from swarm_planner.files import PathLike, write_whole
from swarm_planner.plots import style

MOST_FRAMES = 90
_COLOURS = 60  # more would only make the file larger
_MAIN_COLOURS = [
    "white",
    style.FLOOR,
    style.UNKNOWN_SPACE,
    style.INK,
    style.PATH,
    style.SWARM,
    style.REVERSE,
    style.CROWD,
]
_ALIKE = 12  # of 255; Pillow matches colours too coarsely to tell nearer ones apart
_FRAME_MILLISECONDS, _LAST_FRAME_MILLISECONDS, _SHORTEST_MILLISECONDS = 90, 2500, 3000


def frame_indices(steps: int) -> list[int]:
    """Which of so many steps to show: evenly spread, with the first and the last."""
    return np.linspace(0, steps - 1, min(steps, MOST_FRAMES)).round().astype(int).tolist()


class Film:
    """All but the moving artists is drawn once, as a backdrop."""

    def __init__(self, figure: Figure, moving: Sequence[Artist]) -> None:
        self._figure, self._canvas, self._moving = figure, cast(FigureCanvasAgg, figure.canvas), moving
        self._frames: list[Image.Image] = []
        for artist in moving:
            artist.set_animated(True)
        self._canvas.draw()
        figure.set_layout_engine("none")  # nothing may shift between frames
        self._backdrop = self._canvas.copy_from_bbox(figure.bbox)

    def add_frame(self) -> None:
        """The moving artists as they are now."""
        self._canvas.restore_region(self._backdrop)
        for artist in self._moving:
            self._figure.draw_artist(artist)
        self._keep_canvas()

    def add_still(self) -> None:
        """The figure drawn afresh, without the moving artists."""
        self._canvas.draw()
        self._keep_canvas()

    def save(self, path: PathLike) -> None:
        # With one palette for all, what stands still does not flicker and is stored once.
        palette = _palette([self._frames[index] for index in (0, len(self._frames) // 2, -1)])
        first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in self._frames)
        pace = max(_FRAME_MILLISECONDS, _SHORTEST_MILLISECONDS // len(self._frames))
        durations = [pace] * len(rest) + [_LAST_FRAME_MILLISECONDS]
        with write_whole(path) as draft:
            first.save(draft, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)

    def _keep_canvas(self) -> None:
        self._frames.append(Image.fromarray(np.asarray(self._canvas.buffer_rgba())).convert("RGB"))


def _palette(frames: Sequence[Image.Image]) -> Image.Image:
    """It keeps the colours of small marks, and the main ones exactly."""
    sample = Image.fromarray(np.vstack([np.asarray(frame) for frame in frames]))
    palette = sample.quantize(_COLOURS, Image.Quantize.MAXCOVERAGE)
    exact = np.round(255 * to_rgba_array(_MAIN_COLOURS)[:, :3])
    found = np.reshape(palette.getpalette() or [], (-1, 3))[:_COLOURS]
    others = found[np.abs(found[:, None] - exact).max(axis=2).min(axis=1) > _ALIKE]
    palette.putpalette(np.vstack([exact, others]).astype(np.uint8).tobytes())
    return palette

"""The two files of a finished study: a CSV of every run, and one self-contained HTML page."""

from __future__ import annotations

import base64
import csv
import io
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import jinja2
from matplotlib.figure import Figure
from PIL import Image

from swarm_planner import __version__
from swarm_planner.files import write_whole
from swarm_planner.studies import tables
from swarm_planner.studies.outcome import MEASURES, TIMED_MEASURES
from swarm_planner.studies.pictures import Picture, of_sweep, pictures
from swarm_planner.studies.results import Results
from swarm_planner.table import Table

_CSV_VERSION = 1
_EQUAL_BUDGET_MEASURES = ("success", "cost", "length", "evaluations", "arrival")
_MAXIMUM_COVERAGE = 1  # Pillow's method that keeps rare colours; its name differs between the versions that ROS ships
_MOST_ILLUSTRATED = 30  # problems; each takes about a second to draw


def write_csv(results: Results, path: Path) -> None:
    with write_whole(path) as draft, draft.open("w", encoding="utf-8", errors="replace", newline="") as file:
        writer = csv.writer(file)
        later_columns = (f"equal_budget_{name}" for name in _EQUAL_BUDGET_MEASURES)
        writer.writerow(
            ("problem", "optimizer", "seed", *MEASURES, "format_version", *later_columns, *TIMED_MEASURES, "remark")
        )
        for each in results.contests:
            for label, runs in each.runs.items():
                for seed, run in zip(results.study.seeds, runs, strict=True):
                    texts = map(never_a_formula, (each.contest.label, label))
                    equal = map((run.equal_budget or {}).get, _EQUAL_BUDGET_MEASURES)
                    measures, timed = (map(vars(run).get, names) for names in (MEASURES, TIMED_MEASURES))
                    writer.writerow((*texts, seed, *measures, _CSV_VERSION, *equal, *timed, run.remark))


def write_html(results: Results, path: Path) -> None:
    sections = [_section([tables.sweep(each)], [of_sweep(each)]) for each in results.sweeps()]
    for index, each in enumerate(results.contests):
        drawn = pictures(each) if index < _MOST_ILLUSTRATED else ()
        sections.append(_section(tables.of_contest(each, results.study.baseline), drawn, tables.significance(each)))
    template = jinja2.Template(Path(__file__).with_name("report.html").read_text("utf-8"), autoescape=True)
    page = template.render(
        study=results.study,
        overall=tables.overall(results),
        conduct=tables.conduct(results),
        sections=sections,
        version=__version__,
    )
    with write_whole(path) as draft:
        draft.write_text(page, encoding="utf-8", errors="replace")


def _section(opening: list[Table], drawn: Iterable[Picture], closing: Table | None = None) -> dict[str, Any]:
    addresses = [(caption, _as_address(figure)) for caption, figure in drawn]
    return {"summary": opening[0], "further": opening[1:], "pictures": addresses, "closing": closing}


def never_a_formula(text: str) -> str:
    """A spreadsheet shows a cell that opens with an apostrophe as text."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _as_address(figure: Figure) -> str:
    """With a palette, a picture of many paths takes a quarter of the bytes."""
    pixels, picture = io.BytesIO(), io.BytesIO()
    figure.savefig(pixels, format="rgba")
    image = Image.frombytes("RGBA", figure.canvas.get_width_height(), pixels.getvalue())
    image.convert("RGB").quantize(method=_MAXIMUM_COVERAGE).save(picture, "png")
    return "data:image/png;base64," + base64.b64encode(picture.getvalue()).decode()

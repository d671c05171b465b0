"""Write a paper's files into one folder."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from swarm_planner.files import write_whole
from swarm_planner.plots import study as plots
from swarm_planner.settings import unknown_name
from swarm_planner.studies.paper import latex, sheets
from swarm_planner.studies.pictures import median_curves
from swarm_planner.studies.report import never_a_formula
from swarm_planner.studies.results import ContestResults, Results
from swarm_planner.studies.settings import FIGURE_FORMATS

_FLOATS_AT_ONCE = 12  # LaTeX holds only so many back for a later page
_NEW_PAGE = "\\clearpage\n"


def write_paper(results: Results, folder: Path, figures: str) -> Path:
    """The tests are of the study's baseline, or else of its first optimiser."""
    if figures not in FIGURE_FORMATS:
        raise unknown_name("format of figures", figures, FIGURE_FORMATS)
    contests, baseline = sheets.fair_contests(results), results.study.baseline
    reference = baseline if baseline in contests[0].runs else next(iter(contests[0].runs))
    means = [row for each in contests for row in sheets.means_of(each)]
    verdicts = [row for each in contests for row in sheets.verdicts_of(each, str(reference))]
    ranks = sheets.ranks_of(contests)
    totals = [(reference, rival, *tally) for rival, tally in latex.tallies(verdicts).items()]
    _write_csv(folder / "means.csv", sheets.Mean._fields, means)
    _write_csv(folder / "wilcoxon.csv", sheets.Verdict._fields, verdicts)
    _write_csv(folder / "wins.csv", ("reference", "rival", "wins", "ties", "losses"), totals)
    _write_csv(folder / "friedman.csv", sheets.Rank._fields, ranks)
    _write_text(folder / "means.tex", _paged(latex.means_tables(means)))
    _write_text(folder / "wilcoxon.tex", _paged(latex.wilcoxon_tables(verdicts)))
    _write_text(folder / "friedman.tex", _paged(latex.friedman_tables(ranks, len(contests))))
    drawn = [
        _draw(as_run, fair, folder, number, figures)
        for number, (as_run, fair) in enumerate(zip(results.contests, contests, strict=True), 1)
    ]
    parts = [f"\\input{{{name}}}\n" for name in ("means", "wilcoxon", "friedman")]
    if figures == "pdf":  # LaTeX reads no SVG
        parts += [_NEW_PAGE, _paged(filter(None, drawn))]
    _write_text(folder / "paper.tex", latex.document(results.study.name, parts))
    return folder / "paper.tex"


def _draw(as_run: ContestResults, fair: ContestResults, folder: Path, number: int, suffix: str) -> str:
    """Its figures, and the LaTeX that shows them. Only the runs as they were asked for keep their histories."""
    if np.isnan(fair.scores).all():
        return ""
    label = fair.contest.label
    stem = f"{number:02}-" + re.sub(r"[^a-z0-9]+", "-", label.lower())[:40].strip("-")
    figures = {
        f"{stem}-curves.{suffix}": plots.curves_for_print(*median_curves(as_run)),
        f"{stem}-boxes.{suffix}": plots.boxes_for_print(list(fair.runs), fair.scores, fair.contest.problem.ranked_by),
    }
    for name, figure in figures.items():
        plots.save_for_print(figure, folder / name)
    return latex.figure(list(figures), f"{label}: the median run as the search goes on, and the spread of all runs.")


def _paged(floats: Iterable[str]) -> str:
    return "".join(each + _NEW_PAGE * (count % _FLOATS_AT_ONCE == 0) for count, each in enumerate(floats, 1))


def _write_text(path: Path, text: str) -> None:
    with write_whole(path) as draft:
        draft.write_text(text, encoding="utf-8")


def _write_csv(path: Path, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    def cell(value: Any) -> Any:
        if isinstance(value, str):
            return never_a_formula(value)
        return "" if math.isnan(value) else value

    with write_whole(path) as draft, draft.open("w", encoding="utf-8", errors="replace", newline="") as file:
        csv.writer(file).writerows([columns, *(map(cell, row) for row in rows)])

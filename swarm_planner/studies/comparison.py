"""`compare`: a study from Python, and the files that every finished study leaves in its folder."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from swarm_planner.files import PathLike, files_read, refuse_overwrite
from swarm_planner.studies import tables
from swarm_planner.studies.results import Results
from swarm_planner.studies.runner import run_study
from swarm_planner.studies.study import Study
from swarm_planner.studies.study_file import study_of

JOURNAL, SPREADSHEET, PAGE, PAPER = "runs.jsonl", "runs.csv", "report.html", "paper"


@dataclass(frozen=True)
class Comparison:
    """A finished study. Printed, it is the study's tables."""

    results: Results
    folder: Path

    def __str__(self) -> str:
        results = self.results
        of_contests = [table for each in results.contests for table in tables.of_contest(each, results.study.baseline)]
        shown = [*of_contests, *map(tables.sweep, results.sweeps()), tables.overall(results), tables.conduct(results)]
        return "\n\n".join(str(table) for table in shown if table)

    def write_report(self) -> Path:
        """One HTML page, with every table and picture."""
        from swarm_planner.studies.report import write_html  # and with it matplotlib

        write_html(self.results, self.folder / PAGE)
        return self.folder / PAGE

    def write_paper(self, figures: str = "pdf") -> Path:
        """Tables as LaTeX and CSV, and figures as "pdf" or "svg". Returns the LaTeX document that holds them."""
        from swarm_planner.studies.paper.writing import write_paper

        return write_paper(self.results, self.folder / PAPER, figures)


def compare(
    optimizers: Iterable[Any], problems: Iterable[Any] = ({"suite": 1},), *,
    output: PathLike = "results/comparison", workers: int | None = None, scheduler: str | None = None, **study: Any,
) -> Comparison:  # fmt: skip
    """Run each optimiser on each problem for each seed, or take up the runs that `output` already holds.

    The two lists and the further keywords, such as `runs` and `max_evaluations`, are those of a study file. An
    optimiser may also be a function. The problems are the suite's, unless others are given.
    """
    lists = {"optimizers": optimizers, "problems": problems}
    lists = {key: list(given) if isinstance(given, tuple) else given for key, given in lists.items()}
    with files_read() as inputs:
        planned = study_of({**study, **lists}, Path(), "Comparison")
    return carried_out(planned, Path(output).expanduser(), inputs, workers, scheduler)


def carried_out(
    study: Study, folder: Path, inputs: list[Path], workers: int | None, scheduler: str | None
) -> Comparison:
    from swarm_planner.studies.report import write_csv

    for name in (JOURNAL, SPREADSHEET, PAGE):
        refuse_overwrite(folder / name, *inputs)
    results = run_study(study, folder / JOURNAL, workers, scheduler)
    write_csv(results, folder / SPREADSHEET)
    return Comparison(results, folder)

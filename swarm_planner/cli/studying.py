"""What `compare` and `study` share: how runs are spread out, and where their results go."""

from __future__ import annotations

import argparse
import logging
import re
from pathlib import Path
from typing import TYPE_CHECKING

from swarm_planner.settings import Setting
from swarm_planner.studies.settings import FIGURE_FORMATS

if TYPE_CHECKING:
    from swarm_planner.studies.study import Study

_WORKERS = Setting("workers", int, None, "Processes on this machine. Unset: one for each core.", 1, 1024)
_log = logging.getLogger("swarm_planner")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    section = parser.add_argument_group("running")
    section.add_argument(
        "--output", metavar="FOLDER", help="For the report, the CSV and the runs to resume from. Unset: results/NAME."
    )
    section.add_argument(
        "--paper", type=str.lower, choices=FIGURE_FORMATS,
        help="Also write a paper's tables, as LaTeX and CSV, and its figures in this format, into FOLDER/paper.",
    )  # fmt: skip
    where = section.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help=_WORKERS.description)
    where.add_argument("--scheduler", metavar="ADDRESS", help="Run on a Dask cluster, such as tcp://127.0.0.1:8786.")


def carry_out(study: Study, short_name: str, inputs: list[Path], arguments: argparse.Namespace) -> int:
    """Do the runs, print the tables and write the files."""
    from swarm_planner.studies.comparison import JOURNAL, SPREADSHEET, carried_out

    folder = Path(arguments.output or Path("results", re.sub(r"\W+", "_", short_name)[:60])).expanduser()
    try:
        comparison = carried_out(study, folder, inputs, _WORKERS.check(arguments.workers), arguments.scheduler)
    except KeyboardInterrupt:
        _log.info("Finished runs are kept in %s; the same command resumes.", folder / JOURNAL)
        raise
    print(comparison, flush=True)
    _log.info("Wrote %s and %s", comparison.write_report(), folder / SPREADSHEET)
    if arguments.paper:
        _log.info("Wrote %s, with its tables and figures beside it", comparison.write_paper(arguments.paper))
    return 0

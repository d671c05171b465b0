"""What `compare` and `study` share: how runs are spread out, and where their results go."""

from __future__ import annotations

import argparse
import logging
import re
from pathlib import Path
from typing import TYPE_CHECKING

from swarm_planner.settings import Setting

if TYPE_CHECKING:
    from swarm_planner.studies.study import Study

_WORKERS = Setting("workers", int, None, "Processes on this machine. Unset: one for each core.", 1, 1024)
_log = logging.getLogger("swarm_planner")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    section = parser.add_argument_group("running")
    section.add_argument(
        "--output", metavar="FOLDER", help="For the report, the CSV and the runs to resume from. Unset: results/NAME."
    )
    where = section.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help=_WORKERS.description)
    where.add_argument("--scheduler", metavar="ADDRESS", help="Run on a Dask cluster, such as tcp://127.0.0.1:8786.")


def carry_out(study: Study, short_name: str, inputs: list[Path], arguments: argparse.Namespace) -> int:
    """Do the runs, print the tables and write the files."""
    from swarm_planner.files import refuse_overwrite
    from swarm_planner.studies import report, tables
    from swarm_planner.studies.runner import run_study

    folder = Path(arguments.output or Path("results", re.sub(r"\W+", "_", short_name)[:60])).expanduser()
    journal, spreadsheet, page = (folder / name for name in ("runs.jsonl", "runs.csv", "report.html"))
    for output in (journal, spreadsheet, page):
        refuse_overwrite(output, *inputs)
    try:
        results = run_study(study, journal, _WORKERS.check(arguments.workers), arguments.scheduler)
    except KeyboardInterrupt:
        _log.info("Finished runs are kept in %s; the same command resumes.", journal)
        raise
    report.write_csv(results, spreadsheet)
    of_contests = [table for each in results.contests for table in tables.of_contest(each, study.baseline)]
    shown = [*of_contests, *map(tables.sweep, results.sweeps()), tables.overall(results)]
    print("\n\n".join(str(table) for table in shown if table), flush=True)
    report.write_html(results, page)
    _log.info("Wrote %s and %s", page, spreadsheet)
    return 0

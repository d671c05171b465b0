"""Do the runs that a study still lacks, on this machine's cores or on a Dask cluster."""

from __future__ import annotations

import contextlib
import dataclasses
import gc
import itertools
import logging
import signal
import threading
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError
from pathlib import Path
from typing import Any

import joblib
from tqdm import tqdm

from swarm_planner.errors import InputError
from swarm_planner.studies.journal import Journal, open_journal
from swarm_planner.studies.outcome import RAISED, Outcome
from swarm_planner.studies.results import Results
from swarm_planner.studies.study import Study, Task, code_digest

Finished = Iterator[tuple[str, Outcome]]

_CONNECT_SECONDS = 10
_MOST_SUBMITTED = 1000  # each run carries its world, so the scheduler is not sent them all at once
# Before 1.4, joblib can only hand results over in the order in which they were asked for.
_AS_THEY_END = "generator" if joblib.__version__.startswith("1.3.") else "generator_unordered"
_log = logging.getLogger("swarm_planner")


def run_study(study: Study, journal_file: Path, workers: int | None = None, scheduler: str | None = None) -> Results:
    """Each run has its own seed, so no result but the time depends on where or in what order it is done."""
    tasks = {task.key: task for task in study.tasks()}
    with open_journal(journal_file) as journal:
        waiting = [task for key, task in tasks.items() if _is_due(journal.outcomes.get(key))]
        if done := len(tasks) - len(waiting):
            _log.info("%s of %s runs are already in %s", f"{done:,}", f"{len(tasks):,}", journal_file)
        if waiting:
            _warn_of_other_code(journal, journal_file)
            with _on_cluster(waiting, scheduler) if scheduler else _on_this_machine(waiting, workers) as finished:
                for key, outcome in tqdm(finished, total=len(tasks), initial=done, unit="run", delay=2, mininterval=1):
                    journal.add(key, tasks[key].description(), outcome)
    results = Results(study, journal.outcomes)
    for label, remarks in results.remarks().items():
        _log.warning("%s, in %s of its runs: %s", label, f"{len(remarks):,}", remarks[0][1])
    return results


def _is_due(saved: Outcome | None) -> bool:
    """A run that raised is tried again, as the cause may lie outside the user's file."""
    return saved is None or saved.failure == RAISED


def _warn_of_other_code(journal: Journal, file: Path) -> None:
    if count := sum(each.get("code") != code_digest() for each in journal.descriptions.values()):
        _log.warning(
            "%s runs in %s are from other swarm_planner code. They stay there but are not used, and the report and the "
            "CSV will be rewritten without them; to keep those, stop now and choose another --output.",
            f"{count:,}",
            file,
        )


def _solve(task: Task) -> tuple[str, Outcome]:
    if dataclasses.replace(task).key != task.key:
        raise InputError("a worker has other swarm_planner code than this command; give both the same, and resume")
    with _no_garbage_collection():
        return task.key, task.solve()


@contextlib.contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """One collection can take a hundred times as long as a short run, and would be counted as its time."""
    with contextlib.ExitStack() as restore:
        if gc.isenabled():
            restore.callback(gc.enable)
        gc.disable()
        yield


@contextlib.contextmanager
def _on_this_machine(tasks: list[Task], workers: int | None) -> Iterator[Finished]:
    # Compile here once, rather than in every worker.
    for task in {(type(task.problem), task.entrant.algorithm): task for task in tasks}.values():
        task.problem.prepare(task.entrant)
    parallel = joblib.Parallel(min(workers or joblib.cpu_count(), len(tasks)), return_as=_AS_THEY_END, batch_size=1)
    with _new_processes_ignore_ctrl_c():
        finished = parallel(joblib.delayed(_solve)(task) for task in tasks)
    try:
        yield finished
    finally:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # that runs were cancelled
            finished.close()


@contextlib.contextmanager
def _new_processes_ignore_ctrl_c() -> Iterator[None]:
    """A terminal sends it to the workers too. This process stops them; they need not each print a traceback."""
    with contextlib.ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():
            restore.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.SIG_IGN))
        yield


@contextlib.contextmanager
def _on_cluster(tasks: list[Task], scheduler: str) -> Iterator[Finished]:
    try:
        import distributed
    except ModuleNotFoundError:
        raise InputError('--scheduler needs Dask: pip install "dask[distributed]"') from None
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {scheduler}: {error}") from error
    with client:
        if not client.nthreads():
            _log.info("Waiting for a worker to join %s", scheduler)
        try:
            yield _results_of(client, distributed.as_completed(loop=client.loop), iter(tasks))
        except (CancelledError, OSError, distributed.KilledWorker) as error:
            raise InputError(f"the cluster at {scheduler} failed; the same command resumes: {error}") from error


def _results_of(client: Any, completed: Any, tasks: Iterator[Task]) -> Finished:
    def submit(count: int) -> None:
        completed.update(client.submit(_solve, task, pure=False) for task in itertools.islice(tasks, count))

    submit(_MOST_SUBMITTED)
    for future in completed:
        yield future.result()
        submit(1)

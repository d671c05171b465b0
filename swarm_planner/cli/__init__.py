"""The `swarm-planner` command. A subcommand is a module with `add_arguments(parser)` and `run(arguments) -> int`."""

from __future__ import annotations

import argparse
import atexit
import contextlib
import difflib
import gc
import io
import logging
import os
import re
import sys
from collections.abc import Iterator, Sequence
from importlib import import_module
from typing import Any, NoReturn

from swarm_planner import __version__
from swarm_planner.cli.interrupt import INTERRUPTED, prompt_interrupts
from swarm_planner.errors import InputError, PlanningError
from swarm_planner.table import printable

# Only the chosen one is imported, so that none waits for another's libraries.
SUBCOMMANDS = {
    "plan": "Plan one path, and print or draw it.",
    "replay": "Plan again a request that the node has saved.",
    "algorithms": "List the optimisers, or show one's settings.",
    "compare": "Compare optimisers on a world, over many seeds and on equal budgets.",
    "study": "Reproduce a published study, or run one from a YAML file.",
    "drive": "Plan a path, and drive it in the built-in simulator.",
    "convert": "Turn a world into SDF for Gazebo, or SDF into circles or a map.",
    "compile": "Compile the planner for a robot's settings, so that its first request need not wait.",
}
NO_PATH, BAD_INPUT, BROKEN_PIPE = 1, 2, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line. Results go to standard output; progress and one-line errors go to standard error."""
    words = list(sys.argv[1:] if argv is None else argv)
    atexit.register(gc.freeze)  # or Python spends a third of a second collecting numba's objects on its way out
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a world's name may hold what the terminal cannot show
    try:
        with prompt_interrupts(), _progress_on_stderr():
            arguments = build_parser(words[0] if words else "").parse_args(words or ["--help"])
            status: int = arguments.run(arguments)
            sys.stdout.flush()
            return status
    except PlanningError as error:
        return _fail(NO_PATH, f"{error.code}: {error}")
    except (InputError, ModuleNotFoundError) as error:
        return _fail(BAD_INPUT, f"error: {error}")
    except MemoryError:
        return _fail(BAD_INPUT, "error: there is not enough memory for this input")
    except KeyboardInterrupt:
        return _fail(INTERRUPTED, "interrupted")
    except BrokenPipeError:  # as after `| head`; the flush at exit must not complain again
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE


def build_parser(chosen: str) -> argparse.ArgumentParser:
    """The parser, with the arguments of the chosen subcommand alone."""
    parser = _Parser(
        prog="swarm-planner",
        description="Smooth paths, proved clear, from any metaheuristic.",
        epilog="Exit status: 0 on success, 1 if there is no path, 2 for bad input.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in SUBCOMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        if name == chosen:
            module = import_module(f"{__name__}.{name}")
            module.add_arguments(subparser)
            subparser.set_defaults(run=module.run)
    return parser


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(allow_abbrev=False, **options)
        # Left alone, argparse takes -1e-3 and -5. for flags.
        self._negative_number_matcher = re.compile(r"-(\.?\d|inf$|nan$)", re.IGNORECASE)

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        if "--start" in self._option_string_actions:
            from swarm_planner.cli.flags import with_poses_joined

            args = with_poses_joined(args)
        found, unknown = super().parse_known_args(args, namespace)
        if unknown and self.get_default("run"):  # here, where the subcommand's own flags are known
            flag = unknown[0].partition("=")[0]
            nearest = difflib.get_close_matches(flag, self._option_string_actions, n=1, cutoff=0.8)
            hint = f"; did you mean {nearest[0]}?" if nearest else ""
            self.error(f"unrecognized arguments: {' '.join(unknown)}{hint}")
        return found, unknown

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


class _ProgressFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return ("warning: " if record.levelno >= logging.WARNING else "") + printable(record.getMessage())


@contextlib.contextmanager
def _progress_on_stderr() -> Iterator[None]:
    log, handler = logging.getLogger("swarm_planner"), logging.StreamHandler()
    handler.setFormatter(_ProgressFormatter())
    level = log.level
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


def _fail(status: int, message: str) -> int:
    print(f"swarm-planner: {printable(message)}", file=sys.stderr)
    return status

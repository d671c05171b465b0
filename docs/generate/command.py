"""The command's flags, from the parsers that `--help` prints."""

import argparse
from collections.abc import Iterator
from importlib import import_module

from swarm_planner.cli import SUBCOMMANDS

from .markdown import code, table


def paragraphs() -> Iterator[str]:
    first_command: dict[tuple[str, str], str] = {}  # that has each flag, which is described there alone
    for name, summary in SUBCOMMANDS.items():
        parser = argparse.ArgumentParser(add_help=False)
        import_module(f"swarm_planner.cli.{name}").add_arguments(parser)
        yield f"## {name}"
        yield summary
        own, shared = [], dict[str, list[str]]()
        for action in parser._actions:
            row = (code(_usage(action)), (action.help or "").replace("%%", "%"))
            if action.option_strings and first_command.setdefault(row, name) != name:
                shared.setdefault(first_command[row], []).append(code(action.option_strings[0]))
            else:
                own.append(row)
        yield table(("argument", "meaning"), own)
        for other, flags in shared.items():
            yield f"It shares these flags with [`{other}`](#{other}): {', '.join(flags)}."


def _usage(action: argparse.Action) -> str:
    value = "" if action.nargs == 0 else str(action.metavar or "|".join(action.choices or [action.dest.upper()]))
    more = "..." if action.nargs in ("*", "+") else ""
    return f"{', '.join(action.option_strings)} {value}{more}".strip()

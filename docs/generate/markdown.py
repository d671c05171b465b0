"""The pieces of Markdown that the generators share."""

import re
from collections.abc import Iterable, Sequence

from swarm_planner.settings import Setting

_MOST_CHOICES = 6  # more would swamp a table's column


def table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Columns are not padded, so that a new row changes no other line. With no rows there is no table."""
    lines = [_row(row) for row in rows]
    return "\n".join([_row(headers), "|---" * len(headers) + "|", *lines]) if lines else ""


def _row(cells: Sequence[str]) -> str:
    texts = (prose(" ".join(cell.split())).replace("|", r"\|") for cell in cells)
    return f"| {' | '.join(texts)} |"


def prose(text: str) -> str:
    """Outside backticks, a description's `<submesh>` is no HTML and its `*` is no emphasis."""
    return re.sub(r"(`[^`]*`)|[<*]", lambda found: found[1] or "\\" + found[0], text)


def code(text: object) -> str:
    return "" if text == "" else f"`{text}`"


def allowed_values(setting: Setting) -> str:
    if setting.name == "algorithm" and len(setting.choices) > _MOST_CHOICES:
        return "[an optimiser](optimizers.md)"
    if setting.minimum is None:
        return ", ".join(map(code, setting.choices))
    if setting.maximum is None:
        return f"from {_number(setting.minimum)}"
    return f"{_number(setting.minimum)} to {_number(setting.maximum)}"


def _number(value: float) -> str:
    """Short, but never rounded."""
    return f"{value:g}" if float(f"{value:g}") == value else str(value)

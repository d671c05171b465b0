"""The planner's settings, from their declarations."""

from collections.abc import Iterator

from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.settings import describe

from .markdown import allowed_values, code, table


def paragraphs() -> Iterator[str]:
    rows = [
        (
            code(each.name),
            "unset" if each.default is None else code(each.default),
            allowed_values(each),
            each.description,
        )
        for each in describe(PlannerSettings)
    ]
    yield table(("setting", "default", "range", "what it sets"), rows)

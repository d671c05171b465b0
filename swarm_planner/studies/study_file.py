"""Read a study from YAML. Everything is checked here, before any run starts."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path
from typing import Any

from swarm_planner.files import naming
from swarm_planner.formats import fields
from swarm_planner.formats.yaml_text import read_yaml
from swarm_planner.optimizers.core.limits import SearchLimits
from swarm_planner.settings import unknown_name
from swarm_planner.studies.entrants import Choice, read_choice
from swarm_planner.studies.file_parts import (
    BUDGET_KEYS,
    INHERITED_KEYS,
    numbered,
    picked,
    read_published,
    refuse_repeat,
)
from swarm_planner.studies.problem_entry import read_entry
from swarm_planner.studies.settings import StudySettings, refuse_too_many_runs
from swarm_planner.studies.study import PUBLISHED_OVERALL, Contest, Study

VERSION = 1
_STUDY_KEYS = ("version", "name", "description", "runs", "seed", "published", "baseline", *INHERITED_KEYS)


def read_study(file: Path, overrides: dict[str, Any] | None = None, only: Collection[str] = ()) -> Study:
    """`overrides` replace the file's StudySettings, and `only` keeps just these of its optimisers."""
    with naming(file):
        return study_of(read_yaml(file), file.parent, file.stem, overrides, only)


def study_of(
    document: Any, folder: Path, name: str, overrides: dict[str, Any] | None = None, only: Collection[str] = ()
) -> Study:
    """From what a study file holds. The files that it names lie in `folder`, and `name` serves if it gives none."""
    given = fields.entries(fields.of_version(document, VERSION), ("optimizers", "problems"), _STUDY_KEYS)
    repeats = fields.settings(StudySettings(), picked(given, ("runs", "seed"))).changed(overrides or {})
    fields.settings(SearchLimits(), picked(given, BUDGET_KEYS))
    choices = _read_choices(given["optimizers"], folder)
    labels = [choice.label for choice in choices]
    kept, inherited = _kept(choices, only), picked(given, INHERITED_KEYS)
    name = fields.text("name", given.get("name", name))
    description = fields.text("description", given.get("description", ""))
    published = read_published(given.get("published", {}), labels, PUBLISHED_OVERALL)
    baseline = _read_baseline(given["baseline"], labels) if "baseline" in given else None
    entries = {}
    for place, entry in numbered("problems", given["problems"]):
        with naming(place):
            entries[place] = read_entry(entry, inherited, kept, labels)
    refuse_too_many_runs(repeats.runs * sum(entry.runs_for_each_seed for entry in entries.values()))
    contests: list[Contest] = []
    for place, entry in entries.items():
        with naming(place):
            contests += entry.contests(folder, repeats.seed)
            refuse_repeat([contest.label for contest in contests])
    return Study(name, description, tuple(contests), repeats.seeds, published, baseline)


def _read_choices(given: Any, folder: Path) -> list[Choice]:
    choices = []
    for place, entry in numbered("optimizers", given):
        with naming(place):
            choices.append(read_choice(entry, folder))
            refuse_repeat([choice.label for choice in choices])
    return choices


def _kept(choices: list[Choice], only: Collection[str]) -> list[Choice]:
    algorithms = dict.fromkeys(str(choice.algorithm) for choice in choices)
    for name in only:
        if name not in algorithms:
            raise unknown_name("optimiser of this study", name, algorithms)
    return [choice for choice in choices if not only or str(choice.algorithm) in only]


def _read_baseline(given: Any, labels: list[str]) -> str:
    spellings, name = {label.lower(): label for label in labels}, fields.text("baseline", given).lower()
    if name not in spellings:
        raise unknown_name("baseline", given, labels)
    return spellings[name]

"""From the optimisers that a user chooses to the entrants of one contest."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from swarm_planner.errors import InputError
from swarm_planner.files import naming
from swarm_planner.formats import fields
from swarm_planner.formats.yaml_text import plain_value
from swarm_planner.optimizers.core.choice import is_python, optimizer_for
from swarm_planner.optimizers.core.limits import SearchLimits
from swarm_planner.own.naming import trusted
from swarm_planner.own_code import OwnCode
from swarm_planner.planning.settings import NO_OPTIMIZER
from swarm_planner.settings import unknown_name
from swarm_planner.studies.study import CONTROLS, Entrant

_DEFAULTS = "default"  # as a preset: the way to opt out of the study's


@dataclass(frozen=True)
class Choice:
    label: str
    algorithm: str | OwnCode
    preset: str | None = None
    changes: Any = None  # as a file gives them
    population: int | None = None

    def presets(self) -> list[str]:
        return [_DEFAULTS, *optimizer_for(self.algorithm, self._own_keywords()).presets]

    def entrant(self, shared_preset: str | None) -> Entrant:
        """A preset that the whole contest shares applies to the optimisers that have it."""
        preset = self.preset or (shared_preset if shared_preset in self.presets() else None)
        optimizer = optimizer_for(self.algorithm, self._own_keywords() if preset in (None, _DEFAULTS) else preset)
        if optimizer.is_python:
            keywords = optimizer.keywords
            for name in vars(optimizer.settings).keys() & keywords.keys():  # those that are numbers, quoted or not
                keywords[name] = plain_value(value) if isinstance(value := keywords[name], str) else value
        else:
            with naming("settings"):
                keywords = vars(fields.settings(optimizer.settings, self.changes or {}))
        return Entrant(self.label, self.algorithm, keywords, self.population)

    def _own_keywords(self) -> dict[str, Any] | None:
        """A function's settings are handed on as they are written. They are saved with each run, so they are JSON."""
        if not is_python(self.algorithm):
            return None
        try:
            return json.loads(json.dumps({**(self.changes or {})}))
        except (TypeError, ValueError):
            raise InputError("settings must be `key: value` entries of numbers, text and lists of those") from None


def read_choice(entry: Any, folder: Path = Path()) -> Choice:
    """An optimiser, or a mapping with `algorithm` and any of `label`, `preset`, `settings` and `population`.

    A user's own file is looked for in `folder`, and is run.
    """
    entry = {"algorithm": entry} if isinstance(entry, str) or callable(entry) else entry
    given = fields.entries(entry, ("algorithm",), ("label", "preset", "settings", "population"))
    algorithm = trusted(given["algorithm"], folder)
    if not isinstance(algorithm, OwnCode):
        algorithm = fields.text("algorithm", algorithm).lower()
    preset = fields.text("preset", given["preset"]).lower() if "preset" in given else None
    population = None
    if "population" in given:
        population = fields.settings(SearchLimits(), {"population": given["population"]}).population
    label = fields.text("label", given.get("label", algorithm))
    choice = Choice(label, algorithm, preset, given.get("settings"), population)
    if algorithm != NO_OPTIMIZER:
        choice.entrant(None)
    if any(choice.label == control.label and algorithm != control.algorithm for control in CONTROLS):
        raise InputError(f"the label {choice.label!r} is a control's; choose another")
    return choice


def entrants_for(choices: Sequence[Choice], preset: str | None, on_world: bool) -> tuple[Entrant, ...]:
    """On a world the two controls are always there, to show what the metaheuristic itself adds."""
    choices = [choice for choice in choices if choice.algorithm != NO_OPTIMIZER]
    presets = dict.fromkeys(name for choice in choices for name in choice.presets())
    if preset is not None and preset not in presets:
        raise unknown_name("preset", preset, presets)
    entrants = tuple(choice.entrant(preset) for choice in choices)
    if on_world:
        return (*(entrant for entrant in entrants if entrant.algorithm != CONTROLS[0].algorithm), *CONTROLS)
    if not entrants:
        raise InputError(f"a function needs an optimiser other than {NO_OPTIMIZER}")
    return entrants

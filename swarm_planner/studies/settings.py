"""The settings that `compare` and `study` share."""

from __future__ import annotations

from dataclasses import dataclass

from swarm_planner.errors import InputError
from swarm_planner.settings import Setting, SettingsGroup, setting

MAX_RUNS = 100_000
FIGURE_FORMATS = ("pdf", "svg")  # for a paper
TRIPS = Setting("trips", int, None, "Random trips in each world, in place of start and goal.", minimum=1, maximum=100)


@dataclass(frozen=True)
class StudySettings(SettingsGroup):
    runs: int = setting(
        30, "Runs of each optimiser on each problem, each with its own seed.", minimum=1, maximum=10_000
    )
    seed: int = setting(0, "The first seed.", minimum=0, maximum=10**15)

    @property
    def seeds(self) -> range:
        return range(self.seed, self.seed + self.runs)


def refuse_too_many_runs(runs: int) -> None:
    if runs > MAX_RUNS:
        raise InputError(f"{runs:,} runs are past the limit of {MAX_RUNS:,} in all")

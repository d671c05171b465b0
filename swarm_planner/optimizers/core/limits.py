"""How large a search outside the planner is, and when it ends."""

from __future__ import annotations

from dataclasses import dataclass

from swarm_planner.settings import SettingsGroup, setting

DEFAULT_EVALUATIONS = 10_000
MAX_DIMENSIONS = 2000
LARGEST_BOUND = 1e150  # squares stay finite


@dataclass(frozen=True)
class SearchLimits(SettingsGroup):
    population: int = setting(30, "Members of the optimiser's population.", minimum=2, maximum=10_000)
    iterations: int | None = setting(None, "Iterations at most.", minimum=0, maximum=1_000_000_000)
    max_evaluations: int | None = setting(
        None, f"Evaluations at most. Unset: {DEFAULT_EVALUATIONS:,}, if nothing else limits.", minimum=1, maximum=10**15
    )
    time_limit: float | None = setting(None, "Seconds at most.", minimum=1e-6, maximum=1_000_000)
    target: float | None = setting(None, "A value that is low enough to stop at.")

    def describe(self) -> str:
        """For a study, which has no time limit."""
        evaluations = self.max_evaluations or (DEFAULT_EVALUATIONS if self.iterations is None else None)
        caps = {"iterations": self.iterations, "evaluations": evaluations}
        budget = " or ".join(f"{cap:,} {unit}" for unit, cap in caps.items() if cap is not None)
        return f"population {self.population}, {budget}"

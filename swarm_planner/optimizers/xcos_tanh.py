"""x cos and tanh: a swing that dies away, level * cos(100 * level), scales jumps and steps from the best point.

Mirghaderi and Zandieh. A third of the population jumps and the rest steps: 10 and 20 in the paper. `published` is the
printed rule, whose jump is a share of the best point's own coordinates, and so lands near the origin. The paper leaves
the sign of its random shares open; ours take either. The default is a variant of ours: a jump is that share of the way
from the best point to a random one, steps are longer, and a gain is built on at once.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from swarm_planner.arrays import Floats
from swarm_planner.compiled import hot_kernel, kernel
from swarm_planner.optimizers.core.chance import signed_uniform, uniform
from swarm_planner.optimizers.core.run import (
    Run,
    copy_point,
    evaluate,
    first_population,
    next_iteration,
    progress,
    span,
)
from swarm_planner.settings import SettingsGroup, setting

_LAST_LEVEL, _SWING_RATE = 0.001, 100.0


@dataclass(frozen=True)
class Settings(SettingsGroup):
    levels: int = setting(
        300, "Iterations over which the level falls (K), if the budget lasts.", minimum=2, maximum=10**9
    )
    step: float = setting(0.3, "Scale of a step from the best point.", minimum=0, maximum=10)
    about_origin: bool = setting(False, "Whether jumps are about the origin, as printed, not the best point.")
    eager: bool = setting(True, "Whether a new best point is built on at once, not from the next iteration.")


PRESETS = {"published": Settings(step=0.05, about_origin=True, eager=False)}


@kernel
def search(run: Run, settings: Settings) -> None:
    candidates, _ = first_population(run)
    centre = run.best if settings.eager else run.best.copy()
    while next_iteration(run, candidates):
        copy_point(run.best, centre)
        _try_candidates(run, settings, centre, candidates)


@hot_kernel
def _try_candidates(run: Run, settings: Settings, centre: Floats, candidates: Floats) -> None:
    level = 1.0 - (1.0 - _LAST_LEVEL) * progress(run, settings.levels)
    swing = level * math.cos(_SWING_RATE * level)
    step = settings.step * math.tanh(swing)
    for index in range(len(candidates)):
        candidate = candidates[index]
        for axis in range(len(candidate)):
            best, share = centre[axis], signed_uniform(run.chance)
            if index >= len(candidates) // 3:
                candidate[axis] = best + step * share * span(run, axis)
            elif settings.about_origin:
                candidate[axis] = swing * share * best
            else:
                candidate[axis] = best + swing * share * (
                    run.lower[axis] + uniform(run.chance) * span(run, axis) - best
                )
        evaluate(run, candidate)

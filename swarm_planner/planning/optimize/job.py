"""What the optimise step needs to know of a request."""

from __future__ import annotations

from typing import NamedTuple

from swarm_planner.arrays import Bytes
from swarm_planner.optimizers.core.chance import Chance
from swarm_planner.optimizers.core.optimizer import Optimizer


class OptimizerJob(NamedTuple):
    optimizer: Optimizer
    # The budget as the user set it; None leaves each to the pipeline.
    population: int | None
    iterations: int | None
    max_evaluations: int | None
    chance: Chance
    stop: Bytes
    record: bool

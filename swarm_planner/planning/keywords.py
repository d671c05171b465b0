"""`Planner`'s keywords, for editors and type checkers. `settings.py` declares them, and a test holds the two alike."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypedDict

from numpy.typing import ArrayLike

from swarm_planner.arrays import Floats
from swarm_planner.optimizers.core.optimizer import Algorithm, AlgorithmSettings
from swarm_planner.own_code import OwnCode
from swarm_planner.planning.costs.cost_per_metre import CostPerMetre


class PlannerKeywords(TypedDict, total=False):
    algorithm: Algorithm
    robot_radius: float | None
    allow_unknown: bool
    goal_tolerance: float
    tracking_margin: float
    clearance_weight: float
    smoothness_weight: float
    switch_margin: float
    initialization: str
    control_points: int | None
    population: int | None
    iterations: int | None
    max_evaluations: int | None
    time_limit: float | None
    occupied_threshold: int
    footprint: str | ArrayLike | None
    min_turning_radius: float
    allow_reverse: bool
    goal_heading: str
    objective: str | Callable[[Floats], float] | OwnCode
    max_speed: float
    max_acceleration: float
    max_turn_rate: float
    max_lateral_acceleration: float | None
    slow_clearance: float
    max_tracking_error: float
    max_turn_acceleration: float
    preferred_clearance: float
    keep_side: str | None
    grade_weight: float
    overshoot_tolerance: float
    drive: str
    max_sideways_speed: float | None
    sideways_weight: float | None
    max_reverse_speed: float | None
    reverse_weight: float | None
    max_curvature_rate: float | None


class PlannerChanges(PlannerKeywords, total=False):
    algorithm_settings: AlgorithmSettings
    cost_per_metre: CostPerMetre

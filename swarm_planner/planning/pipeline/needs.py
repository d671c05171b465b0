"""Which parts a request needs. Whoever must know that, such as warming up and the node's compiler, asks here."""

from __future__ import annotations

from typing import NamedTuple

from swarm_planner.own.code import OwnCode
from swarm_planner.planning.costs.objectives import objective_named
from swarm_planner.planning.motion.bases import base_for
from swarm_planner.planning.motion.kinematics import Kinematics
from swarm_planner.planning.settings import PlannerSettings


class Needs(NamedTuple):
    """Requests with equal needs run the same compiled code."""

    form: str  # a module of `forms/`
    algorithm: str | OwnCode
    objective: str | OwnCode
    base: type[Kinematics] | None  # for which a search over headings runs; None if the grid's search is enough
    is_timed: bool
    among_moving: bool

    @property
    def has_headings(self) -> bool:
        return self.form == SE2


DISC_FORM, RANDOM_START, OWN_OBJECTIVE, SE2 = "disc", "random_start", "own_objective", "se2"


def needs_of(settings: PlannerSettings, *, yaws: bool = False, speed: bool = False, moving: bool = False) -> Needs:
    """For a request under these settings that may also have yaws, a speed at the start, or moving circles."""
    objective = objective_named(settings.objective)
    is_timed = objective.is_time or speed or moving
    base = base_for(settings) if settings.heading_matters else None
    if base or yaws or is_timed or not objective.is_b_spline_cost:
        form = SE2
    elif isinstance(settings.objective, OwnCode):
        form = OWN_OBJECTIVE
    else:
        form = DISC_FORM if settings.initialization == "guided" else RANDOM_START
    return Needs(form, settings.algorithm, settings.objective, base, is_timed, moving)

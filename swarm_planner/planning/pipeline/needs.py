"""Which parts a request needs. Whoever must know that, such as warming up and the node's compiler, asks here."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from swarm_planner.optimizers import ALGORITHMS
from swarm_planner.own_code import OwnCode
from swarm_planner.planning.costs.objectives import OBJECTIVES, objective_named
from swarm_planner.planning.motion.bases import base_for, every_base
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
    has_road: bool = False  # prices or rules of the user's
    in_a_team: bool = False

    @property
    def has_headings(self) -> bool:
        return self.form == SE2


DISC_FORM, RANDOM_START, OWN_OBJECTIVE, SE2 = "disc", "random_start", "own_objective", "se2"


def needs_of(
    settings: PlannerSettings, *, yaws: bool = False, speed: bool = False, moving: bool = False, road: bool = False
) -> Needs:
    """Under these settings, for a request that may also have yaws, a speed at the start, moving circles or zones."""
    objective = objective_named(settings.objective)
    is_timed = objective.is_time or speed or moving
    base = base_for(settings) if settings.heading_matters else None
    if base or yaws or is_timed or not objective.is_b_spline_cost:
        form = SE2
    elif isinstance(settings.objective, OwnCode):
        form = OWN_OBJECTIVE
    else:
        form = DISC_FORM if settings.initialization == "guided" else RANDOM_START
    return Needs(form, settings.algorithm, settings.objective, base, is_timed, moving, road or settings.has_prices)


def every_need() -> Iterator[Needs]:
    """Between them, these run all the compiled code that any request can."""
    usual = needs_of(PlannerSettings())
    yield usual._replace(form=RANDOM_START, has_road=True)
    yield from (usual._replace(algorithm=algorithm) for algorithm in ALGORITHMS)
    for objective in OBJECTIVES:
        for base in (None, *every_base()):
            yield Needs(SE2, usual.algorithm, objective, base, is_timed=True, among_moving=True, in_a_team=True)

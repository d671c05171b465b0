"""`swarm-planner plan`: one path, printed as a summary or as JSON, and drawn if asked."""

from __future__ import annotations

import argparse
import contextlib
from collections.abc import Sequence
from typing import TYPE_CHECKING

from swarm_planner.cli import flags, team
from swarm_planner.cli.plan_output import add_output_flags, check_pictures, show_plan, show_refusal
from swarm_planner.cli.world_file import WorldFile, add_sdf_flags
from swarm_planner.errors import PlanningError
from swarm_planner.own_code import OwnCode
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.world.raster import with_cells

if TYPE_CHECKING:
    from swarm_planner.planning.plan import Plan
    from swarm_planner.planning.planner import Planner


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_world(parser)
    parser.add_argument("--seed", type=int, metavar="N", help="The same seed gives the same path. Unset: a fresh one.")
    add_output_flags(parser)
    flags.add_planner_settings(parser)
    flags.add_algorithm_settings(parser)
    add_sdf_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    if team.is_for_a_team(arguments, source := WorldFile(arguments)):
        return team.plan(arguments, source)
    planner, plan = plan_as_asked(arguments, source, record=bool(arguments.animate))
    show_plan(arguments, planner, plan)
    return 0


def plan_as_asked(
    arguments: argparse.Namespace,
    source: WorldFile,
    record: bool = False,
    yaws: tuple[float | None, float | None] = (None, None),
) -> tuple[Planner, Plan]:
    """Check the command line, with the pictures that it asks for, then plan.

    `yaws` take the place of the start's and the goal's, for a robot whose heading matters.
    """
    settings = flags.given_settings(arguments, PlannerSettings)
    world = source.world
    settings = world.with_suggested_robot(settings)
    if source.resolution != world.resolution:  # circles alone, whose search takes cells of any size
        world = with_cells(world, source.resolution)
    start, goal = flags.given_ends(arguments, world)
    if PlannerSettings(**settings).heading_matters:
        start, goal = (end if yaw is None else (*end[:2], yaw) for end, yaw in zip((start, goal), yaws, strict=True))
    check_pictures(arguments, source.inputs)

    from swarm_planner.planning.planner import Planner  # bad input has been refused without waiting for numba

    algorithm_settings = flags.given_algorithm_settings(arguments, PlannerSettings(**settings).algorithm)
    planner = Planner(world, **settings, algorithm_settings=algorithm_settings)
    _compile_for(planner, start, goal, record)  # or that would count in the time reported
    try:
        return planner, planner.plan(start, goal, arguments.seed, record=record)
    except PlanningError as error:
        failure = source.explained(error, start, goal, planner.robot_radius)
        show_refusal(arguments, failure)
        raise failure from None


def _compile_for(planner: Planner, start: Sequence[float], goal: Sequence[float], record: bool) -> None:
    """A plain disc's trip is quick to rehearse, which compiles less than all that a request might need."""
    from swarm_planner.planning.pipeline.needs import needs_of  # as the planner itself, only once it is wanted

    has_yaws = len(start) + len(goal) > 4
    has_own_code = any(isinstance(each, OwnCode) for each in vars(planner.settings).values())
    if (
        record
        or has_own_code
        or needs_of(planner.settings, yaws=has_yaws, moving=bool(planner.world.moving)).has_headings
    ):
        planner.warm_up(yaws=has_yaws)
    else:
        with contextlib.suppress(PlanningError):
            planner.replace(max_evaluations=1).plan(start, goal)

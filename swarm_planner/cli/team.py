"""`plan` and `drive` for a world file that lists a team."""

from __future__ import annotations

import argparse
import json
import math
from typing import TYPE_CHECKING, Any

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.cli import flags
from swarm_planner.cli.plan_output import as_json, check_pictures, show_refusal
from swarm_planner.cli.world_file import WorldFile
from swarm_planner.driving.settings import FollowerSettings
from swarm_planner.errors import InputError, PlanningError
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.world.raster import with_cells
from swarm_planner.world.team import overriding

if TYPE_CHECKING:
    from swarm_planner.planning.plan import Plan
    from swarm_planner.planning.planner import Planner

_NOT_ARRIVED = 1
_MOMENTS = 1500  # at which a team's plans are drawn


def is_for_a_team(arguments: argparse.Namespace, source: WorldFile) -> bool:
    """With --start or --goal, the trip is one robot's."""
    return bool(source.world.team) and not (arguments.start or arguments.goal)


def plan(arguments: argparse.Namespace, source: WorldFile) -> int:
    planners, plans = _plans_as_asked(arguments, source)
    names, arrivals = [each.name for each in source.world.team], [float(np.asarray(each.times)[-1]) for each in plans]
    if arguments.json:
        robots = [{"name": name, **as_json(each)} for name, each in zip(names, plans, strict=True)]
        print(json.dumps({"sum_of_arrivals": sum(arrivals), "team": robots}), flush=True)
    else:
        rows = [
            f"{each.length:.2f} m, arrives after {arrival:.2f} s" for each, arrival in zip(plans, arrivals, strict=True)
        ]
        cut_short = ", cut short by the time limit" * any(each.timed_out for each in plans)
        total = f"{sum(arrivals):.2f} s of arrivals together; planned in {1000 * plans[-1].seconds:.0f} ms{cut_short}"
        _print_rows([*zip(names, rows, strict=True), ("the team", total)])
    if arguments.plot or arguments.animate:
        times = np.linspace(0, max(arrivals), _MOMENTS)
        _draw(arguments, planners, times, np.stack([each.at(times) for each in plans], axis=1))
    return 0


def drive(arguments: argparse.Namespace, source: WorldFile, limits: FollowerSettings) -> int:
    if arguments.start_yaw is not None or arguments.goal_yaw is not None:
        raise InputError("--start-yaw and --goal-yaw are for one robot; give a team's yaws in its file")
    planners, plans = _plans_as_asked(arguments, source)

    from swarm_planner.driving.team.coordinator import Coordinator
    from swarm_planner.driving.team.settings import TeamSettings
    from swarm_planner.driving.team.simulation import drive_team

    names = [member.name for member in source.world.team]
    coordinator = Coordinator(planners, names, TeamSettings(), arguments.seed)
    for robot, member in enumerate(source.world.team):
        coordinator.set_goal(robot, member.goal)
    trip = drive_team(coordinator, [each.poses[0].tolist() for each in plans], limits)
    have_arrived = all(outcome == "arrived" for outcome in trip.outcomes)
    if arguments.json:
        robots = [
            {"name": name, "outcome": outcome, "seconds": _finite(arrival), "poses": poses.tolist()}
            for name, outcome, arrival, poses in zip(
                names, trip.outcomes, trip.arrivals, trip.poses.swapaxes(0, 1), strict=True
            )
        ]
        figures = {"arrived": have_arrived, "least_gap": _finite(trip.least_gap), "replans": trip.replans}
        print(json.dumps({**figures, "team": robots}), flush=True)
    else:
        rows = [
            f"arrived after {arrival:.1f} s" if outcome == "arrived" else f"did not arrive: {outcome}"
            for outcome, arrival in zip(trip.outcomes, trip.arrivals, strict=True)
        ]
        gap = [("least gap", f"{trip.least_gap:.3f} m between two robots")] * (len(names) > 1)
        _print_rows([*zip(names, rows, strict=True), *gap, ("new plans", f"{trip.replans} on the way")])
    if arguments.animate:
        _draw(arguments, planners, trip.times, trip.poses)
    return 0 if have_arrived else _NOT_ARRIVED


def _plans_as_asked(arguments: argparse.Namespace, source: WorldFile) -> tuple[list[Planner], list[Plan]]:
    """The flags hold for every robot."""
    world, given = source.world, flags.given_settings(arguments, PlannerSettings)
    if source.resolution != world.resolution:
        world = with_cells(world, source.resolution)
    check_pictures(arguments, source.inputs)
    given["algorithm_settings"] = flags.given_algorithm_settings(arguments, PlannerSettings(**given).algorithm)

    from swarm_planner.planning.team.plan_team import plan_among
    from swarm_planner.planning.team.planners import planners_for
    from swarm_planner.planning.team.roster import roster_of

    planners = planners_for(world, {member.name: overriding(member.robot, given) for member in world.team})
    roster = roster_of(planners, [(member.start, member.goal) for member in world.team], None, None, None)
    roster.warm_up()  # or that would count in the time reported
    try:
        return planners, plan_among(roster._replace(names=[each.name for each in world.team]), (), arguments.seed, None)
    except PlanningError as error:
        show_refusal(argparse.Namespace(**vars(arguments) | ({} if error.scene else {"plot": None})), error)
        raise


def _draw(arguments: argparse.Namespace, planners: list[Planner], times: Floats, poses: Floats) -> None:
    from swarm_planner.plots.robot import DrawnBody
    from swarm_planner.plots.team import animate_team, plot_team

    world = planners[0].world.with_threshold(planners[0].settings.occupied_threshold)
    bodies = [DrawnBody(each.robot_radius, each.settings.footprint) for each in planners]
    if getattr(arguments, "plot", None):
        plot_team(world, bodies, poses, arguments.plot, [member.name for member in world.team])
    if arguments.animate:
        animate_team(world, bodies, times, poses, arguments.animate)


def _finite(number: float) -> Any:
    return number if math.isfinite(number) else None  # JSON has no infinity


def _print_rows(rows: list[tuple[str, str]]) -> None:
    width = max(len(label) for label, _ in rows)
    print("\n".join(f"{label:<{width}}  {text}" for label, text in rows), flush=True)

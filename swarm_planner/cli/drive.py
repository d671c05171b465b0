"""`swarm-planner drive`: plan a path, and drive it in the built-in simulator."""

from __future__ import annotations

import argparse
import json
import math
from typing import TYPE_CHECKING, Any

from swarm_planner.cli import flags, team
from swarm_planner.cli.plan import plan_as_asked
from swarm_planner.cli.world_file import WorldFile, add_sdf_flags
from swarm_planner.driving.settings import SHAPE_AND_STEERING, TRACKING_MARGIN, FollowerSettings
from swarm_planner.driving.team.settings import TEAM_MARGIN
from swarm_planner.settings import describe

if TYPE_CHECKING:
    from swarm_planner.driving.trip import Trip
    from swarm_planner.planning.plan import Plan

_NOT_ARRIVED = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_world(parser)
    parser.add_argument("--start-yaw", type=float, metavar="X", help="In radians. Unset: the start's, or 0 for a disc.")
    parser.add_argument("--goal-yaw", type=float, metavar="X", help="In radians. Unset: the goal's, or as it arrives.")
    parser.add_argument("--seed", type=int, metavar="N", help="The same seed gives the same trip. Unset: a fresh one.")
    output = parser.add_argument_group("output")
    output.add_argument("--json", action="store_true", help="Print one JSON object, with the poses, not a summary.")
    output.add_argument("--animate", metavar="FILE.gif", help="Show the robot driving.")
    flags.add_settings(parser, FollowerSettings, "follower settings", skip=SHAPE_AND_STEERING)
    margin = "Room to plan with for the follower's error, in metres, where there is any."
    margin += f" Default: {TRACKING_MARGIN}, and {TEAM_MARGIN} for a team."
    parser.add_argument("--tracking-margin", type=float, metavar="X", help=margin)
    shared = [declared.name for declared in describe(FollowerSettings) if declared.name not in SHAPE_AND_STEERING]
    flags.add_planner_settings(parser, skip=["tracking_margin", *shared])
    flags.add_algorithm_settings(parser)
    add_sdf_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    from swarm_planner.world.checks import finite_numbers

    limits = FollowerSettings(**flags.given_settings(arguments, FollowerSettings))
    finite_numbers("--start-yaw and --goal-yaw", [arguments.start_yaw or 0, arguments.goal_yaw or 0], 2)
    is_team = team.is_for_a_team(arguments, source := WorldFile(arguments))
    if arguments.tracking_margin is None:
        arguments.tracking_margin = TEAM_MARGIN if is_team else TRACKING_MARGIN
    if is_team:
        return team.drive(arguments, source, limits)
    planner, plan = plan_as_asked(arguments, source, yaws=(arguments.start_yaw, arguments.goal_yaw))
    # The world's file may have described the robot.
    described = {*SHAPE_AND_STEERING, *planner.world.robot} & {each.name for each in describe(FollowerSettings)}
    limits = limits.changed({name: getattr(planner.settings, name) for name in described})

    from swarm_planner.driving.room import Surroundings
    from swarm_planner.driving.trip import drive

    world = planner.world.with_threshold(planner.settings.occupied_threshold)
    surroundings = Surroundings(world, planner.robot_radius, planner.settings.allow_unknown, limits.footprint)
    trip = drive(
        surroundings, plan.points, *_end_yaws(arguments, plan), limits, plan.yaws, plan.times, world.moving,
        planner.settings.max_curvature_rate,
    )  # fmt: skip
    print(json.dumps(_as_json(plan, trip)) if arguments.json else _summary(plan, trip), flush=True)
    if arguments.animate:
        from swarm_planner.plots.trip import animate_trip

        animate_trip(
            world, plan.points, trip.times, trip.poses, planner.robot_radius, arguments.animate, limits.footprint
        )
    return 0 if trip.arrived else _NOT_ARRIVED


def _end_yaws(arguments: argparse.Namespace, plan: Plan) -> tuple[float, float | None]:
    start, goal = (0.0, None) if plan.yaws is None else plan.yaws[[0, -1]].tolist()
    given_start, given_goal = arguments.start_yaw, arguments.goal_yaw
    return start if given_start is None else given_start, goal if given_goal is None else given_goal


def _as_json(plan: Plan, trip: Trip) -> dict[str, Any]:
    return {
        "arrived": trip.arrived,
        "outcome": trip.outcome,
        "seconds": trip.seconds,
        "tracking_error": trip.tracking_error,
        "clearance": trip.clearance if math.isfinite(trip.clearance) else None,
        "shortfall": plan.shortfall,
        "length": plan.length,
        "points": plan.points.tolist(),
        "poses": trip.poses.tolist(),
    }


def _summary(plan: Plan, trip: Trip) -> str:
    x, y, _ = trip.poses[-1]
    arrival = f"yes, but {plan.shortfall:.3f} m short of the goal" if plan.shortfall else "yes"
    rows = {
        "arrived": arrival if trip.arrived else f"no: {trip.outcome} at ({x:.3f}, {y:.3f})",
        "time": f"{trip.seconds:.1f} s, for a path of {plan.length:.2f} m",
        "tracking error": f"{trip.tracking_error:.3f} m at most",
        "least clearance": f"{trip.clearance:.3f} m from the rim" if math.isfinite(trip.clearance) else "no obstacles",
    }
    return "\n".join(f"{label:<16} {text}" for label, text in rows.items())

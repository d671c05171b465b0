"""From a user's arguments, in metres, to a request, in cells."""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.checker import fits_at
from swarm_planner.collision.moving import Tracks
from swarm_planner.errors import InputError, PlanningError
from swarm_planner.optimizers.core.chance import new_chance
from swarm_planner.optimizers.core.optimizer import Optimizer
from swarm_planner.own_code import OwnCode
from swarm_planner.planning.diagnosis.causes import BORDER
from swarm_planner.planning.optimize.job import OptimizerJob
from swarm_planner.planning.pipeline.needs import OWN_OBJECTIVE, Needs, needs_of
from swarm_planner.planning.pipeline.request import (
    KEPT_MARGIN,
    NO_MOTION_GIVEN,
    Arguments,
    Demands,
    EarlierPath,
    Motion,
    Poses,
    Request,
    pose_name,
)
from swarm_planner.planning.pipeline.travel import travel_along
from swarm_planner.planning.plan import Plan
from swarm_planner.planning.prepared.world import PreparedWorld
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.stopping import Stop
from swarm_planner.world import checks
from swarm_planner.world.frame import Frame
from swarm_planner.world.tracks import TrackTable, track_table

_WITH_MARGIN, _WITHOUT_MARGIN = Demands(margin_share=KEPT_MARGIN), Demands()


def needs_of_arguments(settings: PlannerSettings, arguments: Arguments) -> Needs:
    has_yaws = not all(map(math.isnan, _yaws_of(settings, arguments.poses)))
    needs = needs_of(settings, yaws=has_yaws, speed=arguments.speed is not None, moving=arguments.moving is not None)
    if needs.has_headings and isinstance(settings.objective, OwnCode):
        raise InputError(f"the objective {settings.objective} cannot be had with a yaw, a speed or moving circles")
    if needs.form == OWN_OBJECTIVE and settings.initialization != "guided" and len(arguments.poses) > 2:
        raise InputError(f"the objective {settings.objective} needs initialization 'guided' for poses on the way")
    if needs.has_headings and settings.initialization != "guided":
        raise InputError("a yaw, a speed and moving circles need initialization 'guided'")
    return needs


def request_of(
    prepared: PreparedWorld, settings: PlannerSettings, optimizer: Optimizer | None, needs: Needs, arguments: Arguments,
    stop: Stop,
) -> Request:  # fmt: skip
    previous, frame, chance = arguments.previous, prepared.world.frame, new_chance(arguments.seed)
    if previous is not None and not isinstance(previous, Plan):
        raise InputError(f"previous must be an earlier Plan, not {type(previous).__name__}")
    budget = settings.population, settings.iterations, settings.max_evaluations
    motion = _motion_of(settings, frame, arguments) if needs.has_headings else NO_MOTION_GIVEN
    return Request(
        needs=needs,
        prepared=prepared,
        settings=settings,
        weights=prepared.weights(settings),
        optimization=None
        if optimizer is None
        else OptimizerJob(optimizer, *budget, chance, stop.flag, arguments.record),
        poses=_on_the_map(prepared, arguments.poses),
        tolerance=settings.goal_tolerance / frame.resolution,
        previous=None if previous is None else frame.to_cells(previous.points),
        stop=stop,
        motion=motion,
        demands=_WITH_MARGIN if settings.tracking_margin and not settings.fits_at_any_yaw else _WITHOUT_MARGIN,
    )


def with_ends_checked(request: Request) -> Request:
    """Refuse a start or a goal that is blocked at any yaw, and find a tight start's ways out."""
    if not request.settings.fits_at_any_yaw:
        return request
    prepared, (start, *goals) = request.prepared, request.poses.tolist()
    escapes = prepared.escapes(tuple(start))
    if request.tolerance == 0:
        for index, goal in enumerate(goals, 1):
            if not fits_at(prepared.checker, goal):
                raise request.blocked(index)
    return request if escapes is None else request._replace(escapes=escapes)


def _on_the_map(prepared: PreparedWorld, poses: Poses) -> Floats:
    world, field, places = prepared.world, prepared.checker.field, []
    for index, (x, y, _) in enumerate(poses):
        column, row = world.frame.cell_of(x, y)
        if not world.holds_cell(column, row):
            raise PlanningError(
                "goal_outside_map" if index else "start_outside_map",
                f"{pose_name(index, len(poses))} ({x:g}, {y:g}) is outside the map",
            ).changed(where=(x, y), cause=BORDER)
        places.append((min(column, field.width), min(row, field.height)))  # it may be past by a rounding error
    return np.array(places)


def _motion_of(settings: PlannerSettings, frame: Frame, arguments: Arguments) -> Motion:
    yaws, previous, cell = _yaws_of(settings, arguments.poses), arguments.previous, frame.resolution
    speed = 0.0 if arguments.speed is None else checks.coordinates("speed", [arguments.speed], 1)[0]
    if speed and math.isnan(yaws[0]):
        raise InputError("a start with a speed needs a yaw")
    if speed < 0 and not (settings.allow_reverse or settings.is_holonomic):
        raise InputError(f"speed is {speed:g}, but the robot may not reverse; give 0, or set allow_reverse")
    travel = travel_along(previous, np.array(arguments.poses[0]), cell)
    gear, skew = float(np.sign(speed)) or travel.gear, 0.0
    is_at_rest = arguments.speed is not None and not speed
    if settings.is_holonomic:
        gear, skew, speed = 0.0, math.pi if speed < 0 else travel.skew, abs(speed)
    return Motion(
        yaws=np.arctan2(np.sin(yaws), np.cos(yaws)) - frame.origin[2],
        gear=gear,
        speed=speed / cell,
        moving=None if arguments.moving is None else tracks_in_cells(track_table(arguments.moving), frame),
        previous_speeds=None if previous is None or previous.speeds is None else previous.speeds / cell,
        earlier=_earlier_path(previous, frame) if settings.max_tracking_error and not math.isnan(yaws[0]) else None,
        skew=skew,
        curvature=math.nan if is_at_rest else travel.curvature * cell,
        stays=bool(arguments.stay),
    )


def _yaws_of(settings: PlannerSettings, poses: Poses) -> list[float]:
    *others, last = (yaw for _, _, yaw in poses)
    return [*others, math.nan if settings.goal_heading == "free" else last]


def _earlier_path(previous: Plan | None, frame: Frame) -> EarlierPath | None:
    if previous is None or previous.yaws is None:
        return None
    return EarlierPath(
        np.column_stack([frame.to_cells(previous.points), previous.yaws - frame.origin[2]]),
        frame.to_cells(previous.control_points),
        previous.clearance / frame.resolution,
        previous.shortfall / frame.resolution,
    )


def tracks_in_cells(table: TrackTable, frame: Frame) -> Tracks | None:
    radii, firsts, rows = table
    rows[:, 1:] = frame.to_cells(rows[:, 1:])
    return Tracks(radii / frame.resolution, firsts, rows) if len(radii) else None

"""What a request says of headings and time, checked and put in cells."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.planning.pipelines.request import EarlierPath, Motion
from swarm_planner.planning.plan import Plan
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.world import checks
from swarm_planner.world.frame import Frame
from swarm_planner.world.tracks import TrackTable, track_table

if TYPE_CHECKING:
    from swarm_planner.collision.moving import Tracks

_CELLS_PER_RADIAN = 10.0

Poses = Sequence[Sequence[float]]  # each x, y and a yaw, which is NaN where it is free


def motion_of(
    settings: PlannerSettings, frame: Frame, poses: Poses, previous: Plan | None, moving: Any, speed: Any
) -> Motion | None:
    """None where neither headings nor time count."""
    is_timed = settings.objective == "time" or moving is not None or speed is not None
    yaws = _yaws_of(settings, poses)
    if not (is_timed or settings.heading_matters or has_yaws(settings, poses)):
        return None
    if settings.initialization != "guided":
        raise InputError("a yaw, a speed and moving circles need initialization 'guided'")
    speed = 0.0 if speed is None else checks.coordinates("speed", [speed], 1)[0]
    if speed and math.isnan(yaws[0]):
        raise InputError("a start with a speed needs a yaw")
    if speed < 0 and not settings.allow_reverse:
        raise InputError(f"speed is {speed:g}, but the robot may not reverse; give 0, or set allow_reverse")
    gear = float(np.sign(speed)) or _gear_of(previous, np.array(poses[0]), frame.resolution)
    return Motion(
        np.arctan2(np.sin(yaws), np.cos(yaws)) - frame.origin[2], gear, is_timed, speed / frame.resolution,
        None if moving is None else _tracks_in_cells(track_table(moving), frame),
        None if previous is None or previous.speeds is None else previous.speeds / frame.resolution,
        _earlier_path(previous, frame) if settings.max_tracking_error and not math.isnan(yaws[0]) else None,
    )  # fmt: skip


def has_yaws(settings: PlannerSettings, poses: Poses) -> bool:
    return not all(map(math.isnan, _yaws_of(settings, poses)))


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


def _gear_of(previous: Plan | None, start: Floats, resolution: float) -> float:
    """The direction in which an earlier plan goes on from where the robot stands; 0 if that is off the plan."""
    if previous is None or previous.yaws is None or len(previous.points) < 2 or math.isnan(start[2]):
        return 0.0
    turned = np.abs(np.angle(np.exp(1j * (previous.yaws - start[2]))))
    away = np.hypot(*(previous.points - start[:2]).T) / resolution + _CELLS_PER_RADIAN * turned
    gears = previous.gears
    return float(gears[min(int(away.argmin()), len(gears) - 1)]) if away.min() < _CELLS_PER_RADIAN else 0.0


def _tracks_in_cells(table: TrackTable, frame: Frame) -> Tracks | None:
    from swarm_planner.collision.moving import Tracks  # a plain disc's user waits for none of it

    radii, firsts, rows = table
    rows[:, 1:] = frame.to_cells(rows[:, 1:])
    return Tracks(radii / frame.resolution, firsts, rows) if len(radii) else None

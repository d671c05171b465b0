"""What becomes of a request that has failed for good: its error is given its cause, and its scene."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.errors import PlanningError
from swarm_planner.planning.diagnosis.sentences import Diagnosis
from swarm_planner.planning.pipeline.request import PoseError, Poses, Request
from swarm_planner.planning.prepared.world import PreparedWorld
from swarm_planner.stopping import RUNNING
from swarm_planner.world.world import World


class Scene(NamedTuple):
    """What a refusal's picture needs. It holds nothing that was prepared, so that an error stays light and pickles."""

    world: World
    robot_radius: float
    allow_unknown: bool
    footprint: str | None
    poses: Floats  # in metres, with NaN for a free yaw
    failed_pose: int  # the one that is blocked or cannot be reached; else the last

    def prepared(self) -> PreparedWorld:
        prepared = PreparedWorld(self.world, self.robot_radius, self.allow_unknown, self.footprint)
        return prepared.relaxed or prepared


def refusal(error: PlanningError, prepared: PreparedWorld, poses: Poses, request: Request | None) -> PlanningError:
    """There is no request if the poses are not even on the map."""
    failed = error.pose if isinstance(error, PoseError) else 0 if error.code == "start_blocked" else len(poses) - 1
    if request is not None and request.stop.state() == RUNNING:
        error = _with_its_cause(error, request, failed)
    robot = prepared.robot_radius, prepared.allow_unknown, prepared.footprint
    return error.changed(scene=Scene(prepared.world, *robot, np.array(poses), failed))


def _with_its_cause(error: PlanningError, request: Request, failed: int) -> PlanningError:
    if not (isinstance(error, PoseError) or error.code == "start_blocked"):
        return error
    # The last try was made with the radius given up at keepout zones, so that is the world which refused.
    diagnosis = Diagnosis(error, request.prepared.relaxed or request.prepared, request.stop)
    point, yaw = request.poses[failed], request.motion.yaws[failed] if request.needs.has_headings else math.nan
    if not (isinstance(error, PoseError) and error.code == "no_path"):
        return diagnosis.of_blocked_pose(point, yaw)
    had_no_pose_to_search_for = not request.settings.fits_at_any_yaw and error.search_ended is None
    if request.tolerance and (had_no_pose_to_search_for or not diagnosis.has_room_near(point, request.tolerance)):
        return diagnosis.of_blocked_pose(point, yaw)
    return diagnosis.of_unreachable_pose(request.poses[failed - 1], point, request.tolerance, error.search_ended)

"""What becomes of a request that has failed for good: its error is given its cause, and its scene."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.errors import PlanningError
from swarm_planner.planning.costs.road_calls import GUIDES_LEEWAY
from swarm_planner.planning.diagnosis.sentences import Diagnosis
from swarm_planner.planning.pipeline.form import form_named
from swarm_planner.planning.pipeline.intake import with_ends_checked
from swarm_planner.planning.pipeline.request import Demands, PoseError, Poses, Request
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
    if (by_a_rule := _refused_by_a_rule(error, request)) is not None:
        return by_a_rule
    return diagnosis.of_unreachable_pose(request.poses[failed - 1], point, request.tolerance, error.search_ended)


def _refused_by_a_rule(error: PlanningError, request: Request) -> PlanningError | None:
    """If there is a path without the rules of the road, the first one that it breaks is the cause."""
    if (road := request.prepared.road) is None or not road.has_hard_rules:
        return None
    lawless = request.in_world((request.prepared.relaxed or request.prepared).on_road(None))
    lawless = lawless._replace(optimization=None, demands=Demands(), motion=request.motion._replace(speed=0.0))
    form = form_named(request.needs.form)
    try:
        lawless = with_ends_checked(lawless)
        points = form.improve(lawless, form.guide(lawless)).points
    except PlanningError:
        return None
    if (breach := road.first_breach(points, GUIDES_LEEWAY)) is None:
        return None
    x, y = request.prepared.world.frame.to_metres([breach.place])[0].tolist()
    message = f"{error.message}: every way breaks a rule, and the shortest that of {breach.cause} at ({x:.2f}, {y:.2f})"
    return error.changed(message=message, where=(x, y), cause=breach.cause)

"""What goes into the pipeline's steps and what comes out of them, in cells."""

from __future__ import annotations

import contextlib
import math
import threading
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Integers
from swarm_planner.collision.moving import Tracks
from swarm_planner.errors import FailureCode, PlanningError
from swarm_planner.planning.costs.hysteresis import NO_HYSTERESIS, Hysteresis, hysteresis_around
from swarm_planner.planning.costs.length import CostWeights, polyline_cost
from swarm_planner.planning.costs.vehicle import Vehicle
from swarm_planner.planning.diagnosis.causes import STEERING
from swarm_planner.planning.guide.grid.endpoints import Endpoints
from swarm_planner.planning.motion.kinematics import USUAL_ROOM_TO_STEER
from swarm_planner.planning.motion.polyline import NO_LENGTH, subdivided
from swarm_planner.planning.optimize.job import OptimizerJob
from swarm_planner.planning.pipeline.needs import Needs
from swarm_planner.planning.plan import Plan
from swarm_planner.planning.prepared.robot import PreparedRobot, prepared_robot
from swarm_planner.planning.prepared.world import PreparedWorld
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.stopping import TIMED_OUT, Stop

KEPT_MARGIN = 0.9  # of the tracking margin. It is under 1, so that a plan's own poses are starts that have it
ARCS_ROUNDING = 1e-6  # of the sums of arcs, in cells
Poses = Sequence[Sequence[float]]  # each x, y and a yaw, which is NaN where it is free


class Arguments(NamedTuple):
    """Those of `Planner.plan`, in metres. Only the poses have been checked."""

    poses: Poses
    seed: int | None = None
    previous: Plan | None = None
    cancel: threading.Event | None = None
    record: bool = False
    moving: Any = None
    speed: Any = None
    stay: bool = False


class EarlierPath(NamedTuple):
    """Of the previous plan: what a replan needs in order to go on along it."""

    poses: Floats
    control_points: Floats
    clearance: float
    shortfall: float


class Motion(NamedTuple):
    """What a request says besides, where headings or time count."""

    yaws: Floats  # of the poses; NaN where free
    gear: float = 0.0  # the direction in which the robot is travelling, or 0 if that is not known
    speed: float = 0.0  # at the start
    moving: Tracks | None = None
    previous_speeds: Floats | None = None
    earlier: EarlierPath | None = None
    skew: float = 0.0  # of a holonomic robot's travel at the start
    curvature: float = math.nan  # that the robot is steering there, as a turn for each cell driven; NaN if not known
    stays: bool = False  # whether the moving circles count after the arrival too


NO_MOTION_GIVEN = Motion(np.empty(0))


class Demands(NamedTuple):
    """What a request insists on at first, and a fallback may give up."""

    margin_share: float = 0.0  # of the tracking margin, that the search over headings takes for a wall
    braking: int = 0  # which of the ways to brake a robot that is under way begins with, from the best
    bends_braking: bool = True  # whether an objective that minds time may move that motion with the rest
    keeps_speed: bool = True  # whether the trajectory begins at the robot's speed, and not at rest
    room_to_steer: float = USUAL_ROOM_TO_STEER  # that the arcs leave a car whose curvature may not jump
    unwinds: bool = False  # whether such a car begins by bringing its steering back to straight ahead


class Request(NamedTuple):
    needs: Needs
    prepared: PreparedWorld
    settings: PlannerSettings
    weights: CostWeights
    optimization: OptimizerJob | None
    poses: Floats  # x and y of the start, of any poses between, and of the goal
    tolerance: float
    previous: Floats | None
    stop: Stop
    motion: Motion = NO_MOTION_GIVEN
    demands: Demands = Demands()
    escapes: Endpoints | None = None  # of a disc that starts too near an obstacle
    fallbacks: tuple[str, ...] = ()  # those that made this request out of the user's

    def in_world(self, prepared: PreparedWorld) -> Request:
        return self._replace(prepared=prepared, weights=prepared.weights(self.settings))

    def with_demands(self, **changes: Any) -> Request:
        return self._replace(demands=self.demands._replace(**changes))

    def robot(self) -> PreparedRobot:
        return prepared_robot(self.prepared, self.settings, self.demands.room_to_steer)

    def hysteresis(self) -> Hysteresis:
        if self.previous is None:
            return NO_HYSTERESIS
        return hysteresis_around(self.prepared.checker.field, self.previous, self.settings.switch_margin)

    def keeps_the_rules(self, path: Floats) -> bool:
        return self.prepared.road is None or self.prepared.road.first_breach(path) is None

    def cost_of(self, points: Floats) -> float:
        return polyline_cost(self.prepared.checker.field, self.weights, points)

    def give_up_if_overdue(self) -> None:
        """Between steps. A path of many legs or kilometres could otherwise take as long again to finish."""
        if self.stop.is_overdue():
            raise PlanningError("timeout", "time is up")

    def unreachable(self, pose: int, remark: str = "", search_ended: Floats | None = None) -> PoseError:
        name = pose_name(pose, len(self.poses))
        within = f" or within {self.settings.goal_tolerance:g} m of it" if self.tolerance else ""
        return PoseError("no_path", f"the robot cannot get to {name}{within}{remark}", pose, search_ended)

    def blocked(self, pose: int) -> PoseError:
        return PoseError("goal_blocked", f"the robot does not fit at {pose_name(pose, len(self.poses))}", pose)


class ForTiming(NamedTuple):
    """What it takes to give a path its times, besides its poses."""

    vehicle: Vehicle
    fixed: Integers  # the poses that must stay: those on the way, and all of a way out
    checked_from: int  # the end of the way out
    speed: float  # at the start
    first_draft: Floats | None = None  # the poses before the metaheuristic, if that has changed them


class Solution(NamedTuple):
    """A path that its makers believe in. Only the gate turns one into a Plan."""

    points: Floats  # from the start, with any way out
    control_points: Floats
    history: Floats  # rows of evaluations and cost: the first before the metaheuristic, the last after it
    populations: list[Floats]
    yaws: Floats | None = None  # where headings count; they never wrap
    escape_length: float = 0.0
    for_timing: ForTiming | None = None
    times: Floats | None = None
    speeds: Floats | None = None
    costs_are_times: bool = False
    continues: bool = False  # along the previous path, on which it may then begin
    costs_are_converted: bool = False  # whether they are in the user's unit already

    @property
    def poses(self) -> Floats:
        return np.column_stack([self.points, np.asarray(self.yaws)])


class PoseError(PlanningError):
    """One of the request's poses is blocked, or cannot be reached. `refusal.py` finds out why."""

    def __init__(self, code: FailureCode, message: str, pose: int, search_ended: Floats | None = None) -> None:
        super().__init__(code, message)
        self.pose, self.search_ended = pose, search_ended


class TooFastError(PlanningError):
    def __init__(self) -> None:
        super().__init__("no_path", "the path has a turn or a stop that the robot cannot brake for")


class SteeringError(PlanningError):
    def __init__(self) -> None:
        super().__init__("no_path", "the ways that were found leave no room to steer within max_curvature_rate")
        self.cause = STEERING


def standing_still(point: Floats) -> Solution:
    return Solution(point[None], point[None], np.zeros((1, 2)), [])


def led_out(request: Request, solution: Solution) -> Solution:
    """A disc's path, with the straight way to it from a start that is too near an obstacle."""
    way_out = np.array([request.poses[0], solution.points[0]])
    if request.escapes is None or not (length := math.dist(*way_out)):
        return solution
    return solution._replace(points=np.vstack([subdivided(way_out)[:-1], solution.points]), escape_length=length)


def shortfall_of(request: Request, solution: Solution) -> float:
    """How far from the goal it ends; 0 if that is only rounding."""
    shortfall = math.dist(solution.points[-1].tolist(), request.poses[-1].tolist())
    return shortfall if shortfall > (2 * NO_LENGTH if solution.yaws is None else ARCS_ROUNDING) else 0.0


def pose_name(index: int, count: int) -> str:
    return "the start" if index == 0 else "the goal" if index == count - 1 else f"pose {index} on the way"


@contextlib.contextmanager
def failing_as_stopped(request: Request) -> Iterator[None]:
    """A search that was stopped proves nothing, so its failure is not `no_path`."""
    stop = request.stop
    try:
        yield
    except PlanningError:
        if stop.flag[0] == TIMED_OUT:
            message = f"no clear path was found within {request.settings.time_limit:g} s"
            raise PlanningError("timeout", message) from None
        if not stop.cancelled():
            raise
    if stop.cancelled():
        raise PlanningError("cancelled", "the request was cancelled")

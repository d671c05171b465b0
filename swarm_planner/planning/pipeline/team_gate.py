"""The gate for a team: each plan passes its own, and then every two robots are proved to stay apart."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.moving import Outline, Trajectory
from swarm_planner.collision.pairs import first_meeting
from swarm_planner.errors import PlanningError
from swarm_planner.planning.pipeline.gate import certified
from swarm_planner.planning.pipeline.request import Request, Solution
from swarm_planner.planning.plan import Plan
from swarm_planner.world.frame import Frame


class MovingBody(NamedTuple):
    """In cells. It stays at the end of its trajectory."""

    outline: Outline
    trajectory: Trajectory


def in_cells(frame: Frame, poses: Floats, times: Floats, speeds: Floats) -> Trajectory:
    path = np.column_stack([frame.to_cells(poses[:, :2]), np.unwrap(poses[:, 2]) - frame.origin[2]])
    return Trajectory(path, np.array(times, np.float64), np.abs(speeds) / frame.resolution)


def certified_team(
    requests: Sequence[Request], solutions: Sequence[Solution], others: Sequence[MovingBody], began: float
) -> list[Plan]:
    """`solutions` are in metres. The `others` are robots whose ways are settled, and need not be apart themselves."""
    plans, bodies, frame = list[Plan](), list[MovingBody](), requests[0].prepared.world.frame
    for index, (request, solution) in enumerate(zip(requests, solutions, strict=True)):
        try:
            plans.append(plan := certified(request, solution, began))
        except PlanningError as error:
            raise error.changed(message=f"robot {index}: {error.message}", robots=(index,)) from None
        trajectory = in_cells(frame, plan.poses, np.asarray(plan.times), np.asarray(plan.speeds))
        bodies.append(MovingBody(request.prepared.body.outline, trajectory))
    bodies += others
    lowest = np.array([body.trajectory.poses[:, :2].min(axis=0) - body.outline.radius - 1 for body in bodies])
    highest = np.array([body.trajectory.poses[:, :2].max(axis=0) + body.outline.radius + 1 for body in bodies])
    for first in range(len(plans)):
        share_ground = ((lowest <= highest[first]) & (highest >= lowest[first])).all(axis=1)
        for second in itertools.compress(range(first + 1, len(bodies)), share_ground[first + 1 :]):
            if (when := first_meeting(*bodies[first], *bodies[second])) < math.inf:
                x, y, _ = plans[first].at(when).tolist()
                message = (
                    f"the only team found fails the exact check: robots {first} and {second} touch at {when:.2f} s"
                )
                raise PlanningError("no_path", message).changed(where=(x, y), robots=(first, second))
    return plans

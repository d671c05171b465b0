"""One robot of a team, with the path that it would take alone."""

from __future__ import annotations

from typing import NamedTuple, cast

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.moving import Outline
from swarm_planner.errors import PlanningError
from swarm_planner.planning.pipeline.intake import request_of
from swarm_planner.planning.pipeline.journey import Journey, Lattices
from swarm_planner.planning.pipeline.refusal import refusal
from swarm_planner.planning.pipeline.request import ForTiming, Poses, Request, Solution
from swarm_planner.planning.pipeline.run import solved
from swarm_planner.planning.planner import parts_of
from swarm_planner.planning.team.roster import Roster
from swarm_planner.stopping import Stop


class Member(NamedTuple):
    name: str
    asked: Poses  # in metres
    request: Request
    alone: Solution
    journey: Journey
    lattices: Lattices

    @property
    def outline(self) -> Outline:
        return self.request.prepared.body.outline

    @property
    def margin(self) -> float:
        return self.request.settings.tracking_margin / self.request.prepared.world.resolution

    def journey_by_way_of(self, pose: Floats) -> Journey | None:
        """With a stop at this pose, in cells, whose yaw may be NaN. None if it cannot get there and on."""
        request, (start, goal) = self.request, self.request.poses
        yaws = np.array([self.journey.start[2], pose[2], self.journey.goal[2]])
        motion = request.motion._replace(yaws=yaws, earlier=None)
        try:
            request, path = solved(
                request._replace(poses=np.array([start, pose[:2], goal]), motion=motion, previous=None)
            )
        except PlanningError:
            return None
        journey = Journey(request, cast(ForTiming, path.for_timing), path.poses, True, self.lattices)
        has_same_ends = np.allclose(
            [journey.start[:2], journey.goal[:2]], [self.journey.start[:2], self.journey.goal[:2]]
        )
        return journey if has_same_ends and path.escape_length == self.alone.escape_length else None


def member_of(roster: Roster, robot: int, chance: np.random.Generator, stop: Stop, lattices: Lattices) -> Member:
    """If it has no path even alone, the error says why, and names it."""
    entry, request = roster.entries[robot], None
    (prepared, optimizer), settings = parts_of(entry.planner), entry.planner.settings
    arguments = entry.arguments._replace(seed=int(chance.integers(2**63)))
    if roster.time_limit != settings.time_limit:
        settings = settings.changed({"time_limit": roster.time_limit})
    try:
        request = request_of(prepared, settings, optimizer, entry.needs, arguments, stop)
        request, alone = solved(request)
    except PlanningError as error:
        error = refusal(error, prepared, arguments.poses, request)
        raise error.changed(message=f"robot {roster.names[robot]}: {error.message}", robots=(robot,)) from None
    journey = Journey(request, cast(ForTiming, alone.for_timing), alone.poses, True, lattices)
    return Member(roster.names[robot], arguments.poses, request, alone, journey, lattices)

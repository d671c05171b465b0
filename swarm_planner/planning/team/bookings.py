"""Where each robot of a team is booked to be, and when. The others' bookings are the traffic for any one of them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.moving import Outline, Tracks, Trajectory, gaps_at_the_outset
from swarm_planner.planning.pipeline.answer import in_metres
from swarm_planner.planning.pipeline.journey import Effort, Journey, Passage, mover_of, with_room_of
from swarm_planner.planning.pipeline.request import Request, Solution
from swarm_planner.planning.pipeline.time_parameterization import along
from swarm_planner.planning.team.member import Member
from swarm_planner.planning.team.roster import nearest_neighbours
from swarm_planner.planning.traffic.index import Traffic, first_meetings, joined, pieces_of_tracks, traffic_of
from swarm_planner.planning.traffic.mover import (
    BUCKET_IN_SIZES,
    LEAST_PADDING,
    PIECE_IN_SIZES,
    End,
    Mover,
    convex_outline,
    pieces_of_route,
    pieces_of_trajectory,
)
from swarm_planner.planning.traffic.pieces import Pieces, polygon_scratch
from swarm_planner.planning.traffic.timed_route import new_route

_MARGIN_IN_GAPS = 0.45  # what each of two neighbours at an end keeps of the gap between them, at most
_LEAST_AT_A_GOAL = 0.3  # of its margin, for a robot that needs some. Its start is where it is, but its goal can wait
_GETAWAY_IN_SIZES = 3.0  # how far a robot that is not booked yet gets time to drive. More makes the others wait for it
_AMPLE_IN_SIZES = 2.0  # a neighbour that is further off than this and the margins is in nobody's way


class Settled(NamedTuple):
    """Another robot, whose way is not ours to change. All is in cells, and it stays at the end of its trajectory."""

    outline: Outline
    trajectory: Trajectory
    margin: float


class Bookings:
    """A robot that is not booked yet holds its start for as long as it needs to get away."""

    def __init__(
        self,
        members: list[Member],
        tracks: Tracks | None,
        settled: Sequence[Settled],
        margin_share: float,
        needs_some_margin: bool = False,
    ) -> None:
        self.members, self.passages = members, dict[int, Passage]()
        self._tracks, self._margin_share = tracks, margin_share
        self._movers, self._corners = _movers_of(members, tracks, settled, margin_share)
        for robot, member in enumerate(members if needs_some_margin else ()):
            goal = self._movers[robot].goal
            goal = goal._replace(margin=max(goal.margin, _LEAST_AT_A_GOAL * member.margin))
            self._movers[robot] = self._movers[robot]._replace(goal=goal)
        self._scratch, self._size = polygon_scratch(len(self._corners)), max(mover.size for mover in self._movers)
        others = zip(self._movers[len(members) :], settled, strict=True)
        circles = pieces_of_tracks(tracks, PIECE_IN_SIZES * self._size)
        self._fixed = joined([circles, *(pieces_of_trajectory(mover, each.trajectory) for mover, each in others)])
        nothing = self._traffic_of([self._fixed[:0]])
        self.alone = [each.journey.alone(self._movers[robot], nothing) for robot, each in enumerate(members)]
        self._wanted = [passage.route for passage in self.alone]  # or, once known, its way round what is fixed
        self._holds = [self._hold_of(robot) for robot in range(len(members))]
        self._pieces = list(self._holds)

    def __len__(self) -> int:
        return len(self.members)

    @property
    def total_cost(self) -> float:
        return sum(passage.cost for passage in self.passages.values())

    @property
    def keeps_margins(self) -> bool:
        return any(mover.margin for mover in self._movers)

    @property
    def stops_tried(self) -> int:
        return sum(member.journey.stops_tried for member in self.members)

    def book(self, robot: int, passage: Passage) -> None:
        self.passages[robot], self._pieces[robot] = passage, self._pieces_of(robot, passage.route)

    def cancel(self, robot: int) -> Passage:
        self._pieces[robot] = self._holds[robot]
        return self.passages.pop(robot)

    def search(
        self, robot: int, effort: Effort, *, journey: Journey | None = None, to_beat: float = math.inf,
        known: Floats | None = None, pauses: Sequence[float] = (),
    ) -> Passage | None:  # fmt: skip
        """Its best way round all the others, by its own journey or this one."""
        traffic = self._traffic_of([self._fixed, *self._pieces[:robot], *self._pieces[robot + 1 :]])
        journey = journey or self.members[robot].journey
        return journey.through(self._movers[robot], traffic, effort, to_beat=to_beat, known=known, pauses=pauses)

    def has_a_way_by_itself(self, robot: int) -> bool:
        """Among what does not give way: the moving circles, and the robots that are settled."""
        if not len(self._fixed):
            return True
        mover, journey, traffic = self._movers[robot], self.members[robot].journey, self._traffic_of([self._fixed])
        efforts = [Effort.USUAL] if mover.margin else [Effort.USUAL, Effort.FINEST]
        for effort in efforts:
            if (passage := journey.through(mover, traffic, effort)) is not None:
                self._wanted[robot] = passage.route
                return True
        return False

    def in_the_way_of(self, robot: int, delay: float) -> dict[int, float]:
        """The booked robots that its wanted way would meet with at most this delay, and when on that way."""
        others = [other for other in self.passages if other != robot]
        if not others:
            return {}
        times = self._meetings(robot, joined([self._pieces[other] for other in others]), delay)
        firsts = np.minimum.reduceat(times, np.cumsum([0, *(len(self._pieces[other]) for other in others[:-1])]))
        return {other: time for other, time in zip(others, firsts.tolist(), strict=True) if time < math.inf}

    def first_obstructed(self, robot: int) -> float:
        """When its lone path first meets what does not give way."""
        return float(self._meetings(robot, self._fixed, 0.0).min(initial=math.inf))

    def place_at(self, robot: int, time: float) -> Floats:
        """On its wanted way, in metres."""
        member = self.members[robot]
        poses, times, _ = member.journey.trajectory(self._wanted[robot])
        place = [np.interp(time, times, axis) for axis in poses.T[:2]]
        return member.request.prepared.world.frame.to_metres([place])[0]

    def answer(self, robot: int) -> tuple[Request, Solution]:
        """What the gate is to check, in metres."""
        member, passage = self.members[robot], self.passages[robot]
        request, trajectory = member.request, member.journey.trajectory(passage.route)
        request = request._replace(motion=request.motion._replace(moving=self._tracks, stays=True))
        if self._margin_share < 1 and member.margin and "less_tracking_margin" not in request.fallbacks:
            request = request._replace(fallbacks=(*request.fallbacks, "less_tracking_margin"))
        spent = member.alone.history[-1, 0] + passage.evaluations
        history = np.array([(0, max(passage.guide_cost, trajectory.times[-1])), (spent, trajectory.times[-1])])
        solution = along(request, trajectory, member.alone)._replace(history=history, costs_are_times=True)
        return request, in_metres(member.asked, request, solution)

    def _meetings(self, robot: int, pieces: Pieces, delay: float) -> Floats:
        wanted = self._pieces_of(robot, self._wanted[robot])
        return first_meetings(wanted, pieces, self._corners, self._scratch, float(delay))

    def _pieces_of(self, robot: int, route: Floats, until: float = math.inf) -> Pieces:
        return pieces_of_route(self._movers[robot], route, self.members[robot].journey.start, until)

    def _hold_of(self, robot: int) -> Pieces:
        mover = self._movers[robot]
        limits = mover.pace.limits
        turning = math.pi / limits.turn_rate + limits.speed / limits.acceleration
        return self._pieces_of(robot, new_route(0), turning + _GETAWAY_IN_SIZES * mover.size / limits.speed)

    def _traffic_of(self, pieces: list[Pieces]) -> Traffic:
        size = self.members[0].request.prepared.world.size
        return traffic_of(joined(pieces), self._corners, size, BUCKET_IN_SIZES * self._size)


def _movers_of(
    members: list[Member], tracks: Tracks | None, settled: Sequence[Settled], margin_share: float
) -> tuple[list[Mover], Floats]:
    """Of the members and then the settled, and the table of their outlines. Margins give way at the ends."""
    ends = [(each.journey.start, each.journey.goal) for each in members]
    ends += [tuple(map(tuple, each.trajectory.poses[[0, -1]].tolist())) for each in settled]  # type: ignore[misc]
    bodies: list[Member | Settled] = [*members, *settled]
    movers = [mover_of(each.request.robot(), each.request.settings.max_turn_acceleration)[0] for each in members]
    movers += [movers[0]._replace(radius=float(each.outline.radius)) for each in settled]
    ample = max(
        _AMPLE_IN_SIZES * mover.size + each.margin / _MARGIN_IN_GAPS for mover, each in zip(movers, bodies, strict=True)
    )
    at_starts, at_goals = (
        nearest_neighbours(
            [(each.outline, poses[end]) for each, poses in zip(bodies, ends, strict=True)], ample, len(members)
        )
        for end in range(2)
    )
    corners, first_corners = [np.empty((0, 2))], dict[bytes, tuple[int, int]]()
    for robot, (body, (start, goal)) in enumerate(zip(bodies, ends, strict=True)):
        if (key := body.outline.corners.tobytes()) not in first_corners:
            corners.append(convex_outline(body.outline.corners))
            first_corners[key] = sum(map(len, corners[:-1])), len(corners[-1])
        gaps = at_starts[robot][0], at_goals[robot][0]
        if tracks is not None and robot < len(members):
            gaps = min(gaps[0], gaps_at_the_outset(body.outline, start, tracks).min()), gaps[1]
        at_start, at_goal = (max(_MARGIN_IN_GAPS * float(gap) - LEAST_PADDING, 0.0) for gap in gaps)
        movers[robot] = with_room_of(movers[robot], min(gaps))._replace(
            first_corner=first_corners[key][0],
            corners=first_corners[key][1],
            margin=float(margin_share * body.margin),
            start=End(start[0], start[1], at_start),
            goal=End(goal[0], goal[1], at_goal),
        )
    return movers, np.vstack(corners)

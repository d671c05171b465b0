"""One robot's search in space and time among moving circles, for when the quick way fails or loses too much."""

from __future__ import annotations

from swarm_planner.collision.moving import Tracks, Trajectory, gaps_at_the_outset
from swarm_planner.collision.staying import first_contact_of
from swarm_planner.planning.pipeline.among_circles import Passage
from swarm_planner.planning.pipeline.journey import Effort, Journey, mover_of, with_room_of
from swarm_planner.planning.pipeline.request import ForTiming, Request
from swarm_planner.planning.traffic.index import pieces_of_tracks, traffic_of
from swarm_planner.planning.traffic.mover import BUCKET_IN_SIZES, PIECE_IN_SIZES

_FAR_TOO_LATE = 2.5  # times the arrival with no circles. A quick way that is no later is worth only a short search
_FINER = 0.25  # of the usual tolerance, in the last try before a refusal. Less fits through less, and takes longer


def another_way(
    request: Request, path: ForTiming, fastest: Trajectory, tracks: Tracks, quick: Passage | None, is_last_try: bool
) -> Passage | None:
    """One that arrives before the `quick` one, if it finds any."""
    spent = 0 if quick is None else quick.evaluations
    if (job := request.optimization) is not None:  # a quick way that failed may have spent all of a set budget
        request = request._replace(optimization=job.after(spent) if quick or job.max_evaluations is None else None)
    robot, stays = request.robot(), request.motion.stays
    journey = Journey(request, path, fastest.poses, stays)
    mover, corners = mover_of(robot, request.settings.max_turn_acceleration)
    mover = with_room_of(mover, gaps_at_the_outset(robot.body.outline, journey.start, tracks).min())
    pieces = pieces_of_tracks(tracks, PIECE_IN_SIZES * mover.size)
    traffic = traffic_of(pieces, corners, request.prepared.world.size, BUCKET_IN_SIZES * mover.size)
    if quick is not None:
        arrival = float(quick.trajectory.times[-1])
        effort = Effort.QUICK if arrival > _FAR_TOO_LATE * fastest.times[-1] else Effort.GLANCE
        found = journey.through(mover, traffic, effort, to_beat=arrival)
    else:
        found = journey.through(mover, traffic, Effort.USUAL if is_last_try else Effort.WITH_MARGIN)
        if found is None and is_last_try:
            found = journey.through(mover._replace(tolerance=_FINER * mover.tolerance), traffic, Effort.FINEST)
    if found is None:
        return None
    trajectory = journey.trajectory(found.route)
    if first_contact_of(robot.body.outline, trajectory, tracks, stays)[0] >= 0:
        return None
    if not request.keeps_the_rules(trajectory.poses):
        return None
    guide_arrival = max(found.guide_cost, trajectory.times[-1]) if quick is None else quick.guide_arrival
    return Passage(trajectory, guide_arrival, spent + found.evaluations)

"""From a path to a trajectory: the fastest speeds along it or, among moving circles, a safe way past them."""

from __future__ import annotations

import math
from typing import cast

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.moving import Outline, Tracks, Trajectory, first_contact, gaps_at_the_outset
from swarm_planner.collision.staying import first_contact_of
from swarm_planner.errors import PlanningError
from swarm_planner.planning.motion.speed_profile import brakes_in_time, signed_lengths
from swarm_planner.planning.optimize.job import history_of
from swarm_planner.planning.pipeline.among_circles import AmongCircles, Passage
from swarm_planner.planning.pipeline.request import ForTiming, Request, Solution, TooFastError
from swarm_planner.planning.pipeline.trajectories import Driver

_GOOD_ENOUGH = 1.25  # times the arrival with no circles: a quick way that is no later is not worth a search


def time_parameterized(request: Request, solution: Solution) -> Solution:
    """Where circles were in its way, its costs become times of arrival."""
    request.give_up_if_overdue()
    path = cast(ForTiming, solution.for_timing)
    driver = Driver(request.robot(), request.settings.max_turn_acceleration, path.speed)
    trajectory = driver.fastest(solution.poses)
    if not brakes_in_time(driver.robot.limits, trajectory):
        raise TooFastError
    if not trajectory.times[-1] < math.inf:
        raise PlanningError("no_path", "the only route found has a step that cannot be timed")
    if (job := request.optimization) is not None:
        request = request._replace(optimization=job.after(int(solution.history[-1, 0])))
    if passage := _past_the_circles(request, driver, path, trajectory, may_leave_the_path=not solution.continues):
        trajectory, spent = passage.trajectory, solution.history[-1, 0] + passage.evaluations
        history = np.array([(0, passage.guide_arrival), (spent, trajectory.times[-1])])
        solution = solution._replace(history=history, costs_are_times=True)
    elif driver.robot.objective.is_time:
        draft = trajectory if path.first_draft is None else driver.fastest(path.first_draft)
        history = _in_seconds(solution.history, draft.times[-1], trajectory.times[-1])
        solution = solution._replace(history=history, costs_are_times=True)
    return along(request, trajectory, solution)


def along(request: Request, trajectory: Trajectory, solution: Solution) -> Solution:
    """The solution with these poses, times and speeds."""
    poses, times, speeds = trajectory
    speeds = speeds if request.settings.is_holonomic else speeds * np.append(np.sign(signed_lengths(poses)), 0)
    return solution._replace(points=poses[:, :2].copy(), yaws=poses[:, 2].copy(), times=times, speeds=speeds)


def _past_the_circles(
    request: Request, driver: Driver, path: ForTiming, fastest: Trajectory, may_leave_the_path: bool
) -> Passage | None:
    """None if the fastest drive will do. The tracking margin is kept if it can be, and gives way before `no_path`."""
    if (tracks := request.motion.moving) is None:
        return None
    outline, margin, stays = driver.robot.body.outline, driver.robot.tracking_margin, request.motion.stays
    circle, when = first_contact_of(outline, fastest, tracks, stays)

    def passage_among(tracks: Tracks, is_last_try: bool) -> Passage | None:
        meets_on_the_way = first_contact(outline, fastest, tracks)[0] >= 0
        quick = AmongCircles(request, driver, path, fastest, tracks).passage() if meets_on_the_way else None
        if not may_leave_the_path or (quick and quick.trajectory.times[-1] <= _GOOD_ENOUGH * fastest.times[-1]):
            return quick
        from swarm_planner.planning.pipeline.other_ways import another_way  # only this needs all of the search

        return another_way(request, path, fastest, tracks, quick, is_last_try) or quick

    if margin and when > 0:
        wider = tracks._replace(radii=tracks.radii + _margins(tracks, outline, fastest.poses[0], margin))
        if first_contact_of(outline, fastest, wider._replace(radii=(tracks.radii + wider.radii) / 2), stays)[0] < 0:
            return None
        if passage := passage_among(wider, is_last_try=False):
            return passage
    if circle < 0:
        return None
    if when > 0 and (passage := passage_among(tracks, is_last_try=True)):
        return passage
    raise _meeting(request, fastest, circle, when)


def _meeting(request: Request, fastest: Trajectory, circle: int, when: float) -> PlanningError:
    place = [np.interp(when, fastest.times, axis) for axis in fastest.poses[:, :2].T]
    (x, y), name = request.prepared.world.frame.to_metres([place])[0].tolist(), f"moving circle {circle + 1}"
    error = PlanningError("no_path", f"no safe way was found past {name}, met at {when:.2f} s, at ({x:.2f}, {y:.2f})")
    return error.changed(where=(x, y), cause=f"{name} at {when:.2f} s")


def _margins(tracks: Tracks, outline: Outline, start: Floats, margin: float) -> Floats:
    """A circle that is near at the outset gets half the gap that it has."""
    return (gaps_at_the_outset(outline, (start[0], start[1], start[2]), tracks) / 2).clip(0, margin)


def _in_seconds(history: Floats, draft_seconds: float, seconds: float) -> Floats:
    """The optimiser's costs hold more than time, such as the price of a margin that has to give way."""
    savings = np.column_stack([history[:, 0], history[0, 1] - history[:, 1]])
    return history_of(savings, max(draft_seconds, seconds) if draft_seconds < math.inf else seconds, seconds)

"""Calls the kernels that only a team needs, so that they are compiled or loaded beforehand."""

from __future__ import annotations

import functools

import numpy as np

from swarm_planner.collision.moving import Outline, Trajectory
from swarm_planner.collision.pairs import first_meeting, gap_between, last_poses_near
from swarm_planner.planning.motion.limits import MotionLimits
from swarm_planner.planning.traffic.index import first_meetings
from swarm_planner.planning.traffic.mover import Mover, pieces_of_route, pieces_of_trajectory
from swarm_planner.planning.traffic.pieces import polygon_scratch
from swarm_planner.planning.traffic.timed_route import Pace, new_route


@functools.cache
def warm_up_team() -> None:
    disc, pose = Outline(np.empty((0, 2)), 1.0), (0.0, 0.0, 0.0)
    standing = Trajectory(np.array([pose]), np.zeros(1), np.zeros(1))
    mover = Mover(Pace(MotionLimits(1.0, 1.0, 1.0, 1.0, 0.0), 1.0), 0, 0, 1.0, 1.0, 1.0)
    gap_between(disc, pose, disc, pose, 1.0)
    first_meeting(disc, standing, disc, standing)
    last_poses_near(disc, standing.poses, disc, standing.poses, np.zeros(1, np.int64), 1.0)
    own, other = pieces_of_route(mover, new_route(0), pose), pieces_of_trajectory(mover, standing)
    first_meetings(own, other, disc.corners, polygon_scratch(0), 0.0)

"""A kinematic robot: it does as it is told, as far as it can steer, until something is in its way."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from swarm_planner.driving.limits import steerable, towards
from swarm_planner.driving.motion import STILL, Pose, Sweep, Velocity
from swarm_planner.driving.room import Surroundings
from swarm_planner.driving.timed.crowd import Crowd
from swarm_planner.robot import HOLONOMIC
from swarm_planner.world.tracks import MovingCircle

_ROUNDING = 1e-9  # in metres
_TOUCHING = 1e-4  # metres between a footprint and an obstacle


class Simulator:
    """Each step is a straight segment, checked whole, so no speed carries the robot through a thin wall."""

    def __init__(
        self, surroundings: Surroundings, pose: Pose, drive: str, min_turning_radius: float = 0.0,
        moving: Sequence[MovingCircle] = (), max_curvature_rate: float | None = None,
    ) -> None:  # fmt: skip
        self.time = 0.0
        self.crowd = Crowd(moving, surroundings.radius, surroundings.corners) if moving else None
        self.crowd_clearance = math.inf
        """The least gap so far to a moving circle. One that touches the robot counts as a contact, and passes on."""
        self.pose = pose
        self.velocity = STILL
        self.contacts = 0
        """How many steps an obstacle has stopped, or a moving circle has touched."""
        self._surroundings = surroundings
        self._holonomic = drive == HOLONOMIC
        self._min_turning_radius = min_turning_radius
        self._max_curvature_rate = max_curvature_rate
        self._reach = np.abs(surroundings.corners).max(initial=0.0)
        self._room = self._room_at(pose, np.inf)  # a lower bound, for a footprint
        self.clearance = min(self._room, self._room_to(pose, np.inf)) if surroundings.radius else self._room
        """The least gap so far between the robot's rim and an obstacle; negative if it began overlapping one."""

    def step(self, velocity: Velocity, seconds: float) -> None:
        """Move, or count a contact and stay. A robot that began overlapping an obstacle may move, but not deeper."""
        if not self._holonomic:
            velocity = velocity._replace(linear=complex(velocity.linear.real))
        velocity = self._steered(steerable(velocity, self._min_turning_radius), seconds)
        before, moved = self.pose, self.pose.after(velocity, seconds)
        is_outline_clear = self._reach and self._room > _TOUCHING
        room = self._sweep_outline(moved, velocity.turn * seconds) if is_outline_clear else self._sweep_disc(moved)
        if room is None:
            self.contacts += 1
            self.velocity, self.clearance = STILL, min(self.clearance, 0.0)
        else:
            self.pose, self.velocity, self.clearance = moved, velocity, min(self.clearance, room)
        begins, self.time = self.time, self.time + seconds
        if self.crowd is not None:
            gap = self.crowd.least_gap(before, self.pose, begins, self.time)
            self.contacts += room is not None and gap < 0
            self.crowd_clearance = min(self.crowd_clearance, gap)

    def _steered(self, wanted: Velocity, seconds: float) -> Velocity:
        """Under way its curvature changes only so much for each metre. While it stands it may steer freely."""
        speed, present = wanted.linear.real, self.velocity
        if self._max_curvature_rate is None or speed * present.linear.real <= 0:
            return wanted
        most = self._max_curvature_rate * abs(speed) * seconds
        return wanted._replace(turn=speed * towards(present.turn / present.linear.real, wanted.turn / speed, most).real)

    def _sweep_disc(self, moved: Pose) -> float | None:
        """The least room on the way, or None for a contact. It also judges a footprint that began overlapping."""
        room = self._room_to(moved, max(self.clearance, 0.0) + 1.0)
        centre_touches = room + self._surroundings.radius <= 0
        if centre_touches or (room < -_ROUNDING and room < self._room_to(self.pose, 1.0) - _ROUNDING):
            return None
        if self._reach:
            self._room = self._room_at(moved, 1.0)
        return room

    def _sweep_outline(self, moved: Pose, turn: float) -> float | None:
        """The same by conservative advancement: the robot may move until some point of it has used up its room."""
        start, step = self.pose, moved.position - self.pose.position
        travel = abs(step) + self._reach * abs(turn)
        if self._room - travel > max(self.clearance, _TOUCHING):
            self._room -= travel
            return self._room
        share, room, least = 0.0, self._room, self.clearance
        while travel and share < 1:
            share = min(share + room / travel, 1.0)
            room = self._room_at(Pose(start.position + share * step, start.yaw + share * turn), max(least, 0.0) + 1.0)
            if room <= _TOUCHING:
                return None
            least = min(least, room)
        self._room = room
        return least

    def _room_at(self, pose: Pose, limit: float) -> float:
        return self._surroundings.room_at(Sweep(np.array([pose.position]), np.array([pose.yaw])), limit).item()

    def _room_to(self, pose: Pose, limit: float) -> float:
        return self._surroundings.room(np.array([self.pose.xy, pose.xy]), limit).item()

"""The control law for a timed path, for a robot that turns only as far as it drives.

It cannot put its heading right where it stands. So it steers by the distance along the path and not by the time, and
drives each leg to its very end, even if it is late.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from swarm_planner.driving.controllers.steering import closing_curvature, outermost_points, settling_length
from swarm_planner.driving.controllers.trajectory_tracker import END_OF_PATH, TrajectoryTracker
from swarm_planner.driving.limits import towards
from swarm_planner.driving.motion import STILL, Pose, Velocity
from swarm_planner.driving.settings import FollowerSettings
from swarm_planner.driving.timed.reference import ReferenceTrajectory

if TYPE_CHECKING:
    from swarm_planner.driving.room import Surroundings


class CarTrajectoryTracker(TrajectoryTracker):
    def __init__(
        self, schedule: ReferenceTrajectory, settings: FollowerSettings, surroundings: Surroundings | None
    ) -> None:
        super().__init__(schedule, settings, surroundings)
        self._stop: tuple[float, float] | None = None  # when the present leg ends, and its gear

    def _find_place(self, pose: Pose, latest: float) -> None:
        super()._find_place(pose, latest if self._stop is None else min(latest, self._stop[0]))
        if self._stop is None:
            self._stop = self._reference.next_stop(self._station)
        elif latest > self._stop[0] and self._left_of_leg(pose, *self._stop) <= END_OF_PATH:
            self._station, self._stop = self._stop[0], self._reference.next_stop(self._stop[0])

    def _left_of_leg(self, pose: Pose, ends: float, gear: float) -> float:
        ahead = self._reference.pose_at(self._station).offset_to(pose.position).real
        return self._reference.driven_by(ends) - self._reference.driven_by(self._station) - gear * ahead

    def _drive(self, pose: Pose) -> Velocity:
        if self._stop is None:
            return STILL
        limits, (ends, gear) = self._settings, self._stop
        # The speed from which it stops within what is left, braking in whole periods.
        half_step = limits.max_acceleration * limits.period / 2
        left = max(self._left_of_leg(pose, ends, gear), 0.0)
        stoppable = math.sqrt(half_step**2 + 2 * limits.max_acceleration * left) - half_step
        on_time = gear * self._timely_speed(pose)[0] if self.now + limits.period < ends else limits.max_speed
        return self._steered(pose, gear * min(max(on_time, 0.0), stoppable))

    def _steered(self, pose: Pose, wanted: float) -> Velocity:
        limits, schedule, planned = self._settings, self._reference, self._reference.pose_at(self._station)
        speed = towards(self.velocity.linear.real, wanted, limits.max_acceleration * limits.period).real
        pace, gear = abs(speed), math.copysign(1, speed)
        ahead = gear * planned.offset_to(pose.position).real
        middle = schedule.driven_by(self._station) + ahead + pace * limits.period / 2
        steering_time = 2 * pace / limits.min_turning_radius / limits.max_turn_acceleration  # from lock to lock
        bend = schedule.bend_about(middle, max(pace * steering_time / 2, END_OF_PATH))
        abreast = planned.after(Velocity(complex(gear), bend), ahead)
        length = settling_length(limits, float(np.abs(outermost_points(limits)).max()), pace)
        turn = towards(
            0, pace * bend + speed * closing_curvature(abreast, pose, gear, length), limits.max_turn_rate
        ).real
        return Velocity(complex(self._within_grip(speed, turn)), turn)

    def _face_goal(self, pose: Pose) -> Velocity:
        return STILL

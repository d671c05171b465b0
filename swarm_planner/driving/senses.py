"""The robot's pose and its laser, and whether each can be trusted now. Times are seconds on the node's clock."""

from __future__ import annotations

import bisect
import cmath
from collections import deque
from typing import NamedTuple

import numpy as np

from swarm_planner.driving.motion import STILL, Points, Pose, Velocity, wrapped
from swarm_planner.driving.pose_filter import PoseFilter

_HISTORY_SECONDS = 60.0  # the longest that a scan may count as fresh


class Halt(Exception):
    """A reason to stand still. docs/troubleshooting.md lists the states."""

    def __init__(self, state: str, detail: str) -> None:
        super().__init__(f"{state}: {detail}")
        self.state = state


class PoseHistory:
    """Where the robot has lately been, in one frame."""

    def __init__(self) -> None:
        self.commanded = STILL
        """What the wheels are doing, as far as the commands tell."""
        self._filter = PoseFilter()
        self._stamps: deque[float] = deque()
        self._poses: deque[Pose] = deque()
        self._fault = "none has arrived"

    def add(self, pose: Pose, stamp: float) -> None:
        while self._stamps and self._stamps[-1] >= stamp:
            self._stamps.pop()
            self._poses.pop()
        while self._stamps and self._stamps[0] < stamp - _HISTORY_SECONDS:
            self._stamps.popleft()
            self._poses.popleft()
        self._stamps.append(stamp)
        self._poses.append(self._filter.steadied(pose, stamp, self.commanded))
        self._fault = ""

    def lose(self, why: str) -> None:
        self._fault = why

    @property
    def last_yaw(self) -> float | None:
        return self._poses[-1].yaw if self._poses else None

    def latest(self, now: float, timeout: float) -> Pose:
        """The newest pose, or a Halt if it is not fresh."""
        if self._fault:
            raise Halt("no_pose", self._fault)
        if abs(age := now - self._stamps[-1]) > timeout:
            raise Halt("stale_pose", f"the pose is more than {timeout:g} s {'old' if age > 0 else 'ahead'}")
        return self._poses[-1]

    def at(self, moment: float, velocity: Velocity) -> Pose:
        """Between two poses, or else carried on from the nearest at this velocity."""
        index = bisect.bisect(self._stamps, moment)
        if index in (0, len(self._stamps)):
            nearest = -1 if index else 0
            return self._poses[nearest].after(velocity, moment - self._stamps[nearest])
        before, after = self._poses[index - 1], self._poses[index]
        share = (moment - self._stamps[index - 1]) / (self._stamps[index] - self._stamps[index - 1])
        position = before.position + share * (after.position - before.position)
        return Pose(position, before.yaw + share * wrapped(after.yaw - before.yaw))


class Scan(NamedTuple):
    stamp: float
    arrival: float
    returns: Points = np.empty(0, np.complex128)
    """In the robot's frame, as it was at `stamp`."""
    valid_share: float = 0.0
    """Of its beams, those that measured a range or found nothing there."""
    fault: str = ""

    def check_age(self, now: float, timeout: float) -> None:
        if abs(now - self.arrival) > timeout:
            raise Halt("no_scan", f"none has arrived for {timeout:g} s")
        if abs(age := now - self.stamp) > timeout:
            raise Halt("no_scan", f"its stamp is more than {timeout:g} s {'old' if age > 0 else 'ahead'}")

    def check_sight(self, least_share: float) -> None:
        if self.fault:
            raise Halt("no_scan", self.fault)
        if not self.valid_share:
            raise Halt("no_scan", "it holds no reading; the laser is covered or has failed")
        if self.valid_share < least_share:
            raise Halt("no_scan", f"under {100 * least_share:g}% of its beams hold a reading (min_scan_share)")

    def seen_from(self, pose: Pose) -> Points:
        return pose.position + self.returns * cmath.rect(1, pose.yaw)

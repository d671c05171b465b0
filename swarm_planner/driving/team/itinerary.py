"""One robot's way within its team: how far it has come, and how far it has been told that it may go."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.planning.settings import PlannerSettings

COMMITTED = -1.0  # the turn of a pose that was released before the latest replan, and so comes before all the others

_REACHED_WITHIN = 0.02  # in metres: a follower's tolerance at the end of a path
_LEAST_LEVER = 0.2  # in metres: what a radian counts for in finding the robot on its way, if its body is smaller
_MOST_YAW_ERROR = 0.6  # in radians: more counts no more, since a disc may turn round to put its place right
_SLACK = 0.3  # in seconds, by which a robot may be early or late and still be on its schedule
_INSTANT = 1e-4  # in seconds, for a step that goes nowhere


class TimedPath(NamedTuple):
    """It ends at rest. One with no poses tells the robot to stop."""

    poses: Floats
    times: Floats


STOP = TimedPath(np.empty((0, 3)), np.empty(0))


class Itinerary:
    """Poses in metres, each with a top speed and a `turn`: its time in the team's plan, which says who is first."""

    def __init__(self, poses: Floats, turns: Floats, speeds: Floats, limits: PlannerSettings, reach: float) -> None:
        self.poses = np.column_stack([poses[:, :2], np.unwrap(poses[:, 2])])
        self.turns, self.speeds = turns, np.abs(speeds)
        self.reached = self.released = 0
        self._limits, self._reach, self._lever = limits, reach, max(reach, _LEAST_LEVER)
        self._lengths, self._angles = np.hypot(*np.diff(self.poses[:, :2], axis=0).T), np.abs(np.diff(self.poses[:, 2]))
        self.travel = np.append(0.0, (self._lengths + self._lever * self._angles).cumsum())
        self.driving_time = np.append(0.0, self._seconds(0, self.speeds).cumsum())
        # The schedule that the robot was last sent, from pose to pose.
        self._due, self._due_speeds = np.full(len(poses), -math.inf), np.zeros(len(poses))

    @classmethod
    def standing(cls, pose: Floats, limits: PlannerSettings, reach: float) -> Itinerary:
        return cls(pose[None], np.array([COMMITTED]), np.zeros(1), limits, reach)

    @property
    def last(self) -> int:
        return len(self.poses) - 1

    @property
    def outstanding(self) -> Floats:
        """The poses at which the robot may be, whatever it is told from now on."""
        return self.poses[self.reached : self.released + 1]

    @property
    def next_due(self) -> float:
        """When it should reach the next pose that it has been released to; infinite if there is none."""
        return float(self._due[self.reached + 1]) if self.reached < self.released else math.inf

    @property
    def comes_to_rest_at(self) -> float:
        return float(self._due[self.released])

    def followed_by(self, poses: Floats, turns: Floats, speeds: Floats) -> Itinerary:
        """What is outstanding, and then these poses, of which the first is the last of those."""
        kept, count = slice(self.reached, self.released + 1), self.released + 1 - self.reached
        other = Itinerary(
            np.vstack([self.poses[kept], poses[1:]]),
            np.append(np.full(count, COMMITTED), turns[1:]),
            np.concatenate(
                [self.speeds[kept][:-1], np.minimum(self.speeds[kept][-1:], np.abs(speeds[:1])), speeds[1:]]
            ),
            self._limits,
            self._reach,
        )
        other.released = count - 1
        other._due[:count], other._due_speeds[:count] = self._due[kept], self._due_speeds[kept]
        return other

    def locate(self, pose: Floats, now: float) -> float:
        """Move `reached` on to where the robot is. Returns how far it is from its way."""
        due_by_now = np.count_nonzero(self._due[self.reached + 1 : self.released + 1] <= now + _SLACK)
        window = self.poses[self.reached : self.reached + 1 + due_by_now]
        gaps = np.hypot(window[:, 0] - pose[0], window[:, 1] - pose[1])
        angles = np.abs((window[:, 2] - pose[2] + math.pi) % math.tau - math.pi)
        errors = np.hypot(gaps, self._lever * np.minimum(angles, _MOST_YAW_ERROR)).tolist()
        # Where the way passes a place twice, the robot is taken to be there for the first time.
        nearly_least = min(errors) + _REACHED_WITHIN
        index = next(index for index, error in enumerate(errors) if error <= nearly_least)
        while index + 1 < len(errors) and angles[index + 1] < _MOST_YAW_ERROR:
            if errors[index + 1] > max(errors[index], _REACHED_WITHIN):
                break
            index += 1
        self.reached += index
        steps = self._lengths[max(self.reached - 1, 0) : self.reached + 1]
        swing = self._reach * angles[index] if self._limits.footprint else 0.0
        return max(float(gaps[index] - steps.max(initial=0.0) / 2), float(swing) / 2)

    def release(self, last: int, now: float, epoch: float = -math.inf) -> TimedPath:
        """The fastest drive from where the robot is to a stop at this pose, but never before `epoch` plus a turn."""
        first = max(min(self.reached, int(np.searchsorted(self._due[: self.released + 1], now, "right")) - 1), 0)
        is_on_time = first < self.released and now <= self._due[first + 1] + _SLACK
        ramp = 2 * self._limits.max_acceleration * np.append(0.0, self._lengths[first:last].cumsum())
        squares = np.append(self.speeds[first:last] ** 2, 0.0)
        squares[0] = self._due_speeds[first] ** 2
        squares = np.minimum.accumulate((squares + ramp)[::-1])[::-1] - ramp  # from which it can brake
        speeds = np.sqrt((np.minimum.accumulate(squares - ramp) + ramp).clip(0))  # and which it can reach
        times = (self._due[first] if is_on_time else now) + np.append(0.0, self._seconds(first, speeds).cumsum())
        times += np.maximum.accumulate(np.maximum(epoch + self.turns[first : last + 1] - times, 0.0))
        self._due[:first] = np.minimum(self._due[:first], times[0])
        self.released, self._due[first : last + 1], self._due_speeds[first : last + 1] = last, times, speeds
        return TimedPath(self.poses[first : last + 1], times)

    def _seconds(self, first: int, speeds: Floats) -> Floats:
        """Of the steps from one pose on. A step between two stops is driven by speeding up and braking."""
        lengths, angles = (each[first : first + len(speeds) - 1] for each in (self._lengths, self._angles))
        evenly = 2 * lengths / np.maximum(speeds[:-1] + speeds[1:], 1e-12)
        from_rest = 2 * np.sqrt(lengths / self._limits.max_acceleration)
        driving = np.where(speeds[:-1] + speeds[1:] > 0, evenly, from_rest)
        return np.maximum(np.maximum(driving, angles / self._limits.max_turn_rate), _INSTANT)

"""Who passes each shared place first: an action dependency graph.

W. Hönig and others, Persistent and Robust Execution of MAPF Schedules in Warehouses, IEEE RA-L 4, 2019. A robot may go
to a pose once every robot that the plan has there earlier has gone on. It waits only for what the plan has before it,
so no robots wait for each other in a ring.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

from swarm_planner.arrays import Integers
from swarm_planner.driving.team.robot import TeamRobot


class Precedence:
    def __init__(self, robots: Sequence[TeamRobot], absent: Collection[int]) -> None:
        """The others do not wait for the `absent`, since they have been planned round wherever those may be."""
        self._robots = robots
        boxes = [
            (each.itinerary.poses[:, :2], each.outline.radius + each.planner.settings.tracking_margin + 0.1)
            for each in robots
        ]
        lowest = np.array([points.min(axis=0) - reach for points, reach in boxes])
        highest = np.array([points.max(axis=0) + reach for points, reach in boxes])
        self._needs = [list[tuple[int, Integers]]() for _ in robots]
        for index, robot in enumerate(robots):
            for other in np.flatnonzero(((lowest <= highest[index]) & (highest >= lowest[index])).all(axis=1)).tolist():
                if other != index and other not in absent and (needs := _needs_of(robot, robots[other]))[-1] > 0:
                    self._needs[index].append((other, needs))

    def cleared_for(self, robot: int) -> tuple[int, int | None]:
        """The last pose of its itinerary that it may go to, and the robot that it waits for there."""
        last, waits_for = self._robots[robot].itinerary.last, None
        for other, needs in self._needs[robot]:
            cleared = int(np.searchsorted(needs, self._robots[other].itinerary.reached, "right")) - 1
            if cleared < last:
                last, waits_for = cleared, other
        return last, waits_for


def _needs_of(robot: TeamRobot, other: TeamRobot) -> Integers:
    """For each pose of a robot, the pose that the other must have reached before it goes there."""
    own, others = robot.itinerary, other.itinerary
    earlier = np.searchsorted(others.turns, own.turns)  # how many of the other's poses come before each
    shared = robot.last_near(own.poses, other, others.poses, earlier)
    return np.maximum.accumulate(np.minimum(shared + 1, np.maximum(earlier - 1, 0)))

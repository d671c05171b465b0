"""A refusal with its cause: the fields in metres, and the sentence that says the same."""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.errors import PlanningError
from swarm_planner.planning.diagnosis import causes
from swarm_planner.planning.diagnosis.blocked_pose import nearest_fit, overlap_at
from swarm_planner.planning.diagnosis.bottleneck import Bottleneck, bottleneck_between, shortest_crossing
from swarm_planner.planning.diagnosis.terrain import foothold, passable_with_unknown, terrain_of
from swarm_planner.planning.prepared.world import PreparedWorld
from swarm_planner.stopping import RUNNING, Stop
from swarm_planner.world.cells import UNKNOWN

_DECIMALS_OF_A_CELL = 5
_BOTH_SIDES = 1.5  # in cells: how much further from a gap's middle cell its other side may be


class Diagnosis:
    """Adds to one error what can be found out in the time that is left."""

    def __init__(self, error: PlanningError, prepared: PreparedWorld, stop: Stop) -> None:
        self._error, self._prepared, self._stop = error, prepared, stop
        self._frame, self._terrain = prepared.world.frame, terrain_of(prepared)
        self._decimals = max(2, math.ceil(-math.log10(self._frame.resolution)))

    def of_blocked_pose(self, point: Floats, yaw: float) -> PlanningError:
        if (overlap := overlap_at(self._prepared, point, yaw)) is None:
            return self._error
        where, depth = self._in_metres(overlap.place), self._length(max(overlap.depth, 0.0))
        if np.array_equal(overlap.place, point):
            sentence = f"its centre is in {overlap.name} at {self._place(where)}"
        elif round(depth, self._decimals):
            sentence = f"it overlaps {overlap.name} at {self._place(where)} by {self._number(depth)} m"
        else:
            sentence = f"it is too near {overlap.name} at {self._place(where)}"
        fit = None
        if (pose := nearest_fit(self._prepared, self._terrain, point, yaw, self._stop)) is not None:
            place, turned = self._in_metres(pose), math.remainder(pose[2] + self._frame.origin[2], math.tau)
            fit = place if math.isnan(turned) else (*place, turned)
            sentence += f", and fits at {self._place(fit)}"
        return self._saying(sentence, where=where, cause=overlap.name, overlap=depth, nearest_fit=fit)

    def of_unreachable_pose(
        self, source: Floats, target: Floats, tolerance: float, search_ended: Floats | None
    ) -> PlanningError:
        """`search_ended` is the place at which the search over headings came nearest, if that search was the last."""
        start, goal = (foothold(self._prepared, self._terrain, end) for end in (source, target))
        if start is None or goal is None or self._stop.state() != RUNNING:
            return self._of_steering(search_ended)
        goals = np.vstack([goal, self._terrain.passable_within(target, tolerance)])
        if (bottleneck := bottleneck_between(self._terrain, start, goals, self._stop.flag)) is None:
            return self._error
        if bottleneck.is_passable:
            return self._of_steering(search_ended)
        gap, crossing = self._of_gap(bottleneck), self._through_unknown_space(start, goals)
        return gap if crossing is None else self._of_unknown_space(gap, crossing)

    def has_room_near(self, point: Floats, reach: float) -> bool:
        return len(self._terrain.passable_within(point, reach + 1)) > 0

    def _of_gap(self, bottleneck: Bottleneck) -> PlanningError:
        where = self._in_metres(bottleneck.centre)
        reach = bottleneck.distance + _BOTH_SIDES if bottleneck.distance else 0.0
        sides = [each.name for each in causes.obstacles_near(self._prepared, bottleneck.centre, reach)]
        if not sides:  # cells of 99 with nothing lethal near them
            return self._saying(
                f"{causes.INFLATION} closes the way at {self._place(where)}", where=where, cause=causes.INFLATION
            )
        width, needed = self._length(2 * bottleneck.distance), self._length(2 * self._needed_half_width(bottleneck))
        if not width:
            cause = sides[0]
            sentence = f"there is no gap at all; the thinnest place is {cause} at {self._place(where)}"
        else:
            cause = " and ".join(sides[:2])
            sentence = (
                f"the widest way is {self._number(width)} m wide at {self._place(where)}, beside {cause}, "
                f"and the robot needs {self._number(needed)}"
            )
        return self._saying(sentence, where=where, cause=cause, width=width, needed_width=needed)

    def _needed_half_width(self, bottleneck: Bottleneck) -> float:
        """The robot's own, unless a costmap is inflated for a larger one."""
        half_width = self._terrain.half_width
        if bottleneck.distance < half_width:
            return half_width
        inscribed = causes.inscribed_near(self._prepared, bottleneck.centre, 2 * bottleneck.distance).astype(int)
        distances = self._terrain.distances[inscribed[:, 1], inscribed[:, 0]]
        return float(distances.max(initial=bottleneck.distance)) + 0.5  # Nav2 measures to a lethal cell's centre

    def _through_unknown_space(self, start: Floats, goals: Floats) -> Floats | None:
        """A place in the unknown space that a way would cross, if allowing that gives one."""
        prepared, values = self._prepared, self._prepared.world.values
        if prepared.allow_unknown or values is None or values.min() != UNKNOWN or self._stop.state() != RUNNING:
            return None
        opened = passable_with_unknown(prepared, self._terrain)
        if (crossing := shortest_crossing(self._terrain, opened, start, goals, self._stop.flag)) is None:
            return None
        near = causes.obstacles_near(prepared, crossing, self._terrain.half_width + _BOTH_SIDES)
        return next((each.nearest for each in near if each.name == causes.UNKNOWN_SPACE), None)

    def _of_unknown_space(self, gap: PlanningError, crossing: Floats) -> PlanningError:
        """A gap between walls is still worth knowing of, since widening it would help too."""
        where = self._in_metres(crossing)
        advice = f"at {self._place(where)}; set allow_unknown to let the path cross it"
        if gap.width and causes.UNKNOWN_SPACE not in (gap.cause or ""):
            return gap.changed(message=f"{gap.message}. There is a way through unknown space {advice}")
        message = f"{self._error.message}: only unknown space is in the way, {advice}"
        return gap.changed(message=message, where=gap.where if gap.width else where, cause=causes.UNKNOWN_SPACE)

    def _of_steering(self, search_ended: Floats | None) -> PlanningError:
        if search_ended is None:
            return self._error
        where = self._in_metres(search_ended)
        sentence = f"no gap is too narrow, but the robot found no room to turn at {self._place(where)}"
        return self._saying(sentence, where=where, cause=causes.STEERING)

    def _saying(self, sentence: str, **fields: object) -> PlanningError:
        return self._error.changed(None, f"{self._error.message}: {sentence}", **fields)

    def _in_metres(self, place: Floats) -> tuple[float, float]:
        x, y = self._frame.to_metres(np.array([place[:2]], float))[0].tolist()
        return x, y

    def _length(self, cells: float) -> float:
        """In metres, and without the hair that the checks add to a robot."""
        return round(float(cells), _DECIMALS_OF_A_CELL) * self._frame.resolution

    def _number(self, value: float) -> str:
        return f"{round(value, self._decimals) + 0.0:.{self._decimals}f}"  # adding 0 drops the sign of -0

    def _place(self, pose: tuple[float, ...]) -> str:
        return f"({', '.join(map(self._number, pose))})"

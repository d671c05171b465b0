"""The seam for a kind of base: its motion primitives, how it joins two poses, and which poses it can drive."""

from __future__ import annotations

import abc
import math
from typing import Any, ClassVar, NamedTuple, Protocol

import numba
import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.poses import Pose
from swarm_planner.compiled import kernel_address, lean_kernel, typed_context, widened
from swarm_planner.planning.motion.progress import gears_of
from swarm_planner.planning.motion.reeds_shepp import MOST_WORDS, WORD_LENGTH, dubins_words, reeds_shepp_words
from swarm_planner.planning.motion.route import can_be_steered

MOST_JOINS = MOST_WORDS + 4  # the shortest curves, and room for a base's own
EIGHTH = math.tau / 8  # of a turn: the unit of a primitive's skew, so that a search can keep that in a byte
USUAL_ROOM_TO_STEER = 0.4  # see `with_room_to_steer`. Less gives shorter paths, of which more cannot be finished
GENTLE_TURN = 0.33  # of the sharpest. A search tells headings apart to this, so less is finer and slower


class BaseSettings(Protocol):
    """What a base reads of the planner's settings."""

    @property
    def min_turning_radius(self) -> float: ...
    @property
    def allow_reverse(self) -> bool: ...
    @property
    def is_holonomic(self) -> bool: ...
    @property
    def max_curvature_rate(self) -> float | None: ...


class Join(NamedTuple):
    """Two poses that a base is asked to join, with no regard for obstacles."""

    start: Pose
    goal: Pose
    radius: float  # of its arcs
    may_reverse: bool


address_of_join, join_at = typed_context(Join((0.0, 0.0, 0.0), (0.0, 0.0, 0.0), 1.0, False))


class Kinematics(abc.ABC):
    """A base, in cells. To add one, write a subclass in a file of `bases/`, and name that file in its BASES."""

    turns_on_the_spot: ClassVar[bool]
    slides: ClassVar[bool] = False
    curvature_rate = math.inf  # how much its curvature may change in a cell

    finish: ClassVar[str | None] = None
    """A module of `pipeline/forms/se2/finishes/`, for a base that needs or can do more than straights and arcs."""

    join: ClassVar[Any]
    """A lean kernel `join(address, words)`, as a staticmethod. It reads `join_at(address)`, writes up to MOST_JOINS
    ways between the two poses into `words`, as `new_words` lays them out, and returns their number as a float."""

    def __init__(self, settings: BaseSettings, resolution: float) -> None:
        self.min_radius, self.reverses = settings.min_turning_radius / resolution, settings.allow_reverse

    @staticmethod
    @abc.abstractmethod
    def suits(settings: BaseSettings) -> bool:
        """Whether these settings describe such a base."""

    @abc.abstractmethod
    def primitives(self) -> Floats:
        """The steps that a search tries from each pose: rows of the gear, which is 1, -1, or 0 to stay on the spot, and
        the share of the sharpest turn, which is positive to the left. A base that slides adds the skew, in EIGHTHs."""

    def can_drive(self, poses: Floats) -> bool:
        """Whether it can move evenly from each of these poses to the next. The gate asks this of every plan."""
        return can_be_steered(poses, self.min_radius, self.reverses)

    def can_finish(self, poses: Floats) -> bool:
        """The same for an arc spline's poses, before the base's `finish`."""
        return self.can_drive(poses)

    def gears(self, poses: Floats) -> Floats:
        """Of each step: 0 on the spot, and else 1 or -1. The robot stops wherever that changes."""
        return gears_of(poses)

    def with_room_to_steer(self, room: float) -> Kinematics:
        """As a search should take it, so as to leave its `finish` this much room."""
        return self

    @classmethod
    def join_address(cls) -> int:
        return kernel_address(cls.join, numba.types.intp, numba.types.float64[:, :, ::1])


def new_words() -> Floats:
    """Its axes are the word, the motion, and its length, turn or skew. A base that never slides leaves the skews 0."""
    return np.zeros((MOST_JOINS, WORD_LENGTH, 3))


def primitives_of(kinematics: Kinematics) -> Floats:
    """With a column of skews, whether it slides or not."""
    rows = np.asarray(kinematics.primitives(), np.float64)
    return np.hstack([rows, np.zeros((len(rows), 3 - rows.shape[1]))])


def arcs_in_each_gear(reverses: bool) -> Floats:
    """Primitives: straight on, and a gentle and a sharp arc to each side."""
    shares = (0.0, GENTLE_TURN, -GENTLE_TURN, 1.0, -1.0)
    return np.array([(gear, share) for gear in ((1.0, -1.0) if reverses else (1.0,)) for share in shares])


@lean_kernel
def shortest_curves(join: Join, words: Floats) -> int:
    """Write Dubins' words, and Reeds and Shepp's if it may reverse. Returns their number."""
    count = dubins_words(join.start, join.goal, join.radius, 1.0, words, widened(0))
    return reeds_shepp_words(join.start, join.goal, join.radius, words, count) if join.may_reverse else count

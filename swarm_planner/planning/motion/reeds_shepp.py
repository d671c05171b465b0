"""The shortest curves between two poses under a turning radius: Dubins' words, and Reeds and Shepp's.

L. E. Dubins, On Curves of Minimal Length with a Constraint on Average Curvature, Amer. J. Math. 79, 1957.
J. A. Reeds and L. A. Shepp, Optimal Paths for a Car that Goes Both Forwards and Backwards, Pacific J. Math. 145, 1990.

A table of words has the axes word, motion, and length or turn. Each word has WORD_LENGTH motions, of which some may be
empty: an arc, a middle of up to three, and an arc. The distance between the centres of the first and the last arc fixes
the middle's size, the bearing between them fixes the first arc, and the goal's yaw fixes the last. Mirror images in
space and time make the other words out of those that begin to the left.
"""

from __future__ import annotations

import math

from swarm_planner.arrays import Floats
from swarm_planner.collision.geometry import norm
from swarm_planner.collision.poses import Pose, wrapped
from swarm_planner.compiled import hot_kernel, lean_kernel

WORD_LENGTH = 5  # motions, of the longest word
MOST_WORDS = 48  # that Dubins' and Reeds and Shepp's families give together
# Left, straight and right. In Reeds and Shepp's section 8 these are the formulas 8.1, 8.2, 8.3, and 8.7 to 8.11.
_LSL, _LSR, _LRL, _LRLR_ONE_CUSP, _LRLR_TWO_CUSPS, _LRSL, _LRSR, _LRSLR = range(8)
_ENDS_LEFT = (True, False, True, False, False, True, False, False)  # for each of those families
_QUARTER = math.pi / 2
_ROUNDING = 1e-9  # in radii and in radians


@lean_kernel
def dubins_words(start: Pose, goal: Pose, radius: float, gear: float, words: Floats, count: int) -> int:
    """Add the words that drive in one direction to `count` others, as rows of length and turn. Returns how many."""
    x, y, yaw = _seen_from(start, goal, radius)
    for side in (1.0, -1.0):
        for family in range(_LRL + 1):
            if _solve(family, (gear * x, side * y, gear * side * yaw), words[count]):
                for motion in range(WORD_LENGTH):
                    length, turn = words[count, motion, 0], words[count, motion, 1]
                    if length < -_ROUNDING:  # the other way round the same circle
                        words[count, motion, 0] += math.tau
                        words[count, motion, 1] -= math.copysign(math.tau, turn)
                _mirror(words[count], gear * radius, gear * side)
                count += 1
    return count


@lean_kernel
def reeds_shepp_words(start: Pose, goal: Pose, radius: float, words: Floats, count: int) -> int:
    """As `dubins_words`, for the words that may change direction."""
    for from_the_goal in (False, True):
        x, y, yaw = _seen_from(goal, start, radius) if from_the_goal else _seen_from(start, goal, radius)
        # Read backwards, every family but these two is itself.
        for family in range(_LRSL if from_the_goal else _LSL, _LRSR + 1 if from_the_goal else _LRSLR + 1):
            for gear, side in ((1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)):
                if _solve(family, (gear * x, side * y, gear * side * yaw), words[count]):
                    _mirror(words[count], gear * radius, gear * side)
                    if from_the_goal:
                        _retrace(words[count])
                    count += 1
    return count


@hot_kernel
def _seen_from(start: Pose, goal: Pose, radius: float) -> Pose:
    run, rise, cos, sin = goal[0] - start[0], goal[1] - start[1], math.cos(start[2]), math.sin(start[2])
    return (run * cos + rise * sin) / radius, (rise * cos - run * sin) / radius, goal[2] - start[2]


@lean_kernel
def _solve(family: int, goal: Pose, word: Floats) -> bool:
    """Fill in a family's word from the origin to a goal, for a radius of 1, if it has one."""
    side = 1.0 if _ENDS_LEFT[family] else -1.0
    across, up = goal[0] - side * math.sin(goal[2]), goal[1] + side * math.cos(goal[2]) - 1
    for motion in range(WORD_LENGTH):
        word[motion, 0] = word[motion, 1] = 0.0
    ahead, left = _middle(family, norm(across, up), word)
    if math.isnan(ahead + left):
        return False
    first = math.atan2(up * ahead - across * left, across * ahead + up * left) if norm(across, up) > _ROUNDING else 0.0
    last = wrapped(goal[2] - first - word[1, 1] - word[2, 1] - word[3, 1])
    word[0, 0], word[0, 1], word[4, 0], word[4, 1] = first, first, side * last, last
    return True


@hot_kernel
def _middle(family: int, apart: float, word: Floats) -> tuple[float, float]:
    """Fill in the middle. Returns the way from the first centre to the last if the first arc is empty, or NaN."""
    tangent = math.sqrt(max(apart * apart - 4, 0.0)) if apart > 2 - _ROUNDING else math.nan
    if family <= _LSR:
        word[2, 0] = apart if family == _LSL else tangent
        return word[2, 0], 0.0 if family == _LSL else -2.0
    if family >= _LRSL:
        word[1, 0], word[1, 1] = -_QUARTER, _QUARTER
        if family == _LRSLR:
            word[3, 0], word[3, 1] = -_QUARTER, -_QUARTER
        word[2, 0] = 2 - apart if family == _LRSR else (2 if family == _LRSL else 4) - tangent
        return (0.0, -apart) if family == _LRSR else (-2.0, -tangent)
    if family == _LRL:
        arc = -2 * math.asin(apart / 4) if apart <= 4 else math.nan
        word[1, 0], word[1, 1] = arc, -arc
        return 2 * math.sin(arc), 2 * math.cos(arc) - 2
    cos = (2 + apart) / 4 if family == _LRLR_ONE_CUSP else (20 - apart * apart) / 16
    if not 0 <= cos <= 1:
        return math.nan, math.nan
    arc, back = (math.acos(cos), -math.acos(cos)) if family == _LRLR_ONE_CUSP else (-math.acos(cos), -math.acos(cos))
    word[1, 0], word[1, 1], word[2, 0], word[2, 1] = arc, -arc, back, back
    return 2 * (math.sin(arc) + math.sin(back - arc)), 2 * (cos - 1 - math.cos(back - arc))


@hot_kernel
def _mirror(word: Floats, on_lengths: float, on_turns: float) -> None:
    for motion in range(WORD_LENGTH):
        is_empty = abs(word[motion, 0]) <= _ROUNDING
        word[motion, 0] = 0.0 if is_empty else word[motion, 0] * on_lengths
        word[motion, 1] = 0.0 if is_empty else word[motion, 1] * on_turns


@hot_kernel
def _retrace(word: Floats) -> None:
    for motion in range(WORD_LENGTH // 2 + 1):
        other = WORD_LENGTH - 1 - motion
        for column in range(2):
            word[motion, column], word[other, column] = -word[other, column], -word[motion, column]

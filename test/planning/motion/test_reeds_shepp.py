"""Shortest curves end at their goals, and in open space a plan is as short as OMPL's."""

import numpy as np
import pytest
from support import motion
from support.internals import MOST_WORDS, WORD_LENGTH, dubins_words, reeds_shepp_words

from swarm_planner import Planner, World


def driven(pose, word):
    place, yaw = complex(*pose[:2]), pose[2]
    for length, turn in word:
        place += length * np.sinc(turn / 2 / np.pi) * np.exp(1j * (yaw + turn / 2))
        yaw += turn
    return place.real, place.imag, yaw


def ompl_distance(start, goal, radius, reverses):
    base = pytest.importorskip("ompl.base", reason="pip install ompl to compare with it")
    space = (base.ReedsSheppStateSpace if reverses else base.DubinsStateSpace)(radius)
    states = [space.allocState(), space.allocState()]
    for state, (x, y, yaw) in zip(states, (start, goal), strict=True):
        state.setXY(x, y)
        state.setYaw(yaw)
    return space.distance(*states)


def pairs(count):
    chance = np.random.default_rng(0)
    poses = chance.uniform((-1, -1, -np.pi), (1, 1, np.pi), (count, 2, 3))
    poses[..., :2] *= chance.choice([0.3, 1, 3], (count, 1, 1))
    return [(tuple(start), tuple(goal)) for start, goal in poses.tolist()]


def test_every_word_ends_at_its_goal_and_turns_at_the_radius():
    words = np.empty((MOST_WORDS, WORD_LENGTH, 2))
    for start, goal in pairs(200):
        forwards = dubins_words(start, goal, 0.8, 1.0, words, 0)
        assert (words[:forwards, :, 0] >= 0).all()
        for word in words[: reeds_shepp_words(start, goal, 0.8, words, forwards)]:
            x, y, yaw = driven(start, word)
            np.testing.assert_allclose((x, y, motion.wrapped(yaw - goal[2])), (*goal[:2], 0), atol=1e-7)
            arcs = word[word[:, 1] != 0]
            np.testing.assert_allclose(abs(arcs[:, 0] / arcs[:, 1]), 0.8)


@pytest.mark.parametrize("reverses", [False, True])
def test_in_open_space_with_no_weights_a_plan_is_within_two_percent_of_the_shortest(reverses):
    world = World.from_grid(np.zeros((300, 300), np.int8), 0.05, (-7.5, -7.5, 0))
    planner = Planner(world, **motion.CAR, allow_reverse=reverses, clearance_weight=0, smoothness_weight=0)
    for seed, (start, goal) in enumerate(pairs(100)):
        assert planner.plan(start, goal, seed).length == pytest.approx(
            ompl_distance(start, goal, 0.8, reverses), rel=0.02
        )

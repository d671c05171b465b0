"""The sweep check never claims more clearance than shapely finds, and refuses little that is clear."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import ndimage
from support import motion
from support.geometry import Checker
from support.internals import (
    PreparedWorld,
    advance,
    body_of,
    last_valid_fraction,
    pose_clearance,
    stands_clear,
    sweeps_clear,
)

from swarm_planner import World

SEEDS = st.integers(0, 2**32)


def polygon(chance):
    count = chance.integers(4, 12)
    angles = (np.arange(count) + chance.uniform(0, 0.8, count)) * 2 * np.pi / count
    radii = chance.uniform(0.1, 1, (count, 1)) * chance.choice([0.6, 3, 9])
    return np.column_stack([np.cos(angles), np.sin(angles)]) * radii * (1, chance.choice([0.05, 1])) + chance.normal(
        size=2
    )


def scene(chance):
    blocked = ndimage.binary_dilation(chance.random((40, 40)) < 0.002, iterations=2) | (chance.random((40, 40)) < 0.004)
    circles, corners = chance.uniform((0, 0, 0), (40, 40, 1), (chance.integers(3), 3)), polygon(chance)
    world = World.from_grid(blocked, 1.0).with_circles(circles)
    checker = PreparedWorld(world, 0.0, False, str(corners.tolist())).body.checker
    return checker, Checker(blocked, circles=circles), corners


@given(SEEDS)
def test_the_discs_lie_in_the_body_and_within_its_slack_of_all_the_outline(seed):
    corners = polygon(np.random.default_rng(seed))
    body, shape = body_of(corners), shapely.Polygon(corners)
    centres = shapely.points(body.discs[:, :2])
    assert (shapely.distance(shape, centres) < 1e-9).all()
    assert (shapely.distance(shape.exterior, centres) >= body.discs[:, 2] - 1e-9).all()
    outline = shape.exterior.interpolate(np.linspace(0, 1, 3000), normalized=True)
    assert (shapely.distance(outline[:, None], centres) - body.discs[:, 2]).min(axis=1).max() <= body.slack + 1e-9


@settings(max_examples=40)
@given(SEEDS)
def test_a_pose_stands_clear_just_where_it_has_the_clearance(seed):
    chance = np.random.default_rng(seed)
    ours, theirs, corners = scene(chance)
    poses = chance.uniform((-2, -2, -4), (42, 42, 4), (100, 3))
    true = np.array([motion.swept_clearance(theirs, pose[None], corners) for pose in poses])
    inside = np.concatenate([motion.bodies(poses, corners), poses[:, None, :2]], axis=1)
    true = np.minimum(true, (20 - abs(inside - 20)).min(axis=(1, 2)))
    for wanted in (0.01, 0.4):
        assert stands_clear(ours, poses, wanted).tolist() == (true >= wanted).tolist()
    assert (true[stands_clear(ours, poses, 3.0)] >= 3).all()


@settings(max_examples=40)
@given(SEEDS)
def test_what_lies_between_two_clear_poses_is_found(seed):
    chance = np.random.default_rng(seed)
    ours, theirs, corners = scene(chance)
    for start in chance.uniform((14, 14, -4), (26, 26, 4), (12, 3)):
        poses = np.array([start, start + chance.uniform(-1, 1, 3) * (3, 3, 1.5)])
        true = motion.swept_clearance(theirs, poses, corners)
        assert true > 0 if sweeps_clear(ours, poses) else true < 0.06


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_pose_that_is_no_number_is_not_clear(bad):
    assert not sweeps_clear(scene(np.random.default_rng(0))[0], np.array([[20.0, 20, 0], [20, 20, bad]]))


@settings(max_examples=40)
@given(SEEDS)
def test_the_share_of_an_arc_or_a_spin_that_is_proved_touches_nothing(seed):
    chance = np.random.default_rng(seed)
    ours, theirs, corners = scene(chance)
    starts = chance.uniform((14, 14, -4), (26, 26, 4), (6, 3))
    for start in map(tuple, starts[stands_clear(ours, starts)]):
        length, turn = chance.choice([0.0, 8.0, -8.0]), chance.uniform(-3, 3)
        share, _ = last_valid_fraction(ours, start, pose_clearance(ours, start), length, turn, 0.0)
        poses = np.array([advance(start, part * length, part * turn) for part in np.linspace(0, share, 30)])
        assert motion.swept_clearance(theirs, poses, corners) > 0


def test_a_long_stride_does_not_step_over_a_post():
    """The first stride, of more than the clearance, would end clear on the post's far side."""
    world = World.from_grid(np.zeros((40, 40)), 1.0).with_circles([(20, 20, 0.1)])
    checker, start = PreparedWorld(world, 0.3, False).body.checker, (18.1, 20.0, 0.0)
    share, _ = last_valid_fraction(checker, start, pose_clearance(checker, start), 10.0, 0.0, 0.0)
    assert start[0] + 10 * share < 20 - 0.1 - 0.3
    assert not sweeps_clear(checker, np.array([start, (28, 20, 0)]))

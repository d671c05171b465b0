"""The field and the exact distances against shapely."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.internals import clearance_field
from support.worlds import scenes


@settings(max_examples=40)
@given(st.integers(0, 2**32), st.integers(1, 90), st.integers(1, 300), st.sampled_from([3.0, 28.0, 87.0, 200.0, 1e9]))
def test_the_field_is_negative_exactly_where_the_robot_does_not_fit_however_far_it_reaches(seed, height, width, cap):
    chance, blocked = np.random.default_rng(seed), np.zeros((height, width), bool)
    squares = chance.integers(0, (height, width), (chance.integers(1, 9), 2))
    blocked[tuple(squares.T)] = True
    gaps = (np.abs(np.indices(blocked.shape)[..., None] - squares.T[:, None, None]) - 0.5).clip(0)
    distances = np.hypot(*gaps).min(axis=2)
    for hair in (-1e-9, 1e-9):
        radius = max(chance.choice(distances.ravel()) + hair, 1e-6) if cap != 87 else 0.5 + hair
        field = clearance_field(blocked, radius, np.empty((0, 3)), radius, cap)
        assert np.array_equal(field < 0, distances < radius)
        np.testing.assert_allclose(field[~blocked], np.minimum(distances - radius, cap)[~blocked], atol=1e-4)


@settings(max_examples=60)
@given(scenes(most_cells=60))
def test_the_field_is_the_distance_from_each_centre_less_the_radius(scene):
    blocked, cell = scene.checker.blocked, scene.world.resolution
    radius, cap = scene.radius / cell, scene.chance.choice([3.0, 56.0])
    field = clearance_field(blocked, radius, scene.world.obstacles().circles, radius, cap)
    expected = np.minimum(np.minimum(*scene.room_at_centres()) / cell - radius, cap)
    assert field[~blocked] == pytest.approx(expected[~blocked], abs=1e-4)
    assert (field[blocked] < 0).all()


@settings(max_examples=60)
@given(scenes())
def test_a_polyline_s_clearance_is_exact_on_and_off_the_map(scene):
    for count in (1, 2, 2, 2, 5):
        start = scene.chance.uniform(-10, np.add(scene.world.size, 10))
        points = scene.checker.to_metres(start + np.cumsum(scene.chance.normal(0, 4, (count, 2)), axis=0))
        assert scene.world.clearance(points) == pytest.approx(scene.checker.clearance(points), abs=1e-9)

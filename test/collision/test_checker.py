"""The exact check against independent geometry."""

import numpy as np
import pytest
from hypothesis import given, settings
from support.internals import PreparedWorld, fits_at, segment_clearances
from support.worlds import scenes

from swarm_planner import World


@settings(max_examples=60)
@given(scenes())
def test_the_exact_check_agrees_with_shapely(scene):
    points = np.cumsum(scene.chance.normal(0, 2, (40, 2)), axis=0) % scene.world.size
    clearances = segment_clearances(
        PreparedWorld(scene.world, scene.radius, False).checker, points[:-1], points[1:], 2.0
    )
    expected = (scene.checker.distances(scene.checker.to_metres(points)) - scene.radius) / scene.world.resolution
    assert clearances == pytest.approx(np.minimum(expected, 2.0), abs=2e-6)
    assert (clearances[expected < 0] < 0).all()


@settings(max_examples=20)
@given(scenes())
def test_a_disc_fits_just_where_shapely_finds_room(scene):
    checker = PreparedWorld(scene.world, scene.radius, False).checker
    for point in scene.chance.random((100, 2)) * scene.world.size:
        room = scene.checker.distances(scene.checker.to_metres(np.array([point, point])))[0] - scene.radius
        assert fits_at(checker, point) == (room > 0)


@pytest.mark.parametrize("end", [(-0.01, 5), (5, 10.01), (np.nan, 5), (5, np.inf)])
def test_a_segment_that_leaves_the_map_or_is_no_number_is_not_clear(end):
    checker = PreparedWorld(World.from_grid(np.zeros((10, 10)), 1.0), 1.0, False).checker
    ends = np.array([(5.0, 5.0), end])
    assert (segment_clearances(checker, ends, ends[::-1].copy(), 1.0) < 0).all()

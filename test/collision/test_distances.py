"""The field and the exact distances against shapely."""

import numpy as np
import pytest
from hypothesis import given, settings
from support.worlds import scenes

from swarm_planner.collision.field import clearance_field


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

"""The exact check against independent geometry."""

import numpy as np
import pytest
from hypothesis import given, settings
from support.worlds import scenes

from swarm_planner.collision.checker import segment_clearances
from swarm_planner.planning.prepared import PreparedWorld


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

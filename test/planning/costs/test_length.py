"""The tuned cost against its formula."""

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import ndimage
from support.geometry import steps
from support.internals import CostWeights, PreparedWorld, polyline_cost
from support.worlds import scenes

from swarm_planner import World


def plain_cost(field, weights, points):
    def read(table):
        return ndimage.map_coordinates(table.astype(float), points[:, ::-1].T - 0.5, order=1, mode="nearest")

    clearance, lengths = read(field.clearance), steps(points)
    discomfort = np.maximum(np.clip(1 - clearance / weights.preferred_clearance, 0, 1), read(weights.cell_costs) / 99)
    off_map = np.abs(points - np.clip(points, 0, (field.width, field.height))).sum(axis=1)
    unit_costs = 1 + weights.nearness * discomfort**2 + 20 * (np.maximum(weights.margin - clearance, 0) + off_map)
    turns = np.diff(np.arctan2(*np.diff(points, axis=0).T))
    bending = 2 * (1 - np.cos(turns)) / ((lengths[:-1] + lengths[1:]) / 2)
    return lengths @ (unit_costs[:-1] + unit_costs[1:]) / 2 + weights.bending * bending.sum()


@settings(max_examples=40)
@given(scenes())
def test_the_cost_is_its_formula(scene):
    values = np.maximum(scene.world.values, scene.chance.integers(0, 60, scene.world.shape))
    field = PreparedWorld(World.from_costmap(values, 1.0), 3.0, False).checker.field
    weights = CostWeights(1.8, 9.0, 0.4, 5.0, np.minimum(values, 99).astype(np.uint8))
    points = scene.chance.uniform(-3, np.add(scene.world.size, 3), (30, 2))
    assert polyline_cost(field, weights, points) == pytest.approx(plain_cost(field, weights, points), rel=1e-5)

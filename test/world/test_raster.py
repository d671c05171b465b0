import math

import numpy as np
import pytest
from support.geometry import Checker

from swarm_planner import World
from swarm_planner.world.raster import upright


@pytest.mark.parametrize("yaw", [0.4, math.pi / 2, -2.5])
def test_an_upright_grid_has_each_cell_of_the_turned_one_in_the_same_place(yaw):
    values = np.random.default_rng(0).choice([-1, 0, 100], (9, 14))
    world = upright(World.from_grid(values, 0.5, (3.0, -2.0, yaw)))
    assert world.origin[2] == 0
    middles = Checker(None, 0.5, world.origin).to_metres(np.argwhere(np.ones(world.shape))[:, ::-1] + 0.5)
    columns, rows = np.floor(Checker(None, 0.5, (3.0, -2.0, yaw)).to_cells(middles)).astype(int).T
    on_old = (columns >= 0) & (columns < 14) & (rows >= 0) & (rows < 9)
    assert on_old.sum() == pytest.approx(values.size, rel=0.05)
    assert np.array_equal(world.values.ravel()[on_old], values[rows[on_old], columns[on_old]])
    assert (world.values.ravel()[~on_old] == -1).all()

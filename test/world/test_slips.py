"""Calls that are legal but surely a mistake still work, and warn. Their correct twins are silent."""

import re

import numpy as np
import pytest
from scipy import ndimage

from swarm_planner import Planner, World, load_world

WALL = np.zeros((60, 60), int)
WALL[10:50, 30] = 1
GAPS = ndimage.distance_transform_edt(WALL == 0)
COSTMAP = np.select([GAPS == 0, GAPS <= 4.4, GAPS <= 9], [100, 99, 40])
ROOM = World.from_grid(WALL * 100, 0.05)
CIRCLES = [(-4, 14, 0.5), (4, 25, 0.5)]

SLIPS = {
    "values \\* 100": lambda: World.from_grid(WALL, 0.05),
    "if 1 means free": lambda: World.from_grid(1.0 - WALL, 0.05),
    "highest value is 1": lambda: World.from_costmap(WALL, 0.05),
    "occupied_threshold is 65": lambda: Planner(World.from_grid(WALL * 50, 0.05)),
    "mask": lambda: World.from_grid(np.ma.masked_equal(WALL * 100, 100), 0.05),
    "cells a metre": lambda: World.from_grid(WALL * 100, 20),
    "degrees": lambda: World.from_grid(WALL * 100, 0.05, (0, 0, 90)),
    "not \\(xmin, xmax": lambda: World.from_circles([(2, 12, 0.5), (18, 15, 0.5)], (0, 20, 10, 30)),
    "same units": lambda: World.from_circles([(400, 300, 50)], (0, 0, 8, 6)),
    "not in cells": lambda: ROOM.with_circles([(30, 40, 3)]),
    "replaces the circles": lambda: load_world("pillars").with_circles([(1, 1, 0.2)]),
    "rows and columns": lambda: ROOM.clearance([(10, 10), (50, 50)]),
    "from_costmap": lambda: Planner(World.from_grid(COSTMAP, 0.05)),
    "from_grid": lambda: Planner(World.from_costmap(WALL * 100, 0.05)),
    "inflated by only about 0.2": lambda: Planner(World.from_costmap(COSTMAP, 0.05), robot_radius=0.5),
}


@pytest.mark.parametrize("hint", SLIPS)
def test_a_slip_is_named(hint, caplog):
    SLIPS[hint]()
    assert [each.levelname for each in caplog.records if re.search(hint, each.getMessage())] == ["WARNING"]


def test_correct_calls_are_silent(caplog):
    pillars = load_world("pillars")
    Planner(pillars.with_circles([*pillars.circles, (1, 1, 0.2)]))
    Planner(World.from_grid(WALL == 1, 0.05, (1, 2, -3.14)).with_circles([(0, 1, 0.2)]))
    Planner(World.from_grid(WALL * 50, 1.0), occupied_threshold=50)
    Planner(World.from_grid(WALL * 0, 0.05))
    Planner(World.from_costmap(COSTMAP, 0.05), robot_radius=0.22)
    Planner(load_world("office")).world.clearance([(1, 2), (2, 2)])
    World.from_circles(CIRCLES, (-5, 10, 5, 30))
    assert [each.getMessage() for each in caplog.records if each.levelname == "WARNING"] == []

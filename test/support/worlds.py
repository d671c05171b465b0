"""Small worlds for the planner's tests, and what every returned path must satisfy."""

import math
from typing import NamedTuple

import numpy as np
import pytest
import shapely
from hypothesis import strategies as st
from scipy import ndimage

from support.geometry import Checker, steps
from swarm_planner import PlanningError, World


def free_grid(side=40):
    return np.zeros((side, side), np.int8)


def central_block():
    values = free_grid()
    values[15:25, 15:25] = 100
    return values


def serpentine(side, lane):
    """One corridor that winds through the whole map."""
    values = free_grid(side)
    for number, row in enumerate(range(lane, side - 1, lane)):
        values[row] = 100
        values[row, slice(-lane, None) if number % 2 == 0 else slice(lane)] = 0
    return values


def failure_of(request, *arguments, **keywords):
    with pytest.raises(PlanningError) as raised:
        request(*arguments, **keywords)
    return raised.value.code


def assert_drivable(plan, checker, start, goal, radius=0.0):
    assert tuple(plan.points[0]) == tuple(start) and tuple(plan.points[-1]) == tuple(goal)
    assert checker.is_clear(plan.points, radius)
    lengths = steps(plan.points)
    assert (lengths > 0).all() and (lengths <= checker.resolution * (1 + 1e-6)).all()


class Scene(NamedTuple):
    world: World
    checker: Checker
    radius: float
    chance: np.random.Generator

    def room_at_centres(self):
        """Metres from each cell's centre to the nearest square, and to the nearest circle."""
        shape = self.checker.blocked.shape
        cells = np.indices(shape)[::-1].reshape(2, -1).T + 0.5
        rows, columns = np.nonzero(self.checker.blocked)
        squares = shapely.STRtree(shapely.box(columns, rows, columns + 1, rows + 1))
        by_squares = np.full(len(cells), np.inf)
        if len(rows):
            by_squares = squares.query_nearest(shapely.points(cells), return_distance=True, all_matches=False)[1]
        circles = self.checker.circles
        by_circles = np.linalg.norm(self.checker.to_metres(cells)[:, None] - circles[:, :2], axis=2) - circles[:, 2]
        return (by_squares * self.checker.resolution).reshape(shape), by_circles.min(1, initial=np.inf).reshape(shape)

    def promised_regions(self):
        """Labels of the cells between whose centres a path is promised; 0 where none is."""
        by_squares, by_circles = self.room_at_centres()
        fits = (by_squares > 0) & (by_squares >= self.radius) & (by_circles >= self.radius + self.checker.resolution)
        return ndimage.label(fits)[0]  # a diagonal step that cuts no corner joins nothing that two straight ones do not


@st.composite
def scenes(draw, most_cells=90):
    """Noise, boxes, walls with doors and circles, on a grid of any shape that lies anywhere."""
    chance = np.random.default_rng(draw(st.integers(0, 2**32)))
    height, width = chance.integers(1, most_cells, 2)
    blocked = chance.random((height, width)) < draw(st.sampled_from([0, 0, 0.002, 0.02, 0.1, 0.3]))
    for _ in range(draw(st.integers(0, 4))):
        row, column = chance.integers((height, width))
        blocked[row : row + chance.integers(1, 15), column : column + chance.integers(1, 15)] = True
    for _ in range(draw(st.integers(0, 4))):
        view = blocked if chance.random() < 0.5 else blocked.T
        wall, door = chance.integers(view.shape)
        view[wall], view[wall, door : door + chance.integers(1, 12)] = True, False
    resolution = draw(st.sampled_from([0.05, 0.1, 1.0, 0.037]))
    origin = draw(st.sampled_from([(0.0, 0.0, 0.0), (-12.3, 45.6, chance.uniform(-math.pi, math.pi))]))
    count = draw(st.sampled_from([0, 0, 1, 5, 15]))
    centres = Checker(blocked, resolution, origin).to_metres(chance.uniform(-2, (width + 2, height + 2), (count, 2)))
    circles = np.column_stack([centres, chance.uniform(0, 8, count) * resolution])
    radius = draw(st.sampled_from([0.0, 0.5, 1.5, chance.uniform(0, 2), chance.uniform(0, 5)])) * resolution
    world = World.from_grid(blocked * 100, resolution, origin).with_circles(circles)
    return Scene(world, Checker(blocked, resolution, origin, circles), radius, chance)


def nav2_costmap(lethal, cell=0.05, inscribed=0.22, reach=0.7, falloff=3.0, mask=0):
    """As Nav2 publishes it: inflated by its stock law, and then with a keepout filter's mask laid over."""
    distances = ndimage.distance_transform_edt(~lethal) * cell if lethal.any() else np.full(lethal.shape, np.inf)
    costs = np.where(distances <= reach, 252 * np.exp(-falloff * (distances - inscribed)), 0).astype(int)
    costs = np.select([lethal, distances <= inscribed], [254, 253], costs)
    costs = np.maximum(costs, np.round(np.multiply(mask, 2.54)))
    values = np.select([costs == 0, costs == 253, costs == 254], [0, 99, 100], 1 + 97 * (costs - 1) // 251)
    return World.from_costmap(values.astype(np.int8), cell)

"""Lanes and areas to avoid, drawn with the keepout filter's graded values, weigh as they do for NavFn."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import motion
from support.geometry import Checker
from support.internals import drawn_costs
from support.worlds import nav2_costmap

from swarm_planner import Planner

CELL, START, GOAL = 0.05, (2.0, 2.0), (8.0, 2.0)
ROOM = np.pad(np.zeros((136, 196), bool), 2, constant_values=True)


def painted(value, *boxes, elsewhere=0):
    mask = np.full(ROOM.shape, elsewhere)
    for left, bottom, right, top in np.rint(np.divide(boxes, CELL)).astype(int):
        mask[bottom:top, left:right] = value
    return mask


def lane(elsewhere, width=1.0):
    """A U of 10 m between the start and the goal, which are 6 m apart."""
    half = width / 2
    legs = [(x - half, 2 - half, x + half, 4 + half) for x in (2, 8)]
    return painted(0, *legs, (2, 4 - half, 8, 4 + half), elsewhere=elsewhere)


def share_on_paint(plan, mask):
    columns, rows = (plan.points / CELL).astype(int).T
    return (mask[rows, columns] > 0).mean()


@pytest.mark.parametrize("elsewhere", [30, 50])
@pytest.mark.parametrize("width", [0.5, 1.0])
@pytest.mark.parametrize(
    "settings", [{}, {"clearance_weight": 3.0}, motion.CART, motion.CAR | {"min_turning_radius": 0.4}]
)
def test_a_path_keeps_to_a_preferred_lane(elsewhere, width, settings):
    mask = lane(elsewhere, width)
    plan = Planner(nav2_costmap(ROOM, mask=mask), **settings).plan(START, GOAL, seed=0)
    assert share_on_paint(plan, mask) < 0.15
    assert plan.length < 10


def test_a_lane_is_left_where_navfn_would_leave_it_and_with_no_weight_on_clearance():
    assert Planner(nav2_costmap(ROOM, mask=lane(9))).plan(START, GOAL, seed=0).length < 6.1
    assert Planner(nav2_costmap(ROOM, mask=lane(50)), clearance_weight=0).plan(START, GOAL, seed=0).length < 6.1


def test_the_band_along_a_wall_is_no_cheap_way_through_a_dear_area():
    plan = Planner(nav2_costmap(ROOM, mask=painted(50, (0, 0, 10, 7)))).plan((1, 1.2), (9, 1.2), seed=0)
    assert plan.length == pytest.approx(8, abs=0.01)


@pytest.mark.parametrize("robot", [{}, motion.CART])
def test_room_is_kept_from_obstacles_on_painted_ground_too(robot):
    lethal = ROOM | (painted(1, (4.5, 0, 5.5, 3)) > 0)
    plain, drawn = (Planner(nav2_costmap(lethal, mask=mask), **robot).plan(START, GOAL, seed=0) for mask in (0, 30))
    walls = Checker(lethal, CELL)
    assert walls.clearance(drawn.points) > 0.8 * walls.clearance(plain.points)
    assert drawn.length < 1.02 * plain.length


@given(st.integers(0, 2**32), st.sampled_from([(0.7, 3.0), (0.55, 10.0), (1.75, 2.58), (3.0, 1.0)]))
def test_inflation_alone_is_never_taken_for_a_drawing(seed, inflation):
    chance = np.random.default_rng(seed)
    lethal = chance.random(chance.integers(1, 150, 2)) < chance.choice([0.0002, 0.002, 0.02])
    world = nav2_costmap(lethal, CELL, chance.uniform(0.05, 0.5), *inflation)
    assert drawn_costs(world.values.view(np.uint8), CELL) is None

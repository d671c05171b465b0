"""A gap that is too narrow for the disc inside a body ends the search over headings, and no other gap does."""

from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import internals
from support.closed_loop import CELL, KINDS, RADIUS, free_pose, yard
from support.motion import CAR

from swarm_planner import Planner, PlanningError, World


def hall(door, make=World.from_grid):
    values = np.zeros((600, 600), np.int8)
    values[:, 300:302] = 100
    values[300 : 300 + door] = 0
    return make(values, CELL)


@pytest.mark.parametrize("robot", [CAR, {"robot_radius": 0.25, "min_turning_radius": 0.8}], ids=["car", "round car"])
@pytest.mark.parametrize("door", [0, 6, 9])
def test_a_door_too_narrow_is_refused_after_one_pass(robot, door):
    search = internals.hybrid_guide
    with (
        mock.patch.object(search, "search_poses", wraps=search.search_poses) as passes,
        pytest.raises(PlanningError, match="was exhausted") as raised,
    ):
        Planner(hall(door), **robot).plan((5, 8, 0), (25, 20, 0))
    assert passes.call_count == 1
    assert raised.value.width == pytest.approx(door * CELL, abs=1.01 * CELL)


def test_a_door_a_cell_wider_than_the_car_is_passed():
    assert Planner(hall(11), **CAR).plan((5, 8, 0), (25, 20, 0)).clearance > 0


@settings(max_examples=12)
@given(st.integers(0, 2**32), st.sampled_from(["cart", "reversing cart", "reversing car"]), st.sampled_from([0, 0.1]))
def test_ends_that_a_path_joins_are_never_taken_to_be_cut_off(seed, kind, margin):
    chance = np.random.default_rng(seed)
    values = yard(chance, crates=30)
    ends = [free_pose(chance, values, KINDS[kind], room=0.01) for _ in range(2)]
    planner = Planner(World.from_grid(values, CELL), robot_radius=RADIUS, tracking_margin=margin, **KINDS[kind])
    with mock.patch.object(internals.hybrid_guide, "is_cut_off", lambda *_: False):
        try:
            planner.replace(time_limit=0.5).plan(*ends, seed=0)
        except PlanningError:
            return
    in_cells = [(end / (CELL, CELL, 1))[None] for end in ends]
    assert not internals.hybrid_guide.is_cut_off(planner._prepared.body.checker, *in_cells)

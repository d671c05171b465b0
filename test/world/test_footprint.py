"""A footprint is read as people type it for Nav2, or refused by name."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from swarm_planner import InputError
from swarm_planner.footprint import MAX_CORNERS, footprint_corners
from swarm_planner.planning.settings import PlannerSettings

BOX = [[0.5, 0.25], [0.5, -0.25], [-1.0, -0.25], [-1.0, 0.25]]


@pytest.mark.parametrize(
    "typed",
    [
        "[[0.5, 0.25], [0.5, -0.25], [-1.0, -0.25], [-1.0, 0.25]]",
        "[ [.5,.25],[+0.5,-.25] ,[-1,-25e-2],\n [-1., 0.25], ]",
        '"[[0.5, 0.25], [0.5, -0.25], [-1, -0.25], [-1, 0.25]]"',
        "[(0.5, 0.25), (0.5, -0.25), (-1, -0.25), (-1, 0.25)]",
        np.array(BOX),
        [*BOX[:3], BOX[3], BOX[3], BOX[0]],
    ],
)
def test_every_form_is_kept_as_nav2s_string(typed):
    corners = footprint_corners(PlannerSettings(footprint=typed).footprint).tolist()
    assert corners in (BOX, BOX[1:] + BOX[:1])


@pytest.mark.parametrize("typed", ["", "[]", " [ ] ", [], None])
def test_an_empty_one_means_the_disc(typed):
    assert PlannerSettings(footprint=typed).footprint is None


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ([(1, 1), (-1, -1), (1, -1), (-1, 1)], "crosses itself"),
        ([(0, 0), (1, 0), (2, 0)], "crosses itself"),
        ([(0, 0), (1, 0)], "from 3 to"),
        ([(math.cos(k / 50), math.sin(k / 50)) for k in range(MAX_CORNERS + 1)], "from 3 to 128"),
        ([(0, 0), (1, 0), (1, math.nan)], "finite"),
        ("[[0, 0], [1, 0], [1, nan]]", "finite"),
        ("[[0, 0], [1, 0], [1]]", "points such as"),
        ("[0, 0, 1, 0, 1, 1]", "points such as"),
        ("[[0, 0], [1, 0], [1, 1]", "points such as"),
        (0.3, "points such as"),
    ],
)
def test_a_bad_one_is_named(typed, cause):
    with pytest.raises(InputError, match=f"footprint .*{cause}"):
        PlannerSettings(footprint=typed)


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=3, max_size=6, unique=True))
def test_it_is_simple_exactly_where_shapely_says_so(corners):
    if shapely.Polygon(corners).is_valid:
        assert len(footprint_corners(corners)) == len(corners)
    else:
        with pytest.raises(InputError, match="crosses itself"):
            footprint_corners(corners)

"""What a way out may and may not do, for a cart that begins in a wall or very near one. A cell is a centimetre."""

import numpy as np
import pytest
from support.internals import PreparedWorld, TightStart

from swarm_planner import World

CART = "[[0.2, 0.15], [-0.2, 0.15], [-0.2, -0.15], [0.2, -0.15]]"
WALL = np.zeros((200, 200), bool)
WALL[:50] = True
PREPARED = PreparedWorld(World.from_grid(WALL, 0.01).with_circles([(1.4, 0.8, 0.02)]), 0.0, False, CART)


def allows(depth, *moves):
    """The cart's right side is this deep in the wall, and it then goes to each of these offsets from its start."""
    start = np.array([100.0, 65.0 - depth, 0.0])
    check = TightStart(PREPARED.body.checker, PREPARED.solid, tuple(start), 15.0, 60.0, 0.01)
    return check.allows(start + np.array([(0, 0, 0), *moves]), 0.002)


@pytest.mark.parametrize(
    ("depth", "deeper", "is_allowed"),
    [
        (2, 0, True),
        (2, 1.8, True),
        (2, 2.3, False),
        (9, 0.8, True),
        (9, 1.3, False),
        (-0.5, 0.4, True),
        (-0.5, 0.6, False),
        (-0.04, 0.05, False),
    ],
)
def test_it_may_go_two_centimetres_deeper_up_to_ten_in_all_and_never_into_what_it_is_clear_of(
    depth, deeper, is_allowed
):
    assert allows(depth, (-10, -deeper, 0), (-10, 20, 0)) == is_allowed


def test_no_error_of_pose_excuses_touching_something_else():
    """The last move grazes the post with the side that was in the wall, which a shift would take clear of it."""
    assert allows(4, (-30, 0, 0), (-30, 40, 0), (10, 40, 0))
    assert not allows(4, (-30, 0, 0), (-30, 35, 0), (50, 35, 0))

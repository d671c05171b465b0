"""The check in time finds the first contact, between poses too."""

import numpy as np
import pytest
from support.internals import Outline, Tracks, Trajectory, first_contact

# From rest at one cell a second squared: x is t squared over 2.
SPEEDING_UP = Trajectory(np.array([[0.0, 0, 0], [50, 0, 0]]), np.array([0.0, 10]), np.array([0.0, 10]))
DISC = Outline(np.empty((0, 2)), 1.0)
PLANK = Outline(np.array([[5, 0.1], [-5, 0.1], [-5, -0.1], [5, -0.1]]), 5.001)


def contact(outline, trajectory, *tracks, radius=0.01):
    firsts = np.cumsum([0, *map(len, tracks)])
    return first_contact(
        outline, trajectory, Tracks(np.full(len(tracks), radius), firsts, np.vstack(tracks).astype(float))
    )


@pytest.mark.parametrize("speed", [10, 1e4, 1e8])
def test_a_bullet_hits_only_if_it_comes_while_the_robot_is_there(speed):
    def bullet(time):
        return [(time - 1, 8, -speed), (time + 1, 8, speed)]

    assert contact(DISC, SPEEDING_UP, bullet(3), bullet(5))[0] == -1
    circle, when = contact(DISC, SPEEDING_UP, bullet(3), bullet(4), bullet(4.1))
    assert (circle, when) == (1, pytest.approx(4, abs=1.1 / speed + 1e-6))


def test_a_circle_that_appears_under_the_robot_is_a_contact():
    assert contact(PLANK, SPEEDING_UP, [(4, 10, 0)]) == (0, 4)
    assert contact(PLANK, SPEEDING_UP, [(4, 10, 0.2)])[0] == -1


def test_a_turn_on_the_spot_sweeps():
    turning = Trajectory(np.array([[0.0, 0, 0], [0, 0, 2]]), np.array([0.0, 2]), np.zeros(2))
    assert contact(PLANK, turning, [(0, 0, 4), (np.inf, 0, 4)])[1] == pytest.approx(np.pi / 2 - 0.11 / 4, abs=2e-3)
    assert contact(PLANK, turning, [(0, 0, 5.1), (np.inf, 0, 5.1)])[0] == -1


@pytest.mark.parametrize("x", np.linspace(30, 49, 12))
def test_a_robot_at_its_top_speed_does_not_skip_a_graze(x):
    assert contact(DISC, SPEEDING_UP, [(0, x, 1.0), (np.inf, x, 1.0)]) == (0, pytest.approx(np.sqrt(2 * x), abs=0.03))

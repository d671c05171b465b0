import math

import pytest
from support.worlds import central_block

from swarm_planner import InputError, Planner, World

WORLD = World.from_grid(central_block(), 0.1)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"robot_raduis": 0.1}, "did you mean 'robot_radius'"),
        ({"cost_per_meter": None}, "did you mean 'cost_per_metre'"),
        ({"zones": []}, "world.with_zones"),
        ({"algorithm": "firefy"}, "did you mean 'firefly'"),
        ({"robot_radius": -0.1}, "robot_radius must be at least 0"),
        ({"clearance_weight": math.nan}, "clearance_weight must be a finite number"),
        ({"population": 10**9}, "population must be at most"),
        ({"iterations": 2.5}, "iterations must be a whole number"),
        ({"time_limit": "1"}, "time_limit must be a finite number"),
        ({"allow_unknown": "no"}, "allow_unknown must be true or false"),
        ({"algorithm": "firefly", "algorithm_settings": {"inertia": 1}}, "unknown setting 'inertia'"),
    ],
)
def test_a_bad_setting_is_named(settings, message):
    with pytest.raises(InputError, match=message):
        Planner(WORLD, **settings)


@pytest.mark.parametrize("seed", [-1, 1.5, "7", True])
def test_a_bad_seed_is_named(seed):
    with pytest.raises(InputError, match="seed"):
        Planner(WORLD).plan((0.3, 2), (3.7, 2), seed)


def test_replace_gives_a_new_planner_and_keeps_the_old():
    slim = Planner(WORLD, robot_radius=0.1)
    wide = slim.replace(robot_radius=0.5)
    assert slim.plan((0.3, 2), (3.7, 2)).clearance < 0.5 <= wide.plan((0.3, 2), (3.7, 2)).clearance


def test_control_points_sets_the_free_points_of_the_spline():
    assert len(Planner(WORLD, control_points=12).plan((0.3, 2), (3.7, 2)).control_points) == 12 + 2


def test_the_weights_trade_length_for_room():
    shortest = Planner(WORLD, clearance_weight=0, smoothness_weight=0).plan((0.3, 2), (3.7, 2), 0)
    usual = Planner(WORLD).plan((0.3, 2), (3.7, 2), 0)
    tangent, turn = math.sqrt(1.3**2 - 0.22**2), math.atan2(0.5, 1.2) + math.asin(0.22 / 1.3)
    assert shortest.length == pytest.approx(1 + 2 * (tangent + 0.22 * turn), rel=0.01)
    assert usual.length > shortest.length and usual.clearance > shortest.clearance + 0.1

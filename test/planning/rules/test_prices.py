"""A user's own price of a metre, against closed forms."""

import math

import numpy as np
import pytest
from support.closed_loop import KINDS, RADIUS

from swarm_planner import InputError, Planner, PlanningError, World

PLAIN = {"robot_radius": 0.0, "clearance_weight": 0, "smoothness_weight": 0}
FIELD = World.from_grid(np.zeros((160, 240)), 0.05)


def cost_along(points, price):
    moves = np.diff(points, axis=0)
    return np.hypot(*moves.T) @ price(*(points[:-1] + moves / 2).T, np.arctan2(moves[:, 1], moves[:, 0]))


def a_bog_in_the_middle(x, y, heading):
    return np.where((abs(x - 6) < 2) & (y < 6), 10.0, 1.0)


@pytest.mark.parametrize("scale", [0.001, 1, 1000])
def test_a_path_is_refracted_as_light_is_whatever_the_unit(scale):
    def price(x, y, heading):
        return scale * np.where(y < 4, 2.0, 1.0)

    crossings = np.linspace(1, 11, 10_000)
    least = scale * (2 * np.hypot(crossings - 1, 3) + np.hypot(11 - crossings, 3)).min()
    plan = Planner(FIELD, cost_per_metre=price, **PLAIN).plan((1, 1), (11, 7), 0)
    assert cost_along(plan.points, price) == pytest.approx(least, rel=0.005)
    assert plan.cost == pytest.approx(least, rel=0.01)


@pytest.mark.parametrize("yaw", [0.0, 1.0])
def test_there_and_back_differ_in_a_current_on_a_map_at_any_yaw(yaw):
    def price(x, y, heading):
        return 1 - 0.7 * np.cos(heading) * (y > 0)

    corner = -np.exp(1j * yaw) * (7 + 7j)
    world = World.from_grid(np.zeros((140, 140)), 0.1, (corner.real, corner.imag, yaw))
    planner = Planner(world, cost_per_metre=price, **PLAIN)
    assert planner.plan((-5, -1), (5, -1), 0).points[:, 1].max() > 0
    assert planner.plan((5, -1), (-5, -1), 0).length == pytest.approx(10, abs=0.01)


@pytest.mark.parametrize("objective", ["length", "time"])
@pytest.mark.parametrize("kind", KINDS)
def test_any_robot_goes_round_dear_ground(kind, objective):
    planner = Planner(
        FIELD, robot_radius=RADIUS, cost_per_metre=a_bog_in_the_middle, objective=objective, **KINDS[kind]
    )
    assert cost_along(planner.plan((1, 2, 0), (11, 2, 0), 0).points, a_bog_in_the_middle) < 16


def test_an_array_and_a_maps_grades_count_as_prices():
    is_bog = np.zeros(FIELD.shape, bool)
    is_bog[:120, 80:160] = True
    graded = World.from_grid(50 * is_bog, 0.05)
    for planner in (Planner(FIELD, cost_per_metre=1 + 9 * is_bog), Planner(graded, grade_weight=18)):
        assert cost_along(planner.plan((1, 2), (11, 2), 0).points, a_bog_in_the_middle) < 14.5
        assert planner.prices().max() == pytest.approx(10)
    assert Planner(graded).plan((1, 2), (11, 2), 0).length == pytest.approx(10)


@pytest.mark.parametrize("kind", ["disc", "car"])
def test_infinity_closes_a_place_in_that_direction(kind):
    def price(x, y, heading, wall=6):
        return np.where((abs(x - 6) < 0.3) & (y < wall) & (np.cos(heading) > 0), np.inf, 1.0)

    planner = Planner(FIELD, cost_per_metre=price, **KINDS[kind])
    assert 12 < cost_along(planner.plan((1, 2), (11, 2), 0).points, price) < 14.5
    assert planner.plan((11, 2), (1, 2), 0).length == pytest.approx(10, abs=0.05)
    if kind == "disc":
        with pytest.raises(PlanningError, match="an infinite cost_per_metre"):
            planner.replace(cost_per_metre=lambda *place: price(*place, wall=9)).plan((1, 2), (11, 2))


def test_the_function_is_not_sampled_again_for_another_costmap_or_setting():
    sizes = []
    planner = Planner(FIELD, cost_per_metre=lambda x, y, heading: sizes.append(x.size) or 2 + np.cos(heading))
    sizes.clear()
    planner.with_world(FIELD.with_circles([(6, 2, 0.3)])).replace(robot_radius=0.1).plan((1, 2), (11, 2), 0)
    assert sum(sizes) < 1000


def test_the_metaheuristic_keeps_to_its_budget_and_its_history_falls():
    plan = Planner(FIELD, cost_per_metre=lambda x, y, _: 1 + y, max_evaluations=700).plan((1, 6), (11, 6), 0)
    assert 0 < plan.evaluations <= 700 and plan.cost < plan.initial_cost
    assert (np.diff(plan.history[:, 1]) <= 0).all()


@pytest.mark.parametrize(
    ("price", "cause"),
    [
        (lambda x, y, heading: np.where(x > 6, math.nan, 1.0), r"is nan at \(6"),
        (lambda x, y, heading: 4.01 - y, r"is -.* at \(.*, 4"),
        (lambda x, y, heading: np.zeros_like(x), "is 0 at"),
        (lambda x, y, heading: np.ones(3), r"not shape \(3,\)"),
        (lambda x, y, heading: None, "not nothing"),
        (lambda x, y, heading: "dear", "must return numbers"),
        (np.ones((3, 3)), "the grid's shape"),
        (-np.ones(FIELD.shape), "row 0 and column 0"),
        ("hills", "must be a function"),
    ],
)
def test_a_bad_price_is_refused_with_its_place(price, cause):
    with pytest.raises(InputError, match=cause):
        Planner(FIELD, cost_per_metre=price)


def test_an_exception_in_the_function_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        Planner(FIELD, cost_per_metre=lambda *_: 1 / 0)


def test_a_function_of_the_place_alone_is_told_what_it_must_take():
    with pytest.raises(InputError, match="three arguments, x, y and heading"):
        Planner(World.from_grid(np.zeros((20, 20)), 0.1), cost_per_metre=lambda x, y: 1 + x)

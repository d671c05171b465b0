"""Footprints, headings, a turning radius and reversing, one behaviour at a time."""

import math
import threading

import numpy as np
import pytest
from support import motion
from support.geometry import Checker
from support.motion import CAR, CART, REVERSING_CAR

from swarm_planner import InputError, Planner, PlanningError, World
from swarm_planner.optimizers import ALGORITHMS

CELL = 0.05


def room(*walls, size=(10, 8), make=World.from_grid):
    """Walls are left, bottom, right, top in metres."""
    blocked = np.zeros((round(size[1] / CELL), round(size[0] / CELL)), bool)
    for left, bottom, right, top in np.round(np.reshape(walls, (-1, 4)) / CELL).astype(int):
        blocked[bottom:top, left:right] = True
    return make(blocked * 100, CELL), Checker(blocked, CELL)


def failure(planner, *poses, **keywords):
    with pytest.raises(PlanningError) as caught:
        planner.plan_through(poses, seed=0, **keywords)
    return caught.value


def clearance(checker, plan, robot):
    motion.assert_steerable(plan.poses, robot, CELL)
    return motion.swept_clearance(checker, plan.poses, robot["footprint"])


def test_a_cart_goes_lengthwise_through_a_door_that_its_circle_does_not_fit():
    world, checker = room((5, 0, 5.2, 3.65), (5, 4.35, 5.2, 8))
    plan = Planner(world, **CART).plan((2, 1, 1.5), (8, 7, -1.5), seed=0)
    assert 0 < clearance(checker, plan, CART) <= plan.clearance + 1e-9 <= 0.051
    assert failure(Planner(world, robot_radius=0.55), (2, 1), (8, 7)).code == "no_path"


@pytest.mark.parametrize("algorithm", [*ALGORITHMS, "none"])
def test_every_optimiser_moves_a_car(algorithm):
    world, checker = room((3, 0, 3.5, 5), (6.5, 3, 7, 8))
    plan = Planner(world, algorithm=algorithm, **CAR).plan((1, 1, 1.5), (9, 7, 1.5), seed=0, record=True)
    assert clearance(checker, plan, CAR) > 0.05
    assert (plan.cost < plan.initial_cost) == (plan.evaluations > 0) == bool(plan.populations) == (algorithm != "none")


@pytest.mark.parametrize("obstacle", ["cell", "circle"])
def test_an_obstacle_wholly_under_the_robot_is_found(obstacle):
    world = room((5.2, 4, 5.25, 4.05))[0] if obstacle == "cell" else room()[0].with_circles([(5.2, 4.1, 0.01)])
    assert failure(Planner(world, **CART), (2, 2, 0), (5, 4, 0)).code == "goal_blocked"
    assert failure(Planner(world, **CART), (5, 4, 0), (2, 2, 0)).code == "start_blocked"


def test_a_fork_may_take_a_post_between_its_tines():
    tine = [(0.1, 0.3), (0.8, 0.3), (0.8, 0.4), (-0.3, 0.4)]
    fork = {"footprint": tine + [(x, -y) for x, y in reversed(tine)]}
    world, checker = room((5.4, 3.9, 5.6, 4.1))
    assert clearance(checker, Planner(world, **fork).plan((8, 6, 0), (5, 4, 0), seed=0), fork) > 0


def test_a_car_parks_between_two_others():
    world, checker = room((0, 0, 10, 1), (2, 1, 4, 1.6), (5.4, 1, 8, 1.6))
    plan = Planner(world, **REVERSING_CAR).plan((1, 2.3, 0), (4.45, 1.33, 0), seed=0)
    assert clearance(checker, plan, REVERSING_CAR) > 0
    assert motion.cusps(plan.poses) == np.count_nonzero(np.diff(plan.gears)) > 0
    assert np.hypot(*np.diff(plan.points, axis=0).T).min() > 0, "a repeated pose would hide a cusp from Nav2"
    assert "exhausted" in str(failure(Planner(world, **CAR), (1, 2.3, 0), (4.45, 1.33, 0)))


def test_a_car_reverses_only_where_that_saves_enough():
    planner = Planner(room(size=(30, 8))[0], **REVERSING_CAR)
    assert (planner.plan((5, 4, 0), (4, 4, 0), seed=0).gears < 0).all()
    far_behind = planner.plan((28, 4, 0), (2, 4), seed=0)
    assert -motion.steps_of(far_behind.poses)[0].clip(max=0).sum() < 2
    assert (planner.plan((2, 2, 0), (9, 6, 1.5), seed=0).gears > 0).all()


def test_a_goals_heading_may_be_given_either_way_round_or_free():
    planner = Planner(room()[0], **CAR)
    given, either = (
        planner.replace(goal_heading=mode).plan((2, 4, 0), (7, 4, 3.0), seed=0) for mode in ("given", "either")
    )
    assert given.poses[-1, 2] == pytest.approx(3.0)
    assert either.poses[-1, 2] == pytest.approx(3.0 - math.pi)
    for free in (
        planner.replace(goal_heading="free").plan((2, 4, 0), (7, 4, 3.0), seed=0),
        planner.plan((2, 4), (7, 4)),
    ):
        assert free.length == pytest.approx(5, abs=0.01)
    assert given.length > either.length + 2


def test_a_free_yaw_on_the_way_is_not_one_that_leads_into_a_wall():
    world, checker = room((6, 0, 6.2, 8))
    plan = Planner(world, **CAR).plan_through([(1, 4, 0), (5.2, 4), (1, 6, math.pi)], seed=0)
    assert clearance(checker, plan, CAR) > 0
    assert np.hypot(*(plan.points - (5.2, 4)).T).min() < 1e-9


def test_goal_tolerance_stops_short_of_a_blocked_goal():
    world, checker = room((6, 0, 10, 8))
    assert failure(Planner(world, **CAR), (1, 4, 0), (5.5, 4, 0)).code == "goal_blocked"
    plan = Planner(world, goal_tolerance=0.5, **CAR).plan((1, 4, 0), (5.5, 4, 0), seed=0)
    assert 0.2 < plan.shortfall < 0.33
    assert clearance(checker, plan, CAR) > 0


@pytest.mark.parametrize("objective", ["length", "time"])
def test_the_tracking_margin_is_kept_where_there_is_room(objective):
    world, checker = room((4, 0, 6, 4))
    planner = Planner(world, clearance_weight=0, slow_clearance=0, objective=objective, **CAR)
    plans = [planner.replace(tracking_margin=margin).plan((2, 1, 1.5), (8, 1, -1.5), seed=0) for margin in (0, 0.3)]
    assert clearance(checker, plans[0], CAR) < 0.15
    assert clearance(checker, plans[1], CAR) > 0.27


@pytest.mark.parametrize("robot", [CAR, {"robot_radius": 0.25, "min_turning_radius": 0.8}])
def test_the_margin_takes_the_wider_door_and_gives_way_where_there_is_none(robot):
    narrow = [(5, 0, 5.05, 3.7), (5, 4.3, 5.05, 6)]
    for walls, least in (([*narrow, (5, 7.2, 5.05, 8)], 0.09), ([*narrow, (5, 6, 5.05, 8)], 0.03)):
        plan = Planner(room(*walls)[0], tracking_margin=0.1, **robot).plan((1, 4, 0), (9, 4, 0), seed=0)
        assert least < plan.clearance - robot.get("robot_radius", 0)


@pytest.mark.parametrize("robot", [CART, REVERSING_CAR, {"robot_radius": 0.3, "min_turning_radius": 0.5}])
def test_a_tight_start_has_a_way_out_that_never_goes_deeper(robot):
    world, checker = room((0, 0, 2, 8))
    behind = -min(x for x, _ in robot.get("footprint", [(-0.3, 0)]))
    plan = Planner(world, **robot).plan((2 + behind - 0.03, 4, 0), (8, 6, 0), seed=0)
    assert 0.03 <= plan.escape_length < 0.15
    assert plan.points[:, 0].min() == plan.points[0, 0]
    assert checker.clearance(plan.points[-1]) > 1


def test_a_way_out_keeps_off_what_the_robot_did_not_touch():
    world = World.from_circles([(4.898, 5.335, 0.1), (5.645, 5.297, 0.03)], (3, 3, 8, 7), CELL)
    plan = Planner(world, allow_reverse=True, **CART).plan((5, 5, 0), (7, 4, 0), seed=0)
    assert plan.escape_length > 0
    assert motion.swept_clearance(Checker(None, CELL, circles=world.circles[1:]), plan.poses, CART["footprint"]) > 0


@pytest.mark.parametrize("gap", [0.001, 0.003, 0.01])
@pytest.mark.parametrize("robot", [CART, CAR])
def test_a_robot_close_along_a_wall_leaves_it_without_touching(robot, gap):
    world, checker = room((0, 0, 14, 2), size=(14, 8))
    plan = Planner(world, **robot).plan((1, 2 + robot["footprint"][0][1] + gap, 0), (12, 6, 0), seed=0)
    assert clearance(checker, plan, robot) > 0


@pytest.mark.parametrize("distance", [0, 0.001, 0.05, 0.2])
def test_a_car_goes_straight_to_a_near_goal_whose_yaw_is_free(distance):
    goal = (5 + distance * math.cos(0.13), 5 + distance * math.sin(0.13))
    assert Planner(room()[0], **CAR).plan((5, 5, 0.13), goal, seed=0).length == pytest.approx(distance, abs=1e-6)


def test_a_car_that_cannot_reverse_has_no_way_out_of_a_wall_ahead():
    assert failure(Planner(room((6, 0, 7, 8))[0], **CAR), (5.33, 4, 0), (1, 4, 0)).code == "start_blocked"


def test_on_a_costmap_the_polygon_keeps_off_lethal_cells_and_its_origin_off_inscribed_ones():
    values = np.zeros((160, 200), np.int8)
    values[:90, 80:120], values[:60, 95:105] = 99, 100
    plan = Planner(World.from_costmap(values, CELL), clearance_weight=0, **CART).plan((2, 1, 0), (8, 1, 0), seed=0)
    assert 0 < Checker(values >= 99, CELL).clearance(plan.points) < 0.2
    assert clearance(Checker(values == 100, CELL), plan, CART) >= CELL / 2


def test_a_replan_during_a_manoeuvre_keeps_its_direction():
    planner, goal = Planner(room(size=(12, 12))[0], **REVERSING_CAR), (6.0, 7.2, 0.0)
    plan, flips = planner.plan((6, 6, 0), goal, seed=0), 0
    expected, gear = motion.cusps(plan.poses), plan.gears[0]
    for seed in range(40):
        if len(plan.points) > 8:
            plan = planner.plan(plan.poses[5], goal, seed=seed, previous=plan)
            flips, gear = flips + (plan.gears[0] != gear), plan.gears[0]
    assert len(plan.points) <= 8
    assert flips <= expected


def test_a_hopeless_search_can_be_timed_out_and_cancelled():
    world, _ = room((60, 0, 60.2, 39.77), (60, 40.23, 60.2, 80), size=(120, 80))
    planner, cancel = Planner(world, **CAR), threading.Event()
    assert failure(planner.replace(time_limit=0.05), (5, 5, 0), (115, 5, 0)).code == "timeout"
    threading.Timer(0.05, cancel.set).start()
    assert failure(planner, (5, 5, 0), (115, 5, 0), cancel=cancel).code == "cancelled"


def test_a_disc_with_yaws_turns_on_the_spot_and_one_without_is_as_it_was():
    planner = Planner(room()[0])
    plan = planner.plan((2, 4, 3.0), (8, 4, -2.0), seed=0)
    motion.assert_joins(plan.poses, (2, 4, 3.0), (8, 4, -2.0))
    motion.assert_steerable(plan.poses, {}, CELL)
    assert plan.gears[0] == plan.gears[-1] == 0
    plain = planner.plan((2, 4), (2, 6), seed=0)
    assert plain.yaws is plain.times is None
    np.testing.assert_allclose(plain.poses[:, 2], math.pi / 2)


@pytest.mark.parametrize("robot", [{}, CART, CAR])
def test_a_trip_to_where_the_robot_stands_is_one_pose(robot):
    plan = Planner(room()[0], objective="time", **robot).plan((4, 4, 1), (4, 4, 1), seed=0)
    np.testing.assert_allclose(plan.poses, [[4, 4, 1]])
    assert plan.times.tolist() == plan.speeds.tolist() == [0]


def test_a_random_start_is_refused_for_these_robots():
    with pytest.raises(InputError, match="initialization"):
        Planner(room()[0], initialization="random", **CART)
    with pytest.raises(InputError, match="initialization"):
        Planner(room()[0], initialization="random").plan((1, 1, 0), (2, 2))


def half_circle(spacing, radius=1.6):
    angles = np.linspace(0, math.pi, round(math.pi * radius / spacing) + 1)
    return np.column_stack([5 + radius * np.sin(angles), 4 - radius * np.cos(angles)])


@pytest.mark.parametrize("spacing", [0.15, 0.5, 1.2])
@pytest.mark.parametrize("robot", [CAR, REVERSING_CAR])
@pytest.mark.parametrize("lane", [math.inf, 1.2])
def test_a_car_passes_close_points_with_no_yaws_in_one_sweep(spacing, robot, lane):
    rows, columns = (np.indices((160, 200)) + 0.5) * CELL
    blocked = (abs(np.hypot(columns - 5, rows - 4) - 1.6) > lane / 2) & (columns > 5)
    planner, points = Planner(World.from_grid(blocked * 100, CELL), **robot), half_circle(spacing)
    for poses in (points, [(*points[0], 0.0), *points[1:-1], (*points[-1], math.pi)]):
        plan = planner.plan_through(poses, seed=0)
        assert plan.length < 5.2
        assert clearance(Checker(blocked, CELL), plan, robot) > 0
        assert all(np.hypot(*(plan.points - point).T).min() < 1e-9 for point in points)


def test_a_car_passes_the_noisy_points_of_a_recorded_drive_without_a_loop():
    along = np.arange(1, 9, 0.5)
    points = np.column_stack([along, 4 + np.sin(along * 0.8)]) + np.random.default_rng(0).normal(0, 0.015, (16, 2))
    assert Planner(room()[0], **CAR).plan_through(points, seed=0).length < 9

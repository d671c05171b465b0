"""Least time, a start under way, and moving circles, one behaviour at a time."""

import math

import numpy as np
import pytest
from support import motion
from support.geometry import Checker
from support.internals import lateral_offsets, offset_poses
from support.motion import CAR, REVERSING_CAR

from swarm_planner import InputError, Planner, PlanningError, World, load_world
from swarm_planner.optimizers import ALGORITHMS
from swarm_planner.world import tracks

DISC = {"robot_radius": 0.2}
WALKER = {"objective": "time", "max_speed": 1.0, "max_lateral_acceleration": 1.0}
OPEN = World.from_grid(np.zeros((160, 240), np.int8), 0.05)
WALLS = np.pad(np.zeros((14, 240), bool), ((73, 73), (0, 0)), constant_values=True)
CORRIDOR = World.from_grid(WALLS * 100, 0.05)
START, GOAL = (1.0, 4.0, 0.0), (11.0, 4.0, 0.0)
ONCOMING = [(0.3, [(0, 11, 4), (12, -1, 4)])]


def test_a_straight_run_takes_its_length_over_the_top_speed_and_a_second_to_start_and_stop():
    plan = Planner(OPEN, **WALKER).plan(START, GOAL, seed=0)
    assert plan.times[-1] == pytest.approx(11, abs=0.005)
    assert plan.cost == pytest.approx(11, rel=0.05)


def test_the_time_includes_turning_and_beats_turning_on_the_spot():
    planner = Planner(OPEN, **WALKER)
    plan = planner.plan((1, 4, 1.5), (11, 4, -1.5), seed=0)
    motion.assert_within_limits(plan, planner.settings)
    assert 11 < plan.times[-1] < 11 + 2 * 1.0 - 0.8
    assert planner.plan((1, 4, 0), (1, 4, 3), seed=0).times[-1] == pytest.approx(2)


def test_a_top_speed_that_is_never_reached_does_not_slow_a_manoeuvre():
    planner = Planner(OPEN, objective="time", **REVERSING_CAR)
    slow, fast = (planner.replace(max_speed=top).plan((5, 4, 0), (5.2, 4.1, 0), seed=0) for top in (0.5, 100))
    assert fast.times[-1] < 1.1 * slow.times[-1]


def test_the_top_speed_falls_with_the_room():
    plan = Planner(CORRIDOR, slow_clearance=0.3, **DISC, **WALKER).plan(START, GOAL, seed=0)
    assert plan.speeds.max() == pytest.approx(0.5, abs=0.01)


def test_a_speed_is_negative_in_reverse():
    planner = Planner(OPEN, **REVERSING_CAR, **WALKER)
    plan = planner.plan((5, 4, 0), (4, 4, 0), seed=0)
    motion.assert_within_limits(plan, planner.settings)
    assert (plan.speeds[1:-1] < 0).all()


@pytest.mark.parametrize("goal", [GOAL, (4.2, 4.0, 0.0), (4.5, 4.0, 0.0), (4.0, 6.0, 3.0)])
@pytest.mark.parametrize("robot", [DISC, CAR])
def test_a_robot_under_way_sets_out_at_its_speed(robot, goal):
    planner = Planner(OPEN, **robot, **WALKER)
    plan = planner.plan((4, 4, 0), goal, seed=0, speed=1.0)
    motion.assert_within_limits(plan, planner.settings, 1.0)
    motion.assert_steerable(plan.poses, robot, 0.05)


def test_replanning_from_any_state_of_a_plan_arrives_about_as_soon():
    planner = Planner(OPEN.with_circles([(6, 4, 1.5)]), **DISC, **WALKER)
    plan = planner.plan(START, GOAL, seed=0)
    for index in range(1, len(plan.points) - 1, 7):
        again = planner.plan(plan.poses[index], GOAL, seed=0, speed=plan.speeds[index], previous=plan)
        motion.assert_within_limits(again, planner.settings, plan.speeds[index])
        assert plan.times[index] + again.times[-1] < plan.times[-1] + 0.4


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_optimiser_swerves_round_an_oncoming_circle(algorithm):
    planner = Planner(OPEN, algorithm=algorithm, max_evaluations=2000, **DISC, **WALKER)
    plan = planner.plan(START, GOAL, seed=0, moving=ONCOMING)
    assert motion.least_gap(plan, DISC, ONCOMING) > 0
    assert plan.times[-1] < 13
    assert 0 < plan.evaluations <= 2000
    motion.assert_within_limits(plan, planner.settings)


def test_with_no_optimiser_it_waits_along_the_path():
    doors = [(0.5, [(0, 4, 4), (6, 4, 4)]), (0.5, [(0, 8, 4), (14, 8, 4)]), (2.0, [(8, 1, 4), (30, 1, 4)])]
    planner = Planner(CORRIDOR, algorithm="none", slow_clearance=0, **DISC, **WALKER)
    plan = planner.plan(START, GOAL, moving=doors)
    assert motion.least_gap(plan, DISC, doors) > 0
    assert Checker(WALLS, 0.05).is_clear(plan.points, 0.2)
    assert (np.diff(plan.poses, axis=0) == 0).all(axis=1).any()
    assert 17 < plan.times[-1] < 20
    motion.assert_within_limits(plan, planner.settings)


def test_a_robot_under_way_on_a_long_path_waits_for_a_circle_just_ahead():
    world = World.from_grid(np.pad(np.zeros((20, 2000), np.int8), ((5, 5), (0, 0)), constant_values=100), 0.05)
    ahead = [(0.3, [(0, 2.5, 0.75), (30, 2.5, 0.75)])]
    plan = Planner(world, **DISC).plan((1, 0.75, 0), (99, 0.75, 0), seed=0, speed=0.5, moving=ahead)
    assert motion.least_gap(plan, DISC, ahead) > 0


def test_the_tracking_margin_is_kept_from_a_circle_and_gives_way_before_no_path():
    grazing = [(0.3, [(0, 11, 4.501), (20, 1, 4.501)])]
    plan = Planner(OPEN, tracking_margin=0.3, **DISC).plan(START, GOAL, seed=0, moving=grazing)
    assert motion.least_gap(plan, DISC, grazing) > 0.3
    tight = [(0.7, [(0, 5, 4), (20, 5, 4)]), (0.2, [(0, 11.55, 4), (math.inf, 11.55, 4)])]
    plan = Planner(CORRIDOR, tracking_margin=0.2, **DISC).plan(START, GOAL, seed=0, moving=tight)
    assert 0 < motion.least_gap(plan, DISC, tight) < 0.2


def test_a_leg_of_next_to_no_length_takes_no_time():
    planner = Planner(OPEN, **DISC, **WALKER)
    motion.assert_within_limits(planner.plan_through([(5, 5, 0), (5, 5 + 1e-9, 0), (5, 7, 2)], 0), planner.settings)


def test_a_slow_robot_with_its_goal_behind_it_keeps_its_speed():
    planner = Planner(OPEN, objective="time", max_acceleration=3, **DISC)
    motion.assert_within_limits(planner.plan((5, 5, 0), (2, 5, 0), seed=0, speed=0.05), planner.settings, 0.05)


def test_where_nothing_is_safe_the_message_names_the_circle_and_the_time():
    moving = [(0.1, [(0, 3, 7), (1, 3, 7)]), *ONCOMING]
    with pytest.raises(PlanningError, match=r"moving circle 2, met at 5\.0\d s") as caught:
        Planner(CORRIDOR, slow_clearance=0, **DISC, **WALKER).plan(START, GOAL, seed=0, moving=moving)
    assert caught.value.code == "no_path"


def test_a_circle_that_stays_is_driven_round_however_far_that_is():
    walls = np.zeros((160, 240), bool)
    walls[:70, 118:122] = walls[90:145, 118:122] = True
    parked = [(0.45, [(-3, 6, 1), (1, 6, 4), (math.inf, 6, 4)])]
    plan = Planner(World.from_grid(walls * 100, 0.05), **DISC, **WALKER).plan(START, GOAL, seed=0, moving=parked)
    assert motion.least_gap(plan, DISC, parked) > 0
    assert plan.points[:, 1].max() > 7.3


def test_a_circle_counts_only_while_it_exists_and_any_moving_times_a_plan():
    planner = Planner(OPEN, max_speed=1.0)
    for moving in ([], [(1.0, [(-5, 6, 4), (2, 6, 4)]), (1.0, [(12, 11, 4), (math.inf, 11, 4)])]):
        assert planner.plan(START[:2], GOAL[:2], seed=0, moving=moving).times[-1] == pytest.approx(11, abs=0.01)


def test_robots_plan_around_each_other_in_order_of_priority():
    planner = Planner(OPEN, **DISC, **WALKER)
    first = planner.plan(START, GOAL, seed=0)
    second = planner.plan((10, 4, math.pi), (1, 4, math.pi), seed=0, moving=[(0.22, first.track)])
    times = np.linspace(0, min(first.times[-1], second.times[-1]), 5000)
    assert np.hypot(*(motion.poses_at(first, times) - motion.poses_at(second, times))[:, :2].T).min() > 0.4


@pytest.mark.parametrize(
    ("circle", "message"),
    [
        ((0.3, [(0, 1, 1), (0, 2, 2)]), "times that rise"),
        ((0.3, [(0, 1, 1), (2, 1, 1), (1, 2, 2)]), "1 follows 2"),
        ((0.3, [(0, 1, math.nan), (1, 2, 2)]), "finite"),
        ((0.3, [(0, 1, 1), (math.inf, math.nan, 2)]), "finite"),
        ((0.3, [(-math.inf, 1, 1), (1, 2, 2)]), "finite"),
        ((math.nan, [(0, 1, 1)]), "radius"),
        ((-1, [(0, 1, 1)]), "radius"),
        ((0.3, [(1, 1), (2, 2)]), "rows of t, x, y"),
        ((0.3, []), "rows of t, x, y"),
        ([(0, 1, 1), (1, 2, 2)], "a radius and rows"),
    ],
)
def test_a_bad_track_is_named(circle, message):
    with pytest.raises(InputError, match=f"moving circle 2 .*{message}"):
        Planner(OPEN).plan(START, GOAL, moving=[*ONCOMING, circle])


def test_too_many_circles_or_rows_are_refused():
    with pytest.raises(InputError, match="circle 10,001 is past the limit"):
        tracks.moving_circles(ONCOMING * (tracks.MAX_MOVING_CIRCLES + 1))
    with pytest.raises(InputError, match="circle 2 takes the tracks past the limit"):
        tracks.moving_circles([(1, np.arange(1_800_000).reshape(-1, 3))] * 2)


@pytest.mark.parametrize(("start", "speed"), [(START[:2], 0.5), (START, -0.5), (START, math.nan), (START, "fast")])
def test_a_speed_that_cannot_be_is_refused(start, speed):
    with pytest.raises(InputError, match="speed"):
        Planner(OPEN).plan(start, GOAL, speed=speed)


def test_a_world_files_circles_count_unless_others_are_given():
    world = load_world("crossing")
    planner = Planner(world)
    plan = planner.plan(world.start, world.goal, seed=0)
    assert motion.least_gap(plan, {"robot_radius": planner.robot_radius}, world.moving) > 0
    assert plan.times[-1] > planner.plan(world.start, world.goal, seed=0, moving=()).times[-1]


@pytest.mark.parametrize("robot", [DISC, motion.CART, CAR])
@pytest.mark.parametrize("bend", [0.0005, 0.02, 0.4])
def test_a_trip_through_poses_in_a_gentle_line_keeps_its_speed(robot, bend):
    poses = [(1, 4), (4.5, 4), (7.5, 4 + bend), (11, 4)]
    plan = Planner(OPEN, **robot, **WALKER).plan_through(poses, seed=0)
    assert plan.speeds[(plan.points[:, 0] > 2) & (plan.points[:, 0] < 10)].min() > 0.8
    assert plan.times[-1] < 11.2


def test_and_so_it_does_in_the_public_warehouse(public_data):
    planner = Planner(
        load_world(public_data / "maps/warehouse.yaml"), robot_radius=0.4, objective="time", max_speed=1.5
    )
    for seed in range(5):
        plan = planner.plan_through([(2, -3.3), (2, -12), (2.5, -18), (2, -23.3)], seed)
        assert plan.speeds[(plan.points[:, 1] < -5) & (plan.points[:, 1] > -21)].min() > 1.2


@pytest.mark.parametrize("robot", [DISC, CAR])
def test_the_cost_is_the_time_where_the_tracking_margin_gives_way(robot):
    plan = Planner(CORRIDOR, tracking_margin=0.5, **robot, **WALKER).plan((1, 3.97, 0), GOAL, seed=0)
    assert plan.cost == plan.history[-1, 1] == plan.times[-1]
    assert plan.cost <= plan.initial_cost < 1.5 * plan.cost


def test_a_free_start_yaw_is_not_one_at_which_the_body_lies_in_a_circle():
    beside = [(0.2, [(0, 1.75, 4), (1, 1.75, 4)])]
    robot = {"footprint": CAR["footprint"]}
    plan = Planner(OPEN, **robot, **WALKER).plan((1, 4), GOAL, seed=0, moving=beside)
    assert motion.least_gap(plan, robot, beside) > 0


def test_no_step_of_a_swerve_turns_by_more_than_a_tenth_of_a_radian():
    line = np.column_stack([np.arange(40.0), np.zeros((40, 2))])
    for seed in range(200):
        swerves = lateral_offsets(line, np.array([0, 39]), 0.0, 13.0, 3, 2.0)
        poses, _ = offset_poses(swerves, np.random.default_rng(seed).uniform(-1, 1, 4))
        assert abs(np.diff(poses[:, 2])).max() < 0.06


def test_a_car_slows_for_a_sudden_change_of_steering_the_more_the_less_margin_it_has():
    def speed_at_the_change(**settings):
        plan = Planner(OPEN, algorithm="none", **CAR, **WALKER, **settings).plan_through(bend, 0)
        return plan.speeds[np.hypot(*(plan.points - bend[1][:2]).T).argmin()]

    bend = [(2, 3, math.pi / 2), (2.8, 3.8, 0), (3.6, 4.6, math.pi / 2)]
    assert speed_at_the_change() > 0.85
    assert 0.2 < speed_at_the_change(tracking_margin=0.05) < speed_at_the_change(tracking_margin=0.2) < 0.55
    assert speed_at_the_change(tracking_margin=0.05, max_turn_acceleration=100) > 0.85

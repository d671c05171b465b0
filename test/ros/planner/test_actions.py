"""Nav2's actions, on one node. `Stack` holds every path to Nav2's own validity rule."""

import math
import time

import numpy as np
import pytest
from scipy import ndimage
from support.geometry import Checker, steps
from support.nav2_client import COSTMAP
from support.nav2_stack import ABORTED, CANCELED, SUCCEEDED, Stack
from support.ros import Ros, values_of
from support.ros_planner import (
    CELL,
    ENDLESS,
    LATCHED,
    cylinder,
    free_cells,
    grid,
    maze,
    points_of,
    pose,
    with_block,
    with_wall,
    yaws_of,
)

from swarm_planner.planning.settings import PlannerSettings

START, GOAL = (0.3, 2.0), (3.7, 2.0)
PLAIN = {"goal_tolerance": 0.0, "costmap_timeout": 0.0, "map_wait": 0.0, "time_limit": 0.0, "iterations": -1, "seed": 1}


@pytest.fixture(scope="module")
def shared_stack(loopback):
    with Ros() as ros:
        yield Stack(ros)


@pytest.fixture
def stack(shared_stack):
    shared_stack.set(**PLAIN, allow_unknown=True)
    shared_stack.send_costmap(free_cells())
    return shared_stack


def inflated(lethal, inscribed=1.5, reach=6):
    """A costmap as Nav2's inflation layer makes one, with distances in cells."""
    distance = ndimage.distance_transform_edt(~lethal)
    graded = np.where(distance <= reach, 1 + 97 * np.exp(-0.3 * (distance - inscribed)), 0)
    return np.select([lethal, distance <= inscribed], [100, 99], graded).astype(np.int8)


def test_a_result_runs_from_the_exact_start_to_the_exact_goal_and_is_shown_on_plan(stack):
    stack.send_costmap(free_cells(10), resolution=1.0)
    answer = stack.ask((1.1, 1.9), (8.8, 7.2, 2.0), planner_id="GridBased")
    assert (answer.status, answer.code, answer.message) == (SUCCEEDED, 0, "")
    assert points_of(answer.path)[[0, -1]].tolist() == [[1.1, 1.9], [8.8, 7.2]]
    assert yaws_of(answer.path)[-1] == pytest.approx(2.0)
    assert answer.path.header.frame_id == "map"
    assert answer.seconds > 0
    assert np.array_equal(points_of(stack.path_to(8.8, 7.2)), points_of(answer.path)[::2])  # which has half steps


def test_goal_pose_and_initialpose_are_left_to_their_owners(stack):
    assert [stack.ros.node.count_subscribers(topic) for topic in ("goal_pose", "initialpose", "map")] == [0, 0, 0]


def test_planner_id_picks_the_optimiser_for_one_request(stack):
    stack.send_costmap(with_block())
    for name in ("firefly", "none"):
        stack.points(START, GOAL, planner_id=name)
        stack.wait_until_compiled(name)
        stack.points(START, GOAL, planner_id=name)
        stack.wait_for_value("plan", "algorithm", name)
    stack.points(START, GOAL)
    stack.wait_for_value("plan", "algorithm", PlannerSettings().algorithm)


def test_paths_on_random_costmaps_are_valid_and_found_whenever_the_cells_connect(stack):
    random, found = np.random.default_rng(4), 0
    for _ in range(8):
        values = inflated(random.random((60, 60)) < 0.04)
        stack.send_costmap(values)
        regions = ndimage.label(values < 99)[0]
        for cells in random.choice(np.argwhere(values < 99), (4, 3)):
            start, *goals = map(tuple, (cells[:, ::-1] + random.uniform(0.05, 0.95, (3, 2))) * CELL)
            connected = len(set(regions[tuple(cells.T)])) == 1
            assert (stack.ask(start, goals).status == SUCCEEDED) == connected
            found += connected
    assert found > 16


def test_paths_stay_out_of_graded_costs_and_cross_unknown_cells_if_allowed(stack):
    values = free_cells()
    values[15:25, 15:25] = 90
    stack.send_costmap(values)
    assert Checker(values[1:, 1:] * values[:-1, :-1] != 0, CELL, (0.1, 0.1, 0)).is_clear(stack.points(START, GOAL))
    values[:, 20] = -1
    stack.send_costmap(values)
    stack.points(START, GOAL)
    stack.set(allow_unknown=False)
    assert stack.failure(START, GOAL)[0] == 208


def test_circles_count_on_a_costmap_with_the_robots_radius(stack):
    stack.set(robot_radius=0.3)
    stack.send_circles(cylinder(2, 2, 0.4))
    stack.wait_for_value("obstacles", "circles", 1)
    points = stack.points(START, GOAL)
    stack.send_circles()
    stack.wait_for_value("obstacles", "circles", 0)
    stack.set(robot_radius=0.0)
    assert Checker(circles=[(2, 2, 0.4)]).is_clear(points, 0.3)


def test_a_start_in_the_inflated_zone_gets_out_but_never_through_the_wall(stack):
    values = free_cells()
    values[:, 7:14] = [99, 99, 99, 100, 99, 99, 99]
    stack.send_costmap(values)
    points = stack.points((1.15, 2.05), (3.5, 2.05))
    assert (np.diff(points[:, 0]) > 0).all()
    assert steps(points[points[:, 0] <= 1.45]).sum() < 0.4
    stack.status("plan", "starts too near")
    assert stack.failure((1.15, 2.05), (0.25, 2.05))[0] == 208
    stack.send_costmap(with_block())
    code, message = stack.failure((2.0, 2.0), GOAL)
    assert code == 208 and "its centre is in a lethal cost at (2.00, 2.00), and fits at" in message
    stack.wait_for_value("plan", "code", "start_blocked")


@pytest.mark.parametrize(("value", "code"), [(100, 206), (99, 208), (-1, 208)])
def test_as_for_navfn_only_a_goal_on_a_lethal_cell_ends_navigation_without_a_recovery(stack, value, code):
    stack.set(allow_unknown=False)
    stack.send_costmap(np.where(with_block(), value, 0).astype(np.int8))
    answered, message = stack.failure(START, (2.0, 2.0))
    assert answered == code and message.startswith("the robot does not fit at the goal: its centre is in ")


def test_goals_off_the_map_fail_and_the_last_corner_does_not(stack):
    for goal in [(-0.01, 2), (4.001, 2), (1e30, 2)]:
        assert stack.failure((2, 2), goal)[0] == 204
    assert stack.points((2, 2), (3.999, 3.999))[-1].tolist() == [3.999, 3.999]


@pytest.mark.parametrize(("goal", "count"), [((1.02, 1.02, 1.57), 1), ((1.03, 1.02, 0.0), 2)])
def test_a_goal_at_or_beside_the_start_ends_in_its_yaw(stack, goal, count):
    path = stack.ask((1.02, 1.02), goal).path
    assert len(path.poses) == count
    assert [*points_of(path)[-1], yaws_of(path)[-1]] == pytest.approx(goal)


def test_a_repeated_pose_is_passed_once_and_the_path_turns_smoothly_through_it(stack):
    points = stack.points((0.5, 0.5), [(2, 2), (2, 2), (3, 1)])
    assert np.hypot(*(points - (2, 2)).T).min() <= CELL / 2
    assert points[-1].tolist() == [3, 1]
    turns = np.diff(np.unwrap(np.arctan2(*np.diff(points, axis=0).T[::-1])))
    assert np.abs(turns).max() < math.radians(25)  # two straight legs would turn by 90 degrees at once


def test_tolerance_ends_at_the_nearest_reachable_point_and_says_so(stack):
    stack.send_costmap(with_block(slice(28, 33), slice(28, 33)))
    start, goal = (0.55, 3.05), (3.05, 3.05)
    assert stack.failure(start, goal)[0] == 206
    stack.set(goal_tolerance=0.1)
    assert stack.failure(start, goal)[0] == 208
    stack.set(goal_tolerance=0.5)
    shortfall = math.dist(stack.points(start, goal)[-1], goal)
    assert 0.25 < shortfall < 0.3
    assert float(values_of(stack.status("plan", "ends short"))["shortfall"]) == pytest.approx(shortfall, rel=1e-4)
    assert stack.points(start, (3.35, 3.05))[-1].tolist() == [3.35, 3.05]


def test_a_cleared_costmap_is_not_planned_on(stack):
    stack.send_costmap(with_wall())
    assert stack.failure((1, 2), (3, 2))[0] == 208
    stack.ros.publish(COSTMAP, grid(free_cells() - 1), LATCHED)
    stack.status("map", "just been cleared")
    assert stack.failure((1, 2), (3, 2))[0] == 208


def test_a_retry_after_a_failure_waits_for_the_next_costmap(stack):
    stack.set(map_wait=60.0)
    stack.send_costmap(with_wall())
    assert stack.failure(START, (3.1, 2))[0] == 208
    ticket = stack.send(START, (3.1, 2))
    stack.send_costmap(with_block())
    assert stack.answer(ticket).status == SUCCEEDED


def test_a_silent_costmap_times_out_until_it_speaks_again(stack):
    stack.set(costmap_timeout=1e-6)
    code, message = stack.failure(START, GOAL)
    assert code == 207
    assert "silent" in message
    stack.set(costmap_timeout=60.0)
    stack.points(START, GOAL)


def test_patches_change_the_costmap_unless_they_are_old_or_off_it(stack):
    wall = np.full((40, 1), 100, np.int8)
    stack.send_costmap(free_cells(), second=10)
    stack.client.patch(20, 0, wall, 9)
    stack.client.patch(20, 1, wall, 11)
    stack.status("map", "is off the 40 x 40 grid")
    stack.points(START, GOAL)
    stack.send_patch(20, 0, wall, second=11)
    assert stack.failure(START, GOAL)[0] == 208
    stack.send_patch(20, 30, np.zeros((3, 1), np.int8))
    assert stack.points(START, GOAL)[:, 1].max() > 3


def test_a_huge_costmap_is_prepared_once_and_a_hundred_short_trips_leave_memory_flat(stack):
    values, prepared, megabytes = free_cells(4000), set(), []
    for batch in range(4):
        stack.send_costmap(values, resolution=0.05)
        for _ in range(25):
            answer = stack.client.answer(stack.send((100, 100), (104 + batch, 100)))
            assert np.abs(points_of(answer.path)[:, 1] - 100).max() < 0.05
        stack.wait_for_value("plan", "length", 4 + batch)
        prepared.add(values_of(stack.status("plan"))["worlds_prepared"])
        megabytes.append(stack.process.megabytes)
    assert len(prepared) == 1
    assert megabytes[-1] - megabytes[1] < 24  # each grid is 16 MB


def test_the_time_limit_counts_the_wait_behind_another_goal(stack):
    stack.send_costmap(with_block())
    stack.set(**ENDLESS, time_limit=4.0)
    first = stack.send((0.3, 2.0), (3.7, 2.0))
    time.sleep(1.5)  # for it to read those parameters
    stack.set(iterations=-1, time_limit=0.3)
    second = stack.send((0.3, 2.0), (3.7, 2.0))
    assert stack.client.answer(first).path.poses and not stack.client.answer(second).path.poses
    stack.status("plan", "time_limit passed while the request waited")


def test_replans_keep_their_side_until_it_is_blocked(stack):
    def passes_above(index, wobble=0.01):
        points = stack.points((0.3, 2.0 + (-1) ** index * wobble), (3.7, 2.0))
        return points[np.abs(points[:, 0] - 2).argmin(), 1] > 2

    stack.set(seed=-1, warm_start=False)
    stack.send_costmap(with_block())
    assert {passes_above(index, 0.15) for index in range(4)} == {True, False}
    stack.set(warm_start=True)
    (above,) = {passes_above(index, wobble) for wobble in (0.01, 0.15) for index in range(20)}
    stack.send_costmap(with_block(slice(15, 40) if above else slice(0, 25)))
    assert passes_above(0) != above
    stack.send_costmap(with_block())
    assert {passes_above(index) for index in range(4)} == {not above}


def test_a_cancel_ends_the_search_with_no_late_path_and_a_deadline_ends_it_with_one(stack):
    far_end = (99.0, 99.0)
    stack.send_costmap(maze())
    stack.set(**ENDLESS)
    ticket = stack.send((1, 1), far_end)
    assert stack.client.cancel(ticket)
    answer = stack.answer(ticket)
    assert (answer.status, answer.code) == (CANCELED, 0)
    stack.points((1, 1), (1, 1))
    stack.path_to(1, 1)
    assert all(points_of(path)[-1:].tolist() != [list(far_end)] for path in stack.paths)

    stack.set(time_limit=0.2)
    answer = stack.ask((1, 1), (1, 9))
    assert (answer.status, answer.code) in [(SUCCEEDED, 0), (ABORTED, 207)]
    stack.set(time_limit=1e-6)
    assert stack.failure((1, 1), far_end)[0] == 207


def test_one_goal_runs_and_one_waits_as_in_planner_server(stack):
    stack.send_costmap(with_block())
    stack.set(**ENDLESS)
    running, replaced, waiting = (stack.send(START, GOAL) for _ in range(3))
    assert stack.answer(replaced).status == ABORTED
    assert stack.points(START, [START]).tolist() == [list(START)]  # the other action is not held up
    stack.client.cancel(running)
    assert [stack.answer(ticket).status for ticket in (running, waiting)] == [CANCELED, ABORTED]


def test_every_goal_of_a_flood_is_answered_and_the_newest_gets_its_path(stack):
    stack.send_costmap(with_block())
    tickets = stack.client.flood(pose(*START), [pose(3.7, index / 25) for index in range(1, 81)])
    *older, newest = map(stack.answer, tickets)
    assert {answer.status for answer in older} <= {SUCCEEDED, ABORTED}
    assert points_of(newest.path)[-1].tolist() == [3.7, 3.2]


def test_a_plan_keeps_the_costmap_that_it_began_on(stack):
    stack.send_costmap(with_block())
    stack.set(**ENDLESS, time_limit=3.0)
    ticket = stack.send(START, GOAL)
    stack.points(START, [START])  # by now the first plan is under way
    stack.send_costmap(with_wall())
    answer = stack.client.answer(ticket)
    assert answer.status == SUCCEEDED
    assert Checker(with_block() == 100, CELL).is_clear(points_of(answer.path))


def test_a_malformed_goal_names_its_fault(stack):
    assert stack.failure(START, (math.nan, 2)) == (200, "goal position.x must be finite, not nan")
    assert stack.failure((1, math.inf), GOAL) == (200, "start position.y must be finite, not inf")
    assert stack.failure(START, pose(*GOAL, frame="")) == (202, "the goal has no frame_id")
    assert "did you mean 'firefly'" in stack.failure(START, GOAL, planner_id="Firefly")[1]

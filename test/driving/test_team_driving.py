"""A team in a closed loop: robots that are late, stopped or silent, and goals that change."""

import numpy as np
import pytest
from support.motion import CART, REVERSING_CAR
from support.teams import DISC, SWAP, bad_day, coordinator_for, is_shut_out, least_gap_of, rooms

from swarm_planner.driving.motion import STILL
from swarm_planner.driving.settings import FollowerSettings
from swarm_planner.driving.team.simulation import Mishaps, drive_team

HALL = rooms(10, 6, (0, 0, 10, 6))
CROSSING = [((1, 3, 0), (9, 3, 0)), ((5, 0.5, 1.57), (5, 5.5, 1.57))]


def driven(world, robots, trips, mishaps=None):
    coordinator = coordinator_for(world, robots, [goal for _, goal in trips], max_speed=1.0)
    if mishaps is not None:
        mishaps.coordinator = coordinator
    trip = drive_team(coordinator, [start for start, _ in trips], FollowerSettings(), mishaps)
    assert least_gap_of(trip.poses.swapaxes(0, 1), robots) > 0.05
    return trip


@pytest.mark.parametrize("seed", range(2))
def test_on_a_bad_day_none_touches_and_all_that_have_a_way_arrive(seed):
    coordinator, robots, goals, mishaps, trip = bad_day(seed)
    assert least_gap_of(trip.poses.swapaxes(0, 1), robots) > 0 and "contact" not in trip.outcomes
    for robot in set(range(len(robots))) - {mishaps.broken}:
        is_there = np.hypot(*(trip.poses[-1, robot] - goals[robot])[:2]) < 0.06
        assert is_there or is_shut_out(coordinator, robots, goals, mishaps.broken, robot)


def test_a_car_and_a_disc_swap_places():
    trips = [((2, 3, 0), (8, 3, 0)), ((8, 3, 3.14), (2, 3, 3.14))]
    assert driven(HALL, [REVERSING_CAR, DISC], trips).outcomes == ["arrived"] * 2


class HeldUp(Mishaps):
    """The robot that crosses first stands in the other's way for a while."""

    def __init__(self, seconds, is_silent=False):
        self._seconds, self._is_silent = seconds, is_silent

    def driven(self, robot, velocity, now):
        return STILL if robot == 1 and 2.8 < now < 2.8 + self._seconds else velocity

    def is_cut_off(self, robot, now):
        return self._is_silent and robot == 1 and 2.8 < now < 2.8 + self._seconds


def test_a_robot_that_is_a_little_late_is_waited_for():
    trip = driven(HALL, [DISC] * 2, CROSSING, HeldUp(2.0))
    assert (trip.outcomes, trip.replans) == (["arrived"] * 2, 0)
    assert np.ptp(trip.poses[:, 0, 1]) < 0.05


@pytest.mark.parametrize("is_silent", [False, True])
def test_one_that_stands_for_long_is_driven_round_and_goes_on_afterwards(is_silent):
    trip = driven(HALL, [DISC] * 2, CROSSING, HeldUp(13.0, is_silent))
    assert trip.outcomes == ["arrived"] * 2 and trip.arrivals[0] < 18 < trip.arrivals[1]


def test_a_new_goal_for_one_robot_does_not_stop_another():
    class NewGoal(Mishaps):
        def sensed(self, robot, pose, now):
            if robot == 1 and abs(now - 2) < 0.01:
                self.coordinator.set_goal(1, (8, 1))
            return pose

    trip = driven(HALL, [DISC] * 2, CROSSING, NewGoal())
    speeds = np.diff(trip.poses[:, 0, 0]) / np.diff(trip.times)
    assert trip.outcomes == ["arrived"] * 2 and np.hypot(*(trip.poses[-1, 1, :2] - (8, 1))) < 0.05
    assert speeds[(trip.times[1:] > 2) & (trip.times[1:] < 7)].min() > 0.3


def test_a_robot_with_no_way_says_so_and_the_others_still_go():
    trips = [*SWAP[:3], (SWAP[3][0], (20, 20))]
    assert driven(
        HALL, [DISC] * 4, [(start, goal) for start, goal in trips[:2] + trips[3:]] + [((8, 1, 0), (8, 5))]
    ).outcomes == ["arrived", "arrived", "no_path", "arrived"]


@pytest.mark.parametrize(("robot", "ahead", "is_spoilt"), [(CART, 0.0, True), (CART, 0.2, False), (DISC, 0.2, False)])
def test_a_new_obstacle_is_measured_from_the_outline(robot, ahead, is_spoilt):
    """The way runs along a wall, which is nearer to the robot's origin than the obstacle at its nose is."""
    nose, side = np.max(CART["footprint"], axis=0)
    lane, world = 0.1 + side + 0.1, rooms(10, 6, (0, 0.1, 10, 6))
    coordinator = coordinator_for(world, [robot], [(8, lane, 0)])
    coordinator.see(0, np.array([2, lane, 0]), 0.0)
    coordinator.adopt(replan := coordinator.replan_due(0.0), replan.solve(), 0.0)
    changed = world.with_circles([(8 + nose + 0.08 + ahead, lane + 0.2, 0.1)])
    coordinator.set_planners([coordinator.robots[0].planner.with_world(changed)])
    assert coordinator.robots[0].needs_a_plan == is_spoilt

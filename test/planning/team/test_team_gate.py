"""The proof that two robots stay apart, against shapely, and that the gate trusts nothing but it."""

import math

import numpy as np
import pytest
from support.internals import Bookings, Outline, Trajectory, first_meeting
from support.motion import CAR, CART
from support.teams import DISC, SWAP, least_gap_of, rooms

from swarm_planner import Planner, PlanningError, plan_team

FORK = {"footprint": [(-0.3, -0.3), (0.6, -0.3), (0.6, -0.2), (0, -0.2), (0, 0.2), (0.6, 0.2), (0.6, 0.3), (-0.3, 0.3)]}
BAR = {"footprint": [(1, 0.05), (-1, 0.05), (-1, -0.05), (1, -0.05)]}


def outline_of(robot):
    corners = np.array(robot.get("footprint", np.empty((0, 2))), float)
    return Outline(corners, robot.get("robot_radius") or np.hypot(*corners.T).max())


def test_the_verdict_on_random_motions_is_shapelys():
    chance, verdicts, moments = np.random.default_rng(0), [], np.linspace(0, 4, 801)
    for _ in range(200):
        robots = [[DISC, CART, CAR, FORK, BAR][index] for index in chance.integers(5, size=2)]
        ways = [
            Trajectory(chance.uniform(-2.5, 2.5, (3, 3)), np.append(0, np.sort(chance.uniform(0.5, 4, 2))), np.ones(3))
            for _ in robots
        ]
        poses = [np.column_stack([np.interp(moments, way.times, axis) for axis in way.poses.T]) for way in ways]
        when = first_meeting(outline_of(robots[0]), ways[0], outline_of(robots[1]), ways[1])
        verdicts.append(when < math.inf)
        if when < math.inf:
            poses = [np.array([[np.interp(when, way.times, axis) for axis in way.poses.T]]) for way in ways]
        assert least_gap_of(poses, robots) < 0.0021 if when < math.inf else least_gap_of(poses, robots) > 0
    assert 40 < sum(verdicts) < 160


def test_a_search_that_overlooks_the_others_loses_the_team_and_publishes_nothing(monkeypatch):
    monkeypatch.setattr(Bookings, "search", lambda bookings, robot, *_, **__: bookings.alone[robot])
    with pytest.raises(PlanningError, match="fails the exact check: robots 0 and 1 touch"):
        plan_team(Planner(rooms(4, 4, (0, 0, 4, 4)), **DISC), SWAP)
